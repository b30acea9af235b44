//! The identities that factor transforms: one in each file, and one table of them all.

mod bluestein;
mod convolution;
mod cooley_tukey;
mod direct;
mod even_odd;
mod goal;
mod good_thomas;
mod hadamard;
mod hartley_split_radix;
mod matrix;
mod odd_radix;
mod pieces;
mod rader;
mod real_halves;
mod real_prime_factor;
mod real_rader;
mod reduction;
mod rotation;
mod secant;
mod split_radix;
#[cfg(test)]
pub(crate) mod tests;
mod via_dft;
mod via_dht;
mod winograd;

use crate::formula::Formula;
use crate::spec::Algorithm::{self, *};
pub(crate) use goal::{Aim, Goal};
pub use matrix::can_factor;
use matrix::{circulant, known_kind, kronecker, mirror, shared_sums, zeros};
pub(crate) use pieces::reduce;

pub(crate) struct Rule {
    pub name: &'static str,
    /// Each way in which it applies, with holes for the sub-transforms.
    pub expand: fn(Goal) -> Vec<Formula>,
    /// Whether a search tries it unasked. Those that lead back to a problem as large never are.
    pub is_searched: fn(Goal) -> bool,
    /// The values of `algorithm` that force it. Reports call it by the first.
    pub algorithms: &'static [Algorithm],
    /// Other algorithms, which it brings to a problem if they apply to one of its holes.
    pub carries: &'static [Algorithm],
}

const ALWAYS: fn(Goal) -> bool = |_| true;
const NEVER: fn(Goal) -> bool = |_| false;
const FOR_OPS: fn(Goal) -> bool = |goal| goal.aim != Aim::Speed;

const SPLIT_RADICES: &[Algorithm] = &[SplitRadix, ModifiedSplitRadix];
const RECURSIONS: &[Algorithm] = &[Recursive, SplitRadix, ModifiedSplitRadix];
/// The algorithms that only the complex DFT has rules for.
const COMPLEX: &[Algorithm] = &[Radix2Dit, Radix2Dif, Radix4, CooleyTukey, Bluestein];
const FOURIER: &[Algorithm] = &[
    Radix2Dit,
    Radix2Dif,
    Radix4,
    CooleyTukey,
    Bluestein,
    ModifiedSplitRadix,
    GoodThomas,
    Rader,
    Winograd,
];

const fn rule(
    name: &'static str,
    expand: fn(Goal) -> Vec<Formula>,
    is_searched: fn(Goal) -> bool,
    algorithms: &'static [Algorithm],
    carries: &'static [Algorithm],
) -> Rule {
    Rule { name, expand, is_searched, algorithms, carries }
}

/// Of rules that tie, the earlier wins.
#[rustfmt::skip]
pub(crate) const RULES: &[Rule] = &[
    rule("the defining matrix", direct::expand, direct::is_worth_trying, &[Direct], &[]),
    // The complex DFT.
    rule("split radix", split_radix::complex, ALWAYS, SPLIT_RADICES, &[]),
    rule("Good–Thomas", good_thomas::expand, ALWAYS, &[GoodThomas], &[]),
    rule("Cooley–Tukey", cooley_tukey::any_radix, ALWAYS, &[CooleyTukey], &[]),
    rule("radix 2, in time", cooley_tukey::radix2_in_time, NEVER, &[Radix2Dit], &[]),
    rule("radix 2, in frequency", cooley_tukey::radix2_in_frequency, NEVER, &[Radix2Dif], &[]),
    rule("radix 4", cooley_tukey::radix4, NEVER, &[Radix4], &[]),
    rule("Rader", rader::expand, NEVER, &[Rader], &[]),
    rule("Bluestein", bluestein::expand, NEVER, &[Bluestein], &[]),
    rule("two real DFTs", via_dft::complex_from_real, ALWAYS, &[ViaDft], &[Winograd, ModifiedSplitRadix]),
    rule("through the Hartley transform", via_dht::expand, NEVER, &[ViaDht], &[]),
    // The real DFT and the Hartley transform.
    rule("real split radix", split_radix::real, ALWAYS, SPLIT_RADICES, &[]),
    rule("cosine and sine halves", real_halves::expand, ALWAYS, &[Recursive], &[GoodThomas, Rader, Winograd]),
    rule("through the complex DFT", via_dft::real_from_complex, NEVER, &[ViaDft], COMPLEX),
    rule("through the real DFT", via_dft::hartley_from_real, ALWAYS, &[ViaDft], FOURIER),
    rule("Hartley split radix", hartley_split_radix::expand, ALWAYS, &[SplitRadix, ModifiedSplitRadix, Recursive], &[]),
    // Cosine and sine transforms.
    rule("even and odd outputs", even_odd::expand, ALWAYS, RECURSIONS, &[Winograd]),
    rule("rotations of two halves", rotation::expand, ALWAYS, RECURSIONS, &[]),
    rule("secant scaling", secant::expand, secant::is_worth_trying, &[], &[]),
    rule("real prime factor", real_prime_factor::rows_and_columns, ALWAYS, &[GoodThomas], &[Rader]),
    rule("nested prime factor", real_prime_factor::nested, FOR_OPS, &[Winograd], &[]),
    rule("real Cooley–Tukey", odd_radix::expand, ALWAYS, &[CooleyTukey], &[]),
    rule("Winograd's module", winograd::expand, winograd::is_worth_trying, &[Winograd], &[]),
    rule("real Rader", real_rader::expand, real_rader::is_worth_trying, &[Rader], &[]),
    rule("through a DFT", via_dft::trig_from_fourier, NEVER, &[ViaDft], COMPLEX),
    // The Hadamard transform.
    rule("Sylvester's doubling", hadamard::expand, ALWAYS, &[Recursive], &[]),
    // Plain numbers.
    rule("parts between zeros", zeros::expand, ALWAYS, &[Recursive], &[]),
    rule("a known kind", known_kind::expand, ALWAYS, &[], &[]),
    rule("mirror symmetry", mirror::one_side, ALWAYS, &[Recursive], &[]),
    rule("symmetry about the centre", mirror::both_sides, ALWAYS, &[Recursive], &[]),
    rule("Kronecker product", kronecker::expand, ALWAYS, &[], &[]),
    rule("circulant", circulant::through_dft, ALWAYS, &[ViaDft], &[]),
    rule("Karatsuba's halves", circulant::karatsuba, FOR_OPS, &[], &[]),
    rule("shared sums", shared_sums::expand, ALWAYS, &[], &[]),
];
