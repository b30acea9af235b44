//! The constant tables of a kernel. Its variants often need the same ones, which are written once.

use super::code::Code;
use super::expression::{buffer_name, literal, real_name};
use crate::kernel::Variant;
use crate::vector::program::{Buffer, Program, Rounded};

pub(super) struct Tables<'a>(Vec<&'a [Rounded]>);

impl<'a> Tables<'a> {
    /// Writes a constant for each distinct table.
    pub fn define(code: &mut Code, variants: &'a [Variant]) -> Self {
        let mut known: Vec<&[Rounded]> = Vec::new();
        // Vector variants come first, so a table that one of them reads is aligned.
        for Variant { program, .. } in variants {
            let precision = program.machine.precision;
            for table in &program.tables {
                if !known.contains(&&table[..]) {
                    let array = format!("[{}; {}]", real_name(precision), table.len());
                    // Left to infer the type, rustc takes time quadratic in the length.
                    let (open, close) = match program.machine.lanes {
                        1 => ("[".into(), "];"),
                        _ => (format!("rt::Aligned::<{array}>(["), "]).0;"),
                    };
                    code.open(format!("const TABLE{}: &{array} = &{open}", known.len()));
                    code.filled("", table.iter().map(|entry| literal(*entry, precision) + ","));
                    code.close(close);
                    code.line("");
                    known.push(table);
                }
            }
        }
        Tables(known)
    }

    /// Gives a program's tables the names that its statements use.
    pub fn bind(&self, code: &mut Code, program: &Program) {
        for (own, table) in program.tables.iter().enumerate() {
            let index = self.0.iter().position(|known| known == table).expect("all are defined");
            code.line(format!("let {} = TABLE{index};", buffer_name(Buffer::Table(own), program)));
        }
    }
}
