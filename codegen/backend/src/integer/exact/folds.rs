//! Factors a matrix of whole numbers into butterflies around smaller dense matrices.
//!
//! If each row is even or odd under a pairing of the columns, the even rows need only the sums of
//! paired inputs, and the odd rows only their differences. That is a *fold* of the inputs, and its
//! transpose is a fold of the outputs. Both halves are then folded again.
//!
//! The planner's other rules are no use here. They bring in fractions, or long chains of single
//! products, where the vector units multiply pairs of 16-bit inputs at the price of one addition.

use crate::collecting::Collecting;
use crate::integer::interval::Interval;

/// An input's index, or from the number of inputs on, a sum's.
pub(crate) type Signal = usize;

/// `constant + Σ weight · signal`.
#[derive(Clone, Debug)]
pub struct WholeSum {
    pub signal: Signal,
    /// Those of one dense matrix keep their zeros, so that they all name the same signals.
    pub terms: Vec<(Signal, i64)>,
    pub constant: i64,
}

/// The three parts of a factorization. Each step is a list of sums that are alike, and that
/// depend only on earlier steps.
#[derive(Clone, Debug, Default)]
pub struct Folded {
    pub input_steps: Vec<Vec<WholeSum>>,
    pub products: Vec<WholeSum>,
    pub output_steps: Vec<Vec<WholeSum>>,
    pub outputs: Vec<Signal>,
    /// How many folds deep it goes.
    pub depth: usize,
    signals: usize,
}

/// How far to fold.
#[derive(Clone, Copy)]
pub struct FoldLimits {
    pub depth: usize,
    /// The range of the inputs, if the products take pairs of them, which must fit 16 bits.
    pub paired_inputs: Option<Interval>,
}

impl FoldLimits {
    pub const NONE: FoldLimits = FoldLimits { depth: usize::MAX, paired_inputs: None };
}

/// Pairs of indices, and the one that an odd length leaves over.
struct Pairing {
    pairs: Vec<[usize; 2]>,
    single: Option<usize>,
    /// The lines across those indices that are even, and the others, which are odd.
    even: Vec<usize>,
    odd: Vec<usize>,
}

impl Folded {
    /// The factors of `matrix · x + constant`.
    pub fn new(matrix: &[Vec<i64>], constant: i64, limits: FoldLimits) -> Folded {
        let inputs = (0..matrix[0].len()).collect_vec();
        let mut folded = Folded { signals: inputs.len(), ..Folded::default() };
        folded.outputs = folded.factor(matrix, &inputs, constant, 0, limits);
        folded.output_steps.reverse();
        folded.input_steps.retain(|step| !step.is_empty());
        folded.output_steps.retain(|step| !step.is_empty());
        folded
    }

    pub fn sums(&self) -> impl Iterator<Item = &WholeSum> {
        let inputs = self.input_steps.iter().flatten();
        inputs.chain(&self.products).chain(self.output_steps.iter().flatten())
    }

    fn factor(
        &mut self,
        matrix: &[Vec<i64>],
        inputs: &[Signal],
        constant: i64,
        depth: usize,
        limits: FoldLimits,
    ) -> Vec<Signal> {
        self.depth = self.depth.max(depth);
        let fewest = if limits.paired_inputs.is_some() { 3 } else { 2 };
        if depth < limits.depth && matrix.len() > 1 && inputs.len() >= fewest {
            let folded_range = limits
                .paired_inputs
                .map(|range| range.weighted_sum(&[1, 1]).union(range.weighted_sum(&[1, -1])));
            let by_columns = pairing(matrix.len(), inputs.len(), |row, column| matrix[row][column]);
            if let Some(pairing) = by_columns
                && folded_range.is_none_or(|range| range.fits(Interval::I16))
            {
                let limits = FoldLimits { paired_inputs: folded_range, ..limits };
                return self.fold_inputs(matrix, inputs, constant, depth, limits, &pairing);
            }
            let by_rows = pairing(inputs.len(), matrix.len(), |column, row| matrix[row][column]);
            if let Some(pairing) = by_rows {
                return self.fold_outputs(matrix, inputs, constant, depth, limits, &pairing);
            }
        }
        let product = |row: &Vec<i64>| {
            if row[..] == [1] && constant == 0 && limits.paired_inputs.is_none() {
                return inputs[0];
            }
            let sum =
                self.sum(inputs.iter().copied().zip(row.iter().copied()).collect_vec(), constant);
            let signal = sum.signal;
            self.products.push(sum);
            signal
        };
        matrix.iter().map(product).collect_vec()
    }

