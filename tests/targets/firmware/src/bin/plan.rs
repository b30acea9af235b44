//! `Plan` with an allocator, but no standard library or libm.
#![no_std]
#![no_main]

use core::alloc::{GlobalAlloc, Layout};
use core::hint::black_box;

use kronel::{Complex, Error, Kind, Plan, Transform};

/// Hides from the optimizer that it has no memory, so that all of `Plan` is linked.
struct NoMemory;

// SAFETY: an allocator may always fail.
unsafe impl GlobalAlloc for NoMemory {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        black_box(core::ptr::null_mut())
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: NoMemory = NoMemory;

fn step() -> Result<(), Error> {
    let plan: Plan<Complex<f32>> = Transform::new(Kind::Dft, black_box(100)).plan()?;
    plan.run_in_place(black_box(&mut [Complex::ZERO; 100]))
}

firmware::repeat!(black_box(step().is_ok()));
