//! What an exact kernel computes, and the range of every value on the way.

use crate::collecting::Collecting;
use crate::integer::interval::Interval;
use crate::integer::word::Word;

/// A row and a column. One line of values is a block with a single row.
pub(crate) type Position = [usize; 2];

/// A block of integers in memory.
#[derive(Clone, Copy, Debug)]
pub struct IntegerBlock {
    pub word: Word,
    /// Its rows and columns.
    pub dims: [usize; 2],
    pub is_column_major: bool,
    /// The length of a stored row, if the rows may lie apart.
    pub row_len: Option<usize>,
}

impl IntegerBlock {
    pub fn flat(word: Word, dims: [usize; 2]) -> Self {
        IntegerBlock { word, dims, is_column_major: false, row_len: None }
    }

    pub fn len(&self) -> usize {
        self.dims[0] * self.dims[1]
    }

    /// How many elements apart the rows are, and the columns.
    pub fn strides(&self) -> [usize; 2] {
        if self.is_column_major { [1, self.dims[0]] } else { [self.dims[1], 1] }
    }

    pub fn index(&self, [row, column]: Position) -> usize {
        row * self.strides()[0] + column * self.strides()[1]
    }
}

/// A matrix, applied to every line along one axis.
#[derive(Clone, Debug)]
pub struct ExactPass {
    pub axis: usize,
    pub matrix: Vec<Vec<i64>>,
    /// With one, the results are rounded, shifted, and saturated to the output's type.
    pub shift: Option<u32>,
}

impl ExactPass {
    /// What is added before the shift.
    pub fn rounding(&self) -> i64 {
        self.shift.map_or(0, |bits| (1_u64 << bits >> 1) as i64)
    }

    /// The position of an element of a line.
    pub fn position(&self, index: usize, line: usize) -> Position {
        if self.axis == 0 { [index, line] } else { [line, index] }
    }
}

#[derive(Clone, Debug)]
pub struct ExactTask {
    pub input: IntegerBlock,
    pub output: IntegerBlock,
    /// The values that the input is said to hold.
    pub inputs: Interval,
    pub input_offset: i64,
    pub passes: Vec<ExactPass>,
    pub output_offset: i64,
    pub accumulates: bool,
    pub in_place: bool,
}

/// A pass, with all that follows from the passes before it.
#[derive(Clone, Copy)]
pub struct BoundedPass<'a> {
    pub pass: &'a ExactPass,
    pub is_first: bool,
    pub is_last: bool,
    pub lines: usize,
    pub inputs: Interval,
    /// With the rounding added, before the shift.
    pub sums: Interval,
    pub results: Interval,
}

impl BoundedPass<'_> {
    /// The rows and columns of its inputs, and those of its results.
    pub fn dims(&self) -> [[usize; 2]; 2] {
        let matrix = &self.pass.matrix;
        [matrix[0].len(), matrix.len()].map(|len| self.pass.position(len, self.lines))
    }
}

impl ExactTask {
    pub fn bounded_passes(&self) -> Vec<BoundedPass<'_>> {
        let mut inputs = self.inputs + Interval::only(self.input_offset.into());
        let mut dims = self.input.dims;
        let mut bounded = Vec::new();
        for (index, pass) in self.passes.iter().enumerate() {
            let rows = pass.matrix.iter().map(|row| inputs.weighted_sum(row));
            let sums = rows.reduce(Interval::union).expect("a matrix has a row")
                + Interval::only(pass.rounding().into());
            let results = match pass.shift {
                Some(bits) => sums.shifted_right(bits).clamped(self.output.word.range()),
                None => sums,
            };
            let (is_first, is_last) = (index == 0, index + 1 == self.passes.len());
            let lines = dims[1 - pass.axis];
            bounded.push(BoundedPass { pass, is_first, is_last, lines, inputs, sums, results });
            (inputs, dims[pass.axis]) = (results, pass.matrix.len());
        }
        bounded
    }

    /// The range of the last pass's `results`, with the offset and the old output added.
    pub fn totals(&self, results: Interval) -> Interval {
        let old = if self.accumulates { self.output.word.range() } else { Interval::only(0) };
        results + old + Interval::only(self.output_offset.into())
    }

    /// The task for `count` lines that lie back to back, if this is the task for one.
    pub fn for_lines(&self, count: usize) -> Option<ExactTask> {
        let lines = |block: IntegerBlock| IntegerBlock::flat(block.word, [count, block.dims[1]]);
        let is_line =
            self.input.dims[0] == 1 && matches!(self.passes[..], [ExactPass { axis: 1, .. }]);
        is_line.then(|| ExactTask {
            input: lines(self.input),
            output: lines(self.output),
            ..self.clone()
        })
    }

    /// The output by its definition, from the input and the old output, all in memory's order.
    pub fn apply(&self, input: &[i128], old: &[i128]) -> Vec<i128> {
        let limits = self.output.word.range();
        let mut block = self.input;
        let mut values = input.iter().map(|x| x + i128::from(self.input_offset)).collect_vec();
        for bounded in self.bounded_passes() {
            let pass = bounded.pass;
            let next = match bounded.is_last {
                true => self.output,
                false => IntegerBlock::flat(block.word, bounded.dims()[1]),
            };
            let mut results = vec![0; next.len()];
            for line in 0..bounded.lines {
                let inputs =
                    (0..block.dims[pass.axis]).map(|j| values[block.index(pass.position(j, line))]);
                let inputs = inputs.collect_vec();
                for (k, row) in pass.matrix.iter().enumerate() {
                    let sum: i128 = row.iter().zip(&inputs).map(|(&m, x)| i128::from(m) * x).sum();
                    let shifted = |bits| limits.clamp((sum + i128::from(pass.rounding())) >> bits);
                    results[next.index(pass.position(k, line))] = pass.shift.map_or(sum, shifted);
                }
            }
            (block, values) = (next, results);
        }
        let added =
            |&old: &i128| i128::from(self.output_offset) + if self.accumulates { old } else { 0 };
        values.iter().zip(old).map(|(value, old)| limits.clamp(value + added(old))).collect_vec()
    }
}
