//! Messages for a word that is not known: what was probably meant, or else what there is.

use super::{Key, Kind, Named, Spelling};
use crate::collecting::Collecting;

const KEY_ALIASES: &[(&[&str], &str)] = &[
    (&["size", "len", "length", "shape", "points"], "n"),
    (&["inv", "backward", "direction"], "inverse"),
    (&["normalize", "normalization", "scaling"], "norm"),
    (&["ortho", "orthonormal"], "norm = ortho"),
    (&["scale"], "output_scale"),
    (&["algo", "method"], "algorithm"),
    (&["deterministic"], "reproducible"),
];

pub(super) fn unknown_kind(word: &str) -> String {
    Spelling::hint(word).unwrap_or_else(|| unknown("kind", word, &names::<Kind>()))
}

pub(super) fn unknown_key(word: &str) -> String {
    let lower = word.to_lowercase();
    if let Some((_, option)) = KEY_ALIASES.iter().find(|(words, _)| words.contains(&&*lower)) {
        return format!("unknown option `{word}`; write `{option}`");
    }
    if Kind::from_name(word).is_some() {
        return format!("a declaration has one kind, and it comes first; remove `{word}`");
    }
    if matches!(word, "f32" | "f64" | "precision") {
        return format!("the function's signature picks the precision; remove `{word}`");
    }
    let mut options = names::<Key>();
    options.retain(|&name| name != Key::Kind.name() && name != Key::Matrix.name());
    unknown("option", word, &options)
}

pub(super) fn unknown(what: &str, word: &str, choices: &[&str]) -> String {
    let lower = word.to_lowercase();
    let tolerance = (lower.len() / 3).clamp(1, 3);
    let nearest = choices
        .iter()
        .filter(|choice| choice.len().abs_diff(lower.len()) <= tolerance)
        .map(|choice| (edit_distance(lower.as_bytes(), choice.as_bytes()), choice))
        .filter(|&(distance, choice)| distance <= tolerance && distance < choice.len())
        .collect_vec();
    let least = nearest.iter().map(|&(distance, _)| distance).min();
    let nearest =
        nearest.iter().filter(|near| Some(near.0) == least).map(|near| *near.1).collect_vec();
    if nearest.is_empty() {
        format!("unknown {what} `{word}`; expected {}", alternatives(choices))
    } else {
        format!("unknown {what} `{word}`; did you mean {}?", alternatives(&nearest))
    }
}

pub(super) fn names<T: Named>() -> Vec<&'static str> {
    T::ALL.iter().map(|choice| choice.name()).collect_vec()
}

/// Lists choices as "`a`, `b` or `c`".
pub(super) fn alternatives(choices: &[&str]) -> String {
    match choices {
        [init @ .., last] if !init.is_empty() => format!("`{}` or `{last}`", init.join("`, `")),
        _ => format!("`{}`", choices.concat()),
    }
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let mut cost = (0..=a.len()).map(|i| (i..=i + b.len()).collect_vec()).collect_vec();
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let replace = cost[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            cost[i][j] = replace.min(cost[i - 1][j] + 1).min(cost[i][j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                cost[i][j] = cost[i][j].min(cost[i - 2][j - 2] + 1);
            }
        }
    }
    cost[a.len()][b.len()]
}
