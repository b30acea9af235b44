//! Transforms whose size is known only at run time.
//!
//! A [`Transform`] is checked and becomes `passes`, one along each `axis`. A pass sees its array as
//! a `grid` of lines, which `batch` hands to the engine, copying those that are not contiguous and
//! sharing them among threads. [`Plan`] reaches all this through `runner`, so that none of it is
//! compiled again in the user's crate.

#[cfg(feature = "ndarray")]
mod arrays;
mod axis;
mod batch;
pub(crate) mod buffer;
mod element;
mod grid;
mod kind;
mod passes;
mod public;
mod runner;
mod scratch;
mod transform;
mod view;
mod window;

pub use element::{Element, Real};
pub use kind::{Kind, Norm};
pub use public::{Operations, Plan};
#[cfg(feature = "signal")]
pub(crate) use transform::check_points;
pub use transform::{Shape, Transform};
pub use view::{View, ViewMut};
pub use window::Window;

/// Calls `body`, which must be `#[inline(always)]`, where the compiler may vectorize its loops with
/// AVX2. Such loops wait on memory, so wider vectors would not repay a third copy.
#[inline(always)]
pub(crate) fn vectorized<A, B>(a: A, b: B, body: impl FnOnce(A, B)) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(isa) = crate::simd::Avx2::detect() {
        return isa.run(
            a,
            b,
            #[inline(always)]
            |_, a, b| body(a, b),
        );
    }
    body(a, b);
}

/// The square root of a number that is not negative, which `core` lacks.
fn sqrt(value: f64) -> f64 {
    if value == 0.0 {
        return 0.0;
    }
    // An even power of two moves out exactly, and leaves an integer with a root of 63 or 64 bits.
    let (exponent, mantissa) = (value.to_bits() >> 52, value.to_bits() << 12 >> 12 | 1 << 52);
    let square = u128::from(mantissa) << (73 + exponent % 2);
    let root = square.isqrt();
    // An odd last bit keeps an inexact root from rounding as a tie.
    let rounded = (root | u128::from(root * root != square)) as f64;
    rounded * f64::from_bits((exponent / 2 + 449) << 52)
}

#[cfg(feature = "std")]
#[test]
fn square_roots_are_correctly_rounded() {
    for value in (0..2000).map(f64::from).flat_map(|n| [n, n * 1.3e-290, n * n * 7e250]) {
        assert_eq!(sqrt(value), value.sqrt());
    }
}
