//! Sharing one run among the threads of the current rayon pool.

#[cfg(feature = "rayon")]
mod gate;

use super::pool::Pool;
use crate::plain::Plain;

/// Less output than this is finished too soon after another thread could be woken.
const LEAST_SHARED_BYTES: usize = 1 << 20;
/// Shares are smaller than an even split, so that a thread that is late or slow takes fewer.
const SHARES_FOR_EACH_THREAD: usize = 16;

/// The threads that may help with a run, and the pool that lends them scratch.
#[derive(Clone, Copy)]
pub struct Crew<'a>(Option<&'a Pool>);

impl<'a> Crew<'a> {
    /// Only the calling thread, which then neither allocates nor locks.
    pub const ALONE: Self = Crew(None);

    pub fn drawing_on(pool: &'a Pool) -> Self {
        Crew(Some(pool))
    }

    /// Into how many shares to cut work that writes this many reals: one, unless threads would help.
    #[inline(always)]
    pub fn shares<T>(self, reals: usize) -> usize {
        match self.0 {
            Some(_) if reals >= LEAST_SHARED_BYTES / size_of::<T>() && threads() > 1 => {
                threads() * SHARES_FOR_EACH_THREAD
            }
            _ => 1,
        }
    }

    /// Itself, if threads would help with work that writes this many reals.
    pub fn for_work<T>(self, reals: usize) -> Self {
        if self.shares::<T>(reals) > 1 { self } else { Self::ALONE }
    }

    /// How many threads [`Self::share`] may use.
    #[inline]
    pub fn threads(self) -> usize {
        if self.0.is_some() { threads() } else { 1 }
    }

    /// Calls `work` once for each of `shares`, in any order, and returns when all are done.
    ///
    /// The calling thread works in `scratch`, and each helper in `scratch_len` aligned reals of its
    /// own. A helper that is busy or gets no memory only leaves more to the others.
    #[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
    pub fn share<T: Plain, S>(
        self,
        shares: impl Iterator<Item = S> + Send,
        scratch: &mut [T],
        scratch_len: usize,
        work: impl Fn(S, &mut [T]) + Sync,
    ) {
        #[cfg(feature = "rayon")]
        if let Some(pool) = self.0 {
            let shares = std::sync::Mutex::new(shares);
            let work_off = |scratch: &mut [T]| {
                let next = || shares.lock().ok()?.next();
                core::iter::from_fn(next).for_each(|share| work(share, scratch));
            };
            let help = || _ = pool.with(scratch_len, work_off);
            return gate::with_help(threads() - 1, &help, &mut || work_off(scratch));
        }
        shares.for_each(|share| work(share, scratch));
    }
}

#[inline(always)]
fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon_core::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}
