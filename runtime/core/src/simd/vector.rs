//! What every register type can do, and the macros that the instruction sets implement it with.

use core::ops::{Add, Mul, Neg, Sub};

/// `LANES` floats in a register.
///
/// # Safety
/// The type has the layout of `[Real; LANES]`, alignment aside. Its values come only from an `Isa`.
pub unsafe trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// `f32` or `f64`.
    type Real: Copy;
    /// The token that proves the CPU can run this type.
    type Isa: Copy;
    /// How many floats it holds.
    const LANES: usize;

    /// `value` in every lane.
    fn splat(isa: Self::Isa, value: Self::Real) -> Self;
    /// `self * by + addend`, rounded once where the CPU can.
    fn mul_add(self, by: Self, addend: Self) -> Self;
    /// `self * by - subtrahend`.
    fn mul_sub(self, by: Self, subtrahend: Self) -> Self;
    /// `minuend - self * by`.
    fn neg_mul_add(self, by: Self, minuend: Self) -> Self;

    /// # Safety
    /// `from` is valid for reading `LANES` values. It need not be aligned.
    #[inline(always)]
    unsafe fn read(_: Self::Isa, from: *const Self::Real) -> Self {
        // SAFETY: the caller vouches for the memory, and the trait's contract for the layout.
        unsafe { (*from.cast::<Unaligned<Self>>()).0 }
    }

    /// # Safety
    /// `to` is valid for writing `LANES` values. It need not be aligned.
    #[inline(always)]
    unsafe fn write(self, to: *mut Self::Real) {
        // SAFETY: the caller vouches for the memory, and the trait's contract for the layout.
        unsafe { (*to.cast::<Unaligned<Self>>()).0 = self }
    }

    /// The values from `from[at]` on.
    #[inline(always)]
    fn load(isa: Self::Isa, from: &[Self::Real], at: usize) -> Self {
        // SAFETY: `window` has checked the length.
        unsafe { Self::read(isa, window(from, at, Self::LANES)) }
    }

    /// Writes every lane, from `to[at]` on.
    #[inline(always)]
    fn store(self, to: &mut [Self::Real], at: usize) {
        check(to.len(), at, Self::LANES);
        // SAFETY: the length has been checked.
        unsafe { self.write(to.as_mut_ptr().add(at)) }
    }

    /// Writes `LEN` lanes, starting with lane `FIRST`, from `to[at]` on.
    #[inline(always)]
    fn store_part<const FIRST: usize, const LEN: usize>(self, to: &mut [Self::Real], at: usize) {
        const { assert!(FIRST + LEN <= Self::LANES) };
        check(to.len(), at, LEN);
        // SAFETY: both ranges have been checked, and `self` is a local, so they do not overlap.
        unsafe {
            let lanes = (&raw const self).cast::<Self::Real>().add(FIRST);
            to.as_mut_ptr().add(at).copy_from_nonoverlapping(lanes, LEN);
        }
    }
}

/// Starts an array on a cache line, so that no register of it straddles two.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Aligned<T>(pub T);

/// Makes the compiler align the stack frame of the caller. Otherwise it spills vectors to wherever
/// the stack happens to be, and a spill across two pages can triple the time of a pass.
#[inline(always)]
pub fn align_spills() {
    core::hint::black_box(&mut Aligned(core::mem::MaybeUninit::<u8>::uninit()));
}

/// Gives the compiler far less to inline than `read_unaligned` does, thousands of times a kernel.
#[repr(C, packed)]
struct Unaligned<T>(T);

/// A pointer that is valid for reading `len` values.
#[inline(always)]
pub(super) fn window<T>(from: &[T], at: usize, len: usize) -> *const T {
    check(from.len(), at, len);
    // SAFETY: `at` is inside the slice.
    unsafe { from.as_ptr().add(at) }
}

/// Kernels index arrays with constants, so this folds away.
#[inline(always)]
fn check(available: usize, at: usize, len: usize) {
    if available < len || at > available - len {
        out_of_bounds()
    }
}

#[cold]
#[inline(never)]
fn out_of_bounds() -> ! {
    panic!("kronel bug: a kernel reached outside its slice")
}

