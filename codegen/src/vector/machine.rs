//! The register files that programs are written for.

use crate::spec::Precision;
use std::fmt;

/// The most lanes that any register has.
pub(crate) const MAX_LANES: usize = 16;

/// An instruction set. A CPU that has one has those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Isa {
    /// No vectors.
    Scalar,
    /// 128-bit vectors: SSE2, NEON or SIMD128.
    V128,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512F.
    Avx512,
}

impl Isa {
    /// Every instruction set, narrowest first.
    pub const ALL: &[Isa] = &[Isa::Scalar, Isa::V128, Isa::Avx2, Isa::Avx512];

    /// The name that `KRONEL_ISA` knows it by.
    pub fn name(self) -> &'static str {
        match self {
            Isa::Scalar => "scalar",
            Isa::V128 => "sse2",
            Isa::Avx2 => "avx2",
            Isa::Avx512 => "avx512",
        }
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// An instruction set at one precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Machine {
    pub isa: Isa,
    pub precision: Precision,
    /// Floats in a register.
    pub lanes: usize,
    /// Floats in 128 bits, which the cheap shuffles cannot leave.
    pub block: usize,
}

impl Machine {
    pub fn new(isa: Isa, precision: Precision) -> Self {
        let block = if precision == Precision::F32 { 4 } else { 2 };
        let (lanes, block) = match isa {
            Isa::Scalar => (1, 1),
            Isa::V128 => (block, block),
            Isa::Avx2 => (2 * block, block),
            Isa::Avx512 => (4 * block, block),
        };
        Machine { isa, precision, lanes, block }
    }

    pub fn blocks(self) -> usize {
        self.lanes / self.block
    }

    pub fn registers(self) -> usize {
        if self.isa == Isa::Avx512 { 32 } else { 16 }
    }

    /// Whether a multiply-add is sure to be one instruction. `V128` code must also suit SSE2.
    pub fn fuses(self) -> bool {
        self.isa >= Isa::Avx2
    }

    pub fn epsilon(self) -> f64 {
        if self.precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON }
    }
}
