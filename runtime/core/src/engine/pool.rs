//! Working memory that the caller never sees, allocated by a first run and then reused.
//!
//! Small runs share one buffer for each thread. It stays in that core's cache, and taking it needs
//! no atomic operation. Large runs, and all runs without `std`, borrow from the plan's own pool, so
//! that the memory is freed with the plan.

use crate::buffer::{OutOfMemory, line_len, zeros};
use crate::plain::{CacheLine, Plain, cast, cast_mut};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::UnsafeCell;
use core::ptr::null_mut;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicPtr};

type Buffer = Vec<CacheLine>;

/// As many buffers as have ever been in use at once: a list that only grows, and never blocks.
#[derive(Default)]
pub struct Pool {
    busy: AtomicBool,
    buffer: UnsafeCell<Buffer>,
    next: AtomicPtr<Pool>,
}

// SAFETY: only the thread that set `busy` touches `buffer`.
unsafe impl Sync for Pool {}

impl Pool {
    /// Lends `body` at least `len` aligned values, which hold anything.
    #[inline(always)]
    pub fn with<T: Plain>(
        &self,
        len: usize,
        body: impl FnOnce(&mut [T]),
    ) -> Result<(), OutOfMemory> {
        #[cfg(feature = "std")]
        // SAFETY: the loan ends before this call does.
        if let Some(mut buffer) = unsafe { thread::borrow::<T>(len) } {
            return lend(&mut buffer, len, body);
        }
        self.with_free_buffer(|buffer| lend(buffer, len, body))
    }

    #[inline(never)]
    fn with_free_buffer<R>(&self, body: impl FnOnce(&mut Buffer) -> R) -> R {
        let mut slot = self;
        while slot.busy.load(Relaxed) || slot.busy.swap(true, Acquire) {
            slot = slot.successor();
        }
        // SAFETY: this thread has set `busy`. If `body` panics, the slot is never lent again.
        let result = body(unsafe { &mut *slot.buffer.get() });
        slot.busy.store(false, Release);
        result
    }

    /// The next slot, which is added if there is none.
    fn successor(&self) -> &Pool {
        let mut next = self.next.load(Acquire);
        if next.is_null() {
            next = Box::into_raw(Box::default());
            if let Err(winner) = self.next.compare_exchange(null_mut(), next, AcqRel, Acquire) {
                // SAFETY: the box was never shared.
                drop(unsafe { Box::from_raw(next) });
                next = winner;
            }
        }
        // SAFETY: a slot is freed only when the whole pool is dropped.
        unsafe { &*next }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut next = *self.next.get_mut();
        while !next.is_null() {
            // SAFETY: it came from a box, and the list holds the only pointer to it.
            let mut slot = unsafe { Box::from_raw(next) };
            next = core::mem::take(slot.next.get_mut());
        }
    }
}

#[inline(always)]
fn lend<T: Plain>(
    buffer: &mut Buffer,
    len: usize,
    body: impl FnOnce(&mut [T]),
) -> Result<(), OutOfMemory> {
    if cast::<_, T>(buffer).len() < len {
        grow(buffer, len.div_ceil(line_len::<T>()))?;
    }
    body(cast_mut(buffer));
    Ok(())
}

#[cold]
fn grow(buffer: &mut Buffer, lines: usize) -> Result<(), OutOfMemory> {
    *buffer = zeros(lines)?;
    Ok(())
}

#[cfg(feature = "std")]
mod thread {
    use super::Buffer;
    use core::cell::{RefCell, RefMut};

    /// A run that needs more takes long enough to hide the pool's atomic operations.
    const MOST_BYTES: usize = 256 << 10;

    std::thread_local! {
        static BUFFER: RefCell<Buffer> = RefCell::default();
    }

    /// Not if the buffer would be too large, is already lent, or has been destroyed.
    ///
    /// # Safety
    /// The caller drops the result before it returns. A closure would need no such promise, but
    /// `LocalKey::with` is not inlined around a large one, which small transforms notice.
    #[inline(always)]
    pub(super) unsafe fn borrow<'a, T>(len: usize) -> Option<RefMut<'a, Buffer>> {
        if len > MOST_BYTES / size_of::<T>() {
            return None;
        }
        let buffer = BUFFER.try_with(core::ptr::from_ref).ok()?;
        // SAFETY: the buffer is alive, and its thread destroys it only between calls.
        unsafe { &*buffer }.try_borrow_mut().ok()
    }
}

#[test]
fn nested_loans_do_not_share_memory() {
    fn nest(pool: &Pool, depth: u8) {
        let check = |scratch: &mut [f32]| {
            scratch.fill(depth.into());
            if depth > 0 {
                nest(pool, depth - 1);
            }
            assert!(scratch.len() >= 9 && scratch.iter().all(|&value| value == depth.into()));
        };
        pool.with(9, check).unwrap();
    }
    nest(&Pool::default(), 4);
}
