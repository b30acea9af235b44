//! Transforms that are a DFT with a little work before and after.

use kronel_maths::Reduction;

use super::goal::Goal;
use super::pieces::{SparseRow, bin, collect, dft, rdft, stride};
use super::reduction::{after, before, next_step, through};
use crate::definition::{Line, Problem};
use crate::formula::{Formula, ScaledSide, Scaling};
use crate::real::Real;
use crate::spec::Kind;

/// The DFT of a + ib is A + iB.
pub(super) fn complex_from_real(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n: n @ 2.., inverse } = goal.problem else { return Vec::new() };
    vec![from_two_real(rdft(n), n, inverse)]
}

pub(super) fn from_two_real(real: Formula, n: usize, inverse: bool) -> Formula {
    let len = real.shape().0;
    let output = |k: usize| -> [SparseRow; 2] {
        let k = if inverse { n - k } else { k };
        let of_b = |(index, weight)| (len + index, weight);
        [
            vec![bin(n, k, false, Real::ONE), of_b(bin(n, k, true, -Real::ONE))],
            vec![bin(n, k, true, Real::ONE), of_b(bin(n, k, false, Real::ONE))],
        ]
    };
    Formula::product([
        collect("B", 2 * len, (0..n).flat_map(output)),
        real.repeated(2, 1),
        stride(2 * n, 2).into(),
    ])
}

pub(super) fn real_from_complex(goal: Goal) -> Vec<Formula> {
    let Problem::Rdft(n) = goal.problem else { return Vec::new() };
    vec![through(Reduction::complex(n), dft(n, false))]
}

pub(super) fn hartley_from_real(goal: Goal) -> Vec<Formula> {
    let Problem::Dht(n @ 2..) = goal.problem else { return Vec::new() };
    vec![through(next_step(Line::forward(Kind::Dht, n)), rdft(n))]
}

/// The reductions are of lines, in which all inputs but the ends count twice. Here none does.
pub(super) fn trig_from_fourier(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    let step = next_step(whole.line());
    let len = step.core.n;
    if whole.number() == 1 {
        // The mirror images are what doubles them, and zeros in their place cost nothing.
        let first_half = |point: usize| Real::count(usize::from(2 * point <= len));
        return vec![Formula::product([
            after(step, Real::ONE),
            rdft(len),
            before(step, first_half),
        ])];
    }
    let core = match step.core.kind == Kind::Dft {
        true => dft(len, false),
        false => rdft(len).under(Scaling::Twiddled(ScaledSide::Outputs)),
    };
    vec![Formula::product([after(step, Real::HALF), core, before(step, |_| Real::ONE)])]
}
