#![no_main]

// It starts from the samples of nets, where `sg` starts from those of state graphs.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| memsyn_fuzz::exercise("sg", bytes));
