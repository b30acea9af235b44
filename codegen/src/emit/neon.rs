//! Rewrites a pass's statements for NEON's own loads and stores. The values stay the same.

use super::code::Code;
use super::expression::{Writer, buffer_name, literal};
use crate::collecting::Collecting;
use crate::costs::schedule::CROWDED;
use crate::vector::neon::lane_factors;
use crate::vector::program::{Op, Read, Rounded, Unary, Value, ViewId, users};

/// `statements` has the plain one for each operation. What must precede them all goes to `code`.
pub(super) fn improve(code: &mut Code, writer: &Writer, statements: &mut [Option<String>]) {
    let users = users(&writer.pass.ops);
    load_constants(code, writer, statements);
    deinterleave_loads(writer, &users, statements);
    interleave_stores(writer, &users, statements);
    keep_order(writer, statements);
}

/// When registers are short, the compiler's own order spills several times as much as this one.
fn keep_order(writer: &Writer, statements: &mut [Option<String>]) {
    let (pass, machine) = (writer.pass, writer.program.machine);
    if pass.cost(machine).peak_live < CROWDED {
        return;
    }
    let is_factor = lane_factors(&pass.ops, machine);
    for (index, (op, statement)) in pass.ops.iter().zip(statements).enumerate() {
        let computes = match *op {
            Op::Load(..) | Op::Constant(_) | Op::Store { .. } => false,
            Op::Unary(Unary::Narrow(_) | Unary::Unpack(_), _) => false,
            Op::Mul(a, _) => !writer.loads_converted(a),
            _ => true,
        };
        if let Some(statement) = statement.as_mut().filter(|_| computes && !is_factor[index]) {
            let name = writer.name(Value(index as u32));
            *statement += &format!(" let {name} = {name}.now();");
        }
    }
}

/// Puts the constants in one table that the compiler cannot see into. It would build each from
/// integers, in a register of its own. Now it loads them in pairs, and factors share registers.
fn load_constants(code: &mut Code, writer: &Writer, statements: &mut [Option<String>]) {
    let (ops, machine) = (&writer.pass.ops, writer.program.machine);
    let (lanes, is_factor) = (machine.lanes, lane_factors(ops, machine));
    let constants = || {
        ops.iter().enumerate().filter_map(|(index, op)| match op {
            Op::Constant(values) => Some((index, writer.name(Value(index as u32)), values)),
            _ => None,
        })
    };
    let mut table: Vec<Rounded> = Vec::new();
    for (index, name, values) in constants().filter(|(.., values)| values.len() == lanes) {
        statements[index] = Some(format!("let {name} = V::load(isa, constants, {});", table.len()));
        table.extend(values);
    }
    for (index, name, values) in constants().filter(|(index, ..)| is_factor[*index]) {
        let (lane, at) = (table.len() % lanes, table.len() - table.len() % lanes);
        let load = if lane == 0 {
            format!("let k{at} = V::load(isa, constants, {at}); ")
        } else {
            String::new()
        };
        statements[index] = Some(format!("{load}let {name} = k{at}.lane::<{lane}>();"));
        table.push(values[0]);
    }
    if let Some(&last) = table.last() {
        table.resize(table.len().next_multiple_of(lanes), last);
        let real = machine.precision;
        // Without `const`, a table in which one entry is a call of `from_bits` is a temporary.
        code.open(format!("let constants = rt::opaque::<[{real}; {}]>(&const {{ [", table.len()));
        code.filled("", table.iter().map(|entry| literal(*entry, machine.precision) + ","));
        code.close("] });");
    }
}

