//! What the generated butterflies look like to the loops around them.
//!
//! A codelet asks for each input just before it needs it, and hands over each output as soon as it
//! has it, so that few values are alive at once.

use super::lanes::Lanes;
use crate::engine::OpCount;

/// The codelets of `R` points.
pub struct Radix<const R: usize>;

/// The size of a codelet.
#[derive(Clone, Copy)]
pub struct Size {
    /// Additions on one lane, before fusing.
    pub adds: u16,
    /// Multiplications, likewise.
    pub muls: u16,
    /// Its arithmetic instructions, after fusing.
    pub instructions: u16,
}

impl Size {
    pub fn counts(self) -> OpCount {
        OpCount { adds: self.adds.into(), muls: self.muls.into() }
    }
}

/// The `rdft`.
pub trait RealCodelet {
    const SIZE: Size;

    /// `y(2 k, ..)` gets the real part of bin `k`, and `y(2 k + 1, ..)` the imaginary part unless
    /// that is always zero.
    fn real<V: Lanes>(isa: V::Isa, x: impl Fn(usize) -> V, y: impl FnMut(usize, V));
}

/// The forward `dft` of inputs that, but for the first, are multiplied by twiddle factors.
pub trait TwiddleCodelet {
    const SIZE: Size;

    /// `x(2 j)` and `x(2 j + 1)` are the parts of input `j`, and `w(2 j - 2, _)` and
    /// `w(2 j - 1, _)` those of its factor, each asked for with `false` and again with `true`.
    /// `y(k, re, im)` gets bin `k`.
    fn twiddled<V: Lanes>(
        isa: V::Isa,
        x: impl Fn(usize) -> V,
        w: impl Fn(usize, bool) -> V,
        y: impl FnMut(usize, V, V),
    );
}

/// One point is its own transform.
impl TwiddleCodelet for Radix<1> {
    const SIZE: Size = Size { adds: 0, muls: 0, instructions: 0 };

    #[inline(always)]
    fn twiddled<V: Lanes>(
        _: V::Isa,
        x: impl Fn(usize) -> V,
        _: impl Fn(usize, bool) -> V,
        mut y: impl FnMut(usize, V, V),
    ) {
        y(0, x(0), x(1));
    }
}

/// The `dct2`, or the `dct3` if `TRANSPOSED`.
pub trait CosineCodelet<const TRANSPOSED: bool> {
    const SIZE: Size;

    /// `y(k, value, factor)` gets output `k` as a product, which the caller can scale for nothing.
    /// Each depends on every input, so none comes before the last read.
    fn cosines<V: Lanes>(isa: V::Isa, x: impl Fn(usize) -> V, y: impl FnMut(usize, V, f64));
}

/// The Hadamard transform.
pub trait HadamardCodelet {
    /// `y(k, ..)` gets output `k`.
    fn hadamard<V: Lanes>(x: impl Fn(usize) -> V, y: impl FnMut(usize, V));
}
