//! Where the data of some equal transforms is: the rows of a block, its columns, or just one.

use crate::collecting::Collecting;
use crate::vector::program::Buffer;
use std::rc::Rc;

/// How one axis of a sweep moves a place in memory.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Motion {
    /// By this much on each turn.
    Even(isize),
    /// To this offset from the first turn's place, on each turn.
    Listed(Rc<[isize]>),
}

impl Motion {
    /// From the offset of each turn.
    fn through(offsets: Vec<isize>) -> Motion {
        let stride = offsets.get(1).copied().unwrap_or(0);
        let is_even = (0..).zip(&offsets).all(|(turn, &offset)| offset == turn * stride);
        if is_even { Motion::Even(stride) } else { Motion::Listed(offsets.into()) }
    }

    pub fn offset(&self, turn: usize) -> isize {
        match self {
            Motion::Even(stride) => stride * turn as isize,
            Motion::Listed(offsets) => offsets[turn],
        }
    }

    /// How near another turn's place comes to the first's.
    pub fn spacing(&self) -> usize {
        match self {
            Motion::Even(stride) => stride.unsigned_abs(),
            Motion::Listed(offsets) => {
                offsets[1..].iter().map(|offset| offset.unsigned_abs()).min().unwrap_or(0)
            }
        }
    }
}

/// One real that a sweep reads or writes on each turn.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SweepPort {
    pub buffer: Buffer,
    pub start: isize,
    /// One for each axis of the sweep. Axes past the last do not move it.
    pub motions: Vec<Motion>,
}

impl SweepPort {
    pub fn motion(&self, axis: usize) -> &Motion {
        self.motions.get(axis).unwrap_or(&Motion::Even(0))
    }
}

/// Vectors of reals in one buffer. Reals are counted in pairs, so that interleaved and split
/// complex data, and real data at any stride, are all addressed alike.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lines {
    pub(super) buffer: Buffer,
    pub(super) start: isize,
    /// From one pair to the next.
    pub(super) pair: isize,
    /// From the first of a pair to the second.
    pub(super) part: isize,
    /// The count and the stride of each axis that leads from one vector to another.
    pub(super) batch: Vec<(usize, isize)>,
}

impl Lines {
    /// Rows that start `pitch` reals apart.
    pub fn rows(buffer: Buffer, count: usize, pitch: usize) -> Self {
        Lines { buffer, start: 0, pair: 2, part: 1, batch: vec![(count, pitch as isize)] }
    }

    /// Adjacent columns of such rows, of elements that are `unit` reals wide.
    pub fn columns(buffer: Buffer, count: usize, pitch: usize, unit: usize) -> Self {
        let (pair, part) = if unit == 2 { (pitch, 1) } else { (2 * pitch, pitch) };
        let batch = vec![(count, unit as isize)];
        Lines { buffer, start: 0, pair: pair as isize, part: part as isize, batch }
    }

    fn offset(&self, index: isize) -> isize {
        index / 2 * self.pair + index % 2 * self.part
    }

    fn port_moving(&self, index: usize, own: impl Iterator<Item = Motion>) -> SweepPort {
        let batch = self.batch.iter().map(|&(_, stride)| Motion::Even(stride));
        let start = self.start + self.offset(index as isize);
        SweepPort { buffer: self.buffer, start, motions: own.chain(batch).collect_vec() }
    }

    /// Real `index`, which each of a sweep's own axes advances by its entry in `deltas`. The
    /// batch's axes follow those. In complex data a delta is even.
    pub(super) fn port(&self, index: usize, deltas: &[isize]) -> SweepPort {
        self.port_moving(index, deltas.iter().map(|&delta| Motion::Even(self.offset(delta))))
    }

    /// The real that `index` names on each turn of a sweep with these `axes` of its own. What one
    /// axis adds to the index must not depend on the others.
    pub(super) fn real_at<const N: usize>(
        &self,
        axes: [usize; N],
        index: impl Fn([usize; N]) -> usize,
    ) -> SweepPort {
        let first = index([0; N]);
        let motion = |axis: usize| {
            let offset = |turn| {
                let mut turns = [0; N];
                turns[axis] = turn;
                self.offset(index(turns) as isize) - self.offset(first as isize)
            };
            Motion::through((0..axes[axis]).map(offset).collect_vec())
        };
        self.port_moving(first, (0..N).map(motion))
    }

    /// The same for both parts of a complex element.
    pub(super) fn element_at<const N: usize>(
        &self,
        axes: [usize; N],
        index: impl Fn([usize; N]) -> usize,
    ) -> [SweepPort; 2] {
        let re = self.real_at(axes, |turns| 2 * index(turns));
        let im = SweepPort { start: re.start + self.part, ..re.clone() };
        [re, im]
    }

    /// A sweep's own axes, followed by the batch's.
    pub(super) fn axes(&self, own: &[usize]) -> Vec<usize> {
        own.iter().copied().chain(self.batch.iter().map(|&(count, _)| count)).collect_vec()
    }

    /// With real and imaginary parts exchanged. Between two such, a DFT is its inverse.
    pub(super) fn swapped(&self) -> Self {
        Lines { start: self.start + self.part, part: -self.part, ..self.clone() }
    }

    /// Real vectors cut into `count` consecutive pieces of `len` reals.
    pub(super) fn pieces(&self, count: usize, len: usize) -> Self {
        let mut pieces = self.clone();
        pieces.batch.insert(0, (count, len as isize * self.part));
        pieces
    }

    /// Real vectors dealt out into `count` vectors, a real at a time.
    pub(super) fn dealt(&self, count: usize) -> Self {
        let part = count as isize * self.part;
        Lines { pair: 2 * part, part, ..self.pieces(count, 1) }
    }

    /// The same for complex vectors, an element at a time.
    pub(super) fn dealt_in_pairs(&self, count: usize) -> Self {
        let mut dealt = Lines { pair: count as isize * self.pair, ..self.clone() };
        dealt.batch.insert(0, (count, self.pair));
        dealt
    }

    /// Whether the reals of a vector follow each other, swapped or not.
    pub(super) fn is_contiguous(&self) -> bool {
        (self.pair, self.part.abs()) == (2, 1)
    }

    /// The axis of the batch along which enough vectors lie side by side to fill `lanes`.
    pub(super) fn adjacent_axis(&self, lanes: usize) -> Option<usize> {
        let fills = |&(count, stride): &(usize, isize)| stride <= 2 && 2 * count > lanes.max(2);
        self.batch.iter().position(fills)
    }
}

/// Where each of the fewest windows of `width` starts that cover `len`. The last may overlap the
/// one before.
pub(super) fn window_starts(len: usize, width: usize) -> Vec<usize> {
    (0..len).step_by(width).map(|start| start.min(len.saturating_sub(width))).collect_vec()
}