/// Where loads and shuffles do nothing but sort a run of memory into every second, third or fourth
/// element, one instruction does that.
fn deinterleave_loads(writer: &Writer, users: &[Vec<usize>], statements: &mut [Option<String>]) {
    let (ops, lanes) = (&writer.pass.ops, writer.program.machine.lanes);
    let shapes: &[(usize, usize)] =
        if lanes == 4 { &[(4, 1), (3, 1), (2, 1), (2, 2)] } else { &[(2, 1)] };
    let mut taken = vec![false; ops.len()];
    for &(ways, unit) in shapes {
        let start_of = |index: usize| {
            let (view, start) = address(ops, lanes, index, 0)?;
            let expected = |lane| Some((view, start + lane / unit * ways * unit + lane % unit));
            let fits = (1..lanes).all(|lane| address(ops, lanes, index, lane) == expected(lane));
            fits.then_some((view, start, index))
        };
        let strided = (0..ops.len()).filter_map(start_of).collect_vec();
        for &(view, start, _) in &strided {
            let part = |p| Some(strided.iter().find(|s| (s.0, s.1) == (view, start + p * unit))?.2);
            let Some(parts) = (0..ways).map(part).collect::<Option<Vec<usize>>>() else { continue };
            let mut replaced = parts.clone();
            for next in 0.. {
                let Some(&index) = replaced.get(next) else { break };
                ops[index].for_each_operand(|operand| replaced.push(operand.index()));
            }
            let is_private =
                |i: &usize| parts.contains(i) || users[*i].iter().all(|u| replaced.contains(u));
            if !replaced.iter().all(|i| is_private(i) && !taken[*i]) {
                continue;
            }
            for &index in &replaced {
                (taken[index], statements[index]) = (true, None);
            }
            // No store comes before a load that it overwrites, so none comes before the first.
            let first = replaced.iter().min().expect("there are parts");
            let names = parts.iter().map(|&part| writer.name(Value(part as u32))).collect_vec();
            statements[*first] = Some(format!(
                "let [{}] = V::load_{}{ways}(isa, {}, {});",
                names.join(", "),
                if unit == 1 { "unzipped" } else { "pairs_unzipped" },
                buffer_name(writer.pass.views[view].buffer, writer.program),
                writer.at(view, start),
            ));
        }
    }
}

/// The place in memory that a lane of a value was loaded from, if it has only been shuffled since.
fn address(ops: &[Op], lanes: usize, index: usize, lane: usize) -> Option<(ViewId, usize)> {
    match ops[index] {
        Op::Load(view, Read::Run { offset, len }) if len == lanes => Some((view, offset + lane)),
        Op::Shuffle(_, a, b, ref picks) => {
            let pick = usize::from(picks[lane]);
            address(ops, lanes, if pick < lanes { a } else { b }.index(), pick % lanes)
        }
        _ => None,
    }
}

/// Where two registers are zipped only to be stored side by side, one instruction does that.
fn interleave_stores(writer: &Writer, users: &[Vec<usize>], statements: &mut [Option<String>]) {
    let (ops, views, lanes) = (&writer.pass.ops, &writer.pass.views, writer.program.machine.lanes);
    for unit in (1..lanes).filter(|unit| unit.is_power_of_two()) {
        // The stores of one half of a zip: the zip's operands and place, and the two operations.
        let halves = |half: usize| {
            let half_of_zip = move |(store, op): (usize, &Op)| {
                let Op::Store { value, len, view, offset, .. } = *op else { return None };
                let Op::Shuffle(_, a, b, picks) = ops[value.index()] else { return None };
                let pick = |l: usize| {
                    half * lanes / 2 + l / (2 * unit) * unit + l % unit + l / unit % 2 * lanes
                };
                let zips = len == lanes && (0..lanes).all(|l| usize::from(picks[l]) == pick(l));
                let zip = (a, b, view, offset.checked_sub(half * lanes)?);
                (zips && users[value.index()].len() == 1).then_some((zip, [value.index(), store]))
            };
            ops.iter().enumerate().filter_map(half_of_zip).collect_vec()
        };
        let highs = halves(1);
        for (zip @ (a, b, view, start), low) in halves(0) {
            let Some(&(_, high)) = highs.iter().find(|(other, _)| *other == zip) else { continue };
            let (earlier, later) = (low[1].min(high[1]), low[1].max(high[1]));
            let is_in_the_way = |op: &Op| match *op {
                Op::Store { view: other, offset, len, .. } if other == view => {
                    offset < start + 2 * lanes && start < offset + len
                }
                Op::Store { view: other, .. } => views[other].buffer == views[view].buffer,
                _ => false,
            };
            if ops[earlier + 1..later].iter().any(is_in_the_way) {
                continue;
            }
            [low, high].concat().into_iter().for_each(|index| statements[index] = None);
            statements[later] = Some(format!(
                "{}.store_{}({}, {}, {});",
                writer.name(a),
                if unit == 1 { "zipped" } else { "pairs_zipped" },
                writer.name(b),
                buffer_name(views[view].buffer, writer.program),
                writer.at(view, start),
            ));
        }
    }
}
