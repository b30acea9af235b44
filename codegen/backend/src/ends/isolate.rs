//! Tells a program's inputs and results from the work that it does in the same memory.

use super::staging::{copies, replace};
use crate::collecting::Collecting;
use crate::vector::program::{Buffer, BufferView, Op, Program};

/// What one operation does with the output buffer, over all its turns.
#[derive(Clone, Copy, Default)]
struct OutputUse {
    /// It loads what was there before the program.
    reads_input: bool,
    /// It loads what the program stored, or stores what the program loads.
    is_work: bool,
    /// It stores a real for the last time.
    writes_result: bool,
    /// It stores a real that another turn stores again.
    is_repeated: bool,
}

/// A store, and the turn of the whole program on which it ran.
#[derive(Clone, Copy)]
struct LastStore {
    pass: usize,
    op: usize,
    time: usize,
}

/// Afterwards, `Buffer::Input` is only loaded, and `Buffer::Output` is only stored, with results.
/// If they are one array, no load follows a store to the same place. With `once`, no two turns
/// store the same result.
pub(super) fn isolate(program: &mut Program, group: usize, once: bool) {
    let len = program.reals_out;
    let is_mixed = |role: &OutputUse| {
        let is_result = !role.is_work && role.is_repeated;
        role.is_work && (role.reads_input || role.writes_result)
            || role.reads_input && !program.in_place
            || once && is_result
    };
    let Some(roles) = roles(program).filter(|roles| !roles.iter().flatten().any(is_mixed)) else {
        let work = program.add_scratch(len);
        replace(program, Buffer::Output, work);
        if program.in_place {
            program.passes.splice(..0, copies(program, Buffer::Input, work, group, len));
        }
        return program.passes.extend(copies(program, work, Buffer::Output, group, len));
    };
    let work = roles.iter().flatten().any(|role| role.is_work).then(|| program.add_scratch(len));
    for (pass, roles) in program.passes.iter_mut().zip(roles) {
        for (op, role) in pass.ops.iter_mut().zip(roles) {
            let (Op::Load(view, _) | Op::Store { view, .. }) = op else { continue };
            let buffer = match work {
                Some(work) if role.is_work => work,
                _ if role.reads_input => Buffer::Input,
                _ => continue,
            };
            let moved = BufferView { buffer, ..pass.views[*view].clone() };
            *view = pass.views.iter().position(|known| *known == moved).unwrap_or_else(|| {
                pass.views.push(moved);
                pass.views.len() - 1
            });
        }
    }
}

/// The role of each operation of each pass. `None` if some result is never stored.
fn roles(program: &Program) -> Option<Vec<Vec<OutputUse>>> {
    let machine = program.machine;
    let mut roles: Vec<Vec<OutputUse>> =
        program.passes.iter().map(|pass| vec![OutputUse::default(); pass.ops.len()]).collect_vec();
    let mut writers: Vec<Option<LastStore>> = vec![None; program.reals_out];
    for (time, (index, turn)) in program.turns().into_iter().enumerate() {
        let pass = &program.passes[index];
        if pass.views.iter().all(|view| view.buffer != Buffer::Output) {
            continue;
        }
        let places = pass.places(turn);
        for (op, operation) in pass.ops.iter().enumerate() {
            match *operation {
                Op::Load(view, read) if pass.views[view].buffer == Buffer::Output => {
                    for lane in 0..machine.lanes {
                        match writers[places[view] + read.offset_of(lane, machine)] {
                            Some(writer) => {
                                roles[writer.pass][writer.op].is_work = true;
                                roles[index][op].is_work = true;
                            }
                            None => roles[index][op].reads_input = true,
                        }
                    }
                }
                Op::Store { view, offset, len, .. }
                    if pass.views[view].buffer == Buffer::Output =>
                {
                    for slot in &mut writers[places[view] + offset..][..len] {
                        let earlier = slot.replace(LastStore { pass: index, op, time });
                        if let Some(earlier) = earlier.filter(|earlier| earlier.time != time) {
                            roles[earlier.pass][earlier.op].is_repeated = true;
                        }
                    }
                }
                _ => {}
            }
        }
    }
    for writer in writers {
        roles[writer?.pass][writer?.op].writes_result = true;
    }
    Some(roles)
}
