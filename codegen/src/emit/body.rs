//! The statements of one program: its tables and scratch, and the loops of its passes.

use super::code::Code;
use super::expression::{Dialect, Writer, buffer_name, real_name};
use super::tables::Tables;
use crate::vector::Isa;
use crate::vector::program::{Buffer, Op, Pass, Program, View};

/// What outlasts one transform of a batch.
pub(super) fn declarations(code: &mut Code, tables: &Tables, program: &Program, dialect: Dialect) {
    let real = real_name(program.machine.precision);
    let (open, close) =
        if dialect == Dialect::Vector { ("rt::Aligned([", "]).0") } else { ("[", "]") };
    tables.bind(code, program);
    for (index, len) in program.scratch.iter().enumerate() {
        let fill = if dialect == Dialect::Generic { "x[0]".into() } else { format!("0.0{real}") };
        code.line(format!(
            "let {} = &mut {open}{fill}; {len}{close};",
            buffer_name(Buffer::Scratch(index), program)
        ));
    }
}

pub(super) fn passes(code: &mut Code, program: &Program, dialect: Dialect) {
    // Without loops, several scalar passes are the pieces of one graph too long for a function.
    let apart = dialect != Dialect::Vector
        && program.passes.len() > 1
        && program.passes.iter().all(|pass| pass.loops.is_empty());
    if apart {
        code.line("#[inline(never)]");
        code.open("fn apart(piece: impl FnOnce()) {");
        code.line("piece();");
        code.close("}");
    }
    for pass in &program.passes {
        let nest: Vec<(usize, usize)> =
            pass.loops.iter().copied().enumerate().filter(|&(_, trips)| trips > 1).collect();
        let own_block = program.passes.len() > 1 && nest.is_empty();
        if own_block {
            code.open(if apart { "apart(|| {" } else { "{" });
        }
        for (level, trips) in &nest {
            code.open(format!("for i{level} in 0..{trips}usize {{"));
        }
        statements(code, program, pass, &nest, dialect);
        nest.iter().for_each(|_| code.close("}"));
        if own_block {
            code.close(if apart { "});" } else { "}" });
        }
    }
}

fn statements(
    code: &mut Code,
    program: &Program,
    pass: &Pass,
    nest: &[(usize, usize)],
    dialect: Dialect,
) {
    let mut bases = Vec::new();
    for (id, view) in pass.views.iter().enumerate() {
        let used = pass
            .ops
            .iter()
            .any(|op| matches!(*op, Op::Load(view, _) | Op::Store { view, .. } if view == id));
        let moving = position(view, nest).filter(|_| used);
        if let Some(position) = &moving {
            code.line(format!("let at{id} = {position};"));
        }
        bases.push(moving.map(|_| format!("at{id}")));
    }
    let machine = program.machine;
    let pins_sums = machine.isa == Isa::Avx2 && pass.cost(machine).peak_live >= machine.registers();
    let writer = Writer { program, pass, dialect, pins_sums, bases };
    (0..pass.ops.len())
        .filter_map(|index| writer.statement(index))
        .for_each(|statement| code.line(statement));
}

/// Where a view is on the current turn, unless it stays put. Never negative along the way.
fn position(view: &View, nest: &[(usize, usize)]) -> Option<String> {
    let steps = || {
        nest.iter()
            .filter_map(|&(level, _)| Some((level, *view.steps.get(level)?)))
            .filter(|&(_, step)| step != 0)
    };
    steps().next()?;
    let product = |(level, step): (usize, isize)| {
        if step.abs() == 1 { format!("i{level}") } else { format!("{} * i{level}", step.abs()) }
    };
    let mut rising: Vec<String> = steps().filter(|&(_, step)| step > 0).map(product).collect();
    if view.start > 0 || rising.is_empty() {
        rising.insert(0, view.start.to_string());
    }
    let falling = steps().filter(|&(_, step)| step < 0).map(product);
    Some([rising.join(" + ")].into_iter().chain(falling).collect::<Vec<_>>().join(" - "))
}
