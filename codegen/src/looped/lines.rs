//! Where the data of some equal transforms is: the rows of a block, its columns, or just one.

use crate::vector::program::Buffer;

/// One real that moves through a buffer as the axes of a sweep count up.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Port {
    pub buffer: Buffer,
    pub start: isize,
    /// How far each axis moves it. Axes past the last entry do not.
    pub strides: Vec<isize>,
}

impl Port {
    pub fn stride(&self, axis: usize) -> isize {
        self.strides.get(axis).copied().unwrap_or(0)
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
    /// The rows of a row-major array that is `width` reals wide.
    pub fn rows(buffer: Buffer, rows: usize, width: usize) -> Self {
        Lines { buffer, start: 0, pair: 2, part: 1, batch: vec![(rows, width as isize)] }
    }

    /// Its columns, of elements that are `unit` reals wide.
    pub fn columns(buffer: Buffer, width: usize, unit: usize) -> Self {
        let (pair, part) = if unit == 2 { (width, 1) } else { (2 * width, width) };
        let batch = vec![(width / unit, unit as isize)];
        Lines { buffer, start: 0, pair: pair as isize, part: part as isize, batch }
    }

    /// Real `index`, which each of a sweep's own axes advances by its entry in `deltas`. The
    /// batch's axes follow those. In complex data a delta is even.
    pub(super) fn port(&self, index: usize, deltas: &[isize]) -> Port {
        let offset = |index: isize| index / 2 * self.pair + index % 2 * self.part;
        let own = deltas.iter().map(|&delta| offset(delta));
        let strides = own.chain(self.batch.iter().map(|&(_, stride)| stride)).collect();
        Port { buffer: self.buffer, start: self.start + offset(index as isize), strides }
    }

    /// Both parts of a complex element. `deltas` count elements.
    pub(super) fn element(&self, index: usize, deltas: &[usize]) -> [Port; 2] {
        let deltas: Vec<isize> = deltas.iter().map(|&delta| 2 * delta as isize).collect();
        [0, 1].map(|part| self.port(2 * index + part, &deltas))
    }

    /// A sweep's own axes, followed by the batch's.
    pub(super) fn axes(&self, own: &[usize]) -> Vec<usize> {
        own.iter().copied().chain(self.batch.iter().map(|&(count, _)| count)).collect()
    }

    /// With real and imaginary parts exchanged. Between two such, a DFT is its inverse.
    pub(super) fn swapped(&self) -> Self {
        Lines { start: self.start + self.part, part: -self.part, ..self.clone() }
    }

    /// Real vectors as rows of `width` real parts and then as many imaginary parts. An element's
    /// index is that of its real part.
    pub(super) fn in_halves(&self, width: usize) -> Self {
        Lines { pair: self.part, part: self.part * width as isize, ..self.clone() }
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

    pub(super) fn is_contiguous(&self) -> bool {
        (self.pair, self.part) == (2, 1)
    }

    /// The axis of the batch along which enough vectors lie side by side to fill `lanes`.
    pub(super) fn adjacent_axis(&self, lanes: usize) -> Option<usize> {
        self.batch.iter().position(|&(count, stride)| stride <= 2 && 2 * count > lanes.max(2))
    }
}
