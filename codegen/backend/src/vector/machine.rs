//! The register files that programs are written for.

use crate::costs::cores::{self, Core};
use crate::costs::schedule::RESERVE;
use crate::spec::Precision;
use std::fmt;

/// The most lanes that any register has.
pub(crate) const MAX_LANES: usize = 16;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Isa {
    /// No vectors.
    Scalar,
    /// What all 128-bit vectors can do: SSE2, SIMD128 and NEON.
    V128,
    /// NEON, with its 32 registers, multiply-adds and shuffles.
    Neon,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512F and VL.
    Avx512,
}

/// How a core runs AVX-512, slowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// As two halves, like AMD's Zen 4. AVX2 then has as much throughput, and cheaper shuffles.
    Half,
    /// At once, on two units of which one shuffles, like Intel's.
    Full,
    /// At once, on four units, like Zen 5.
    Quad,
}

impl Width {
    pub const ALL: [Width; 3] = [Width::Half, Width::Full, Width::Quad];

    /// What `KRONEL_ISA` must be for a variant on `isa` that needs this width.
    pub fn name(self, isa: Isa) -> &'static str {
        match self {
            Width::Half => isa.name(),
            Width::Full => "avx512-full",
            Width::Quad => "avx512-quad",
        }
    }
}

impl Isa {
    /// Every instruction set, narrowest first.
    pub const ALL: &[Isa] = &[Isa::Scalar, Isa::V128, Isa::Neon, Isa::Avx2, Isa::Avx512];

    /// The name that `KRONEL_ISA` knows it by.
    pub fn name(self) -> &'static str {
        match self {
            Isa::Scalar => "scalar",
            Isa::V128 => "sse2",
            Isa::Neon => "neon",
            Isa::Avx2 => "avx2",
            Isa::Avx512 => "avx512",
        }
    }

    /// Whether a CPU that runs variants for this also runs those for `other`.
    pub(crate) fn includes(self, other: Isa) -> bool {
        other == Isa::Scalar || other <= self && (self == Isa::Neon) == (other == Isa::Neon)
    }
}

/// The CPUs that generated code must suit. Each instruction set takes a search of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// All of them, for source that may be built anywhere.
    Any,
    /// AArch64.
    Aarch64,
    /// The rest. Its code is right on AArch64 too, but not made for it.
    Other,
    /// Any, with no vectors.
    Scalar,
}

impl Architecture {
    /// The instruction sets to plan for, narrowest first.
    pub(crate) fn isas(self) -> &'static [Isa] {
        match self {
            Architecture::Any => Isa::ALL,
            Architecture::Scalar => &[Isa::Scalar],
            Architecture::Aarch64 => &[Isa::Scalar, Isa::Neon],
            Architecture::Other => &[Isa::Scalar, Isa::V128, Isa::Avx2, Isa::Avx512],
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
pub struct Machine {
    pub isa: Isa,
    pub precision: Precision,
    /// Floats in a register.
    pub lanes: usize,
    /// Floats in 128 bits, which the cheap shuffles cannot leave.
    pub block: usize,
    registers: usize,
}

impl Machine {
    pub fn new(isa: Isa, precision: Precision) -> Self {
        let block = if precision == Precision::F32 { 4 } else { 2 };
        let (lanes, block) = match isa {
            Isa::Scalar => (1, 1),
            Isa::V128 | Isa::Neon => (block, block),
            Isa::Avx2 => (2 * block, block),
            Isa::Avx512 => (4 * block, block),
        };
        let registers = if matches!(isa, Isa::Neon | Isa::Avx512) { 32 } else { 16 };
        Machine { isa, precision, lanes, block, registers }
    }

    /// AVX2 on a CPU that has AVX-512, where the same instructions reach twice the registers.
    pub fn narrow_avx512(precision: Precision) -> Self {
        Machine { registers: 32, ..Machine::new(Isa::Avx2, precision) }
    }

    /// What a CPU must have to run it.
    pub fn required_isa(self) -> Isa {
        if self == Machine::narrow_avx512(self.precision) { Isa::Avx512 } else { self.isa }
    }

    pub fn blocks(self) -> usize {
        self.lanes / self.block
    }

    pub fn real_bytes(self) -> usize {
        if self.precision == Precision::F32 { 4 } else { 8 }
    }

    pub fn registers(self) -> usize {
        self.registers
    }

    /// Whether code that has so many values alive at once is likely to spill.
    pub fn spills(self, alive: usize) -> bool {
        alive + RESERVE > self.registers
    }

    /// Whether a multiply-add is sure to be one instruction. `V128` code must also suit SSE2.
    pub fn fuses(self) -> bool {
        matches!(self.isa, Isa::Neon | Isa::Avx2 | Isa::Avx512)
    }

    /// Whether a multiply-add always overwrites its addend. A multiplication that is put off then
    /// often costs a copy, so code is also tried with each done at once.
    pub fn copies_addends(self) -> bool {
        self.isa == Isa::Neon
    }

    /// Whether there is a cheap shuffle in which each lane stays where it is.
    pub fn blends(self) -> bool {
        matches!(self.isa, Isa::Avx2 | Isa::Avx512)
    }

    /// The core that programs are ordered and priced for. For AVX-512 it is the half-width one.
    pub fn core(self) -> &'static Core {
        match self.isa {
            Isa::Scalar | Isa::V128 => &cores::SSE2,
            Isa::Neon => &cores::NEON,
            Isa::Avx2 => &cores::AVX2,
            Isa::Avx512 => &cores::HALVED_AVX512,
        }
    }

    pub fn epsilon(self) -> f64 {
        if self.precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON }
    }
}
