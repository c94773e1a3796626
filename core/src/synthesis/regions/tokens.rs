//! σ: a place's tokens in every state.

use std::sync::Arc;

use super::states::{Rank, Ranking, StateSet, WORD, find_word};
use crate::limits;
use crate::model::{Count, StateId, ids};

/// The counts are cut into binary digits, and each digit is a set of states. So a place that holds
/// 0 or 1 takes a bit a state, stretches where it is empty take nothing, and 64 states are compared
/// at once.
#[derive(Clone, Debug)]
pub struct Tokens {
    ranking: Arc<Ranking>,
    digits: usize,
    /// In order. Those that are left out have no token.
    words: Vec<u32>,
    /// For each word in turn, its digits from the lowest.
    bits: Vec<u64>,
    /// The number of states with a token.
    marked: usize,
}

impl Tokens {
    /// From counts by rank, none of them negative.
    pub fn of(ranking: &Arc<Ranking>, counts: &[Count]) -> Self {
        let mut tokens = Self::new(ranking, counts.iter().fold(0, |all, count| all | count));
        for (word, counts) in counts.chunks(WORD).enumerate() {
            tokens.words.push(word as u32);
            for lowest in (0..tokens.digits).step_by(8) {
                let mut bytes = [[0; 8]; WORD / 8];
                let low_bytes = counts.iter().map(|count| (count >> lowest) as u8);
                bytes.as_flattened_mut().iter_mut().zip(low_bytes).for_each(|(at, it)| *at = it);
                let digits = 0..(tokens.digits - lowest).min(8);
                tokens.bits.extend(digits.map(|digit| gathered(&bytes, digit)));
            }
        }
        tokens.finish()
    }

    /// From counts by state.
    pub fn of_states(ranking: &Arc<Ranking>, counts: &[Count]) -> Self {
        Self::of(
            ranking,
            &(0..counts.len()).map(|it| counts[ranking.state(it)]).collect::<Vec<_>>(),
        )
    }

    /// From the ranks where the count changes, in order, with the count from there on.
    pub fn of_runs(ranking: &Arc<Ranking>, runs: &[(Rank, Count)]) -> Self {
        let mut tokens = Self::new(ranking, runs.iter().fold(0, |all, run| all | run.1));
        let ends = runs.iter().skip(1).map(|run| run.0).chain([ranking.count()]);
        for (&(mut from, count), end) in runs.iter().zip(ends).filter(|(run, _)| run.1 > 0) {
            while from < end {
                let (word, length) = ((from / WORD) as u32, (end - from).min(WORD - from % WORD));
                if tokens.words.last() != Some(&word) {
                    tokens.words.push(word);
                    tokens.bits.resize(tokens.bits.len() + tokens.digits, 0);
                }
                let stretch = u64::MAX >> (WORD - length) << (from % WORD);
                let first = tokens.bits.len() - tokens.digits;
                for (digit, bits) in tokens.bits[first..].iter_mut().enumerate() {
                    *bits |= stretch * (count as u64 >> digit & 1);
                }
                from += length;
            }
        }
        tokens.finish()
    }

    /// The sum of two, each first doubled so many times. `None` if it could pass the limit on counts.
    pub fn sum(parts: [&Tokens; 2], doublings: [usize; 2]) -> Option<Self> {
        let digits = 1 + (parts[0].digits + doublings[0]).max(parts[1].digits + doublings[1]);
        if digits > limits::COUNT.ilog2() as usize {
            return None;
        }
        let mut words = [&parts[0].words[..], &parts[1].words].concat();
        words.sort();
        words.dedup();
        let mut bits = Vec::with_capacity(words.len() * digits);
        for &word in &words {
            let (own, mut carry) = (parts.map(|it| it.digits_of(word)), 0);
            for digit in 0..digits {
                let of =
                    |at: usize| own[at].get(digit.wrapping_sub(doublings[at])).map_or(0, |it| *it);
                let (a, b) = (of(0), of(1));
                bits.push(a ^ b ^ carry);
                carry = (a & b) | (carry & (a | b));
            }
        }
        let is_set = |digit: &usize| bits.iter().skip(*digit).step_by(digits).any(|&it| it != 0);
        let used = (0..digits).rfind(is_set).unwrap_or(0) + 1;
        let bits = bits.chunks(digits).flat_map(|word| &word[..used]).copied().collect();
        Some(
            Self { ranking: parts[0].ranking.clone(), digits: used, words, bits, marked: 0 }
                .finish(),
        )
    }

