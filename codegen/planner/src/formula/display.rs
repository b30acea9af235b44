//! Kronecker notation.

use crate::collecting::Collecting;
use std::fmt;

use super::names::{name_of, repeated_name, subscripted, transposed_name};
use super::{Factored, Formula, Structure};

impl Formula {
    /// Itself on one line, with its sub-transforms by name.
    fn outline(&self) -> String {
        let operand = |child: &Formula| match child.0 {
            Structure::Product(_)
            | Structure::DirectSum(_)
            | Structure::Repeated { .. }
            | Structure::Nested(_) => {
                format!("({})", child.outline())
            }
            _ => child.outline(),
        };
        let joined = |operator| self.children().iter().map(operand).collect_vec().join(operator);
        let turned =
            |name: &str, transposed| if transposed { transposed_name(name) } else { name.into() };
        match &self.0 {
            Structure::Identity(reals) => subscripted("I", *reals),
            Structure::Sparse(sparse) => sparse.name.clone(),
            Structure::Product(_) => joined(" "),
            Structure::DirectSum(_) => joined(" ⊕ "),
            Structure::Nested(_) => joined(" ⊗ "),
            Structure::Repeated { before, factor, after, .. } => {
                repeated_name(*before, &operand(factor), *after)
            }
            Structure::Hole(hole) => turned(&name_of(&hole.problem), hole.transposed),
            Structure::Filled { part, transposed } => turned(&part.name, *transposed),
        }
    }
}

/// The whole on the first line, and then an equation for each distinct sub-transform.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_one_part = matches!(self.0, Structure::Filled { transposed: false, .. });
        let mut lines = if is_one_part { Vec::new() } else { vec![self.outline()] };
        let mut parts: Vec<&Factored> = self.parts();
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            let outline = part.formula.outline();
            let equation = format!("{} = {outline}", part.name);
            if outline != part.name && !lines.contains(&equation) || lines.is_empty() {
                lines.push(equation);
            }
            parts.extend(part.formula.parts());
            next += 1;
        }
        f.write_str(&lines.join("\n"))
    }
}
