//! Cuts very long straight-line code into passes, which are emitted as functions of their own.
//! One function of many thousands of lines is slow to compile, and has overflowed rustc's stack.

use super::program::{BufferView, Op, Pass, Program, Read, Value};

const LONGEST_PASS: usize = 1500;

impl Program {
    /// Cuts each scalar pass that is too long. The values alive at a cut wait in scratch.
    pub fn split_long_passes(&mut self) {
        for pass in std::mem::take(&mut self.passes) {
            if self.machine.lanes == 1 && pass.loops.is_empty() && pass.ops.len() > 2 * LONGEST_PASS
            {
                self.split(pass);
            } else {
                self.passes.push(pass);
            }
        }
    }

    fn split(&mut self, Pass { mut views, ops, .. }: Pass) {
        let mut last_piece = vec![0; ops.len()];
        for (index, op) in ops.iter().enumerate() {
            op.operands()
                .iter()
                .for_each(|operand| last_piece[operand.index()] = index / LONGEST_PASS);
        }
        let scratch = views.len();
        let (mut offsets, mut free, mut scratch_len) = (vec![0; ops.len()], Vec::new(), 0);
        let mut pieces = Vec::new();
        for (piece, part) in ops.chunks(LONGEST_PASS).enumerate() {
            let (mut renamed, mut cut): (Vec<Option<Value>>, Vec<Op>) =
                (vec![None; ops.len()], Vec::new());
            for (index, op) in (piece * LONGEST_PASS..).zip(part) {
                let op = op.clone_with(|Value(old)| {
                    let old = old as usize;
                    *renamed[old].get_or_insert_with(|| {
                        if matches!(ops[old], Op::Constant(_)) {
                            return append(&mut cut, ops[old].clone());
                        }
                        free.extend((last_piece[old] == piece).then_some(offsets[old]));
                        append(
                            &mut cut,
                            Op::Load(scratch, Read::Run { offset: offsets[old], len: 1 }),
                        )
                    })
                });
                if matches!(op, Op::Constant(_)) {
                    continue;
                }
                let value = append(&mut cut, op);
                renamed[index] = Some(value);
                if last_piece[index] > piece {
                    offsets[index] = free.pop().unwrap_or(scratch_len);
                    scratch_len = scratch_len.max(offsets[index] + 1);
                    cut.push(Op::Store {
                        value,
                        first: 0,
                        len: 1,
                        view: scratch,
                        offset: offsets[index],
                    });
                }
            }
            pieces.push(cut);
        }
        views.push(BufferView::fixed(self.add_scratch(scratch_len), scratch_len, 1));
        self.passes.extend(pieces.into_iter().map(|ops| Pass {
            loops: Vec::new(),
            shares_outer_loop: false,
            views: views.clone(),
            ops,
        }));
    }
}

fn append(ops: &mut Vec<Op>, op: Op) -> Value {
    ops.push(op);
    Value(ops.len() as u32 - 1)
}
