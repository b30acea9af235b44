//! Transposition, with which columns become lines.

use super::lanes::{Lanes, inlined};
use super::memory::{CACHE_LINE, require};
use super::prefetch::prefetch_rows;
use super::{Cpu, sets};
use crate::engine::Float;
use crate::engine::costs::SIZES;
use core::marker::PhantomData;

/// How far a transposition prefetches.
const ROWS_AHEAD: usize = 16;

/// How many single elements are moved together, if the long side has them.
const RUN: usize = 4;

type TransposeKernel = fn(&TransposeJob<'_>);

/// A matrix to move, which need not be aligned at all. Only a [`Transposition`] makes one, for the
/// kernel that its tiles suit, and for memory that is vouched for.
pub struct TransposeJob<'a> {
    tiles: &'a Tiles,
    from: *const u8,
    to: *mut u8,
}

/// A loop over the tiles of a matrix. Each pair counts bytes in the source, and in the target.
struct Tiles {
    /// From one row to the next, and from one element to the next along the longer side.
    strides: [usize; 2],
    run: [usize; 2],
    outer: Course,
    inner: Course,
    /// Whether the short rows are too far apart for the CPU to foresee, and on which side they are.
    scattered: Option<bool>,
}

/// The tiles in one direction. The last steps back so as to stay inside.
#[derive(Clone, Copy)]
struct Course {
    steps: [usize; 2],
    /// From the first to the last.
    spans: [usize; 2],
}

/// The kernels of one vector type.
#[derive(Clone, Copy)]
pub struct Squares {
    pub side: usize,
    pub kernel: TransposeKernel,
    /// [`by_pairs`] from two rows, and to two.
    pub pairs: [TransposeKernel; 2],
}

/// Exchanges the rows and the columns of matrices that have one layout.
pub struct Transposition<T> {
    kernel: TransposeKernel,
    tiles: Tiles,
    /// The reals that the source reaches over, and the target.
    extents: [usize; 2],
    real: PhantomData<T>,
}

impl<T: Float> Transposition<T> {
    /// The source has so many `rows` and `columns`, of elements that have so many `parts`. `strides`
    /// count the reals from one row to the next, there and in the target.
    #[inline(never)]
    pub fn new([rows, columns]: [usize; 2], parts: usize, strides: [usize; 2]) -> Self {
        require(rows > 0 && columns > 0 && (1..=2).contains(&parts));
        let extent = |lines: usize, stride: usize, len: usize| {
            (lines - 1).saturating_mul(stride).saturating_add(len.saturating_mul(parts))
        };
        let extents = [extent(rows, strides[0], columns), extent(columns, strides[1], rows)];
        let (strides, bytes) =
            (strides.map(|it| it.wrapping_mul(size_of::<T>())), parts * size_of::<T>());
        let (down, along) = ((rows, [strides[0], bytes]), (columns, [bytes, strides[1]]));
        let is_tall = rows >= columns;
        let (long, short) = if is_tall { (down, along) } else { (along, down) };
        let (run, apart) = (long.1, long.1[usize::from(!is_tall)]);
        let is_packed = short.0 == 2 && apart == 2 * bytes;
        let (kernel, tile) = Self::kernel([long.0, short.0], parts, is_packed.then_some(is_tall));
        let course = |(len, steps): (usize, [usize; 2]), tile: usize| Course {
            steps: steps.map(|step| step.wrapping_mul(tile)),
            spans: steps.map(|step| step.wrapping_mul(len - tile)),
        };
        let is_cached = long.0.saturating_mul(apart) <= SIZES.first_level;
        let (long, short) = (course(long, tile[0]), course(short, tile[1]));
        // Past the cache, the long rows are each visited in order, and the short ones only once.
        let (outer, inner) = if is_cached { (short, long) } else { (long, short) };
        let scattered = (!is_cached && apart > CACHE_LINE).then_some(is_tall);
        let tiles = Tiles { strides, run, outer, inner, scattered };
        Transposition { kernel, tiles, extents, real: PhantomData }
    }

    /// How many rows and columns are moved at once, where the `shorter` side has so many.
    pub fn side(shorter: usize, parts: usize) -> usize {
        Self::kernel([shorter; 2], parts, None).1[1]
    }