/// Declares the token of an instruction set, whose `run` enables `$features`.
macro_rules! token {
    ($(#[$doc:meta])* $name:ident $(, $features:literal)?) => {
        token!($(#[$doc])* $name if $crate::simd::Level::$name.is_allowed() $(, $features)?);

        impl $name {
            /// The token, for a function that has the instruction set enabled.
            $(#[target_feature(enable = $features)])?
            #[allow(dead_code, reason = "only plans use it")]
            #[inline]
            pub(crate) fn enabled() -> Self {
                Self(())
            }
        }
    };
    ($(#[$doc:meta])* $name:ident if $is_allowed:expr $(, $features:literal)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            /// The token, if the CPU has this instruction set and `KRONEL_ISA` allows it.
            #[inline(always)]
            pub fn detect() -> Option<Self> {
                if $is_allowed { Some(Self(())) } else { None }
            }

            /// Calls `body`, which must be `#[inline(always)]`, in a function of its own that has
            /// this instruction set enabled. `a` and `b` travel in registers and keep their
            /// no-alias guarantees, as captured variables would not.
            #[inline(always)]
            pub fn run<A, B, R>(self, a: A, b: B, body: impl FnOnce(Self, A, B) -> R) -> R {
                $(#[target_feature(enable = $features)])?
                #[inline(never)]
                unsafe fn enabled<A, B, R>(a: A, b: B, body: impl FnOnce($name, A, B) -> R) -> R {
                    body($name(()), a, b)
                }
                // SAFETY: `self` proves that the CPU has the features.
                unsafe { enabled(a, b, body) }
            }
        }
    };
}

/// Declares a register type over its intrinsics. Each expression may assume the instruction set.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! register {
    (
        $name:ident($raw:ty): [$real:ty; $lanes:literal] on $isa:ty = $features:literal,
        splat: $splat:expr, add: $add:expr, sub: $sub:expr, mul: $mul:expr, neg: $neg:expr,
        mul_add: $mul_add:expr, mul_sub: $mul_sub:expr, neg_mul_add: $neg_mul_add:expr $(,)?
    ) => {
        #[doc = concat!($lanes, " lanes of `", stringify!($real), "`.")]
        #[derive(Clone, Copy, Debug)]
        #[repr(transparent)]
        pub struct $name($raw);

        impl $name {
            /// A vector of these lanes.
            #[inline(always)]
            pub fn new(_: $isa, lanes: [$real; $lanes]) -> Self {
                // SAFETY: the sizes are equal, and any bits are a valid register.
                Self(unsafe { core::mem::transmute::<[$real; $lanes], $raw>(lanes) })
            }
        }

        // SAFETY: the register holds the lanes in order, and every constructor takes the token.
        unsafe impl $crate::simd::Vector for $name {
            type Real = $real;
            type Isa = $isa;
            const LANES: usize = $lanes;

            #[inline(always)]
            #[allow(unused_unsafe, reason = "some targets' intrinsics are safe")]
            fn splat(_: $isa, value: $real) -> Self {
                // SAFETY: the token proves that the CPU has the instruction set.
                Self(unsafe { $splat(value) })
            }
            register!(@method $name, $features, mul_add(b, c) => $mul_add);
            register!(@method $name, $features, mul_sub(b, c) => $mul_sub);
            register!(@method $name, $features, neg_mul_add(b, c) => $neg_mul_add);
        }
        impl core::ops::Add for $name {
            type Output = Self;
            register!(@method $name, $features, add(b) => $add);
        }
        impl core::ops::Sub for $name {
            type Output = Self;
            register!(@method $name, $features, sub(b) => $sub);
        }
        impl core::ops::Mul for $name {
            type Output = Self;
            register!(@method $name, $features, mul(b) => $mul);
        }
        impl core::ops::Neg for $name {
            type Output = Self;
            register!(@method $name, $features, neg() => $neg);
        }
    };
    (@method $name:ident, $features:literal, $method:ident($($other:ident),*) => $intrinsic:expr) => {
        #[inline(always)]
        fn $method(self, $($other: Self),*) -> Self {
            // A call copies each vector that it takes by value. With references the compiler removes
            // those copies once, here, and not at each of a kernel's operations.
            #[inline]
            #[target_feature(enable = $features)]
            #[allow(clippy::redundant_closure_call)]
            unsafe fn enabled(a: &$name, $($other: &$name),*) -> $name {
                $name($intrinsic(a.0, $($other.0),*))
            }
            // SAFETY: a vector proves that the CPU has the instruction set.
            unsafe { enabled(&self, $(&$other),*) }
        }
    };
}

/// Adds methods to a register type that rearrange lanes and touch no memory.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! shuffles {
    ($name:ident { $(
        $(#[$doc:meta])* fn $method:ident$(<$($constant:ident),*>)?($($parameters:tt)*) => $body:expr;
    )* }) => {
        impl $name { $(
            $(#[$doc])*
            #[inline(always)]
            #[allow(unused_unsafe)]
            pub fn $method$(<$(const $constant: i32),*>)?($($parameters)*) -> Self {
                // SAFETY: a vector proves that the CPU has the instruction set.
                Self(unsafe { $body })
            }
        )* }
    };
}

/// Adds methods to a register type that fill it with copies of `$len` values. `$body` gets a
/// pointer that is valid for reading that many, and no more.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! repeating_loads {
    ($name:ident: $real:ty, $isa:ty { $($method:ident($pointer:ident, $len:literal) => $body:expr;)* }) => {
        impl $name { $(
            #[doc = concat!("Copies of the ", $len, " values from `from[at]` on.")]
            #[inline(always)]
            pub fn $method(_: $isa, from: &[$real], at: usize) -> Self {
                let $pointer = $crate::simd::vector::window(from, at, $len);
                // SAFETY: the token proves the instruction set, and `window` the length.
                Self(unsafe { $body })
            }
        )* }
    };
}
