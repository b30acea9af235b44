//! The twiddle passes of a staged transform: their tables, and the order that they run in.

use super::Problem;
use super::choice::Stages;
use crate::Error;
use crate::engine::Real;
use crate::engine::algorithm::Counts;
use crate::engine::kernels::rows::{block_count, block_start};
use crate::engine::kernels::twiddle::{Expansion, Job, LARGEST_HELD};
use crate::engine::kernels::{Butterflies, Kernel};
use crate::engine::trig::root;
use crate::plan::buffer::{Buffer, zeros};
use alloc::vec::Vec;

/// Transforms up to this many bytes are merged pass by pass, and larger ones part by part.
pub const CACHED_BYTES: usize = 16 * 1024;

/// Making a larger table of twiddle factors a span at a time is quicker than fetching it.
const LARGEST_TABLE_BYTES: usize = 2 << 20;

/// The most that the twiddle factors of a span take, unless those of one row take more.
const SPAN_BYTES: usize = 8 * 1024;

/// A pass that merges each `radix` adjacent transforms.
pub struct Merge<T> {
    pub radix: usize,
    /// The length of each of those.
    pub points: usize,
    /// The reals that each takes up.
    pub stride: usize,
    /// The whole table, or with `spans`, [`Expansion::offsets`].
    twiddles: Buffer<T>,
    spans: Option<Spans<T>>,
    kernel: Kernel<Job<T>>,
    /// For many groups at once.
    shared_kernel: Kernel<Job<T>>,
    pub counts: Counts,
}

/// Equal parts of a transform, whose twiddle factors are made when they are needed.
struct Spans<T> {
    /// The points in each.
    points: usize,
    /// The reals that each takes up.
    len: usize,
    /// [`Expansion::bases`] for each.
    bases: Vec<[T; 2]>,
    expand: Kernel<Expansion<T>>,
}

/// Whether a pass keeps its twiddle factors in registers, when it starts with this many
/// transforms of this many bytes. That repays its shorter loops from four groups on, unless
/// they are so long that stepping across them defeats the cache.
pub fn is_held(radix: usize, bytes: usize, transforms: usize) -> bool {
    radix <= LARGEST_HELD && radix * bytes <= 512 && transforms >= 4 * radix
}

/// Where input `index` of a butterfly goes. The codelets are forward transforms, and reversing
/// their inputs makes them inverse ones.
fn slot(index: usize, radix: usize, inverse: bool) -> usize {
    if inverse { (radix - index) % radix } else { index }
}

/// For each column of the first pass, the row that the merges expect it in: its digits reversed.
pub fn row_order(radices: &[usize], inverse: bool) -> Result<Vec<u32>, Error> {
    let columns = radices.iter().product();
    let mut rows = zeros::<u32>(columns)?;
    let mut known = 1;
    for &radix in radices.iter().rev() {
        for digit in 1..radix {
            let offset = (slot(digit, radix, inverse) * (columns / known / radix)) as u32;
            for low in 0..known {
                rows[digit * known + low] = rows[low] + offset;
            }
        }
        known *= radix;
    }
    Ok(rows)
}

impl<T: Real> Merge<T> {
    /// Pass `index` of `stages`, with its twiddle factors multiplied by `scale`.
    pub fn new(
        problem: Problem,
        stages: &Stages<T>,
        index: usize,
        scale: f64,
    ) -> Result<Self, Error> {
        let (kernels, radix) = (stages.kernels, stages.merges[index]);
        let (lanes, bins) = (kernels.lanes, problem.data.bins(stages.first_radix));
        let (rows, blocks) =
            (stages.merges[..index].iter().product::<usize>(), block_count(bins, lanes));
        let points = rows * stages.first_radix;
        let stride = rows * blocks * 2 * lanes;

        let root = |input: usize, bin: usize| {
            root(input as u64 * bin as u64, (points * radix) as u64, problem.inverse)
        };
        let place = |input: usize| slot(input, radix, problem.inverse) - 1;

        let table_len = |rows: usize| rows * blocks * 2 * lanes * (radix - 1);
        let (mut table_rows, mut spans) = (rows, None);
        if table_len(rows) > LARGEST_TABLE_BYTES / size_of::<T>() {
            let most = (SPAN_BYTES / size_of::<T>() / table_len(1)).max(1);
            table_rows = (1..=most).rfind(|&part| rows.is_multiple_of(part)).unwrap_or(1);
            let (points, len) = (table_rows * stages.first_radix, table_rows * blocks * 2 * lanes);
            let mut bases = zeros(rows / table_rows * (radix - 1))?;
            for (span, bases) in bases.chunks_exact_mut(radix - 1).enumerate() {
                for input in 1..radix {
                    bases[place(input)] =
                        root(input, span * points).map(|part| T::from_f64(part * scale));
                }
            }
            spans = Some(Spans { points, len, bases, expand: kernels.expand });
        }

        let mut twiddles = Buffer::zeroed(table_len(table_rows))?;
        for (block, factors) in twiddles.chunks_exact_mut((radix - 1) * 2 * lanes).enumerate() {
            let first =
                block / blocks * stages.first_radix + block_start(block % blocks, bins, lanes);
            for (lane, input) in
                (0..lanes).flat_map(|lane| (1..radix).map(move |input| (lane, input)))
            {
                let [re, im] = root(input, first + (kernels.zip_order)(lane));
                let factor =
                    if spans.is_some() { less_one([re, im]) } else { [re * scale, im * scale] };
                let at = place(input) * 2 * lanes + lane;
                [factors[at], factors[at + lanes]] = factor.map(T::from_f64);
            }
        }
        let Butterflies { run, size } =
            kernels.in_place[radix].as_ref().expect("the radix was offered");
        let counts = size.counts() * (problem.n / stages.first_radix / radix * bins);
        let holds = is_held(radix, stride * size_of::<T>(), problem.n / points);
        let shared_kernel =
            kernels.holding[radix].as_ref().filter(|_| holds).map_or(*run, |holding| holding.run);
        Ok(Merge { radix, points, stride, twiddles, spans, kernel: *run, shared_kernel, counts })
    }

