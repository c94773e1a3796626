//! Numbers for names, in order of arrival. A large spec looks up millions.

use hashbrown::HashMap;

#[derive(Default)]
pub(super) struct Interner {
    /// Names of up to seven bytes, packed behind a 1 so that no two are alike. They need no second
    /// visit to memory.
    short: HashMap<u64, u32>,
    long: HashMap<String, u32>,
}

impl Interner {
    /// The name's number, and whether it is new.
    #[inline]
    pub(super) fn intern(&mut self, name: &str) -> (usize, bool) {
        let next = (self.short.len() + self.long.len()) as u32;
        let number = if name.len() < size_of::<u64>() {
            let packed = name.bytes().fold(1, |packed, byte| packed << 8 | u64::from(byte));
            *self.short.entry(packed).or_insert(next)
        } else {
            *self.long.entry_ref(name).or_insert(next)
        };
        (number as usize, number == next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_pack_alike_stay_apart() {
        let names = ["", "\0", "\0\0", "a", "\0a", "\u{1}a", "1234567", "12345678", "02345678"];
        let mut interner = Interner::default();
        for is_new in [true, false] {
            for (number, name) in names.into_iter().enumerate() {
                assert_eq!(interner.intern(name), (number, is_new));
            }
        }
    }
}
