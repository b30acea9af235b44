//! Removes multiplications by rescaling intermediate values.
//!
//! Dividing a set of sums by c divides the weights that enter the set, and multiplies those that
//! leave it. The map and its additions stay the same. A weight of c that enters becomes free, a
//! weight of 1 that crosses starts to cost, and any other constant merely changes. So for each
//! constant in the network, the best set is a minimum cut, which [`SavingFinder`] finds.
//!
//! This one move absorbs norms and windows, finds the scaled DCTs, and turns the split radix into
//! the modified split radix of Johnson and Frigo.

use super::Network;
use super::bundles::Bundles;
use super::savings::{Saving, SavingFinder};
use crate::real::Real;
use crate::sorted_map::SortedMap;
use crate::sorting::Sorting;

/// No value strays further than this from its natural size, which keeps clear of overflow.
const WIDEST_DRIFT: f64 = 1e5;

/// Bounds on the searching, which grows as the square of a network's size. Only lengths well over
/// 64 reach them.
const STEPS_TO_RESCALE: usize = 10_000_000;
const STEPS_TO_ABSORB: usize = 400_000;

impl Network {
    /// Rescales for as long as any constant yields a saving.
    pub fn rescale(&mut self) {
        let mut rescaler = Rescaler::new(self, STEPS_TO_RESCALE);
        while rescaler.sweep(|_| true) {}
        rescaler.finder.bundles.write_back(self);
    }

    /// Rescales by these constants only, and so leaves an algorithm's own multiplications alone.
    pub fn absorb(&mut self, constants: &[Real]) {
        if constants.iter().all(|constant| constant.is_unit()) {
            return;
        }
        let mut rescaler = Rescaler::new(self, STEPS_TO_ABSORB);
        rescaler.sweep(|size| constants.iter().any(|constant| constant.abs().same(size)));
        rescaler.finder.bundles.write_back(self);
    }

    /// The network times a constant, which goes where it costs least.
    pub fn with_gain(&self, gain: Real) -> Network {
        let mut scaled = self.weighted(|_| gain);
        scaled.absorb(&[gain]);
        scaled
    }
}

struct Rescaler {
    finder: SavingFinder,
    /// What each node has been divided by.
    drift: Vec<f64>,
}

impl Rescaler {
    fn new(network: &Network, steps: usize) -> Rescaler {
        let finder = SavingFinder::new(Bundles::of(network), steps);
        Rescaler { finder, drift: vec![1.0; network.nodes()] }
    }

    /// Tries each constant once. Tells whether any gave a saving.
    fn sweep(&mut self, is_wanted: impl Fn(Real) -> bool) -> bool {
        // A constant and its reciprocal share a key: the leading bits of the greater.
        let mut classes: SortedMap<u64, Vec<usize>> = SortedMap::default();
        for (index, edge) in self.finder.bundles.edges.iter().enumerate() {
            if self.finder.bundles.is_product(index) && is_wanted(edge.weight.abs()) {
                let size = edge.weight.to_f64().abs();
                classes.get_or_default(size.max(size.recip()).to_bits() >> 12).push(index);
            }
        }
        // A large set uses up constants that several small ones could each have gained from, so
        // the large ones come last.
        let mut moves = Vec::new();
        for (_, class) in classes.entries() {
            let size = self.finder.bundles.edges[class[0]].weight.abs();
            for factor in [size, size.recip()] {
                let Saving { sums, multiplications } = self.finder.best(factor, class);
                moves.extend(
                    sums.len().checked_div(multiplications).map(|rank| (rank, factor, class)),
                );
            }
        }
        moves.order_by(|&(rank, _, class)| (rank, class[0]));
        let mut has_saved = false;
        for (_, factor, class) in moves {
            let Saving { sums, multiplications: 1.. } = self.finder.best(factor, class) else {
                continue;
            };
            let safe = WIDEST_DRIFT.recip()..WIDEST_DRIFT;
            if sums.iter().all(|&sum| safe.contains(&(self.drift[sum] * factor.to_f64()))) {
                sums.iter().for_each(|&sum| self.drift[sum] *= factor.to_f64());
                self.finder.bundles.divide(&sums, factor);
                has_saved = true;
            }
        }
        has_saved
    }
}
