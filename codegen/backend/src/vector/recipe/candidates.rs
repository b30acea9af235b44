//! Lists the recipes that apply, ranked by a guess that is good enough to say which to build.

use kronel_maths::Reduction;

use super::choices::{DenseForm, Factoring, FoldedSide, LaneOrder, Recipe, TurnTaking};
use super::diagonals::Diagonals;
use super::factored;
use super::{rader, reduced};
use crate::collecting::Collecting;
use crate::costs::guesses;
use crate::definition::{AxisMap, Line};
use crate::integers::is_prime;
use crate::sorting::Sorting;
use crate::spec::Kind;
use crate::vector::library::Library;
use crate::vector::machine::{Isa, Machine};

/// A recipe, and a guess at its vector operations.
pub(crate) type Candidate = (f64, Recipe);

/// What the instances are, which says where their data lies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Placement {
    /// Each has its elements side by side.
    Rows,
    /// They are side by side themselves, element by element.
    Columns,
    /// The rows of a Cooley–Tukey step, whose outputs take turns.
    InnerRows,
}

/// The recipes for `count` instances of `line`, likeliest first.
pub(crate) fn candidates(
    library: &mut Library,
    machine: Machine,
    line: impl Into<AxisMap>,
    count: usize,
    placement: Placement,
) -> Vec<Candidate> {
    let (mut guesser, line) = (Guesser { library, machine }, &line.into());
    if guesser.library.graphs_only || machine.lanes == 1 {
        return vec![guesser.across(line, count)];
    }
    match line {
        AxisMap::Named(line) => guesser.all(*line, count, placement),
        AxisMap::Matrix(matrix) => {
            let mut all = vec![guesser.across(line, count)];
            if matrix.nonzeros() > 0 {
                all.extend(guesser.dense(line, count, placement));
            }
            all.order_by_number(|it| it.0);
            all
        }
    }
}

impl Placement {
    fn turns(self) -> TurnTaking {
        if self == Placement::Rows { TurnTaking::Instance } else { TurnTaking::Item }
    }
}

struct Guesser<'a> {
    library: &'a mut Library,
    machine: Machine,
}

