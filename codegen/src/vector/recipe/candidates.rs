//! Lists the recipes that apply, ranked by a guess that is good enough to say which to build.

use super::factored::{self, Factored};
use super::{Recipe, Seating, Turns, dense, rader, reduced};
use crate::definition::Line;
use crate::integers::is_prime;
use crate::spec::Kind;
use crate::vector::library::Library;
use crate::vector::machine::Machine;

/// A recipe, and a guess at its vector operations.
pub(crate) type Candidate = (f64, Recipe);

/// Past this many entries the matrix never wins, and is slow to examine.
const LARGEST_MATRIX: usize = 128 * 128;

/// The recipes for `count` instances of `line`, likeliest first.
pub(crate) fn candidates(
    library: &mut Library,
    machine: Machine,
    line: Line,
    count: usize,
) -> Vec<Candidate> {
    let mut guesser = Guesser { library, machine };
    if guesser.library.graphs_only || machine.lanes == 1 {
        return vec![guesser.across(line, count)];
    }
    guesser.all(line, count, false)
}

struct Guesser<'a> {
    library: &'a mut Library,
    machine: Machine,
}

impl Guesser<'_> {
    /// `nested` instances are the rows of a Cooley–Tukey step, so their outputs take turns.
    fn all(&mut self, line: Line, count: usize, nested: bool) -> Vec<Candidate> {
        let mut all = self.leaves(line, count);
        let lanes = self.machine.lanes;
        let seats = if line.kind == Kind::Dft { lanes / 2 } else { lanes };
        if !count.is_multiple_of(seats) {
            all.extend(self.dense(line, count, nested));
        }
        if line.kind == Kind::Hadamard && line.n.is_power_of_two() {
            all.push((
                self.registers(line, count) * f64::from(line.n.ilog2() + lanes.ilog2()),
                Recipe::Butterflies,
            ));
        }
        if !count.is_multiple_of(seats) || line.n > self.machine.registers() {
            all.extend(self.factored(line, count, nested));
            all.extend(self.rader(line, count));
            all.extend(self.reduced(line, count));
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all
    }

    fn leaves(&mut self, line: Line, count: usize) -> Vec<Candidate> {
        let mut leaves = Vec::new();
        if line.kind == Kind::Dft && (count > 1 || self.machine.lanes == 2) {
            let adds =
                self.library.graph(Line { kind: Kind::Rdft, inverse: false, ..line }).counts().adds;
            let each = adds as f64 + line.n as f64 * 3.0 + self.spills(line.n);
            leaves.push((
                count.div_ceil(self.machine.lanes / 2) as f64 * each,
                Recipe::Interleaved(Seating::InOrder),
            ));
        }
        if count > if line.kind == Kind::Dft { self.machine.lanes / 2 } else { 1 } {
            leaves.push(self.across(line, count));
        }
        leaves
    }

    fn across(&mut self, line: Line, count: usize) -> Candidate {
        let moves = (line.reals_in() + line.reals_out()) as f64;
        let each = self.library.graph(line).counts().adds as f64
            + 1.3 * moves
            + self.spills(line.reals_in());
        (count.div_ceil(self.machine.lanes) as f64 * each, Recipe::Across(Seating::InOrder))
    }

    fn dense(&mut self, line: Line, count: usize, nested: bool) -> Vec<Candidate> {
        // Each output vector takes at least a quarter of the columns.
        let least = self.registers(line, count) * line.reals_in() as f64 / 4.0;
        if line.reals_in() * line.reals_out() > LARGEST_MATRIX
            || (line.n.is_multiple_of(4) && least > 200.0)
        {
            return Vec::new();
        }
        let matrix = self.library.matrix(line);
        let guess = |(fold_rows, fold_columns): (bool, bool)| {
            let (rows, columns) = matrix.size(fold_rows, fold_columns)?;
            let registers = (count * rows).div_ceil(self.machine.lanes) as f64;
            let broadcasts = (count as f64).min(registers) * if fold_columns { 2.0 } else { 0.8 };
            let cost = columns as f64 * (1.3 * registers + broadcasts)
                + registers * if fold_rows { 5.0 } else { 1.0 };
            let spread = if line.kind == Kind::Dft { 2 } else { 1 };
            let turns = if nested { Turns::Item } else { Turns::Instance };
            Some((cost, Recipe::Dense(dense::Options { fold_columns, fold_rows, spread, turns })))
        };
        [(false, false), (false, true), (true, false), (true, true)]
            .into_iter()
            .filter_map(guess)
            .collect()
    }

    fn factored(&mut self, line: Line, count: usize, nested: bool) -> Vec<Candidate> {
        let mut all = Vec::new();
        let fourier = matches!(line.kind, Kind::Dft | Kind::Rdft);
        let radices = 2..line.n.min(2 * self.machine.registers() + 1);
        for radix in radices.filter(|&radix| fourier && line.n.is_multiple_of(radix)) {
            let (column, row, rows) = factored::parts(line, radix);
            // A real spectrum comes out of the rows in a tangle.
            let twiddles =
                self.registers(row, count * rows) * if line.kind == Kind::Rdft { 5.5 } else { 2.5 };
            let row_recipes = self.all(row, count * rows, true);
            for (columns_cost, columns) in self.leaves(column, count * row.n) {
                for (rows_cost, rows) in row_recipes.iter().take(2) {
                    let turns =
                        (Turns::Instance, if nested { Turns::Item } else { Turns::Instance });
                    let step = Factored {
                        radix,
                        columns: columns.clone(),
                        rows: rows.clone(),
                        turns,
                        twiddle_early: true,
                    };
                    all.push((
                        columns_cost + rows_cost + twiddles,
                        Recipe::Factored(Box::new(step)),
                    ));
                }
            }
        }
        all
    }

    fn rader(&mut self, line: Line, count: usize) -> Option<Candidate> {
        // Below this the matrix is small enough to win.
        if line.kind != Kind::Dft || line.n < 17 || !is_prime(line.n) {
            return None;
        }
        let (cost, inner) = self.all(rader::inner_line(line), count, false).into_iter().next()?;
        let permutations = self.registers(line, count) * self.machine.lanes as f64;
        Some((2.0 * cost + permutations, Recipe::Rader(Box::new(inner))))
    }

    fn reduced(&mut self, line: Line, count: usize) -> Vec<Candidate> {
        let Some(inner) = reduced::inner_line(line) else { return Vec::new() };
        let per_register = match line.kind {
            Kind::Rdft => 5.0,
            Kind::Dct4 if line.n % 2 == 1 => 2.0 * self.machine.lanes as f64,
            Kind::Dct4 => 7.0,
            Kind::Dst2 | Kind::Dst3 | Kind::Dst4 => 0.5,
            _ => 2.0,
        };
        let steps = self.registers(line, count) * per_register;
        // Across lanes, the line's own graph is better than any reduction.
        let useful = self
            .all(inner, count, false)
            .into_iter()
            .filter(|(_, recipe)| !matches!(recipe, Recipe::Across(_)));
        useful
            .take(8)
            .map(|(cost, inner)| {
                (cost + steps, Recipe::Reduced { inner: Box::new(inner), paired: false })
            })
            .collect()
    }

    fn registers(&self, line: Line, count: usize) -> f64 {
        (count * line.reals_out()) as f64 / self.machine.lanes as f64
    }

    fn spills(&self, live: usize) -> f64 {
        1.5 * (live + 4).saturating_sub(self.machine.registers()) as f64
    }
}
