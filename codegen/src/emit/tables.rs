//! The constant tables of a kernel. Its variants often need the same ones, which are written once.

use super::code::Code;
use super::expression::{buffer_name, literal};
use crate::integer::fixed::format::FixedPoint;
use crate::kernel::Variant;
use crate::vector::program::{Buffer, Program, Rounded};

pub(super) struct Tables<'a> {
    floats: Vec<&'a [Rounded]>,
    jumps: Vec<&'a [usize]>,
}

impl<'a> Tables<'a> {
    /// Writes a constant for each distinct table. Its underscore excuses one that this target leaves unread.
    pub fn define(code: &mut Code, variants: &'a [Variant], numbers: Option<&FixedPoint>) -> Self {
        let mut known: Vec<&[Rounded]> = Vec::new();
        // Vector variants come first, so a table that one of them reads is aligned.
        for Variant { program, .. } in variants {
            let precision = program.machine.precision;
            for (index, table) in program.tables.iter().enumerate() {
                if !known.contains(&&table[..]) {
                    let number =
                        numbers.map_or(precision.to_string(), |numbers| numbers.word.to_string());
                    let spelled = |&entry| match numbers {
                        Some(numbers) => format!(
                            "{}{number},",
                            FixedPoint::held(entry, numbers.table_points[index])
                        ),
                        None => literal(entry, precision) + ",",
                    };
                    let array = format!("[{number}; {}]", table.len());
                    // Left to infer the type, rustc takes time quadratic in the length.
                    let (open, close) = match program.machine.lanes {
                        1 => ("[".into(), "];"),
                        _ => (format!("rt::Aligned::<{array}>(["), "]).0;"),
                    };
                    code.open(format!("const _TABLE{}: &{array} = &{open}", known.len()));
                    code.filled("", table.iter().map(spelled));
                    code.close(close);
                    code.line("");
                    known.push(table);
                }
            }
        }
        let mut jumps = Vec::new();
        for offsets in variants.iter().flat_map(|variant| jump_tables(&variant.program)) {
            if !jumps.contains(&offsets) {
                define_jumps(code, jumps.len(), offsets);
                jumps.push(offsets);
            }
        }
        Tables { floats: known, jumps }
    }

    /// Gives a program's tables the names that its statements use.
    pub fn bind(&self, code: &mut Code, program: &Program) {
        for (own, table) in program.tables.iter().enumerate() {
            let index =
                self.floats.iter().position(|known| known == table).expect("all are defined");
            code.line(format!("let {} = _TABLE{index};", buffer_name(Buffer::Table(own), program)));
        }
        for offsets in jump_tables(program) {
            let index = self.jumps.iter().position(|known| *known == offsets);
            let name = jumps_name(program, offsets);
            code.line(format!("let {name} = _jumps{};", index.expect("all are defined")));
        }
    }
}

/// A function from a turn to its offset.
fn define_jumps(code: &mut Code, index: usize, offsets: &[usize]) {
    let limit = offsets.iter().fold(0, |limit, &offset| offset.max(limit));
    let integer = if u16::try_from(limit).is_ok() { "u16" } else { "u32" };
    code.line("#[inline(always)]");
    code.open(format!("const fn _jumps{index}(turn: usize) -> usize {{"));
    code.open(format!("const OFFSETS: &[{integer}; {}] = &[", offsets.len()));
    code.filled("", offsets.iter().map(|offset| format!("{offset},")));
    code.close("];");
    code.line("let offset = OFFSETS[turn] as usize;");
    // The limit changes nothing, but lets the compiler drop every check of an index.
    code.line(format!("if offset > {limit} {{ {limit} }} else {{ offset }}"));
    code.close("}");
    code.line("");
}

/// What a program's statements call one of its tables of jumps.
pub(super) fn jumps_name(program: &Program, offsets: &[usize]) -> String {
    let index = jump_tables(program).iter().position(|known| *known == offsets);
    format!("jumps{}", index.expect("a view has these jumps"))
}

/// Each distinct one, in the order of first use.
fn jump_tables(program: &Program) -> Vec<&[usize]> {
    let views = program.passes.iter().flat_map(|pass| &pass.views);
    let mut tables = Vec::new();
    for jumps in views.filter_map(|view| view.jumps.as_ref()) {
        if !tables.contains(&&*jumps.offsets) {
            tables.push(&*jumps.offsets);
        }
    }
    tables
}