    fn new(ranking: &Arc<Ranking>, all_digits: Count) -> Self {
        debug_assert!(all_digits >= 0);
        let digits = (Count::BITS - all_digits.leading_zeros()).max(1) as usize;
        Self { ranking: ranking.clone(), digits, words: Vec::new(), bits: Vec::new(), marked: 0 }
    }

    /// Empty words are dropped where that saves most of the room; else all are kept, so that a
    /// word is found without a search.
    fn finish(mut self) -> Self {
        let (all, digits) = (self.ranking.count().div_ceil(WORD), self.digits);
        self.marked = self.support().map(|word| word.1.count_ones() as usize).sum();
        let is_sparse = 8 * self.support().count() < all;
        let (mut words, mut bits) = (Vec::new(), Vec::new());
        for (&word, own) in self.words.iter().zip(self.bits.chunks(digits)) {
            if !is_sparse {
                words.extend(words.len() as u32..word);
                bits.resize(words.len() * digits, 0);
            }
            if !is_sparse || own.iter().any(|&it| it != 0) {
                words.push(word);
                bits.extend_from_slice(own);
            }
        }
        Self { words, bits, ..self }
    }

    #[inline]
    fn digits_of(&self, word: u32) -> &[u64] {
        find_word(&self.words, word).map_or(&[], |at| &self.bits[at * self.digits..][..self.digits])
    }

    #[inline]
    pub fn at(&self, state: StateId) -> Count {
        self.at_rank(self.ranking.rank(state))
    }

    #[inline]
    pub fn at_rank(&self, rank: Rank) -> Count {
        let digits = self.digits_of((rank / WORD) as u32).iter().rev();
        digits.fold(0, |count, bits| count << 1 | (bits >> (rank % WORD) & 1) as Count)
    }

    /// The count at each state in turn.
    pub fn by_state(&self) -> impl Iterator<Item = (StateId, Count)> + '_ {
        ids(self.ranking.count()).map(|state| (state, self.at(state)))
    }

    /// The number of states with a token.
    pub fn marked(&self) -> usize {
        self.marked
    }

    /// The most at any state.
    pub fn peak(&self) -> Count {
        self.support().map(|(word, members)| self.extreme(word, members, true)).max().unwrap_or(0)
    }

    /// Whether no state has more than one token.
    pub fn is_boolean(&self) -> bool {
        self.digits == 1
    }

    /// Σ σ(q), saturating.
    pub fn total(&self) -> Count {
        let worth = |(at, bits): (usize, &u64)| {
            Count::from(bits.count_ones()).saturating_mul(1 << (at % self.digits))
        };
        self.bits.iter().enumerate().map(worth).fold(0, Count::saturating_add)
    }

    /// In order: all the words that have a token, and perhaps others.
    pub fn words(&self) -> &[u32] {
        &self.words
    }

    /// The states with a token.
    pub fn support(&self) -> impl Iterator<Item = (u32, u64)> + '_ {
        let any = |digits: &[u64]| digits.iter().fold(0, |all, bits| all | bits);
        let words = self.words.iter().copied().zip(self.bits.chunks(self.digits).map(any));
        words.filter(|word| word.1 != 0)
    }

    /// For each binary digit, the states where it is set.
    pub fn digit_sets(&self) -> impl Iterator<Item = impl Iterator<Item = (u32, u64)> + Clone> {
        (0..self.digits).map(|digit| {
            let bits = self.bits.iter().skip(digit).step_by(self.digits);
            self.words.iter().copied().zip(bits.copied())
        })
    }

    /// The states of one word that have at least `count` tokens, which is positive.
    #[inline]
    pub fn at_least(&self, word: u32, count: Count) -> u64 {
        debug_assert!(count > 0);
        let digits = self.digits_of(word);
        if count as u64 >> digits.len() != 0 {
            return 0;
        }
        // From the lowest digit up: the states whose digits so far are no less than the count's.
        digits.iter().enumerate().fold(u64::MAX, |so_far, (digit, bits)| match count >> digit & 1 {
            1 => so_far & bits,
            _ => so_far | bits,
        })
    }

    /// The fewest tokens among the states; `None` if there is no state.
    pub fn least(&self, states: &StateSet) -> Option<Count> {
        let mut least = None;
        for (word, members) in states.iter() {
            let here = self.extreme(word, members, false);
            least = Some(here.min(least.unwrap_or(here)));
            if here == 0 {
                break;
            }
        }
        least
    }

    pub fn most(&self, states: &StateSet) -> Option<Count> {
        states.iter().map(|(word, members)| self.extreme(word, members, true)).max()
    }

    /// From the highest digit down, only the members that are best in it stay in the running.
    #[inline]
    fn extreme(&self, word: u32, mut members: u64, highest: bool) -> Count {
        self.digits_of(word).iter().rev().fold(0, |count, &bits| {
            let best = members & if highest { bits } else { !bits };
            if best != 0 {
                members = best;
            }
            count << 1 | Count::from(members & bits != 0)
        })
    }
}

