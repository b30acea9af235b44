//! The statements of an exact kernel without vectors: for each pass, a loop over its lines.
//!
//! A short matrix is written out as its folds. A long one is a table, in a loop plain enough for
//! the optimizer to vectorize.

use crate::collecting::Collecting;
use crate::emit::code::Code;
use crate::emit::fixed::{cast, clamped};
use crate::integer::exact::folds::{FoldLimits, Folded, WholeSum};
use crate::integer::exact::task::{BoundedPass, ExactTask, IntegerBlock};
use crate::integer::interval::Interval;
use crate::integer::word::Word;

/// The most terms that are written out for one line.
const MOST_TERMS: usize = 4200;

/// An array of the code's, and its name there.
type NamedArray = (&'static str, IntegerBlock);

pub(super) struct ScalarPasses<'a> {
    task: &'a ExactTask,
    /// Each with its factors, if they are short enough.
    passes: Vec<(BoundedPass<'a>, Option<Folded>)>,
}

impl<'a> ScalarPasses<'a> {
    pub fn new(task: &'a ExactTask) -> Self {
        let factored = |bounded: BoundedPass<'a>| {
            let folded =
                Folded::new(&bounded.pass.matrix, bounded.pass.rounding(), FoldLimits::NONE);
            let terms = folded.sums().flat_map(|sum| &sum.terms).filter(|term| term.1 != 0).count();
            (bounded, (terms <= MOST_TERMS).then_some(folded))
        };
        ScalarPasses { task, passes: task.bounded_passes().into_iter().map(factored).collect_vec() }
    }

    pub fn define_tables(&self, code: &mut Code) {
        for (index, (bounded, _)) in
            self.passes.iter().enumerate().filter(|(_, pass)| pass.1.is_none())
        {
            let matrix = &bounded.pass.matrix;
            let (word, rows, columns) = (entry_word(matrix), matrix.len(), matrix[0].len());
            code.open(format!("const MATRIX{index}: &[[{word}; {columns}]; {rows}] = &["));
            for row in matrix {
                code.open("[");
                code.filled("", row.iter().map(|entry| format!("{entry}{word},")));
                code.close("],");
            }
            code.close("];");
            code.line("");
        }
    }

    /// What outlasts one transform of a batch.
    pub fn declarations(&self, code: &mut Code) {
        if self.passes.len() > 1 {
            let (name, block) = self.between();
            code.line(format!("let {name} = &mut [0{}; {}];", block.word, block.len()));
        }
    }

    pub fn statements(&self, code: &mut Code) {
        let task = self.task;
        for (index, (bounded, folded)) in self.passes.iter().enumerate() {
            let source = if bounded.is_first { ("x", task.input) } else { self.between() };
            let target = match bounded.is_last {
                true => (if task.in_place { "x" } else { "y" }, task.output),
                false => self.between(),
            };
            let totals =
                if bounded.is_last { task.totals(bounded.results) } else { bounded.results };
            let word = word_for(bounded.sums.union(bounded.inputs).union(totals), 32);
            let line = LineWriter { task, bounded, source, target, word };
            if bounded.lines > 1 {
                code.open(format!("for line in 0..{}usize {{", bounded.lines));
            } else {
                code.open("{");
            }
            match folded {
                Some(folded) => line.unrolled(code, folded),
                None => line.by_table(code, &format!("MATRIX{index}")),
            }
            code.close("}");
        }
    }

    fn between(&self) -> NamedArray {
        let second = &self.passes[1].0;
        ("between", IntegerBlock::flat(word_for(second.inputs, 16), second.dims()[0]))
    }
}

struct LineWriter<'a> {
    task: &'a ExactTask,
    bounded: &'a BoundedPass<'a>,
    source: NamedArray,
    target: NamedArray,
    /// What the sums are computed in.
    word: Word,
}