    fn fold_inputs(
        &mut self,
        matrix: &[Vec<i64>],
        inputs: &[Signal],
        constant: i64,
        depth: usize,
        limits: FoldLimits,
        pairing: &Pairing,
    ) -> Vec<Signal> {
        let mut outputs = vec![0; matrix.len()];
        for (rows, sign) in [(&pairing.even, 1), (&pairing.odd, -1)] {
            let single = pairing.single.filter(|_| sign == 1);
            let butterfly = |&[a, b]: &[usize; 2]| {
                let sum = self.sum(vec![(inputs[a], 1), (inputs[b], sign)], 0);
                add_to(&mut self.input_steps, depth, sum)
            };
            let mut folded = pairing.pairs.iter().map(butterfly).collect_vec();
            folded.extend(single.map(|column| inputs[column]));
            let columns = pairing.pairs.iter().map(|pair| pair[0]).chain(single).collect_vec();
            let half = part(matrix, rows, &columns);
            let results = self.factor(&half, &folded, constant, depth + 1, limits);
            rows.iter().zip(results).for_each(|(&row, result)| outputs[row] = result);
        }
        outputs
    }

    fn fold_outputs(
        &mut self,
        matrix: &[Vec<i64>],
        inputs: &[Signal],
        constant: i64,
        depth: usize,
        limits: FoldLimits,
        pairing: &Pairing,
    ) -> Vec<Signal> {
        let mut half = |columns: &[usize], single: Option<usize>, constant| {
            let rows = pairing.pairs.iter().map(|pair| pair[0]).chain(single).collect_vec();
            let inputs = columns.iter().map(|&column| inputs[column]).collect_vec();
            self.factor(&part(matrix, &rows, columns), &inputs, constant, depth + 1, limits)
        };
        // Every output takes the even half once, so that half alone carries the constant.
        let (even, odd) =
            (half(&pairing.even, pairing.single, constant), half(&pairing.odd, None, 0));
        let mut outputs = vec![even[even.len() - 1]; matrix.len()];
        for (index, &[a, b]) in pairing.pairs.iter().enumerate() {
            for (row, sign) in [(a, 1), (b, -1)] {
                let sum = self.sum(vec![(even[index], 1), (odd[index], sign)], 0);
                outputs[row] = add_to(&mut self.output_steps, depth, sum);
            }
        }
        outputs
    }

    fn sum(&mut self, terms: Vec<(Signal, i64)>, constant: i64) -> WholeSum {
        self.signals += 1;
        WholeSum { signal: self.signals - 1, terms, constant }
    }
}

/// Each depth has a step of sums and a step of differences.
fn add_to(steps: &mut Vec<Vec<WholeSum>>, depth: usize, sum: WholeSum) -> Signal {
    let (step, signal) = (2 * depth + usize::from(sum.terms[1].1 < 0), sum.signal);
    steps.resize(steps.len().max(step + 1), Vec::new());
    steps[step].push(sum);
    signal
}

fn part(matrix: &[Vec<i64>], rows: &[usize], columns: &[usize]) -> Vec<Vec<i64>> {
    rows.iter()
        .map(|&row| columns.iter().map(|&column| matrix[row][column]).collect_vec())
        .collect_vec()
}

/// A pairing of `len` indices under which some of the `lines` are even and the rest odd.
/// It tries the halves, the mirror, and neighbours.
fn pairing(lines: usize, len: usize, entry: impl Fn(usize, usize) -> i64) -> Option<Pairing> {
    let half = len / 2;
    let partners: [&dyn Fn(usize) -> [usize; 2]; 3] =
        [&|i| [i, len - half + i], &|i| [i, len - 1 - i], &|i| [2 * i, 2 * i + 1]];
    partners.into_iter().zip([half, half, len - 1]).find_map(|(pair, left_over)| {
        let pairs: Vec<[usize; 2]> = (0..half).map(pair).collect_vec();
        let single = (len % 2 == 1).then_some(left_over);
        let has_sign = |line: usize, sign: i64| {
            pairs.iter().all(|&[a, b]| entry(line, a) == sign * entry(line, b))
                && single.is_none_or(|index| sign == 1 || entry(line, index) == 0)
        };
        let (even, odd): (Vec<usize>, Vec<usize>) = (0..lines).partition(|&line| has_sign(line, 1));
        let splits =
            !even.is_empty() && !odd.is_empty() && odd.iter().all(|&line| has_sign(line, -1));
        splits.then_some(Pairing { pairs, single, even, odd })
    })
}
