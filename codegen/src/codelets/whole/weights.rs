//! Makes a declaration's program take its weights from the plan, and work in place.

use super::list::{WholeSpec, conjugates};
use crate::definition::Line;
use crate::vector::machine::{Isa, Machine};
use crate::vector::program::{Buffer, BufferView, Op, Pass, Program, Read, Value};
use std::collections::BTreeMap;

/// Where the runtime's `kernels::whole::Weights` has a vector of the scale. The weight of each of
/// the first reals comes before it.
const SCALE_AT: usize = 64;

/// The runtime's `Weights`, which statements call `table0`.
const WEIGHTS: Buffer = Buffer::Table(0);

/// Copies a pass, adding the weights and putting every store after the last load.
pub struct Rewriter {
    whole: WholeSpec,
    machine: Machine,
    ops: Vec<Op>,
    /// The view of the weights.
    weights: usize,
    scale: Value,
    /// If it [`conjugates`], the weights of every vector of inputs.
    signs: Option<Value>,
    /// For each value, its product with the scale.
    scaled: BTreeMap<Value, Value>,
}

impl Rewriter {
    pub fn rewrite(whole: WholeSpec, program: &Program) -> Program {
        let ([pass], machine) = (&program.passes[..], program.machine) else {
            panic!("{} is not one straight run", whole.name());
        };
        let (lanes, weights) = (machine.lanes, pass.views.len());
        let ops = vec![Op::Load(weights, Read::Run { offset: SCALE_AT, len: lanes })];
        let (scale, scaled) = (Value(0), BTreeMap::new());
        let mut new = Rewriter { whole, machine, ops, weights, scale, signs: None, scaled };
        if conjugates(whole.line, machine) {
            new.signs = Some(new.push(Op::Load(weights, Read::Run { offset: 0, len: lanes })));
        }

        let mut views = pass.views.clone();
        views.push(BufferView::fixed(WEIGHTS, SCALE_AT + lanes, lanes));
        let last_load = pass.ops.iter().rposition(|op| matches!(op, Op::Load(..))).unwrap();
        let (mut names, mut waiting) = (Vec::<Value>::new(), Vec::new());
        for (index, op) in pass.ops.iter().enumerate() {
            names.push(match op.clone_with(|value| names[value.index()]) {
                Op::Load(view, read) => new.load(view, read),
                Op::Store { value, first, len, view, offset } => {
                    assert!(new.signs.is_none() || first % 2 == offset % 2, "parts change lanes");
                    let value =
                        if (offset..offset + len).any(|at| whole.is_end(at, Line::is_output_end)) {
                            new.weighted_by_table(value, first, len, offset)
                        } else {
                            new.scaled_for_store(value, is_half_of_zip(pass, index, machine))
                        };
                    waiting.push(Op::Store { value, first, len, view, offset });
                    value
                }
                op => new.push(op),
            });
            if index > last_load {
                new.ops.append(&mut waiting);
            }
        }
        Program { passes: vec![Pass { views, ops: new.ops, ..pass.clone() }], ..program.clone() }
    }

    fn push(&mut self, op: Op) -> Value {
        self.ops.push(op);
        Value(self.ops.len() as u32 - 1)
    }

    fn load(&mut self, view: usize, read: Read) -> Value {
        let value = self.push(Op::Load(view, read));
        let mut places = (0..self.machine.lanes).map(|lane| read.offset_of(lane, self.machine));
        if let Some(signs) = self.signs {
            assert!(places.enumerate().all(|(lane, at)| lane % 2 == at % 2), "parts change lanes");
            return self.push(Op::Mul(value, signs));
        }
        if places.any(|at| self.whole.is_end(at, Line::is_input_end)) {
            let weights = self.push(Op::Load(self.weights, read));
            return self.push(Op::Mul(value, weights));
        }
        value
    }

    fn weighted_by_table(
        &mut self,
        value: Value,
        first: usize,
        len: usize,
        offset: usize,
    ) -> Value {
        // `len` divides `first`, so copies of the weights put the right ones in the stored lanes.
        assert!(first.is_multiple_of(len) && offset + len <= SCALE_AT);
        let weights = self.push(Op::Load(self.weights, Read::Run { offset, len }));
        self.push(Op::Mul(value, weights))
    }

    /// A zip stays next to its store, since NEON does both with one instruction.
    fn scaled_for_store(&mut self, value: Value, is_zip: bool) -> Value {
        if is_zip {
            let zip = self.ops[value.index()].clone();
            let zip = zip.clone_with(|operand| self.scaled_for_store(operand, false));
            return self.push(zip);
        }
        if !self.scaled.contains_key(&value) {
            let product = self.push(Op::Mul(value, self.scale));
            self.scaled.insert(value, product);
        }
        self.scaled[&value]
    }
}

/// Whether this store and one other write shuffles of the same two of NEON's registers.
fn is_half_of_zip(pass: &Pass, store: usize, machine: Machine) -> bool {
    let operands = |op: &Op| match *op {
        Op::Store { value, .. } if matches!(pass.ops[value.index()], Op::Shuffle(..)) => {
            Some(pass.ops[value.index()].operands())
        }
        _ => None,
    };
    let own = operands(&pass.ops[store]).filter(|own| own.len() == 2 && machine.isa == Isa::Neon);
    own.is_some() && pass.ops.iter().filter(|op| operands(op) == own).count() == 2
}
