//! The names of matrices, with subscripts and superscripts.

use crate::collecting::Collecting;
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

pub(crate) fn sized(name: &str, rows: usize, columns: usize) -> String {
    subscripted(&(subscripted(name, rows) + "ₓ"), columns)
}

pub(super) fn transposed_name(name: &str) -> String {
    name.strip_suffix('ᵀ').map_or_else(|| format!("{name}ᵀ"), String::from)
}

pub(super) fn repeated_name(before: usize, name: &str, after: usize) -> String {
    let identity = |len| (len > 1).then(|| subscripted("I", len));
    [identity(before), Some(name.into()), identity(after)]
        .into_iter()
        .flatten()
        .collect_vec()
        .join(" ⊗ ")
}

/// The subscript is the length, but for the cosine and sine halves of a real DFT of odd length,
/// where it is that length.
pub(crate) fn name_of(problem: &Problem) -> String {
    let name = match problem {
        Problem::Matrix(matrix) => return sized("M", matrix.rows(), matrix.columns()),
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
