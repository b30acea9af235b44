//! Orders a pass's operations: longest chains first if the registers allow that, or else so that
//! few values are alive at once and the registers left over hide latency. The compiler keeps close to
//! the order of the source.

mod bisect;
mod frugal;
mod overlap;
mod pairs;
mod urgent;

use super::machine::{Isa, Machine};
use super::pressure::Pressure;
use super::program::{BufferView, Op, Value, needed, users};
use crate::collecting::Collecting;
use std::ops::Range;

/// The operations that the stores need, in the best of the orders tried.
pub(super) fn order(ops: &[Op], views: &[BufferView], machine: Machine) -> Vec<Op> {
    let graph = Dependencies::of(ops, views, machine);
    let mut order = graph.frugal(&graph.stores);
    let peak_live = |order: &[usize]| graph.live_counts(order).into_iter().max().unwrap_or(0);
    let least_live = peak_live(&order);
    // With 128 bits, cores may run in order, and need latency hidden from one operation to the next.
    if machine.blocks() > 1 && !machine.spills(least_live) {
        let urgent = graph.most_urgent_first(&order, machine);
        if !machine.spills(peak_live(&urgent)) {
            return graph.renumbered(&urgent);
        }
    }
    if least_live > machine.registers() {
        let as_built = (0..ops.len()).filter(|&i| !graph.operands[i].is_empty()).collect_vec();
        let orders = [order, graph.frugal(&as_built), graph.frugal(&graph.bisected(&as_built))];
        let traffic =
            |order: &Vec<usize>| Pressure::of(&graph.renumbered(order), machine).traffic();
        order = orders.into_iter().min_by_key(traffic).expect("there are orders");
    }
    if machine.lanes > 1 {
        order = graph.overlapped(&order, machine);
    }
    if machine.isa == Isa::Neon {
        order = graph.paired(&order, machine);
    }
    graph.renumbered(&order)
}

/// Who needs whom. Operations are named by their index.
struct Dependencies<'a> {
    ops: &'a [Op],
    stores: Vec<usize>,
    /// None for an operation that no store needs.
    operands: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
    /// The earlier accesses that a store may overwrite.
    overwrites: Vec<Vec<usize>>,
}

impl<'a> Dependencies<'a> {
    fn of(ops: &'a [Op], views: &[BufferView], machine: Machine) -> Self {
        let stores: Vec<usize> =
            (0..ops.len()).filter(|&i| matches!(ops[i], Op::Store { .. })).collect_vec();
        let (mut operands, mut users) = (vec![Vec::new(); ops.len()], users(ops));
        for i in needed(ops) {
            operands[i] = ops[i].operands().into_iter().map(Value::index).collect_vec();
            users[i].dedup();
        }

        let written = |view: &BufferView| {
            stores.iter().any(|&s| {
                access(&ops[s], views, machine).is_some_and(|a| a.0.buffer == view.buffer)
            })
        };
        let written = views.iter().map(written).collect_vec();
        let at_risk = |i: &usize| matches!(ops[*i], Op::Load(view, _) | Op::Store { view, .. } if written[view]);
        let accesses = needed(ops)
            .filter(at_risk)
            .filter_map(|i| Some((i, access(&ops[i], views, machine)?)))
            .collect_vec();
        let mut overwrites = vec![Vec::new(); ops.len()];
        for (store, (view, span)) in accesses.iter().filter(|(i, _)| !operands[*i].is_empty()) {
            for (other, (other_view, other_span)) in &accesses {
                // Loads always mean the data as it was before the pass's stores.
                let earlier = other < store || operands[*other].is_empty();
                let meet = span.start < other_span.end && other_span.start < span.end;
                if earlier
                    && view.buffer == other_view.buffer
                    && (meet || view.steps != other_view.steps || view.jumps != other_view.jumps)
                {
                    overwrites[*store].push(*other);
                }
            }
        }
        Dependencies { ops, stores, operands, users, overwrites }
    }

    fn is_constant(&self, i: usize) -> bool {
        matches!(self.ops[i], Op::Constant(_))
    }

    /// How many values, constants aside, are alive after each step of `order`.
    fn live_counts(&self, order: &[usize]) -> Vec<usize> {
        let mut waiting_users = self.users.iter().map(Vec::len).collect_vec();
        let (mut counts, mut live) = (Vec::with_capacity(order.len()), 0);
        for &i in order {
            for &operand in &self.operands[i] {
                waiting_users[operand] -= 1;
                live -= usize::from(waiting_users[operand] == 0 && !self.is_constant(operand));
            }
            live += usize::from(waiting_users[i] > 0 && !self.is_constant(i));
            counts.push(live);
        }
        counts
    }

    fn renumbered(&self, order: &[usize]) -> Vec<Op> {
        let mut names = vec![Value(0); self.ops.len()];
        for (position, &i) in order.iter().enumerate() {
            names[i] = Value(position as u32);
        }
        order
            .iter()
            .map(|&i| self.ops[i].clone_with(|operand| names[operand.index()]))
            .collect_vec()
    }
}

/// The view that an operation touches, and the range of its buffer on the first turn.
fn access<'v>(
    op: &Op,
    views: &'v [BufferView],
    machine: Machine,
) -> Option<(&'v BufferView, Range<usize>)> {
    let (view, span) = match *op {
        Op::Load(view, read) => (&views[view], read.span(machine)),
        Op::Store { view, offset, len, .. } => (&views[view], offset..offset + len),
        _ => return None,
    };
    Some((view, view.start + span.start..view.start + span.end))
}
