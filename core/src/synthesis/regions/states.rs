//! Sets of states as bits, in an order that keeps them short.

use crate::model::{Id, StateId};

/// A state's position when the spanning tree is walked depth first. A subtree is then one stretch,
/// and so are, mostly, the states that a place marks.
pub type Rank = usize;

/// The states in one word of a set.
pub const WORD: usize = u64::BITS as usize;

/// The rank of each state, and the other way round.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Ranking {
    ranks: Vec<u32>,
    states: Vec<StateId>,
}

impl Ranking {
    /// `ranks` is a permutation.
    pub fn new(ranks: Vec<u32>) -> Self {
        let mut states = vec![StateId(0); ranks.len()];
        ranks.iter().enumerate().for_each(|(at, &rank)| states[rank as usize] = StateId::new(at));
        Self { ranks, states }
    }

    pub fn count(&self) -> usize {
        self.ranks.len()
    }

    #[inline]
    pub fn rank(&self, state: StateId) -> Rank {
        self.ranks[state] as Rank
    }

    #[inline]
    pub fn state(&self, rank: Rank) -> StateId {
        self.states[rank]
    }

    pub fn set(&self, states: impl IntoIterator<Item = StateId>) -> StateSet {
        StateSet::of(states.into_iter().map(|state| self.rank(state)).collect())
    }

    /// The states in some words of a set.
    pub fn members(
        &self,
        words: impl Iterator<Item = (u32, u64)>,
    ) -> impl Iterator<Item = StateId> {
        words.flat_map(ranks_in).map(|rank| self.state(rank))
    }
}

/// The ranks in one word of a set.
#[inline]
pub fn ranks_in((word, mut bits): (u32, u64)) -> impl Iterator<Item = Rank> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| word as usize * WORD + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Where `word` is in a sorted list of distinct words.
#[inline]
pub fn find_word(words: &[u32], word: u32) -> Option<usize> {
    match words.get(word as usize) {
        Some(&same) if same == word => Some(word as usize),
        _ => words.binary_search(&word).ok(),
    }
}

/// A set of ranks. Only its non-empty words are kept, so many small sets stay small.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StateSet {
    words: Vec<u32>,
    bits: Vec<u64>,
}

impl StateSet {
    pub fn of(mut ranks: Vec<Rank>) -> Self {
        ranks.sort_unstable();
        let mut set = Self::default();
        ranks.into_iter().for_each(|rank| set.push(rank));
        set
    }

    pub fn union<'s>(sets: impl Iterator<Item = &'s StateSet>) -> Self {
        let mut all = Vec::new();
        for set in sets {
            all.resize(all.len().max(set.words.last().map_or(0, |&last| last as usize + 1)), 0);
            set.iter().for_each(|(word, bits)| all[word as usize] |= bits);
        }
        (0..).zip(all).collect()
    }

    /// Adds a rank that is in no earlier word than any other.
    #[inline]
    pub fn push(&mut self, rank: Rank) {
        self.push_word((rank / WORD) as u32, 1 << (rank % WORD));
    }

    #[inline]
    fn push_word(&mut self, word: u32, bits: u64) {
        debug_assert!(self.words.last().is_none_or(|&last| last <= word));
        match self.bits.last_mut().filter(|_| self.words.last() == Some(&word)) {
            Some(last) => *last |= bits,
            None if bits == 0 => {}
            None => {
                self.words.push(word);
                self.bits.push(bits);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The numbers of the non-empty words, in order.
    pub fn words(&self) -> &[u32] {
        &self.words
    }

    /// The non-empty words with their numbers, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (u32, u64)> + Clone + '_ {
        self.words.iter().copied().zip(self.bits.iter().copied())
    }

    pub fn ranks(&self) -> impl Iterator<Item = Rank> + '_ {
        self.iter().flat_map(ranks_in)
    }

    #[inline]
    pub fn word(&self, word: u32) -> u64 {
        find_word(&self.words, word).map_or(0, |at| self.bits[at])
    }

    pub fn contains(&self, rank: Rank) -> bool {
        self.word((rank / WORD) as u32) >> (rank % WORD) & 1 == 1
    }

    /// Keeps of each word what `mask` gives for it. Returns whether that removed anything.
    pub fn keep(&mut self, mut mask: impl FnMut(u32) -> u64) -> bool {
        let (mut kept, mut has_lost) = (0, false);
        for at in 0..self.words.len() {
            let (word, bits) = (self.words[at], self.bits[at] & mask(self.words[at]));
            has_lost |= bits != self.bits[at];
            (self.words[kept], self.bits[kept]) = (word, bits);
            kept += usize::from(bits != 0);
        }
        self.words.truncate(kept);
        self.bits.truncate(kept);
        has_lost
    }

    pub fn remove(&mut self, rank: Rank) {
        let Some(at) = find_word(&self.words, (rank / WORD) as u32) else { return };
        self.bits[at] &= !(1 << (rank % WORD));
        if self.bits[at] == 0 {
            self.words.remove(at);
            self.bits.remove(at);
        }
    }
}

/// From words in order, of which some may be empty or repeat.
impl FromIterator<(u32, u64)> for StateSet {
    fn from_iter<I: IntoIterator<Item = (u32, u64)>>(words: I) -> Self {
        let mut set = Self::default();
        words.into_iter().for_each(|(word, bits)| set.push_word(word, bits));
        set
    }
}
