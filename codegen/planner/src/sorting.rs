//! Stable sorts that share one copy of the algorithm.
//!
//! The standard ones are compiled again for every closure, which in this crate would be a tenth of
//! the code that each user builds.

use crate::collecting::Collecting;
use std::cmp::Ordering;

pub trait Sorting<T> {
    /// Does what `sort_by_cached_key` does.
    fn order_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
    /// The same for a key that is a float.
    fn order_by_number(&mut self, key: impl Fn(&T) -> f64);
}

impl<T> Sorting<T> for [T] {
    fn order_by<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push(key(item));
        }
        exchange(self, exchanges(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
    }

    fn order_by_number(&mut self, key: impl Fn(&T) -> f64) {
        let places = exchanges(self.len(), &|a, b| key(&self[a]).total_cmp(&key(&self[b])));
        exchange(self, places);
    }
}

fn exchange<T>(items: &mut [T], places: Vec<usize>) {
    for (place, other) in places.into_iter().enumerate() {
        items.swap(place, other);
    }
}

/// For each place in turn, the one to exchange it with.
fn exchanges(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = (0..len).collect_vec();
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..len {
        // An item that was at an earlier place has been moved on from there.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[test]
fn they_agree_with_the_standard_sort() {
    for len in 0..60 {
        let items: Vec<(u32, u32)> = (0..len).map(|at| ((at * at + len) * 37 % 11, at)).collect();
        let [mut expected, mut by_key, mut by_number] = [0; 3].map(|_| items.clone());
        expected.sort_by_key(|item| item.0);
        by_key.order_by(|item| item.0);
        by_number.order_by_number(|item| item.0.into());
        assert_eq!([by_key, by_number], [expected.clone(), expected]);
    }
}