    pub fn scratch_len(&self) -> usize {
        if self.spans.is_some() { self.twiddles.len() } else { 0 }
    }

    /// The job of a pass whose table is whole.
    #[inline]
    pub fn job(&self, work: *mut T, len: usize) -> Job<T> {
        Job { work, twiddles: self.twiddles.as_ptr(), apart: 0, stride: self.stride, len }
    }

    /// # Safety
    /// `work` holds `len` reals, which are whole groups and no more than [`CACHED_BYTES`].
    #[inline(always)]
    pub unsafe fn run_whole(&self, work: *mut T, len: usize) {
        // SAFETY: the caller vouches for the groups, and a table that small is whole.
        unsafe { (self.shared_kernel)(&self.job(work, len)) }
    }

    /// Calls `run` with each job that merging the group at `work` takes, and the points before it.
    #[inline(always)]
    pub fn in_spans(&self, work: *mut T, scratch: &mut [T], mut run: impl FnMut(Job<T>, usize)) {
        match &self.spans {
            None => run(self.job(work, self.stride), 0),
            Some(spans) => self.expanding(spans, work, scratch, &mut run),
        }
    }

    #[inline(never)]
    fn expanding(
        &self,
        spans: &Spans<T>,
        work: *mut T,
        scratch: &mut [T],
        run: &mut dyn FnMut(Job<T>, usize),
    ) {
        let (offsets, len, inputs) = (self.twiddles.as_ptr(), self.twiddles.len(), self.radix - 1);
        let twiddles = scratch[..len].as_mut_ptr();
        for (span, bases) in spans.bases.chunks_exact(inputs).enumerate() {
            let bases = bases.as_ptr().cast();
            // SAFETY: the offsets and the scratch hold `len` reals, and each input has a base.
            unsafe { (spans.expand)(&Expansion { offsets, bases, inputs, twiddles, len }) };
            let job = self.job(work.wrapping_add(span * spans.len), spans.len);
            run(Job { twiddles, ..job }, span * spans.points);
        }
    }
}

/// A root of unity less one, to full relative precision where that is small.
fn less_one([re, im]: [f64; 2]) -> [f64; 2] {
    [if re > 0.5 { -im * im / (1.0 + re) } else { re - 1.0 }, im]
}

/// Runs `passes` on `groups` adjacent groups of the last of them.
///
/// # Safety
/// `passes` are the first passes of one transform, and `work` holds that many groups.
#[inline(always)]
pub unsafe fn run<T: Real>(passes: &[Merge<T>], work: *mut T, groups: usize, scratch: &mut [T]) {
    let Some(last) = passes.last() else { return };
    let len = groups * last.radix * last.stride;
    // SAFETY: a group of each pass is whole groups of those before it.
    unsafe {
        if len > CACHED_BYTES / size_of::<T>() {
            return run_in_parts(passes, work, groups, scratch);
        }
        passes.iter().for_each(|pass| pass.run_whole(work, len));
    }
}

/// Finishes each part while it is in cache, whatever the cache's size.
///
/// # Safety
/// As for [`run`].
#[inline(never)]
unsafe fn run_in_parts<T: Real>(
    passes: &[Merge<T>],
    work: *mut T,
    groups: usize,
    scratch: &mut [T],
) {
    let Some((last, earlier)) = passes.split_last() else { return };
    let group = last.radix * last.stride;
    let together = CACHED_BYTES / size_of::<T>() / group;
    for done in (0..groups).step_by(together.max(1)) {
        // SAFETY: a group of one pass is `radix` groups of the pass before it.
        unsafe {
            let work = work.add(done * group);
            if together > 0 {
                run(passes, work, together.min(groups - done), scratch);
            } else {
                run(earlier, work, last.radix, scratch);
                last.in_spans(work, scratch, |job, _| (last.kernel)(&job));
            }
        }
    }
}
