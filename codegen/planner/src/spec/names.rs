//! The choices that a declaration makes by name.

use kronel_maths::named;
pub use kronel_maths::{Kind, Named, Norm};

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
    /// The numbers that a kernel computes with.
    Arithmetic {
        /// `f32`.
        F32 = "f32",
        /// `f64`.
        F64 = "f64",
        /// Integers that stand for fractions.
        Fixed = "fixed",
    }
}

named! {
    /// The type of a real in memory.
    Format {
        /// `f32`.
        F32 = "f32",
        /// `f64`.
        F64 = "f64",
        /// `u8`.
        U8 = "u8",
        /// `i8`.
        I8 = "i8",
        /// `u16`.
        U16 = "u16",
        /// `i16`.
        I16 = "i16",
        /// `i32`.
        I32 = "i32",
    }
}

named! {
    /// How a block lies in memory.
    Layout {
        /// Row by row.
        RowMajor = "row_major",
        /// Column by column.
        ColumnMajor = "column_major",
    }
}

named! {
    /// The real number that stands for each bin of a Fourier transform.
    Spectrum {
        /// re² + im².
        Power = "power",
        /// The root of that.
        Magnitude = "magnitude",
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
        /// A constant that is added to each input.
        InputOffset = "input_offset",
        /// A constant that is added to each output.
        OutputOffset = "output_offset",
        /// Adding to what the output holds.
        Accumulate = "accumulate",
        /// Powers or magnitudes in place of complex bins.
        Spectrum = "spectrum",
        /// The numbers to compute with.
        Arithmetic = "arithmetic",
        /// How the input block lies in memory.
        InputLayout = "input_layout",
        /// How the output block lies in memory.
        OutputLayout = "output_layout",
        /// The axes that are transformed.
        Axes = "axes",
        /// The rounding right shift after each pass of an exact kernel.
        Shift = "shift",
        /// How many bits of the inputs are used.
        InputBits = "input_bits",
        /// The user's own matrix, which comes first in place of a kind.
        Matrix = "matrix",
        /// The transpose of that matrix.
        Transposed = "transposed",
    }
}
