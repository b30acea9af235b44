//! The transforms and their scalings.

use core::fmt;

/// Which transform to compute. `docs/definitions.md` gives each matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The discrete Fourier transform of complex data.
    Dft,
    /// The Fourier transform of `n` reals: bins `0..=n / 2`.
    Rdft,
    /// The Hartley transform.
    Dht,
    /// The cosine transform of type I, of at least 2 points.
    Dct1,
    /// The cosine transform of type II: "the" DCT.
    Dct2,
    /// The cosine transform of type III.
    Dct3,
    /// The cosine transform of type IV.
    Dct4,
    /// The sine transform of type I.
    Dst1,
    /// The sine transform of type II.
    Dst2,
    /// The sine transform of type III.
    Dst3,
    /// The sine transform of type IV.
    Dst4,
    /// The Hadamard transform in natural order: a power of two, times one of Paley's orders.
    Hadamard,
    /// The Hadamard transform of a power of two, with row `k` changing sign `k` times.
    Walsh,
    /// The modified cosine transform: `2n` samples to `n` coefficients, for even `n`.
    Mdct,
}

impl Kind {
    /// The name that the attribute uses.
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Kind::Dft => "dft",
            Kind::Rdft => "rdft",
            Kind::Dht => "dht",
            Kind::Dct1 => "dct1",
            Kind::Dct2 => "dct2",
            Kind::Dct3 => "dct3",
            Kind::Dct4 => "dct4",
            Kind::Dst1 => "dst1",
            Kind::Dst2 => "dst2",
            Kind::Dst3 => "dst3",
            Kind::Dst4 => "dst4",
            Kind::Hadamard => "hadamard",
            Kind::Walsh => "walsh",
            Kind::Mdct => "mdct",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Where the factor 1/L goes, L being what a round trip with no scaling multiplies by.
///
/// The default is `Backward` for `Dft`, `Rdft` and `Dht`, and `Ortho` for the other kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// Nowhere, as in FFTW and RustFFT.
    None,
    /// On the inverse, as is SciPy's default.
    Backward,
    /// On the forward transform.
    Forward,
    /// 1/√L on each, with the end points weighted so that the matrix is orthogonal.
    Ortho,
}

impl fmt::Display for Norm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Norm::None => "none",
            Norm::Backward => "backward",
            Norm::Forward => "forward",
            Norm::Ortho => "ortho",
        })
    }
}
