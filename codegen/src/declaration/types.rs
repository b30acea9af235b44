//! Checks as much of a signature's types as is spelled out, and finds the type of each real.
//!
//! What hides behind an alias or a named constant is checked by the compiler, through the
//! runtime's views. The check here exists because it can say exactly what to write.

use quote::ToTokens;
use syn::{Error, Result, Type};

use super::form::{CallingForm, Outline, Output, Passing, ScaleParameter};
use super::header::{Bound, Header, TypeParameter};
use super::syntax::{
    array_text, complex_part, element_text, is_container, is_primitive, last_name, literal_length,
    peel, spelling,
};
use crate::collecting::Collecting;
use crate::kernel::{self, Element, Signature};
use crate::spec::{Factors, Format, Named, Port, Precision, Shape, Side, Spec};

/// The type of one parameter's reals.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Number {
    Known(Format),
    /// The function's type parameter, or else a float whose alias only the compiler can resolve.
    Open,
}

/// The type of a scale that is passed at run time.
#[derive(Clone, Copy)]
pub(super) struct ScaleType {
    pub(super) number: Number,
    pub(super) complex: bool,
    /// Whether it is an array.
    pub(super) each: bool,
}

/// The types of the input's side and of the output's.
pub(super) struct Types {
    pub(super) data: [Number; 2],
    pub(super) scales: [Option<ScaleType>; 2],
    /// What [`Number::Open`] may turn out to be, each with a kernel. Empty if nothing is open.
    pub(super) choices: Vec<Element>,
}

impl Types {
    pub(super) fn of(header: &Header, form: &CallingForm, spec: &Spec) -> Result<Types> {
        let generic = header.generic.as_ref();
        let mut checker = Checker { generic, spelled: None, side: spec.input(), role: "input" };
        if matches!(form.output, Output::InPlace) {
            checker.check_in_place(form, spec.output())?;
        }
        let input = checker.data(&form.input.ty, &form.input.outline)?;
        (checker.side, checker.role) = (spec.output(), "output");
        let output = match &form.output {
            Output::Returned(ty) => checker.data(ty, &Outline::Array)?,
            Output::Written(port) => checker.data(&port.ty, &port.outline)?,
            Output::InPlace => input,
        };
        // An alias on one side is the float that the other spells out.
        let float =
            checker.spelled.filter(|format| generic.is_none() && format.precision().is_some());
        let settled =
            |number| float.filter(|_| number == Number::Open).map_or(number, Number::Known);
        let mut scales = [None; 2];
        for (index, side) in [spec.input(), spec.output()].into_iter().enumerate() {
            let Some(parameter) = &form.scales[index] else { continue };
            (checker.side, checker.role) = (side, ["input scale", "output scale"][index]);
            let scale = checker.scale(parameter, form, spec)?;
            scales[index] = Some(ScaleType { number: settled(scale.number), ..scale });
        }
        let mut types = Types { data: [input, output].map(settled), scales, choices: Vec::new() };
        let has_open_scale = scales.iter().flatten().any(|scale| scale.number == Number::Open);
        let suits_linear = types.data == [Number::Open; 2]
            && !has_open_scale
            && kernel::check_for_linear(spec).is_ok();
        let [single, double] = [Precision::F32, Precision::F64].map(Element::Float);
        types.choices = match generic.map(|parameter| parameter.bound) {
            Some(Bound::Linear) => vec![Element::Generic],
            Some(Bound::NamedReal) if suits_linear => vec![single, double, Element::Generic],
            None if !has_open_scale && !types.data.contains(&Number::Open) => Vec::new(),
            None | Some(Bound::Real | Bound::NamedReal) => vec![single, double],
        };
        Ok(types)
    }

    /// The signature of each kernel that the function needs, in the order of the choices.
    pub(super) fn signatures(&self, form: &CallingForm, spec: &Spec) -> Vec<Signature> {
        let signature = |&element: &Element| {
            let open = match element {
                Element::Float(precision) => precision.into(),
                Element::Generic => Format::F64,
            };
            let format = |number| if let Number::Known(format) = number { format } else { open };
            let factors = |ScaleType { number, complex, each }| Factors {
                format: format(number),
                complex,
                each,
            };
            let [input, output] = [0, 1].map(|index| Port {
                format: format(self.data[index]),
                storage: form.storages()[index],
                scale: self.scales[index].map(factors),
            });
            Signature { form: form.kernel(element), input, output }.with_arithmetic(spec)
        };
        // With nothing open, any float leads to the one kernel.
        let any = [Element::Float(Precision::F32)];
        if self.choices.is_empty() { &any[..] } else { &self.choices }
            .iter()
            .map(signature)
            .collect_vec()
    }
}