    /// The kernel for a matrix with these sides, and the sides of its tile. If it is pairs with no gaps
    /// on one side, `splits` says whether that is the source.
    #[inline(never)]
    fn kernel(
        [long, short]: [usize; 2],
        parts: usize,
        splits: Option<bool>,
    ) -> (TransposeKernel, [usize; 2]) {
        let most = if splits.is_some() { long } else { short };
        let fits = |squares: Option<Squares>| squares.filter(|it| it.side <= most);
        let (squares, [runs, singles]) = match (parts, size_of::<T>()) {
            (1, _) => (
                Cpu::<T>::detect().kernels.iter().find_map(|it| fits(it.squares)),
                by_elements::<T>(),
            ),
            (_, 4) => {
                (sets::squares_of_pairs().iter().find_map(|&it| fits(it)), by_elements::<f64>())
            }
            _ => (None, by_elements::<[f64; 2]>()),
        };
        match (squares, splits) {
            (Some(Squares { side, pairs, .. }), Some(splits)) => {
                (pairs[usize::from(splits)], [side, 2])
            }
            (Some(Squares { side, kernel, .. }), None) => (kernel, [side; 2]),
            _ if long >= RUN => (runs, [RUN, 1]),
            _ => (singles, [1, 1]),
        }
    }

    #[inline]
    pub fn run(&self, from: &[T], to: &mut [T]) {
        require(self.extents[0] <= from.len() && self.extents[1] <= to.len());
        // SAFETY: each slice holds its elements, and one is borrowed exclusively.
        unsafe { self.run_unchecked(from.as_ptr(), to.as_mut_ptr()) }
    }

    /// # Safety
    /// The elements of `from` are valid for reading, those of `to` for writing, and none is both.
    /// Nothing between the rows is touched.
    #[inline]
    pub unsafe fn run_unchecked(&self, from: *const T, to: *mut T) {
        (self.kernel)(&TransposeJob { tiles: &self.tiles, from: from.cast(), to: to.cast() });
    }
}

impl Course {
    /// Gives `body`, which must be `#[inline(always)]`, the corner of each tile on both sides.
    #[inline(always)]
    fn each(self, mut from: *const u8, mut to: *mut u8, body: &impl Fn(*const u8, *mut u8)) {
        let last = (from.wrapping_add(self.spans[0]), to.wrapping_add(self.spans[1]));
        loop {
            body(from, to);
            if to == last.1 {
                return;
            }
            from = from.wrapping_add(self.steps[0]).min(last.0);
            to = to.wrapping_add(self.steps[1]).min(last.1);
        }
    }
}

impl TransposeJob<'_> {
    /// As [`Course::each`], in both directions.
    #[inline(always)]
    fn each_tile(&self, body: impl Fn(*const u8, *mut u8)) {
        let &Tiles { outer, inner, .. } = self.tiles;
        let row = inlined(
            #[inline(always)]
            |from, to| inner.each(from, to, &body),
        );
        outer.each(self.from, self.to, &row);
    }
}

/// The kernels for elements like `E`, in runs and singly.
fn by_elements<E>() -> [TransposeKernel; 2] {
    fn kernel<E, const LEN: usize>(job: &TransposeJob<'_>) {
        let [from_step, to_step] = job.tiles.run;
        // SAFETY: the run is inside both sides.
        job.each_tile(|from, to| unsafe {
            for at in 0..LEN {
                let element = from.add(at * from_step).cast::<E>().read_unaligned();
                to.add(at * to_step).cast::<E>().write_unaligned(element);
            }
        });
    }
    [kernel::<E, RUN>, kernel::<E, 1>]
}

/// The kernel for elements like the lanes of `V`.
#[inline(always)]
pub fn by_squares<V: Lanes>(isa: V::Isa, job: &TransposeJob<'_>) {
    let &Tiles { strides: [from_stride, to_stride], scattered, .. } = job.tiles;
    job.each_tile(
        #[inline(always)]
        // SAFETY: the square is inside both sides.
        |from, to| unsafe {
            if let Some(is_source) = scattered {
                let (row, apart) =
                    if is_source { (from, from_stride) } else { (to.cast_const(), to_stride) };
                let ahead = row.wrapping_add(ROWS_AHEAD.wrapping_mul(apart));
                prefetch_rows(ahead, size_of::<V>(), V::LANES, apart);
            }
            let square = V::read_transposed(isa, from.cast(), from_stride);
            for (i, vector) in square[..V::LANES].iter().enumerate() {
                vector.write(to.add(i * to_stride).cast());
            }
        },
    );
}

/// The same for two columns with no gaps, such as stereo samples, which it `SPLITS` or else makes.
#[inline(always)]
pub fn by_pairs<V: Lanes, const SPLITS: bool>(isa: V::Isa, job: &TransposeJob<'_>) {
    let [from_stride, to_stride] = job.tiles.strides;
    let [read, written] =
        if SPLITS { [size_of::<V>(), to_stride] } else { [from_stride, size_of::<V>()] };
    job.each_tile(
        #[inline(always)]
        // SAFETY: the tile is a vector of each long row, and two adjacent vectors of pairs.
        |from, to| unsafe {
            let (first, second) = (V::read(isa, from.cast()), V::read(isa, from.add(read).cast()));
            let [first, second] =
                if SPLITS { first.deinterleave(second) } else { first.interleave(second) };
            first.write(to.cast());
            second.write(to.add(written).cast());
        },
    );
}
