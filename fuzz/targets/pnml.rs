#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| memsyn_fuzz::exercise("pnml", bytes));
