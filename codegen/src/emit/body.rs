//! The statements of one program: its tables and scratch, and the loops of its passes.

use super::code::Code;
use super::expression::{Dialect, Writer, buffer_name};
use super::memory::{Memory, by_rows};
use super::tables::{Tables, jumps_name};
use crate::collecting::Collecting;
use crate::vector::Isa;
use crate::vector::program::{Buffer, BufferView, Op, Pass, Program, needed};

/// Each `let` opens a scope inside the last, and LLVM overflows its stack on the debug information
/// of a few thousand. A longer pass declares its variables many at a time.
const MOST_NESTED_LETS: usize = 2000;

/// What outlasts one transform of a batch.
pub(super) fn declarations(code: &mut Code, tables: &Tables, program: &Program, dialect: Dialect) {
    let real = program.machine.precision;
    tables.bind(code, program);
    for (index, len) in program.scratch.iter().enumerate() {
        let name = buffer_name(Buffer::Scratch(index), program);
        match dialect {
            Dialect::Vector => {
                code.line(format!("let mut {name} = rt::Scratch::<V, {len}>::reserve();"));
                code.line(format!("let {name} = {name}.floats(isa);"));
            }
            Dialect::Scalar => code.line(format!("let {name} = &mut [0.0{real}; {len}];")),
            Dialect::Fixed(numbers) => {
                code.line(format!("let {name} = &mut [0{}; {len}];", numbers.word))
            }
            Dialect::Generic => code.line(format!("let {name} = &mut [x[0]; {len}];")),
        }
    }
}

pub(super) fn passes(code: &mut Code, program: &Program, memory: &Memory, dialect: Dialect) {
    // A scale of zero may leave nothing to read.
    for buffer in memory.only_read() {
        let reads = |pass: &Pass| {
            needed(&pass.ops).any(|index| {
                let Op::Load(view, _) = pass.ops[index] else { return false };
                buffer_name(pass.views[view].buffer, program) == buffer_name(buffer, program)
            })
        };
        if !program.passes.iter().any(reads) {
            code.line(format!("let _ = {};", buffer_name(buffer, program)));
        }
    }
    // Without loops, several scalar passes are the pieces of one graph too long for a function.
    let apart = dialect != Dialect::Vector
        && program.passes.len() > 1
        && program.passes.iter().all(|pass| pass.loops.is_empty());
    if apart {
        // Renamed, since there may be no prelude, and with one a whole path draws a lint.
        code.line("use self::rt::ops::FnOnce as Piece;");
        code.line("#[inline(never)]");
        code.open("fn apart(piece: impl Piece()) {");
        code.line("piece();");
        code.close("}");
    }
    let open_loop = |code: &mut Code, level, trips| {
        code.open(format!("for i{level} in 0..{trips}usize {{"));
    };
    for group in program.pass_groups() {
        let is_shared = group.len() > 1 && group[0].loops[0] > 1;
        if is_shared {
            open_loop(code, 0, group[0].loops[0]);
        }
        for pass in group {
            let nest = pass
                .loops
                .iter()
                .copied()
                .enumerate()
                .filter(|&(_, trips)| trips > 1)
                .collect_vec();
            let own_loops = &nest[usize::from(is_shared)..];
            let own_block = program.passes.len() > 1 && own_loops.is_empty();
            if own_block {
                code.open(if apart { "apart(|| {" } else { "{" });
            }
            own_loops.iter().for_each(|&(level, trips)| open_loop(code, level, trips));
            statements(code, program, memory, pass, &nest, dialect);
            own_loops.iter().for_each(|_| code.close("}"));
            if own_block {
                code.close(if apart { "});" } else { "}" });
            }
        }
        if is_shared {
            code.close("}");
        }
    }
}

fn statements(
    code: &mut Code,
    program: &Program,
    memory: &Memory,
    pass: &Pass,
    nest: &[(usize, usize)],
    dialect: Dialect,
) {
    let needed = needed(&pass.ops).collect_vec();
    let mut bases = Vec::new();
    for (id, view) in pass.views.iter().enumerate() {
        let used = needed.iter().any(|&index| {
            matches!(pass.ops[index], Op::Load(view, _) | Op::Store { view, .. } if view == id)
        });
        if let Some(width) = memory.row_width(view.buffer).filter(|_| used) {
            let motions = by_rows(view, pass, width).expect("the rows are kept only if this works");
            for (name, motion) in ["row", "column"].into_iter().zip(motions) {
                if let Some(position) = position(&motion, nest) {
                    code.line(format!("let {name}{id} = {position};"));
                }
            }
            bases.push(None);
            continue;
        }
        let mut moving = position(view, nest).filter(|_| used);
        if let Some(jumps) = view.jumps.as_ref().filter(|_| used) {
            let jump = format!("{}(i{})", jumps_name(program, &jumps.offsets), jumps.level);
            let evenly = moving.or_else(|| (view.start > 0).then(|| view.start.to_string()));
            moving = Some(evenly.map_or(jump.clone(), |evenly| format!("{evenly} + {jump}")));
        }
        if let Some(position) = &moving {
            code.line(format!("let at{id} = {position};"));
        }
        bases.push(moving.map(|_| format!("at{id}")));
    }
    let machine = program.machine;
    let pins_sums =
        machine.required_isa() == Isa::Avx2 && pass.cost(machine).peak_live >= machine.registers();
    let writer = Writer { program, memory, pass, dialect, pins_sums, bases };
    let mut statements = vec![None; pass.ops.len()];
    needed.into_iter().for_each(|index| statements[index] = writer.statement(index));
    if machine.isa == Isa::Neon {
        super::neon::improve(code, &writer, &mut statements);
    }
    let statements = statements.into_iter().flatten().collect_vec();
    if statements.len() <= MOST_NESTED_LETS {
        return statements.iter().for_each(|statement| code.line(statement));
    }
    for run in statements.chunks(64) {
        let names: String =
            run.iter().filter_map(|line| Some(binding(line)?.0.to_owned() + ",")).collect();
        if !names.is_empty() {
            code.line(format!("let ({names});"));
        }
        for line in run {
            code.line(
                binding(line).map_or(line.clone(), |(name, rest)| format!("{name} = {rest}")),
            );
        }
    }
}

/// The variable that a statement binds, if it is only one, and what follows the `=`.
fn binding(statement: &str) -> Option<(&str, &str)> {
    let (name, rest) = statement.strip_prefix("let ")?.split_once(" = ")?;
    name.chars().all(|c| c.is_ascii_alphanumeric()).then_some((name, rest))
}

/// Where a view is on the current turn, unless it stays put. Never negative along the way.
fn position(view: &BufferView, nest: &[(usize, usize)]) -> Option<String> {
    let steps = || {
        nest.iter()
            .filter_map(|&(level, _)| Some((level, *view.steps.get(level)?)))
            .filter(|&(_, step)| step != 0)
    };
    steps().next()?;
    let product = |(level, step): (usize, isize)| {
        if step.abs() == 1 { format!("i{level}") } else { format!("{} * i{level}", step.abs()) }
    };
    let mut rising = steps().filter(|&(_, step)| step > 0).map(product).collect_vec();
    if view.start > 0 || rising.is_empty() {
        rising.insert(0, view.start.to_string());
    }
    let falling = steps().filter(|&(_, step)| step < 0).map(product);
    Some([rising.join(" + ")].into_iter().chain(falling).collect_vec().join(" - "))
}
