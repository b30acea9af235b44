//! Convolutions in several dimensions, by polynomial remainders and split nesting.
//!
//! The matrix is f(i + j) along each level. A cyclic level of length pm splits into its remainders
//! modulo xᵐ − 1, which is cyclic again, and modulo the rest, which is a plain Hankel matrix. Once
//! no cyclic level is left, Karatsuba's identity halves the others. Each step has the form
//! Rᵀ (blocks) R with only additions in R, and the blocks are worked out from the matrix itself.

use super::goal::Aim;
use super::pieces::{SparseRow, collect, stride};
use crate::collecting::Collecting;
use crate::formula::{Formula, Sparse, subscripted};
use crate::real::Real;

#[derive(Clone, Copy, Debug)]
pub(super) enum PowerLevel {
    /// f has period `len`, a power of the prime.
    Cyclic { len: usize, prime: usize },
    /// Nothing more is known of f.
    Hankel(usize),
}

impl PowerLevel {
    fn len(self) -> usize {
        let (PowerLevel::Cyclic { len, .. } | PowerLevel::Hankel(len)) = self;
        len
    }
}

#[derive(Clone)]
pub(super) struct ConvolutionMatrix {
    pub matrix: Vec<Vec<Real>>,
    /// Outermost first.
    pub levels: Vec<PowerLevel>,
}

/// Makes the 2×2 matrix that joins an extra first input and output to the mean, from the mean's weight.
type MeanJoiner<'a> = Option<&'a dyn Fn(Real) -> Formula>;

impl ConvolutionMatrix {
    pub fn factor(mut self, aim: Aim, origin: MeanJoiner) -> Formula {
        self.levels.retain(|level| level.len() > 1);
        let len = self.matrix.len();
        if let (Some(origin), 1) = (origin, len) {
            return origin(self.matrix[0][0]);
        }
        // Karatsuba's step costs accuracy, and saves nothing on a 2×2 matrix but a multiplication.
        let longest_direct = match aim {
            Aim::Speed => usize::MAX,
            Aim::Ops => 3,
            Aim::Muls => 1,
        };
        let is_zero = self.matrix.iter().flatten().all(|entry| entry.is_zero());
        let cyclic =
            self.levels.iter().position(|level| matches!(level, PowerLevel::Cyclic { .. }));
        let even = self.levels.iter().position(|level| level.len() % 2 == 0);
        if is_zero || cyclic.is_none() && (len <= longest_direct || len == 3) {
            return Sparse::dense(subscripted("K", len), &self.matrix).into();
        }
        match (cyclic.or(even).unwrap_or(0), self.levels[0]) {
            (0, PowerLevel::Cyclic { len, prime }) => self.remainders(len, prime, aim, origin),
            (0, PowerLevel::Hankel(outer)) if outer == len && len % 4 == 1 && len < 13 => {
                self.bordered(aim)
            }
            (0, PowerLevel::Hankel(outer)) => self.karatsuba(outer, aim),
            (level, _) => self.rotated(level, aim, origin),
        }
    }

    /// A matrix of `len` rows, with the given outermost level and the same inner ones.
    fn block(
        &self,
        outer: PowerLevel,
        len: usize,
        entry: impl Fn(usize, usize) -> Real,
    ) -> ConvolutionMatrix {
        let matrix = (0..len).map(|i| (0..len).map(|j| entry(i, j)).collect_vec()).collect_vec();
        ConvolutionMatrix { matrix, levels: [&[outer], &self.levels[1..]].concat() }
    }

    /// Brings a level to the outside.
    fn rotated(mut self, level: usize, aim: Aim, origin: MeanJoiner) -> Formula {
        let inner = self.levels[level..].iter().map(|level| level.len()).product();
        let permutation = stride(self.matrix.len(), inner);
        let order = || permutation.rows.iter().map(|row| row[0].0);
        self.matrix =
            order().map(|i| order().map(|j| self.matrix[i][j]).collect_vec()).collect_vec();
        self.levels.rotate_left(level);
        between(permutation.into(), origin, [self.factor(aim, origin)])
    }

