//! Numbers that look random and are the same on every machine.

/// The finaliser of SplitMix64: distinct inputs give distinct outputs.
#[inline]
pub(crate) fn scrambled(number: u64) -> u64 {
    let number = (number ^ (number >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let number = (number ^ (number >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    number ^ (number >> 31)
}
