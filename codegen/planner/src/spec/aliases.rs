//! Other libraries' names for transforms, each with the order, scale and dimensions it has there.

use std::fmt;

use super::Kind::{self, *};
use super::{Named, Norm};

/// What a name computes, in a declaration's terms.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// The kind.
    pub kind: Kind,
    /// Whether it is that kind's inverse.
    pub inverse: bool,
    /// The scaling, if the name implies one.
    pub norm: Option<Norm>,
    /// Whether it has two dimensions.
    pub is_block: bool,
}

const fn plain(kind: Kind) -> Spelling {
    Spelling { kind, inverse: false, norm: None, is_block: false }
}

const fn scaled(kind: Kind, norm: Norm) -> Spelling {
    Spelling { norm: Some(norm), ..plain(kind) }
}

const ALIASES: &[(&[&str], Spelling)] = &[
    // The transforms' own names, which imply no scale.
    (&["fourier"], plain(Dft)),
    (&["hartley"], plain(Dht)),
    (&["wht", "walshhadamard"], plain(Hadamard)),
    (&["sequency"], plain(Walsh)),
    // NumPy and SciPy. MATLAB agrees where it has the name.
    (&["fft", "cfft", "fftn"], plain(Dft)),
    (&["fft2", "dft2"], Spelling { is_block: true, ..plain(Dft) }),
    (&["rfft", "rfftn"], plain(Rdft)),
    (&["rfft2", "rdft2"], Spelling { is_block: true, ..plain(Rdft) }),
    (&["dctn"], scaled(Dct2, Norm::Backward)),
    (&["dstn"], scaled(Dst2, Norm::Backward)),
    // MATLAB.
    (&["dct", "fdct"], plain(Dct2)),
    (&["fwht"], scaled(Walsh, Norm::Forward)),
    // FFTW and RealFFT, which never scale.
    (&["c2c", "fftwforward"], scaled(Dft, Norm::None)),
    (&["fftwbackward"], Spelling { inverse: true, ..scaled(Dft, Norm::None) }),
    (&["r2c", "realfft"], scaled(Rdft, Norm::None)),
    (&["c2r"], Spelling { inverse: true, ..scaled(Rdft, Norm::None) }),
    (&["fftwdht"], scaled(Dht, Norm::None)),
    (&["redft00", "fftwredft00"], scaled(Dct1, Norm::None)),
    (&["redft10", "fftwredft10"], scaled(Dct2, Norm::None)),
    (&["redft01", "fftwredft01"], scaled(Dct3, Norm::None)),
    (&["redft11", "fftwredft11"], scaled(Dct4, Norm::None)),
    (&["rodft00", "fftwrodft00"], scaled(Dst1, Norm::None)),
    (&["rodft10", "fftwrodft10"], scaled(Dst2, Norm::None)),
    (&["rodft01", "fftwrodft01"], scaled(Dst3, Norm::None)),
    (&["rodft11", "fftwrodft11"], scaled(Dst4, Norm::None)),
];

/// Names that libraries disagree on, or whose transform is not one kind.
const UNCLEAR: &[(&[&str], &str)] = &[
    (
        &["dst"],
        "SciPy's is `dst2` with `norm = backward`, and MATLAB's is `dst1` with `norm = none` and \
         `output_scale = 0.5`",
    ),
    (
        &["idst", "inversedst"],
        "SciPy's is `dst2` with `inverse` and `norm = backward`, and MATLAB's is `dst1` with \
         `inverse`, `norm = backward` and `output_scale = 2`",
    ),
    (
        &["fht", "ifht", "inversefht"],
        "write `dht` for Hartley's or `hadamard` for Hadamard's; SciPy's is Hankel's, which is not here",
    ),
    (
        &["r2hc", "hc2r", "fftwr2hc", "fftwhc2r"],
        "`rdft` with `norm = none` has the same bins, but as complex numbers and not in FFTW's \
         halfcomplex order",
    ),
    (
        &["inversefourier"],
        "write `dft` with `inverse`; Mathematica's has the other sign, and is `dft` with \
         `norm = ortho`",
    ),
];

impl Spelling {
    /// What people and other libraries mean by `word`, if that is known: `ifft` is `dft, inverse`.
    ///
    /// # Errors
    ///
    /// If it could mean several things. The message says what to write.
    pub fn of(word: &str) -> Result<Option<Self>, String> {
        let plain = normalized(word);
        if let Some((_, advice)) = UNCLEAR.iter().find(|(words, _)| words.contains(&&*plain)) {
            return Err(format!("`{word}` is not one kind: {advice}"));
        }
        let forward = plain.strip_prefix("inverse").or(plain.strip_prefix('i')).and_then(look_up);
        let inverted = forward.filter(|forward| !forward.inverse);
        Ok(look_up(&plain).or(inverted.map(|forward| Spelling { inverse: true, ..forward })))
    }

    /// What to write in place of `word`, if that is known.
    pub(super) fn hint(word: &str) -> Option<String> {
        let spelling = match Self::of(word) {
            Ok(spelling) => spelling?,
            Err(advice) => return Some(advice),
        };
        let mut hint = format!("unknown kind `{word}`; write `{spelling}`");
        if matches!(&*normalized(word), "dct" | "idct") {
            hint += ", and add `norm = backward` for SciPy's scale";
        }
        Some(hint)
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = if self.is_block { ", n = [rows, columns]" } else { "" };
        write!(f, "{}{size}{}", self.kind, if self.inverse { ", inverse" } else { "" })?;
        self.norm.map_or(Ok(()), |norm| write!(f, ", norm = {norm}"))
    }
}

fn normalized(word: &str) -> String {
    word.to_lowercase().replace(['_', '-', ' '], "")
}

fn look_up(word: &str) -> Option<Spelling> {
    let alias = ALIASES.iter().find(|(words, _)| words.contains(&word));
    let kind = Kind::from_name(word).or_else(|| with_numeral(word));
    kind.map(plain).or(alias.map(|&(_, spelling)| spelling))
}

/// The kind whose type is written in Roman numerals, as in `dctii`.
fn with_numeral(word: &str) -> Option<Kind> {
    let (family, numeral) = word.split_at_checked(3)?;
    let numerals = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii"];
    let number = 1 + numerals.iter().position(|&known| known == numeral)?;
    Kind::from_name(&format!("{family}{number}"))
}