    /// The mean of the p parts takes their sum. What is left has rows and columns that sum to zero,
    /// so it takes the differences of the parts from the last.
    fn remainders(self, outer: usize, prime: usize, aim: Aim, origin: MeanJoiner) -> Formula {
        let (len, matrix) = (self.matrix.len(), &self.matrix);
        let part = len / prime;
        let average = |i: usize, j| {
            (j..len).step_by(part).map(|j| matrix[i][j]).sum::<Real>() / Real::count(prime)
        };
        let mean = self.block(PowerLevel::Cyclic { len: outer / prime, prime }, part, average);
        let deviation = |i: usize, j: usize| matrix[i][j].plus(-mean.matrix[i % part][j % part]);
        let rest = self.block(PowerLevel::Hankel(outer - outer / prime), len - part, deviation);
        let sums = (0..part).map(|i| (i..len).step_by(part).map(|j| (j, Real::ONE)).collect_vec());
        let differences =
            (0..len - part).map(|i| vec![(i, Real::ONE), (len - part + i % part, -Real::ONE)]);
        let reduction = collect("R", len, sums.chain(differences));
        between(reduction, origin, [mean.factor(aim, origin), rest.factor(aim, None)])
    }

    /// [[A, B], [B, C]] takes the products (A + B) x₀, B (x₁ − x₀) and (C + B) x₁. A difference is
    /// more accurate than a sum here, since it cancels the part that all remainders share. For an odd
    /// length the second half is the shorter, and B's missing last entry is free to be zero.
    fn karatsuba(self, outer: usize, aim: Aim) -> Formula {
        let (len, matrix) = (self.matrix.len(), &self.matrix);
        let inner = len / outer;
        let (long, short) = (outer.div_ceil(2), outer / 2);
        let half = long * inner;
        let b = |i: usize, j: usize| match (half + i < len, half + j < len) {
            (true, _) => matrix[half + i][j],
            (false, true) => matrix[i][half + j],
            (false, false) => Real::ZERO,
        };
        let blocks = [
            self.block(PowerLevel::Hankel(long), half, |i, j| matrix[i][j].plus(b(i, j))),
            self.block(PowerLevel::Hankel(long), half, |i, j| -b(i, j)),
            self.block(PowerLevel::Hankel(short), len - half, |i, j| {
                matrix[half + i][half + j].plus(b(i, j))
            }),
        ];
        let copy = |i: usize| vec![(i, Real::ONE)];
        let difference = |i: usize| -> SparseRow {
            (i..len).step_by(half).zip([Real::ONE, -Real::ONE]).collect_vec()
        };
        let inputs =
            (0..half).map(copy).chain((0..half).map(difference)).chain((half..len).map(copy));
        between(collect("A", len, inputs), None, blocks.map(|block| block.factor(aim, None)))
    }

    /// Takes the last row and column directly, which leaves an even length.
    fn bordered(self, aim: Aim) -> Formula {
        let (len, matrix) = (self.matrix.len(), &self.matrix);
        let last = len - 1;
        let core = self.block(PowerLevel::Hankel(last), last, |i, j| matrix[i][j]);
        let border = (0..len).map(|i| {
            (if i == last { 0 } else { last }..len).map(|j| (j, matrix[i][j])).collect_vec()
        });
        let copies = collect("A", len, (0..last).chain(0..len).map(|i| vec![(i, Real::ONE)]));
        between(copies, None, [core.factor(aim, None), collect("K", len, border)])
    }
}

/// Rᵀ (⊕ blocks) R, with a wire round R for the origin if there is one.
fn between(
    reduction: Formula,
    origin: MeanJoiner,
    blocks: impl IntoIterator<Item = Formula>,
) -> Formula {
    let reduction =
        Formula::direct_sum([Formula::identity(usize::from(origin.is_some())), reduction]);
    Formula::product([reduction.transposed(), Formula::direct_sum(blocks), reduction])
}
