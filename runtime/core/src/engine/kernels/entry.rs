//! How a kernel is compiled for an instruction set, and becomes a plain function.
//!
//! A kernel is `#[inline(always)]`, and takes a [`Token`] and then its arguments. Its *entry* has the
//! instruction set enabled and checks nothing, which saves a jump for each call and 60 bytes for each
//! kernel. [`sets`](super::sets) keeps entries from a CPU that cannot run them.

use crate::engine::costs::Costs;

/// An instruction set that kernels can be entered with.
pub trait Token: Copy {
    /// What a plan's description calls it.
    const NAME: &'static str;
    /// Picks the time of its instructions from the costs.
    const SLOWNESS: fn(&Costs) -> f32;
    /// How many vectors fit in registers.
    const REGISTERS: usize;
    /// Whether reading a value again, as an operand in memory, is cheaper than holding a register.
    const REREADS: bool;

    /// Calls the closure `K` with the instruction set enabled. `Name` shows the kernel in a profile.
    ///
    /// # Safety
    /// The CPU has the instruction set, and [`of_job`] has been given a `K`.
    unsafe fn enter<Name, J, K: Fn(Self, J)>(job: J);

    /// The same for three arguments, which travel in registers, and [`of_lines`].
    unsafe fn enter_lines<Name, X, Y, W, K: Fn(Self, X, Y, W)>(x: X, y: Y, weights: W);
}

/// Implements [`Token`].
macro_rules! impl_token {
    ($isa:ty $(= $features:literal)?, $name:expr, $slowness:expr, $registers:literal, $rereads:literal) => {
        impl $crate::engine::kernels::entry::Token for $isa {
            const NAME: &'static str = $name;
            const SLOWNESS: fn(&$crate::engine::costs::Costs) -> f32 = $slowness;
            const REGISTERS: usize = $registers;
            const REREADS: bool = $rereads;

            $(#[target_feature(enable = $features)])?
            unsafe fn enter<Name, J, K: Fn(Self, J)>(job: J) {
                // SAFETY: the caller vouches for the CPU, and `K` has no bytes and may be copied.
                unsafe { core::mem::zeroed::<K>()(Self::enabled(), job) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn enter_lines<Name, X, Y, W, K: Fn(Self, X, Y, W)>(x: X, y: Y, weights: W) {
                // SAFETY: as in `enter`.
                unsafe { core::mem::zeroed::<K>()(Self::enabled(), x, y, weights) }
            }
        }
    };
}

/// [`Token::enter`] for a closure that captures nothing.
pub const fn of_job<I: Token, Name: Copy, J, K: Fn(I, J) + Copy>(_: Name, _: K) -> unsafe fn(J) {
    const { assert!(size_of::<K>() == 0) };
    I::enter::<Name, J, K>
}

/// The same for [`Token::enter_lines`].
pub const fn of_lines<I: Token, Name: Copy, X, Y, W, K: Fn(I, X, Y, W) + Copy>(
    _: Name,
    _: K,
) -> unsafe fn(X, Y, W) {
    const { assert!(size_of::<K>() == 0) };
    I::enter_lines::<Name, X, Y, W, K>
}

/// The entry of a kernel for the vector `V`, as a safe function. The kernel takes a job, or, after a
/// semicolon, two sides and a table. One that is `unchecked` takes any three arguments, and stays unsafe.
///
/// # Safety
/// It is called only on a CPU that has the instruction set.
macro_rules! entry {
    (unchecked $kernel:expr) => {
        core::mem::transmute::<unsafe fn(&'static _, _, _), unsafe fn(&_, _, _)>(
            $crate::engine::kernels::entry::of_lines(
                $kernel,
                #[inline(always)]
                |isa: V::Isa, shape, first, second| $kernel(isa, shape, first, second),
            ),
        )
    };
    ($kernel:expr, $job:ty) => {
        core::mem::transmute::<unsafe fn(_), fn(&$job)>($crate::engine::kernels::entry::of_job(
            $kernel,
            #[inline(always)]
            |isa: V::Isa, job: &$job| $kernel(isa, job),
        ))
    };
    ($kernel:expr; $table:ty) => {
        core::mem::transmute::<unsafe fn(_, _, _), fn(Option<&[V::Real]>, &mut [V::Real], &$table)>(
            $crate::engine::kernels::entry::of_lines(
                $kernel,
                #[inline(always)]
                |isa: V::Isa, x: Option<&[V::Real]>, y: &mut [V::Real], table: &$table| {
                    $kernel(isa, x, y, table)
                },
            ),
        )
    };
}
