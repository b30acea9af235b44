//! The statements of an exact kernel's vector program, on the runtime's integer register `V`.

use crate::collecting::Collecting;
use crate::emit::code::Code;
use crate::integer::exact::program::{
    Address, BLOCK_SHORTS, IntegerArray, IntegerOp, IntegerProgram, Interleave, Lane, Lanewise,
    ProductTable,
};
use crate::integer::exact::task::ExactTask;
use crate::integer::word::Word;

/// What outlasts one transform of a batch.
pub(super) fn declarations(code: &mut Code, program: &IntegerProgram) {
    if program.loops.iter().any(|each| each.spills) {
        code.line("rt::align_spills();");
    }
    if let Some((lane, len)) = program.between {
        let bits = lane.bits();
        code.line(format!("let between = &mut rt::Aligned([0i{bits}; {len}]).0;"));
    }
}

pub(super) fn loops(code: &mut Code, program: &IntegerProgram, task: &ExactTask) {
    let loops = &program.loops;
    // A matrix of zeros leaves nothing to read.
    let reads_input = |op: &IntegerOp| matches!(op, IntegerOp::Load { from, .. } if from.array == IntegerArray::Input);
    if program.count(reads_input) == 0 {
        code.line("let _ = &x;");
    }
    for each in loops {
        let has_block = each.turns > 1 || loops.len() > 1;
        if each.turns > 1 {
            code.open(format!("for i in 0..{}usize {{", each.turns));
        } else if has_block {
            code.open("{");
        }
        for &index in &each.order {
            code.line(match &each.ops[index] {
                store @ IntegerOp::Store { .. } => format!("{};", expression(store, task)),
                op => format!("let v{index} = {};", expression(op, task)),
            });
        }
        if has_block {
            code.close("}");
        }
    }
}

fn expression(op: &IntegerOp, task: &ExactTask) -> String {
    let byte = |signed| Word { bits: 8, signed };
    match *op {
        IntegerOp::Load { from, len } => {
            format!("V::load::<_, {len}>(isa, {})", place(from, "&", task))
        }
        IntegerOp::Store { value, first, len, to } => {
            format!("v{value}.store::<_, {first}, {len}>({})", place(to, "&mut ", task))
        }
        IntegerOp::Constant(lane, ref values) if values.iter().all(|value| *value == values[0]) => {
            format!("V::new{}(isa, [{}; {}])", lane.bits(), values[0], values.len())
        }
        IntegerOp::Constant(lane, ref values) => format!("V::new{}(isa, {values:?})", lane.bits()),
        IntegerOp::Lanewise(op, lane, a, b) => format!("v{a}.{}(v{b})", method(op, lane)),
        IntegerOp::Shift(lane, a, bits) => format!("v{a}.shift{}({bits})", lane.bits()),
        IntegerOp::Dot { pairs, by, sum: None } => format!("v{pairs}.dot(v{by})"),
        IntegerOp::Dot { pairs, by, sum: Some(sum) } => format!("v{pairs}.dot_add(v{by}, v{sum})"),
        IntegerOp::Products(ProductTable { ref groups, ref weights, constant }) => {
            let group = |pairs: &Vec<usize>| {
                let names: Vec<String> =
                    pairs.iter().map(|pairs| format!("v{pairs}")).collect_vec();
                format!("[{}]", names.join(", "))
            };
            let groups = groups.iter().map(group).collect_vec();
            format!("V::products(isa, [{}], &{weights:?}, {constant})", groups.join(", "))
        }
        IntegerOp::RowSum { table, row, group } => format!("v{table}[{row}][{group}]"),
        IntegerOp::Pack(a, b) => format!("v{a}.pack(v{b})"),
        IntegerOp::WidenBytes { signed, bytes } => format!("v{bytes}.widen_{}()", byte(signed)),
        IntegerOp::NarrowToBytes { signed, value } => format!("v{value}.narrow_{}()", byte(signed)),
        IntegerOp::Select(lane, a, b, ref picks) => match Interleave::with_picks(lane, picks) {
            Some((Interleave { unit, .. }, result)) if unit * lane.shorts() < BLOCK_SHORTS => {
                format!("v{a}.zip_{}{}(v{b})", ["low", "high"][result], unit as u32 * lane.bits())
            }
            _ => format!("v{a}.select{}(v{b}, {picks:?})", lane.bits()),
        },
    }
}

fn method(op: Lanewise, lane: Lane) -> String {
    let name = match op {
        Lanewise::Add => "add",
        Lanewise::Sub => "sub",
        Lanewise::Mul => "mul",
        Lanewise::Min => "min",
        Lanewise::Max => "max",
    };
    format!("{name}{}", lane.bits())
}

/// A slice, and an index into it.
fn place(Address { array, start, step }: Address, borrow: &str, task: &ExactTask) -> String {
    let (name, block) = match array {
        IntegerArray::Input => ("x", Some(task.input)),
        IntegerArray::Output => (if task.in_place { "x" } else { "y" }, Some(task.output)),
        IntegerArray::Between => ("between", None),
    };
    let moving = |start: usize, step: usize| match (start, step) {
        (_, 0) => start.to_string(),
        (0, 1) => "i".to_owned(),
        (0, _) => format!("{step} * i"),
        (_, 1) => format!("{start} + i"),
        _ => format!("{start} + {step} * i"),
    };
    match block.and_then(|block| block.row_len) {
        None => format!("{name}, {}", moving(start, step)),
        Some(len) => {
            let (row, column) = (moving(start / len, step / len), moving(start % len, step % len));
            format!("{borrow}{name}[{row}], {column}")
        }
    }
}
