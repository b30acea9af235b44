//! What stands on one side of a transform.

use crate::real::Real;
use crate::spec::{Factors, Format, Precision, Side, Spectrum};
use crate::vector::program::Buffer;

/// What happens to one side between memory and the transform.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) buffer: Buffer,
    pub(super) side: Side,
    pub(super) format: Format,
    pub(super) offset: Option<Real>,
    pub(super) scale: Option<Multiplier>,
    pub(super) spectrum: Option<Spectrum>,
    pub(super) accumulates: bool,
    /// Whether narrow integers are shuffled as words, where they can be.
    pub packs: bool,
    /// Whether every product must be rounded, as all machines do alike.
    pub(super) reproducible: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Multiplier {
    Constant(Real),
    InMemory(Buffer, Factors),
}

impl End {
    pub(super) fn is_plain(&self, precision: Precision) -> bool {
        self.format == precision.into()
            && self.offset.is_none()
            && self.scale.is_none()
            && self.spectrum.is_none()
            && !self.accumulates
    }
}