impl LineWriter<'_> {
    fn unrolled(&self, code: &mut Code, folded: &Folded) {
        let columns = self.bounded.pass.matrix[0].len();
        let mut is_needed = vec![false; columns + folded.sums().count()];
        folded.outputs.iter().for_each(|&signal| is_needed[signal] = true);
        let sums = folded.sums().collect_vec();
        for sum in sums.iter().rev() {
            let is_used = is_needed[sum.signal];
            sum.terms
                .iter()
                .for_each(|&(signal, weight)| is_needed[signal] |= is_used && weight != 0);
        }
        if !is_needed[..columns].contains(&true) {
            code.line(format!("let _ = &{};", self.source.0));
        }
        for column in (0..columns).filter(|&column| is_needed[column]) {
            code.line(format!("let s{column} = {};", self.input(Index::At(column), self.word)));
        }
        for sum in sums.iter().filter(|sum| is_needed[sum.signal]) {
            self.sum(code, sum);
        }
        for (row, signal) in folded.outputs.iter().enumerate() {
            code.line(self.store(Index::At(row), format!("s{signal}")));
        }
    }

    /// A few terms to a statement, since rustc recurses into a chain of calls.
    fn sum(&self, code: &mut Code, sum: &WholeSum) {
        let mut total = (sum.constant != 0).then(|| self.literal(sum.constant.into()));
        let terms = sum.terms.iter().filter(|term| term.1 != 0).collect_vec();
        for some in terms.chunks(4) {
            for &&(signal, weight) in some {
                let product = |by: i64| match by {
                    1 => format!("s{signal}"),
                    _ => format!("s{signal}.wrapping_mul({})", self.word.wrap(by.into())),
                };
                total = Some(match total {
                    None => product(weight),
                    Some(total) if weight < 0 => {
                        format!("{total}.wrapping_sub({})", product(-weight))
                    }
                    Some(total) => format!("{total}.wrapping_add({})", product(weight)),
                });
            }
            let name = format!("s{}", sum.signal);
            code.line(format!(
                "let {name} = {};",
                total.replace(name.clone()).expect("it has a term")
            ));
        }
        if terms.is_empty() {
            code.line(format!("let s{} = {};", sum.signal, self.literal(sum.constant.into())));
        }
    }

    fn by_table(&self, code: &mut Code, table: &str) {
        let (pass, word) = (self.bounded.pass, self.word);
        let (rows, columns) = (pass.matrix.len(), pass.matrix[0].len());
        let input_word = word_for(self.bounded.inputs, 16);
        code.line(format!("let inputs = &mut [0{input_word}; {columns}];"));
        code.open(format!("for (j, input) in rt::iter::zip(0..{columns}usize, &mut *inputs) {{"));
        code.line(format!("*input = {};", self.input(Index::Named("j"), input_word)));
        code.close("}");
        code.open(format!("for (k, row) in rt::iter::zip(0..{rows}usize, {table}) {{"));
        code.line(format!("let mut sum = {};", self.literal(pass.rounding().into())));
        code.open("for (&entry, &input) in rt::iter::zip(row, &*inputs) {");
        let entry = cast("entry".into(), entry_word(&pass.matrix), word);
        let input = cast("input".into(), input_word, word);
        code.line(format!("sum = sum.wrapping_add({word}::wrapping_mul({entry}, {input}));"));
        code.close("}");
        code.line(self.store(Index::Named("k"), "sum".into()));
        code.close("}");
    }

    fn input(&self, index: Index, word: Word) -> String {
        let element = cast(self.element(self.source, index), self.source.1.word, word);
        match self.task.input_offset {
            offset if offset != 0 && self.bounded.is_first => {
                format!("{word}::wrapping_add({element}, {})", word.wrap(offset.into()))
            }
            _ => element,
        }
    }

    fn store(&self, index: Index, mut value: String) -> String {
        let (task, bounded, word) = (self.task, self.bounded, self.word);
        let (element, output) = (self.element(self.target, index), task.output.word);
        if let Some(bits) = bounded.pass.shift {
            if bits > 0 {
                value = format!("{value}.wrapping_shr({})", bits.min(word.bits - 1));
            }
            value = saturated(value, bounded.sums.shifted_right(bits), output);
        }
        if bounded.is_last {
            if task.output_offset != 0 {
                value = format!("{value}.wrapping_add({})", word.wrap(task.output_offset.into()));
            }
            if task.accumulates {
                value = format!(
                    "{value}.wrapping_add({})",
                    cast(element.clone(), task.output.word, word)
                );
            }
            value = saturated(value, task.totals(bounded.results), output);
        }
        format!("{element} = {};", cast(value, word, self.target.1.word))
    }

    fn element(&self, (name, block): NamedArray, index: Index) -> String {
        let line = if self.bounded.lines > 1 { Index::Named("line") } else { Index::At(0) };
        let mut position = if self.bounded.pass.axis == 0 { [index, line] } else { [line, index] };
        if block.is_column_major {
            position.reverse();
        }
        let [outer, inner] = position;
        let len = block.dims[usize::from(!block.is_column_major)];
        let flat = match (outer, inner) {
            (Index::At(outer), Index::At(inner)) => (outer * len + inner).to_string(),
            (Index::At(0), _) => inner.to_string(),
            (Index::At(outer), _) => format!("{} + {inner}", outer * len),
            _ if len == 1 => outer.to_string(),
            (_, Index::At(0)) => format!("{len} * {outer}"),
            _ => format!("{len} * {outer} + {inner}"),
        };
        match block.row_len {
            None => format!("{name}[{flat}]"),
            Some(row_len) if row_len == len => format!("{name}[{outer}][{inner}]"),
            // One long row, which the task takes for a block.
            Some(_) => format!("{name}[0][{flat}]"),
        }
    }

    /// Of a rounding term, which is never negative and so needs no brackets.
    fn literal(&self, value: i128) -> String {
        format!("{value}{}", self.word)
    }
}

#[derive(Clone, Copy)]
enum Index {
    At(usize),
    Named(&'static str),
}

impl std::fmt::Display for Index {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Index::At(index) => index.fmt(f),
            Index::Named(name) => name.fmt(f),
        }
    }
}

fn word_for(values: Interval, fewest_bits: u32) -> Word {
    Word::holding(values, fewest_bits).expect("the task has been checked")
}

fn entry_word(matrix: &[Vec<i64>]) -> Word {
    let entries = matrix.iter().flatten().map(|&entry| Interval::only(entry.into()));
    word_for(entries.fold(Interval::only(0), Interval::union), 16)
}

fn saturated(value: String, range: Interval, to: Word) -> String {
    if range.fits(to.range()) { value } else { clamped(value, to) }
}
