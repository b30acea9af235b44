//! The choices that a declaration makes by name.

use std::fmt;

/// A choice among a few names, as a declaration spells them.
pub trait Named: Copy + 'static {
    /// Every choice, in the order in which messages list them.
    const ALL: &'static [Self];

    /// The spelling in a declaration.
    fn name(self) -> &'static str;

    /// The choice that has exactly this spelling.
    fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|choice| choice.name() == name)
    }
}

macro_rules! named {
    ($(#[$meta:meta])* $type:ident { $($(#[$doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$doc])* $variant,)* }

        impl Named for $type {
            const ALL: &'static [Self] = &[$(Self::$variant),*];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

named! {
    /// A family of transforms.
    Kind {
        /// The discrete Fourier transform of complex data.
        Dft = "dft",
        /// The discrete Fourier transform of real data, without its redundant half.
        Rdft = "rdft",
        /// The discrete Hartley transform.
        Dht = "dht",
        /// The discrete cosine transform of type I.
        Dct1 = "dct1",
        /// The discrete cosine transform of type II.
        Dct2 = "dct2",
        /// The discrete cosine transform of type III.
        Dct3 = "dct3",
        /// The discrete cosine transform of type IV.
        Dct4 = "dct4",
        /// The discrete sine transform of type I.
        Dst1 = "dst1",
        /// The discrete sine transform of type II.
        Dst2 = "dst2",
        /// The discrete sine transform of type III.
        Dst3 = "dst3",
        /// The discrete sine transform of type IV.
        Dst4 = "dst4",
        /// The Hadamard transform, in natural order.
        Hadamard = "hadamard",
        /// The Hadamard transform, with its rows sorted by their number of sign changes.
        Walsh = "walsh",
        /// The modified discrete cosine transform, from 2n samples to n coefficients.
        Mdct = "mdct",
    }
}

named! {
    /// How a transform and its inverse share the factor 1/L that makes a round trip exact.
    Norm {
        /// Neither is scaled.
        None = "none",
        /// The inverse is scaled by 1/L.
        Backward = "backward",
        /// The forward transform is scaled by 1/L.
        Forward = "forward",
        /// Both are scaled by 1/√L, and end points are weighted to make the matrix orthogonal.
        Ortho = "ortho",
    }
}

named! {
    /// What the planner minimizes.
    Optimize {
        /// Running time.
        Speed = "speed",
        /// Additions plus multiplications.
        Ops = "ops",
    }
}

named! {
    /// A factorization that a declaration can force.
    Algorithm {
        /// The defining matrix.
        Direct = "direct",
        /// Radix 2, decimating in time.
        Radix2Dit = "radix2_dit",
        /// Radix 2, decimating in frequency.
        Radix2Dif = "radix2_dif",
        /// Radix 4.
        Radix4 = "radix4",
        /// The split radix.
        SplitRadix = "split_radix",
        /// The rescaled split radix of Johnson and Frigo.
        ModifiedSplitRadix = "modified_split_radix",
        /// Any two factors, with twiddles between them.
        CooleyTukey = "cooley_tukey",
        /// Coprime factors, without twiddles.
        GoodThomas = "good_thomas",
        /// A prime length as a cyclic convolution.
        Rader = "rader",
        /// Any length as a convolution with a chirp.
        Bluestein = "bluestein",
        /// Winograd's short modules and their nesting.
        Winograd = "winograd",
        /// Through a Fourier transform.
        ViaDft = "via_dft",
        /// Through a Hartley transform.
        ViaDht = "via_dht",
        /// The kind's own recursion into even and odd halves.
        Recursive = "recursive",
    }
}

named! {
    /// The order of a Fourier transform's frequency side.
    Order {
        /// Bin k is at index k.
        Natural = "natural",
        /// Bin k is at the index whose bits are those of k, reversed.
        BitReversed = "bit_reversed",
    }
}

named! {
    /// A floating-point format.
    Precision {
        /// `f32`.
        F32 = "f32",
        /// `f64`.
        F64 = "f64",
    }
}

named! {
    /// One of the things between a declaration's parentheses.
    Key {
        /// The kind, which comes first and has no name of its own.
        Kind = "kind",
        /// The length, or rows and columns.
        N = "n",
        /// The direction.
        Inverse = "inverse",
        /// The scaling.
        Norm = "norm",
        /// What the planner minimizes.
        Optimize = "optimize",
        /// The forced factorization.
        Algorithm = "algorithm",
        /// The order of the frequency side.
        Order = "order",
        /// Factors for the inputs.
        InputScale = "input_scale",
        /// Factors for the outputs.
        OutputScale = "output_scale",
        /// Factors for the time side.
        Window = "window",
        /// How many leading inputs are passed.
        Inputs = "inputs",
        /// How many leading outputs are computed.
        Outputs = "outputs",
        /// The same bits everywhere.
        Reproducible = "reproducible",
        /// The path of the runtime crate.
        Crate = "crate",
    }
}

impl Kind {
    /// The textbook scaling, which a declaration without `norm` gets.
    pub fn default_norm(self) -> Norm {
        match self {
            Kind::Dft | Kind::Rdft | Kind::Dht => Norm::Backward,
            _ => Norm::Ortho,
        }
    }
}
