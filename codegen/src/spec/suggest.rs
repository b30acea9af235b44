//! Messages for a word that is not known: what was probably meant, or else what there is.

use super::{Key, Kind, Named};

/// What other libraries call a kind, and how to say it here.
const KIND_ALIASES: &[(&[&str], &str)] = &[
    (&["fft", "cfft", "c2c", "fourier", "fftn"], "dft"),
    (&["fft2", "dft2"], "dft, n = [rows, columns]"),
    (&["rfft", "r2c", "realfft", "rfftn"], "rdft"),
    (&["rfft2", "rdft2"], "rdft, n = [rows, columns]"),
    (&["c2r"], "rdft, inverse"),
    (&["fht", "hartley"], "dht"),
    (&["dct", "dctii", "fdct", "dctn", "redft10"], "dct2"),
    (&["dcti", "redft00"], "dct1"),
    (&["dctiii", "redft01"], "dct3"),
    (&["dctiv", "redft11"], "dct4"),
    (&["dst", "dstii", "dstn", "rodft10"], "dst2"),
    (&["dsti", "rodft00"], "dst1"),
    (&["dstiii", "rodft01"], "dst3"),
    (&["dstiv", "rodft11"], "dst4"),
    (&["wht", "fwht", "walshhadamard"], "hadamard"),
    (&["sequency"], "walsh"),
];

const KEY_ALIASES: &[(&[&str], &str)] = &[
    (&["size", "len", "length", "shape", "points"], "n"),
    (&["inv", "backward", "direction"], "inverse"),
    (&["normalize", "normalization", "scaling"], "norm"),
    (&["ortho", "orthonormal"], "norm = ortho"),
    (&["scale"], "output_scale"),
    (&["algo", "method"], "algorithm"),
    (&["deterministic"], "reproducible"),
];

/// How a declaration says what people and other libraries call `word`: `ifft` is `dft, inverse`.
#[doc(hidden)]
pub fn kind_spelling(word: &str) -> Option<String> {
    let spelling =
        |word: &str| Kind::from_name(word).map(Kind::name).or_else(|| look_up(KIND_ALIASES, word));
    let plain = word.to_lowercase().replace(['_', '-', ' '], "");
    let inverted = plain.strip_prefix("inverse").or(plain.strip_prefix('i')).and_then(spelling);
    spelling(&plain).map(str::to_owned).or(inverted.map(|kind| format!("{kind}, inverse")))
}

pub(super) fn unknown_kind(word: &str) -> String {
    match kind_spelling(word) {
        Some(spelling) => format!("unknown kind `{word}`; write `{spelling}`"),
        None => unknown("kind", word, &names::<Kind>()),
    }
}

pub(super) fn unknown_key(word: &str) -> String {
    if let Some(option) = look_up(KEY_ALIASES, &word.to_lowercase()) {
        return format!("unknown option `{word}`; write `{option}`");
    }
    if Kind::from_name(word).is_some() {
        return format!("a declaration has one kind, and it comes first; remove `{word}`");
    }
    if matches!(word, "f32" | "f64" | "precision") {
        return format!("the function's signature picks the precision; remove `{word}`");
    }
    let mut options = names::<Key>();
    options.retain(|&name| name != Key::Kind.name());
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
        .collect::<Vec<_>>();
    let least = nearest.iter().map(|&(distance, _)| distance).min();
    let nearest: Vec<&str> =
        nearest.iter().filter(|near| Some(near.0) == least).map(|near| *near.1).collect();
    if nearest.is_empty() {
        format!("unknown {what} `{word}`; expected {}", alternatives(choices))
    } else {
        format!("unknown {what} `{word}`; did you mean {}?", alternatives(&nearest))
    }
}

pub(super) fn names<T: Named>() -> Vec<&'static str> {
    T::ALL.iter().map(|choice| choice.name()).collect()
}

/// Lists choices as "`a`, `b` or `c`".
pub(super) fn alternatives(choices: &[&str]) -> String {
    match choices {
        [init @ .., last] if !init.is_empty() => format!("`{}` or `{last}`", init.join("`, `")),
        _ => format!("`{}`", choices.concat()),
    }
}

fn look_up(aliases: &[(&[&str], &'static str)], word: &str) -> Option<&'static str> {
    aliases.iter().find(|(words, _)| words.contains(&word)).map(|&(_, spelling)| spelling)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let mut cost: Vec<Vec<usize>> = (0..=a.len()).map(|i| (i..=i + b.len()).collect()).collect();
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