impl Guesser<'_> {
    fn all(&mut self, line: Line, count: usize, placement: Placement) -> Vec<Candidate> {
        let mut all = self.leaves(line, count);
        let lanes = self.machine.lanes;
        let per_register = if line.kind == Kind::Dft { lanes / 2 } else { lanes };
        if !count.is_multiple_of(per_register) {
            all.extend(self.dense(&line.into(), count, placement));
        }
        if line.kind == Kind::Hadamard && line.n.is_power_of_two() {
            all.push((
                self.registers(line, count) * f64::from(line.n.ilog2() + lanes.ilog2()),
                Recipe::Butterflies,
            ));
        }
        if !count.is_multiple_of(per_register) || line.n > self.machine.registers() {
            all.extend(self.factored(line, count, placement));
            all.extend(self.rader(line, count));
            all.extend(self.reduced(line, count));
        }
        all.order_by_number(|it| it.0);
        all
    }

    fn leaves(&mut self, line: Line, count: usize) -> Vec<Candidate> {
        let mut leaves = Vec::new();
        if line.kind == Kind::Dft && (count > 1 || self.machine.lanes == 2) {
            let adds =
                self.library.graph(Line { kind: Kind::Rdft, inverse: false, ..line }).counts().adds;
            let each = adds as f64 + line.n as f64 * guesses::INTERLEAVING + self.spills(line.n);
            leaves.push((
                count.div_ceil(self.machine.lanes / 2) as f64 * each,
                Recipe::Interleaved(LaneOrder::InOrder),
            ));
        }
        if count > if line.kind == Kind::Dft { self.machine.lanes / 2 } else { 1 } {
            leaves.push(self.across(&line.into(), count));
        }
        leaves
    }

    fn across(&mut self, line: &AxisMap, count: usize) -> Candidate {
        let moves = (line.reals_in() + line.reals_out()) as f64;
        let parts_by_memory = self.machine.isa == Isa::Neon && line.is(Kind::Dft);
        let each = self.library.graph(line).counts().adds as f64
            + moves
                * if parts_by_memory { guesses::NEON_TRANSPOSING } else { guesses::TRANSPOSING }
            + self.spills(line.reals_in());
        (count.div_ceil(self.machine.lanes) as f64 * each, Recipe::Across(LaneOrder::InOrder))
    }

    fn dense(&mut self, line: &AxisMap, count: usize, placement: Placement) -> Vec<Candidate> {
        // Each output vector takes at least a quarter of the columns.
        let least = self.registers(line, count) * line.reals_in() as f64 / 4.0;
        if line.reals_in() * line.reals_out() > guesses::LARGEST_MATRIX
            || (line.named().is_some_and(|line| line.n.is_multiple_of(4))
                && least > guesses::LARGEST_SMOOTH_DENSE)
        {
            return Vec::new();
        }
        let matrix = self.library.matrix(line);
        let guess = |(fold_rows, fold_columns): (bool, bool)| {
            let (rows, columns) = matrix.size(fold_rows, fold_columns)?;
            let registers = (count * rows).div_ceil(self.machine.lanes) as f64;
            // Registers of outputs share an operand if they have the same instances.
            let operands = match placement {
                Placement::Columns => count.div_ceil(self.machine.lanes) as f64,
                Placement::Rows | Placement::InnerRows => (count as f64).min(registers),
            };
            // Several rows to a register cannot be broadcast by a load.
            let packed = placement == Placement::Rows && count > 1 && rows < self.machine.lanes;
            let each = match (fold_columns, packed) {
                (false, _) => guesses::BROADCAST,
                (true, false) => guesses::FOLDED_BROADCAST,
                (true, true) => guesses::FOLDED_SPREAD,
            };
            let broadcasts = operands * each;
            let cost = columns as f64 * (guesses::DENSE_ENTRY * registers + broadcasts)
                + registers
                    * if fold_rows { guesses::FOLDED_OUTPUT } else { guesses::DENSE_OUTPUT };
            let spread = if packed { 4 } else { 1 + usize::from(line.is(Kind::Dft)) };
            let turns = placement.turns();
            let fold_first = fold_columns && packed;
            let form = DenseForm { fold_columns, fold_rows, fold_first, spread, turns };
            Some((cost, Recipe::Dense(form)))
        };
        let folds = [(false, false), (false, true), (true, false), (true, true)];
        let mut all = folds.into_iter().filter_map(guess).collect_vec();
        // A `dft` that short is already a butterfly or two.
        if placement == Placement::Rows && !line.is(Kind::Dft) {
            all.extend(self.diagonals(line, count));
        }
        all
    }

    fn diagonals(&mut self, line: &AxisMap, count: usize) -> Option<Candidate> {
        let (n, lanes) = (line.reals_in(), self.machine.lanes);
        let matrix = (n <= guesses::LONGEST_DIAGONAL * lanes).then(|| self.library.matrix(line))?;
        let sides = [Some(FoldedSide::Columns), Some(FoldedSide::Rows), None];
        let (folded, diagonals) =
            sides.into_iter().find_map(|side| Some((side, Diagonals::of(&matrix, side)?)))?;
        let offsets = diagonals.offsets();
        // The other offsets only name another register.
        let shuffles = offsets.iter().filter(|&&offset| 0 < offset && offset < lanes).count();
        let each = guesses::DENSE_ENTRY * offsets.len() as f64
            + shuffles as f64
            + if folded.is_some() { guesses::FOLD_IN_PLACE } else { 0.0 };
        Some(((count * n).div_ceil(lanes) as f64 * each, Recipe::Diagonals(folded)))
    }

    fn factored(&mut self, line: Line, count: usize, placement: Placement) -> Vec<Candidate> {
        let mut all = Vec::new();
        let fourier = matches!(line.kind, Kind::Dft | Kind::Rdft);
        let radices = 2..line.n.min(2 * self.machine.registers() + 1);
        for radix in radices.filter(|&radix| fourier && line.n.is_multiple_of(radix)) {
            let (column, row, rows) = factored::parts(line, radix);
            let twiddles = self.registers(row, count * rows)
                * if line.kind == Kind::Rdft {
                    guesses::REAL_TWIDDLING
                } else {
                    guesses::TWIDDLING
                };
            let row_recipes = self.all(row, count * rows, Placement::InnerRows);
            for (columns_cost, columns) in self.leaves(column, count * row.n) {
                for (rows_cost, rows) in row_recipes.iter().take(2) {
                    let turns = (TurnTaking::Instance, placement.turns());
                    let step = Factoring {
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
        if line.kind != Kind::Dft || line.n < guesses::SHORTEST_RADER || !is_prime(line.n) {
            return None;
        }
        let (cost, inner) =
            self.all(rader::inner_line(line), count, Placement::Rows).into_iter().next()?;
        let permutations = self.registers(line, count) * self.machine.lanes as f64;
        Some((2.0 * cost + permutations, Recipe::Rader(Box::new(inner))))
    }

    fn reduced(&mut self, line: Line, count: usize) -> Vec<Candidate> {
        let Some(Reduction { core: inner, identity, .. }) = reduced::step(line) else {
            return Vec::new();
        };
        let per_register = guesses::reducing(identity, self.machine.lanes);
        let steps = self.registers(line, count) * per_register;
        // Across lanes, the line's own graph is better than any reduction.
        let useful = self
            .all(inner, count, Placement::Rows)
            .into_iter()
            .filter(|(_, recipe)| !matches!(recipe, Recipe::Across(_)));
        useful
            .take(8)
            .map(|(cost, inner)| {
                (cost + steps, Recipe::Reduced { inner: Box::new(inner), paired: false })
            })
            .collect_vec()
    }

    fn registers(&self, line: impl Into<AxisMap>, count: usize) -> f64 {
        (count * line.into().reals_out()) as f64 / self.machine.lanes as f64
    }

    fn spills(&self, live: usize) -> f64 {
        guesses::SPILLING
            * (live + guesses::TEMPORARIES).saturating_sub(self.machine.registers()) as f64
    }
}