struct Checker<'a> {
    generic: Option<&'a TypeParameter>,
    /// The type that the sides so far have spelled out, a float if any.
    spelled: Option<Format>,
    side: Side,
    role: &'static str,
}

impl Checker<'_> {
    fn data(&mut self, ty: &Type, outline: &Outline) -> Result<Number> {
        let element = match outline {
            Outline::Batch | Outline::Strided(_) => Some(ty),
            Outline::Array => self.array_element(ty, self.side.stored())?,
            Outline::Separate(rows) => {
                if literal_length(rows).is_some_and(|rows| rows != self.side.stored().rows()) {
                    return Err(self.expected_rows(rows));
                }
                let row = self.array_element(ty, self.side.stored().columns().into());
                row.map_err(|_| self.expected_rows(ty))?
            }
        };
        let Some(element) = element else { return Ok(Number::Open) };
        let (number, complex) = self.element(element)?;
        if let Number::Known(format) = number {
            if self.generic.is_some_and(|parameter| parameter.bound == Bound::Linear) {
                let message = format!(
                    "this function is generic, so its elements are `{}`",
                    self.element_text()
                );
                return Err(Error::new_spanned(element, message));
            }
            if self.side.complex && !format.can_be_complex() {
                let message = format!(
                    "this transform's {} is complex; write a `Complex` of `f32`, `f64`, `i16` or `i32`",
                    self.role
                );
                return Err(Error::new_spanned(element, message));
            }
            self.spelled =
                self.spelled.filter(|known| known.precision().is_some()).or(Some(format));
        }
        if complex.is_some_and(|complex| complex != self.side.complex) {
            let field = if self.side.complex { "complex" } else { "real" };
            let number = if let Number::Known(format) = number {
                format.to_string()
            } else {
                self.number_text()
            };
            let expected = element_text(self.side, &number);
            let message = format!("this transform's {} is {field}; write `{expected}`", self.role);
            return Err(Error::new_spanned(element, message));
        }
        Ok(number)
    }

    /// One array can be both sides only if it is flat, or if their rows are alike.
    fn check_in_place(&self, form: &CallingForm, output: Side) -> Result<()> {
        let data = &form.input;
        let is_nested = matches!(peel(&data.ty), Type::Array(outer) if matches!(peel(&outer.elem), Type::Array(_)));
        let has_rows = is_nested || form.storages()[0].has_rows();
        if has_rows && output.stored() != self.side.stored() {
            let message = format!(
                "the layouts give the sides rows of different lengths; in place, write a flat `&mut [{}; {}]`",
                self.element_text(),
                output.kept.points()
            );
            return Err(Error::new_spanned(&data.written, message));
        }
        Ok(())
    }

    fn scale(
        &self,
        parameter: &ScaleParameter,
        form: &CallingForm,
        spec: &Spec,
    ) -> Result<ScaleType> {
        let ty = &parameter.ty;
        let each = matches!(peel(ty), Type::Array(_))
            || parameter.passing != Passing::Value && self.is_alias(ty);
        let element = if each { self.array_element(ty, self.side.stored())? } else { Some(ty) };
        let (number, complex) =
            element.map_or(Ok((Number::Open, None)), |element| self.element(element))?;
        // An alias is complex if its side is, unless the data shows it to be real.
        let is_real_alias =
            element.is_some_and(|alias| form.real_spellings(spec).contains(&spelling(alias)));
        let complex = complex.unwrap_or(self.side.complex && !is_real_alias);
        if complex && !self.side.complex {
            let message =
                format!("the {} must be real, as its side is; leave `Complex` out", self.role);
            return Err(Error::new_spanned(ty, message));
        }
        if number == Number::Open
            && self.generic.is_some_and(|parameter| parameter.bound == Bound::Linear)
        {
            let message =
                "a `Linear` type is scaled only by plain numbers; write `f64` or `f32` here";
            return Err(Error::new_spanned(element.unwrap_or(ty), message));
        }
        Ok(ScaleType { number, complex, each })
    }

    /// The element of an array of this shape, flat or nested. `None` if an alias hides it.
    fn array_element<'t>(&self, ty: &'t Type, shape: Shape) -> Result<Option<&'t Type>> {
        let Type::Array(outer) = peel(ty) else {
            return if self.is_alias(ty) { Ok(None) } else { Err(self.expected_array(ty)) };
        };
        let points = shape.points();
        let (element, fits) = match (peel(&outer.elem), shape.dims()) {
            (Type::Array(inner), &[rows, columns]) => {
                (&*inner.elem, vec![(&outer.len, vec![rows]), (&inner.len, vec![columns])])
            }
            (Type::Array(_) | Type::Reference(_), _) => return Err(self.expected_array(ty)),
            // An alias may be a whole row.
            (alias, &[rows, _]) if self.is_alias(alias) => {
                (alias, vec![(&outer.len, vec![points, rows])])
            }
            (element, _) => (element, vec![(&outer.len, vec![points])]),
        };
        for (length, allowed) in fits {
            if literal_length(length).is_some_and(|length| !allowed.contains(&length)) {
                let fault = self.element(element).ok().and_then(|(number, _)| match number {
                    Number::Known(format) => {
                        Some(Checker { spelled: Some(format), ..*self }.expected_array(length))
                    }
                    Number::Open => None,
                });
                return Err(fault.unwrap_or_else(|| self.expected_array(length)));
            }
        }
        Ok(Some(element))
    }

    /// The type of an element's reals, and whether it is complex, unless an alias hides that.
    fn element(&self, ty: &Type) -> Result<(Number, Option<bool>)> {
        let part = complex_part(ty);
        let real = part.unwrap_or(ty);
        if part.is_none() && self.is_alias(ty) {
            return Ok((Number::Open, None));
        }
        let name = last_name(real).unwrap_or_default();
        let number = match Format::from_name(&name) {
            _ if self.is_parameter(&name) || self.is_alias(real) => Number::Open,
            Some(format) => Number::Known(format),
            None if matches!(peel(real), Type::Array(_)) => {
                let message = format!(
                    "expected `{}`; a slice of arrays becomes a flat one with `as_flattened`",
                    self.element_text()
                );
                return Err(Error::new_spanned(ty, message));
            }
            None if matches!(peel(real), Type::Reference(_))
                && self.side.kept.dims().len() == 2 =>
            {
                return Err(self.expected_rows(ty));
            }
            None => {
                let message = "expected `f32`, `f64`, `u8`, `i8`, `u16`, `i16` or `i32`; for other \
                               numbers, make the function generic over `T: Linear`";
                return Err(Error::new_spanned(real, message));
            }
        };
        Ok((number, Some(part.is_some())))
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.generic.is_some_and(|parameter| parameter.name == name)
    }

    /// Whether only the compiler can tell what this type is.
    fn is_alias(&self, ty: &Type) -> bool {
        let Some(name) = last_name(ty) else { return matches!(peel(ty), Type::Macro(_)) };
        !(self.is_parameter(&name)
            || complex_part(ty).is_some()
            || is_primitive(&name)
            || is_container(&name))
    }

    fn number_text(&self) -> String {
        match (self.generic, self.spelled) {
            (Some(parameter), _) => parameter.name.to_string(),
            (None, spelled) => spelled.unwrap_or(Format::F32).to_string(),
        }
    }

    fn element_text(&self) -> String {
        element_text(self.side, &self.number_text())
    }

    fn expected_array(&self, fault: impl ToTokens) -> Error {
        let mut choices = format!("`{}`", array_text(self.side, &self.number_text()));
        if self.side.kept.dims().len() == 2 {
            choices += &format!(" or `[{}; {}]`", self.element_text(), self.side.kept.points());
        }
        Error::new_spanned(fault, format!("this transform's {} is {choices}", self.role))
    }

    fn expected_rows(&self, fault: impl ToTokens) -> Error {
        let shape = self.side.stored();
        let rows = format!("{} references to arrays of {} elements", shape.rows(), shape.columns());
        Error::new_spanned(
            fault,
            format!("as separate rows, this transform's {} is {rows}", self.role),
        )
    }
}
