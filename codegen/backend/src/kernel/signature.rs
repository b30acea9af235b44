//! How a kernel is called, and with what.

use crate::collecting::Collecting;
use crate::spec::{Arithmetic, Error, Factors, Format, Key, Port, Precision, Spec, Storage};

/// The type of the numbers that a kernel computes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// `f32` or `f64`.
    Float(Precision),
    /// Any `Linear` type.
    Generic,
}

/// What the transform itself needs to know of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    /// What it works on.
    pub element: Element,
    /// Whether it takes any number of transforms, back to back.
    pub batch: bool,
    /// Whether the output replaces the input.
    pub in_place: bool,
}

/// A form, and what is on each side of it. In place, the sides differ only in their scales.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The arithmetic, and how many transforms there are.
    pub form: Form,
    /// What is read.
    pub input: Port,
    /// What is written.
    pub output: Port,
}

impl Signature {
    /// Arrays of the form's own numbers, and for a named scale, an array of those too.
    /// They are `i16` if the options ask for integers.
    pub fn plain(spec: &Spec, form: Form) -> Signature {
        let format = match form.element {
            Element::Float(_) if spec.asks_for_integers() => Format::I16,
            Element::Float(precision) => precision.into(),
            Element::Generic => Format::F64,
        };
        let port = |parameter: &Option<String>| Port {
            format,
            storage: Storage::Array,
            scale: parameter.as_ref().map(|_| Factors { format, complex: false, each: true }),
        };
        let (input, output) = (port(&spec.ends.input_parameter), port(&spec.ends.output_parameter));
        Signature { form, input, output }.with_arithmetic(spec)
    }

    /// With the arithmetic that the options ask for, or else the one that its types call for.
    #[must_use]
    pub fn with_arithmetic(mut self, spec: &Spec) -> Signature {
        let scales = self.ports().into_iter().filter_map(|port| Some(port.scale?.format));
        let formats = scales.chain([self.input.format, self.output.format]).collect_vec();
        let widest = formats.iter().filter_map(|format| format.precision()).max();
        let precision = match (spec.arithmetic, widest) {
            (Some(Arithmetic::F32), _) => Precision::F32,
            (Some(_), _) => Precision::F64,
            (None, Some(widest)) => widest,
            (None, None) if formats.contains(&Format::I32) => Precision::F64,
            (None, None) => Precision::F32,
        };
        if self.form.element != Element::Generic {
            self.form.element = Element::Float(precision);
        }
        self
    }

    /// The input and the output.
    pub fn ports(&self) -> [Port; 2] {
        [self.input, self.output]
    }
}

/// Refuses the options that take more than sums and constant multiples.
pub fn check_for_linear(spec: &Spec) -> Result<(), Error> {
    let ends = &spec.ends;
    let given = [
        (Key::InputOffset, ends.input_offset.is_some()),
        (Key::OutputOffset, ends.output_offset.is_some()),
        (Key::Spectrum, ends.spectrum.is_some()),
        (Key::Arithmetic, spec.arithmetic.is_some()),
    ];
    given.into_iter().find(|&(_, is_given)| is_given).map_or(Ok(()), |(key, _)| {
        let message = format!(
            "a `Linear` type has only sums and multiples, so it takes no `{key}`; \
             use `f32`, `f64` or `T: kronel::Real`"
        );
        Err(Error::new(key, message))
    })
}
