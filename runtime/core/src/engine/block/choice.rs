//! Which stages a small block takes.

use super::stage::Stages;
use crate::buffer::OutOfMemory;
use crate::engine::algorithm::{Boxed, CorePlanner};
use crate::engine::columns::ShortColumns;
use crate::engine::costs::{COSTS, Costs};
use crate::engine::kernels::Cpu;
use crate::engine::request::block_reals;
use crate::engine::{Float, LineRequest, Transposition, Whole};
use kronel_maths::Kind;

/// An axis, and those that follow it, which make its rows.
pub struct BlockProblem<'a, T: 'static> {
    cpu: Cpu<T>,
    down: LineRequest,
    along: &'a [LineRequest],
    /// The rows of the input.
    pub height: usize,
    /// The reals in a row when the columns are transformed, and in each of its elements.
    width: usize,
    parts: usize,
}

/// How the columns are transformed.
pub enum BlockColumns<T: 'static> {
    Codelet(ShortColumns<T>),
    Matrix,
    /// As the rows of the transposed block, since they are so few.
    Lines,
}

/// The estimates for columns that have no codelet.
pub struct BlockCycles {
    pub matrix: f32,
    pub lines: f32,
    /// Of a pass of their own, outside any block.
    pub pass: f32,
}

impl<'a, T: Float> BlockProblem<'a, T> {
    pub fn new(cpu: Cpu<T>, down: LineRequest, along: &'a [LineRequest]) -> Self {
        let (height, parts) = down.line().elements_in();
        let width = block_reals(along)[usize::from(!ends_with_rows(along))];
        BlockProblem { cpu, down, along, height, width, parts }
    }

    pub fn column_cycles(&self, costs: &Costs) -> BlockCycles {
        let (kernels, outputs) = (self.cpu.fitting(self.width), self.down.line().elements_out().0);
        let vectors = (self.height * self.width.div_ceil(kernels.lanes)) as f32;
        let pass = costs.column_pass + costs.column_vector * vectors;
        let matrix = costs.block_term * (kernels.slowness)(costs) * vectors * outputs as f32;
        BlockCycles { matrix, lines: costs.transposed_block * pass, pass }
    }

    /// Their way and a low estimate, unless the block is large or a pass would be quicker. A codelet
    /// takes a whole batch in one call, and counts only that.
    pub fn columns(&self) -> Option<(BlockColumns<T>, f32)> {
        let &BlockProblem { cpu, down, height, width, parts, .. } = self;
        let fits = |bytes: usize| height <= bytes / size_of::<T>() / width;
        if down.kind == Kind::Rdft || !fits(cpu.sizes.block) {
            return None;
        } else if let Some(codelet) = ShortColumns::new(cpu, down, width, true) {
            return Some((BlockColumns::Codelet(codelet), COSTS.call));
        }
        let is_narrow = width < cpu.sizes.narrow_row / size_of::<T>();
        let BlockCycles { matrix, lines, pass } = self.column_cycles(&COSTS);
        let has_matrix = parts == 1 && width >= cpu.fitting(width).lanes && fits(cpu.sizes.tile);
        if has_matrix && matrix < if is_narrow { lines } else { pass } {
            Some((BlockColumns::Matrix, 2.0 * COSTS.call + matrix))
        } else {
            is_narrow.then_some((BlockColumns::Lines, 2.0 * COSTS.call + lines))
        }
    }

    /// The stages for these `columns`. `rows` transforms a row, if that has several axes.
    pub fn stages(
        &self,
        columns: &BlockColumns<T>,
        rows: Option<Boxed<T>>,
        plan_line: CorePlanner<'_, T>,
    ) -> Result<Stages<T>, OutOfMemory> {
        let (row, mut stages) = (self.along[0], Stages::default());
        // If the block is transposed anyway, its lines take the scale, which some codelets cannot.
        if let BlockColumns::Lines = columns
            && let Some(codelet) = self.across(LineRequest { scale: 1.0, ..row })
        {
            let lines = plan_line(LineRequest { scale: row.scale, ..self.down })?;
            self.transposed(Some(&codelet), Some(lines), &mut stages);
            return Ok(stages);
        }
        if let Some(codelet) = self.across(row).filter(|it| self.repays_transposing(it)) {
            self.transposed(Some(&codelet), None, &mut stages);
        } else {
            let rows = rows.map_or_else(|| plan_line(row), Ok)?;
            stages.along(rows, self.height, block_reals(self.along));
        }
        match columns {
            BlockColumns::Codelet(codelet) => stages.by_codelet(codelet, self.width),
            BlockColumns::Matrix => stages.by_matrix(self.cpu, self.down, self.width),
            BlockColumns::Lines => self.transposed(None, Some(plan_line(self.down)?), &mut stages),
        }
        if ends_with_rows(self.along) {
            // `rotate_left` would link some kilobytes of code.
            (1..stages.0.len()).for_each(|at| stages.0.swap(at - 1, at));
        }
        Ok(stages)
    }

    /// Adds stages between two transpositions. There `rows` are columns, which need no shuffles, and
    /// `columns` are lines.
    #[inline(never)]
    pub fn transposed(
        &self,
        rows: Option<&ShortColumns<T>>,
        columns: Option<Boxed<T>>,
        stages: &mut Stages<T>,
    ) {
        let (mut height, count, parts) = (self.height, self.width / self.parts, self.parts);
        stages.transposing([height, count], parts);
        if let Some(codelet) = rows {
            stages.by_codelet(codelet, height * parts);
        }
        if let Some(lines) = columns {
            stages.along(lines, count, self.down.reals());
            height = self.down.line().elements_out().0;
        }
        stages.transposing([count, height], parts);
    }

    /// The codelet for the columns of the transposed block.
    pub fn across(&self, row: LineRequest) -> Option<ShortColumns<T>> {
        ShortColumns::new(self.cpu, row, self.height * self.parts, true)
            .filter(|_| self.along.len() == 1)
    }

    /// Of [`Self::transposed`] with only rows.
    pub fn across_cycles(&self, costs: &Costs, codelet: &ShortColumns<T>) -> f32 {
        let &BlockProblem { height, width, parts, .. } = self;
        let side = Transposition::<T>::side(height.min(width / parts), parts);
        let moved = height.next_multiple_of(side) * (width / parts).div_ceil(side);
        let instructions = codelet.instructions * (height * parts).div_ceil(codelet.lanes);
        3.0 * costs.call
            + costs.transposed_vector * (2 * moved) as f32
            + costs.short_instruction * instructions as f32
    }

    fn repays_transposing(&self, codelet: &ShortColumns<T>) -> bool {
        match Whole::find(self.cpu, self.along[0]) {
            Some(line) => self.across_cycles(&COSTS, codelet) < line.cycles * self.height as f32,
            // The passes of a `dft` have a transposition of their own, and those of a real kind three.
            None => self.parts == 1,
        }
    }
}

/// The other axes of an inverse `rdft` need complex data.
fn ends_with_rows(along: &[LineRequest]) -> bool {
    along.last().is_some_and(|last| (last.kind, last.inverse) == (Kind::Rdft, true))
}
