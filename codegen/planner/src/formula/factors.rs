//! A formula, written out as one sparse matrix after another.

use super::lower::place_in_copy;
use super::names::{name_of, repeated_name, subscripted};
use super::{Formula, Hole, Sparse, Structure};
use crate::collecting::Collecting;

impl Hole {
    /// The defining matrix.
    pub(super) fn dense(&self) -> Sparse {
        let dense = Sparse::dense(name_of(&self.problem), &self.problem.matrix());
        if self.transposed { dense.transposed() } else { dense }
    }
}

impl Formula {
    /// The sparse factors in the order in which they are applied, with neighbouring permutations
    /// merged. There is at least one. They are all complex, or all real.
    pub fn factors(&self) -> Vec<Sparse> {
        let complex = self.is_complex();
        let mut merged: Vec<Sparse> = Vec::new();
        for mut stage in self.stages(complex) {
            if stage.is_permutation()
                && let Some(earlier) = merged.pop_if(|last| last.is_permutation())
            {
                stage.rows.iter_mut().for_each(|row| *row = earlier.rows[row[0].0].clone());
                stage.name = subscripted("P", stage.columns);
            }
            merged.push(stage);
        }
        merged.retain(|stage| !stage.is_identity());
        if merged.is_empty() {
            merged.push(identity(self.shape().0 / (1 + usize::from(complex)), complex));
        }
        merged
    }

    fn is_complex(&self) -> bool {
        fn leaves(formula: &Formula) -> Vec<bool> {
            match &formula.0 {
                Structure::Sparse(sparse) => vec![sparse.complex],
                Structure::Filled { part, .. } => leaves(&part.formula),
                Structure::Hole(_) | Structure::Nested(_) | Structure::Repeated { unit: 1, .. } => {
                    vec![false]
                }
                _ => formula.children().iter().flat_map(leaves).collect_vec(),
            }
        }
        let leaves = leaves(self);
        !leaves.is_empty() && !leaves.contains(&false)
    }

    fn stages(&self, complex: bool) -> Vec<Sparse> {
        let width = 1 + usize::from(complex);
        match &self.0 {
            Structure::Identity(_) => Vec::new(),
            Structure::Sparse(sparse) => {
                vec![if complex { Sparse::clone(sparse) } else { sparse.on_reals() }]
            }
            Structure::Product(factors) => {
                factors.iter().rev().flat_map(|factor| factor.stages(complex)).collect_vec()
            }
            Structure::DirectSum(blocks) => {
                let mut all =
                    blocks.iter().map(|block| block.stages(complex).into_iter()).collect_vec();
                let depth = all.iter().map(ExactSizeIterator::len).max().unwrap_or(0);
                let stage = |_| {
                    let idle = |block: &Formula| identity(block.shape().0 / width, complex);
                    let each = all.iter_mut().zip(blocks);
                    side_by_side(
                        each.map(|(stages, block)| stages.next().unwrap_or_else(|| idle(block)))
                            .collect_vec(),
                    )
                };
                (0..depth).map(stage).collect_vec()
            }
            Structure::Repeated { before, factor, after, unit } => {
                let repeat = |stage| repeated(stage, *before, *after, unit / width);
                factor.stages(complex).into_iter().map(repeat).collect_vec()
            }
            Structure::Nested(pair) => pair[0].clone().kronecker(pair[1].clone()).stages(complex),
            Structure::Hole(hole) => vec![hole.dense()],
            Structure::Filled { part, transposed: false } => part.formula.stages(complex),
            Structure::Filled { part, transposed: true } => {
                part.formula.transposed().stages(complex)
            }
        }
    }
}

fn identity(len: usize, complex: bool) -> Sparse {
    Sparse { complex, ..Sparse::permutation(subscripted("I", len), 0..len) }
}

fn side_by_side(blocks: Vec<Sparse>) -> Sparse {
    let bracketed = |block: &Sparse| {
        if block.name.contains('⊗') { format!("({})", block.name) } else { block.name.clone() }
    };
    let name = blocks.iter().map(bracketed).collect_vec().join(" ⊕ ");
    let mut sum = Sparse { name, complex: blocks[0].complex, columns: 0, rows: Vec::new() };
    for mut block in blocks {
        block.rows.iter_mut().flatten().for_each(|(column, _)| *column += sum.columns);
        sum.rows.append(&mut block.rows);
        sum.columns += block.columns;
    }
    sum
}

fn repeated(stage: Sparse, before: usize, after: usize, unit: usize) -> Sparse {
    let mut rows = vec![Vec::new(); before * stage.rows.len() * after];
    for copy in 0..before * after {
        let place = |index, len| place_in_copy(index, len, copy, after, unit);
        for (index, row) in stage.rows.iter().enumerate() {
            let moved = row.iter().map(|&(column, entry)| (place(column, stage.columns), entry));
            rows[place(index, stage.rows.len())] = moved.collect_vec();
        }
    }
    let name = if stage.name.contains('⊕') { format!("({})", stage.name) } else { stage.name };
    Sparse {
        name: repeated_name(before, &name, after),
        complex: stage.complex,
        columns: before * stage.columns * after,
        rows,
    }
}
