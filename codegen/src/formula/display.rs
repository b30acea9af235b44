//! Kronecker notation.

use std::fmt;

use super::{Factored, Formula, Term};
use crate::definition::{Problem, Wave};

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

fn with_digits(name: &str, number: usize, digits: &str) -> String {
    let small = |digit: u8| digits.chars().nth(usize::from(digit - b'0'));
    name.chars().chain(number.to_string().bytes().filter_map(small)).collect()
}

pub(crate) fn subscripted(name: &str, number: usize) -> String {
    with_digits(name, number, SUBSCRIPTS)
}

pub(crate) fn superscripted(name: &str, number: usize) -> String {
    with_digits(name, number, SUPERSCRIPTS)
}

pub(super) fn transposed_name(name: &str) -> String {
    name.strip_suffix('ᵀ').map_or_else(|| format!("{name}ᵀ"), String::from)
}

pub(super) fn repeated_name(before: usize, name: &str, after: usize) -> String {
    let identity = |len| (len > 1).then(|| subscripted("I", len));
    [identity(before), Some(name.into()), identity(after)]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ⊗ ")
}

/// The subscript is the length, but for the cosine and sine halves of a real DFT of odd length,
/// where it is that length.
pub(crate) fn name_of(problem: Problem) -> String {
    let name = match problem {
        Problem::Dft { inverse: false, .. } => "DFT",
        Problem::Dft { inverse: true, .. } => "IDFT",
        Problem::Rdft(_) => "RDFT",
        Problem::Dht(_) => "DHT",
        Problem::Hadamard(_) => "H",
        Problem::Trig(trig) if trig.period % 2 == 1 => {
            return subscripted(if trig.wave == Wave::Cos { "Cos" } else { "Sin" }, trig.period);
        }
        Problem::Trig(trig) => {
            let family = if trig.wave == Wave::Cos { "DCT" } else { "DST" };
            &format!("{family}-{}", ["I", "II", "III", "IV"][trig.number() - 1])
        }
    };
    subscripted(name, problem.len())
}

impl Formula {
    /// Itself on one line, with its sub-transforms by name.
    fn outline(&self) -> String {
        let operand = |child: &Formula| match child.0 {
            Term::Product(_) | Term::DirectSum(_) | Term::Repeated { .. } | Term::Nested(_) => {
                format!("({})", child.outline())
            }
            _ => child.outline(),
        };
        let joined =
            |operator| self.children().iter().map(operand).collect::<Vec<_>>().join(operator);
        let turned =
            |name: &str, transposed| if transposed { transposed_name(name) } else { name.into() };
        match &self.0 {
            Term::Identity(reals) => subscripted("I", *reals),
            Term::Sparse(sparse) => sparse.name.clone(),
            Term::Product(_) => joined(" "),
            Term::DirectSum(_) => joined(" ⊕ "),
            Term::Nested(_) => joined(" ⊗ "),
            Term::Repeated { before, factor, after, .. } => {
                repeated_name(*before, &operand(factor), *after)
            }
            Term::Hole(hole) => turned(&name_of(hole.problem), hole.transposed),
            Term::Filled { part, transposed } => turned(&part.name, *transposed),
        }
    }
}

/// The whole on the first line, and then an equation for each distinct sub-transform.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_one_part = matches!(self.0, Term::Filled { transposed: false, .. });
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
