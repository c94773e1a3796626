use super::ids::Id;

/// A multiplicity or a number of tokens. Signed, so that differences need no casts.
pub type Count = i64;

/// A finite multiset: sorted keys, each with a positive count.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Multiset<K>(Vec<(K, Count)>);

impl<K> Default for Multiset<K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Id> Multiset<K> {
    pub fn single(key: K) -> Self {
        Self(vec![(key, 1)])
    }

    /// Sorts `items`, adds up repeats and drops zeros, as a multiset holds them.
    /// A sum past the limit stays past it.
    pub fn normalise(items: &mut Vec<(K, Count)>) {
        items.sort_unstable_by_key(|item| item.0);
        items.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = kept.1.saturating_add(next.1);
            }
            same
        });
        items.retain(|item| item.1 > 0);
    }

    pub fn items(&self) -> &[(K, Count)] {
        &self.0
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, Count)> + Clone + '_ {
        self.0.iter().copied()
    }

    pub fn keys(&self) -> impl Iterator<Item = K> + Clone + '_ {
        self.0.iter().map(|item| item.0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// |θ|, saturating.
    pub fn size(&self) -> Count {
        self.0.iter().fold(0, |sum, item| sum.saturating_add(item.1))
    }

    /// The only element, if the size is one.
    pub fn only(&self) -> Option<K> {
        match self.0[..] {
            [(key, 1)] => Some(key),
            _ => None,
        }
    }

    pub fn get(&self, key: K) -> Count {
        self.0.binary_search_by_key(&key, |item| item.0).map_or(0, |at| self.0[at].1)
    }

    pub fn set(&mut self, key: K, count: Count) {
        match (self.0.binary_search_by_key(&key, |item| item.0), count > 0) {
            (Ok(at), true) => self.0[at].1 = count,
            (Ok(at), false) => drop(self.0.remove(at)),
            (Err(at), true) => self.0.insert(at, (key, count)),
            (Err(_), false) => {}
        }
    }

    /// This multiset with `change` more of `key`, or fewer if it is negative.
    pub fn adjusted(&self, key: K, change: Count) -> Self {
        let mut result = self.clone();
        result.set(key, self.get(key).saturating_add(change));
        result
    }

    /// θ ≤ θ′.
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.iter().all(|(key, count)| count <= other.get(key))
    }

    /// θ restricted to the keys that `keep` accepts.
    pub fn restricted(&self, keep: impl Fn(K) -> bool) -> Self {
        Self(self.iter().filter(|item| keep(item.0)).collect())
    }

    /// f(θ).
    pub fn mapped<L: Id>(&self, f: impl Fn(K) -> L) -> Multiset<L> {
        self.iter().map(|(key, count)| (f(key), count)).collect()
    }

    /// Σ θ(x)·weights(x). It saturates, so it compares correctly with any legal count.
    pub fn dot(&self, weights: &Self) -> Count {
        let (few, many) =
            if self.0.len() < weights.0.len() { (self, weights) } else { (weights, self) };
        few.iter()
            .fold(0, |sum, (key, count)| sum.saturating_add(count.saturating_mul(many.get(key))))
    }
}

impl<K: Id> FromIterator<(K, Count)> for Multiset<K> {
    fn from_iter<I: IntoIterator<Item = (K, Count)>>(items: I) -> Self {
        let mut items = items.into_iter().collect();
        Self::normalise(&mut items);
        Self(items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ActionId as A;

    #[test]
    fn repeats_add_up_and_zeros_vanish() {
        let bag: Multiset<A> = [(A(2), 1), (A(0), 0), (A(1), 2), (A(2), 1)].into_iter().collect();
        assert_eq!(bag.items(), [(A(1), 2), (A(2), 2)]);
        assert_eq!(bag.size(), 4);
        assert!(bag.adjusted(A(1), -2).is_within(&bag));
        assert!(!bag.adjusted(A(0), 1).is_within(&bag));
        assert_eq!(bag.mapped(|_| A(0)).items(), [(A(0), 4)]);
    }

    #[test]
    fn huge_products_saturate() {
        let bag: Multiset<A> = [(A(0), crate::limits::COUNT)].into_iter().collect();
        assert_eq!(bag.dot(&bag), Count::MAX);
    }
}
