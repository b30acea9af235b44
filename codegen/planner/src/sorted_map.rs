//! A map with little code.
//!
//! A `BTreeMap` compiles some eighty functions for each pair of types, which in the compiler would be
//! a tenth of all that each user builds. Its maps hold at most some thousands of entries.

use std::ops::Index;

/// A list of entries in the order of their keys. Its methods do what a `BTreeMap`'s do.
pub struct SortedMap<K, V>(Vec<(K, V)>);

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        SortedMap(Vec::new())
    }
}

impl<K: Ord, V> SortedMap<K, V> {
    /// Where the key is, or else where it belongs.
    fn find(&self, key: &K) -> Result<usize, usize> {
        let (mut low, mut high) = (0, self.0.len());
        while low < high {
            let middle = (low + high) / 2;
            match self.0[middle].0.cmp(key) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Ok(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        if let Ok(at) = self.find(key) { Some(&self.0[at].1) } else { None }
    }

    pub fn insert(&mut self, key: K, value: V) {
        match self.find(&key) {
            Ok(at) => self.0[at].1 = value,
            Err(at) => self.0.insert(at, (key, value)),
        }
    }

    /// The value of a key, which `make` gives if it is new.
    pub fn get_or_insert(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let at = match self.find(&key) {
            Ok(at) => at,
            Err(at) => {
                let value = make(&key);
                self.0.insert(at, (key, value));
                at
            }
        };
        &mut self.0[at].1
    }

    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_insert(key, |_| V::default())
    }

    pub fn extend(&mut self, entries: impl Iterator<Item = (K, V)>) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }

    pub fn entries(&self) -> &[(K, V)] {
        &self.0
    }

    pub fn into_entries(self) -> Vec<(K, V)> {
        self.0
    }
}

impl<K: Ord, V> Index<&K> for SortedMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

#[test]
fn it_agrees_with_the_standard_map() {
    let (mut ours, mut standard) = (SortedMap::default(), std::collections::BTreeMap::new());
    for step in 0..200_u32 {
        let key = step * step % 61;
        assert_eq!(ours.get(&key), standard.get(&key));
        if step % 3 == 0 {
            ours.insert(key, step);
            standard.insert(key, step);
        } else {
            *ours.get_or_default(key) += step;
            *standard.entry(key).or_default() += step;
        }
    }
    assert_eq!(ours.into_entries(), Vec::from_iter(standard));
}
