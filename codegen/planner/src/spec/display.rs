//! Prints a [`Spec`] as the shortest text that parses to it.

use std::fmt::{self, Display, Formatter};

use super::{Key, Layout, Optimize, Order, Spec};

impl Spec {
    /// The kind, the list of one for each axis, or the word `matrix`.
    #[doc(hidden)]
    pub fn kinds(&self) -> String {
        match self.column_kind {
            Some(down) => format!("[{down}, {}]", self.kind),
            None => self.kind.to_string(),
        }
    }
}

impl Display for Spec {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ends = &self.ends;
        let turned = |layout| Some(layout).filter(|&layout| layout != Layout::RowMajor);
        f.write_str(&self.kinds())?;
        if let Some(matrix) = self.matrix() {
            write!(f, " = {}", matrix.spelling)?;
        }
        let is_implied = self.is_matrix() && self.shape.dims().len() == 1;
        option(f, Key::N, Some(self.shape).filter(|_| !is_implied))?;
        flag(f, Key::Transposed, self.matrix().is_some_and(|matrix| matrix.is_transposed))?;
        option(f, Key::Axes, self.only_axis.map(|axis| format!("[{axis}]")))?;
        flag(f, Key::Inverse, self.inverse)?;
        option(f, Key::Norm, Some(self.norm).filter(|&norm| Some(norm) != self.default_norm()))?;
        option(f, Key::Optimize, Some(self.optimize).filter(|&goal| goal != Optimize::Speed))?;
        option(f, Key::Algorithm, self.algorithm)?;
        option(f, Key::Order, Some(self.order).filter(|&order| order != Order::Natural))?;
        option(f, Key::InputLayout, turned(self.input_layout))?;
        option(f, Key::OutputLayout, turned(self.output_layout))?;
        option(f, Key::InputOffset, ends.input_offset.as_ref())?;
        option(f, Key::InputScale, self.input_scale.as_ref())?;
        option(f, Key::InputScale, ends.input_parameter.as_ref())?;
        option(f, Key::Spectrum, ends.spectrum)?;
        option(f, Key::OutputScale, self.output_scale.as_ref())?;
        option(f, Key::OutputScale, ends.output_parameter.as_ref())?;
        option(f, Key::OutputOffset, ends.output_offset.as_ref())?;
        flag(f, Key::Accumulate, ends.accumulate)?;
        option(f, Key::Window, self.window)?;
        option(f, Key::Inputs, self.inputs)?;
        option(f, Key::Outputs, self.outputs)?;
        option(f, Key::Shift, self.shift.as_ref())?;
        option(f, Key::InputBits, self.input_bits)?;
        option(f, Key::Arithmetic, self.arithmetic)?;
        flag(f, Key::Reproducible, self.reproducible)
    }
}

fn option(f: &mut Formatter<'_>, key: Key, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, ", {key} = {value}"))
}

fn flag(f: &mut Formatter<'_>, key: Key, is_set: bool) -> fmt::Result {
    if is_set { write!(f, ", {key}") } else { Ok(()) }
}