/// One bit from each of 64 bytes. The product moves eight of them side by side into its top byte.
#[inline]
fn gathered(bytes: &[[u8; 8]; WORD / 8], digit: usize) -> u64 {
    let eight = |bytes: [u8; 8]| {
        let bits = u64::from_le_bytes(bytes) >> digit & 0x0101_0101_0101_0101;
        (bits.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    u64::from_le_bytes(bytes.map(eight))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_agree_with_plain_counts() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let ranking = Arc::new(Ranking::new((0..300).collect()));
        for _ in 0..100 {
            let doublings = [rng.usize(..2), rng.usize(..2)];
            let [a, b] = [(); 2].map(|()| {
                let (marked, most) = (rng.usize(..300), rng.i64(1..9));
                (0..300)
                    .map(|at| if at < marked { rng.i64(0..=most) } else { 0 })
                    .collect::<Vec<_>>()
            });
            let parts = [&Tokens::of(&ranking, &a), &Tokens::of(&ranking, &b)];
            let plain = a.iter().zip(&b).map(|(a, b)| (a << doublings[0]) + (b << doublings[1]));
            assert!(Tokens::sum(parts, doublings).unwrap().by_state().map(|it| it.1).eq(plain));
        }
    }

    #[test]
    fn agrees_with_plain_counts() {
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (states, most) = (rng.usize(1..1_500), [1, 5, 1 << 60][seed as usize % 3]);
            let (mut counts, mut runs) = (Vec::new(), Vec::new());
            while counts.len() < states {
                let (count, longest) =
                    if rng.bool() { (rng.i64(..=most).max(0), 9) } else { (0, 400) };
                runs.push((counts.len(), count));
                counts.resize(states.min(counts.len() + rng.usize(1..longest)), count);
            }
            let ranking = Arc::new(Ranking::new((0..states as u32).collect()));
            let some = StateSet::of((0..3).map(|_| runs[rng.usize(..runs.len())].0).collect());
            let bound = counts[rng.usize(..states)].max(1);
            for tokens in [Tokens::of(&ranking, &counts), Tokens::of_runs(&ranking, &runs)] {
                assert!(tokens.by_state().map(|it| it.1).eq(counts.iter().copied()), "seed {seed}");
                assert_eq!(tokens.marked(), counts.iter().filter(|&&it| it > 0).count());
                assert_eq!(
                    tokens.total(),
                    counts.iter().fold(0, |sum: Count, &it| sum.saturating_add(it))
                );
                assert_eq!(tokens.least(&some), some.ranks().map(|at| counts[at]).min());
                assert_eq!(tokens.most(&some), some.ranks().map(|at| counts[at]).max());
                for (at, &count) in counts.iter().enumerate() {
                    let bit = tokens.at_least((at / WORD) as u32, bound) >> (at % WORD) & 1;
                    assert_eq!(bit == 1, count >= bound, "seed {seed}");
                }
            }
        }
    }
}
