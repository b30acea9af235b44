//! Tells the calling form from the outline of a signature: what is borrowed, and what is a slice.

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Error, Expr, Ident, Result, Type};

use super::header::{FnParameter, Header, is_unit};
use super::syntax::{self, array_text, complex_part, first_argument, last_name, peel, spelling};
use crate::collecting::Collecting;
use crate::kernel::{self, Element};
use crate::spec::{Key, Spec, Storage};

pub(super) struct CallingForm {
    pub(super) input: DataParameter,
    pub(super) output: Output,
    /// The scales of the input and the output, if they are passed at run time.
    pub(super) scales: [Option<ScaleParameter>; 2],
    /// Whether lengths that do not fit give an `Err`, rather than a panic.
    pub(super) fallible: bool,
}

pub(super) enum Output {
    /// An array of this type.
    Returned(Box<Type>),
    Written(Box<DataParameter>),
    InPlace,
}

/// A parameter that carries data.
pub(super) struct DataParameter {
    pub(super) name: Ident,
    pub(super) outline: Outline,
    /// The type of an array, of a slice's element, or of a separate row.
    pub(super) ty: Type,
    /// The type as written, for errors.
    pub(super) written: Type,
    pub(super) passing: Passing,
}

pub(super) struct ScaleParameter {
    pub(super) name: Ident,
    /// The type of a number or an array.
    pub(super) ty: Type,
    pub(super) passing: Passing,
}

pub(super) enum Outline {
    Array,
    /// Transforms back to back in a slice.
    Batch,
    /// Rows in a slice, as far apart as this parameter says.
    Strided(Ident),
    /// This many rows, each borrowed alone.
    Separate(Box<Expr>),
}

impl DataParameter {
    pub(super) fn is_batch(&self) -> bool {
        matches!(self.outline, Outline::Batch)
    }

    /// Whether its length is known only at run time.
    pub(super) fn is_slice(&self) -> bool {
        matches!(self.outline, Outline::Batch | Outline::Strided(_))
    }

    fn storage(&self) -> Storage {
        match self.outline {
            Outline::Array | Outline::Batch => Storage::Array,
            Outline::Strided(_) => Storage::Strided,
            Outline::Separate(_) => Storage::Separate,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Value,
    Shared,
    Mutable,
}

impl CallingForm {
    pub(super) fn of(header: &Header, spec: &Spec) -> Result<Self> {
        let [x, y] = [spec.input(), spec.output()].map(|side| array_text(side, "f32"));
        let usual = format!("(x: &{x}) -> {y}");
        let named = [&spec.ends.input_parameter, &spec.ends.output_parameter];
        let [input_scale, output_scale] =
            named.map(|name| name.as_ref().and_then(|name| header.parameter(name)));
        let is_data = |parameter: &&FnParameter| {
            [input_scale, output_scale].iter().flatten().all(|scale| scale.name != parameter.name)
        };
        let scales = [input_scale.map(scale).transpose()?, output_scale.map(scale).transpose()?];
        let mut ports = ports(header.parameters.iter().filter(is_data), spec)?.into_iter();
        let Some(input) = ports.next() else {
            return refuse(&header.name, format!("the input is missing; write `{usual}`"));
        };
        let second = ports.next();
        if let Some(extra) = ports.next() {
            return refuse(
                &extra.name,
                "a transform has one input and one output; remove this parameter, \
                 or name it in `input_scale` or `output_scale`",
            );
        }
        let (returned, fallible) = split_result(header.returns.as_ref(), &input, second.as_ref());
        let output = match (second, returned) {
            (Some(output), _) if output.passing != Passing::Mutable => {
                return refuse(
                    &output.written,
                    "the second parameter is the output; borrow it with `&mut`",
                );
            }
            (Some(output), Some(returned)) => {
                let message =
                    format!("the output goes to `{}`; remove this return type", output.name);
                return refuse(returned, message);
            }
            (Some(output), None) => Output::Written(Box::new(output)),
            (None, Some(returned)) => Output::Returned(Box::new(returned.clone())),
            (None, None) if input.passing == Passing::Mutable => Output::InPlace,
            (None, None) => {
                let message = format!(
                    "the output is missing; return it as in `{usual}`, \
                     or add a `&mut` parameter for it"
                );
                return refuse(&header.name, message);
            }
        };
        let form = CallingForm { input, output, scales, fallible };
        form.check_pairing(spec)?;
        if fallible && !form.ports().any(DataParameter::is_slice) {
            return refuse(
                &header.returns,
                "a transform of arrays cannot fail; remove the `Result`",
            );
        }
        Ok(form)
    }

    pub(super) fn ports(&self) -> impl Iterator<Item = &DataParameter> {
        let output = if let Output::Written(port) = &self.output { Some(&**port) } else { None };
        [&self.input].into_iter().chain(output)
    }

    /// Where the input and the output are.
    pub(super) fn storages(&self) -> [Storage; 2] {
        let output = match &self.output {
            Output::Returned(_) => Storage::Returned,
            Output::Written(data) => data.storage(),
            Output::InPlace => self.input.storage(),
        };
        [self.input.storage(), output]
    }

    pub(super) fn kernel(&self, element: Element) -> kernel::Form {
        let (batch, in_place) = (self.input.is_batch(), matches!(self.output, Output::InPlace));
        kernel::Form { element, batch, in_place }
    }

    /// The types that the data shows to be real: the parts of a `Complex`, and a real side's elements.
    pub(super) fn real_spellings(&self, spec: &Spec) -> Vec<String> {
        let output = match &self.output {
            Output::Returned(ty) => &**ty,
            Output::Written(data) => &data.ty,
            Output::InPlace => &self.input.ty,
        };
        let real = |(mut ty, is_complex): (&Type, bool)| {
            while let Type::Array(array) = peel(ty) {
                ty = &array.elem;
            }
            if is_complex { complex_part(ty) } else { Some(ty) }.map(spelling)
        };
        let sides = [(&self.input.ty, spec.input().complex), (output, spec.output().complex)];
        sides.into_iter().filter_map(real).collect_vec()
    }

    fn check_pairing(&self, spec: &Spec) -> Result<()> {
        let is_batch = self.input.is_batch();
        match &self.output {
            Output::InPlace => match spec.in_place_obstacle() {
                Some(why) => refuse(
                    &self.input.written,
                    format!("{why}; take `&` here, and add a `&mut` output"),
                ),
                None => Ok(()),
            },
            _ if self.input.passing == Passing::Mutable => refuse(
                &self.input.written,
                "an input is only read, so borrow it with `&`; to transform in place, remove the output",
            ),
            Output::Returned(ty) if is_batch => {
                refuse(ty, "a batch cannot be returned; add a `&mut [..]` parameter for the output")
            }
            Output::Returned(ty) if spec.ends.accumulate => refuse(
                ty,
                "`accumulate` adds to an output that is passed in; take this as a `&mut` parameter",
            ),
            Output::Written(output) if is_batch != output.is_batch() => refuse(
                &output.written,
                "a batch needs plain slices on both sides, and one transform needs arrays, \
                 or slices that are each followed by a stride",
            ),
            _ => Ok(()),
        }
    }
}

/// The option that names a scale which is no parameter, and the message for it.
pub(super) fn missing_scale(header: &Header, spec: &Spec) -> Option<(Key, String)> {
    let ends = &spec.ends;
    let named =
        [(Key::InputScale, &ends.input_parameter), (Key::OutputScale, &ends.output_parameter)];
    named.into_iter().find_map(|(key, name)| {
        let name = name.as_ref().filter(|name| header.parameter(name).is_none())?;
        let message = format!(
            "there is no parameter `{name}`; add one, as in `{name}: f32`, \
             or write the number out, since the attribute cannot see a constant's value"
        );
        Some((key, message))
    })
}

impl Header {
    fn parameter(&self, name: &str) -> Option<&FnParameter> {
        self.parameters
            .iter()
            .find(|parameter| parameter.name.unraw() == name.trim_start_matches("r#"))
    }
}

fn scale(FnParameter { name, ty: written }: &FnParameter) -> Result<ScaleParameter> {
    match passed(written) {
        (Passing::Mutable, _) => refuse(written, "a scale is only read, so borrow it with `&`"),
        (_, ty) if matches!(peel(ty), Type::Slice(_)) => refuse(
            written,
            "a scale is one number, or an array with one for each element, as in `&[f32; 8]`",
        ),
        (passing, ty) => Ok(ScaleParameter { name: name.clone(), ty: ty.clone(), passing }),
    }
}

fn refuse<T>(tokens: impl ToTokens, message: impl Into<String>) -> Result<T> {
    Err(Error::new_spanned(tokens, message.into()))
}

/// Groups the parameters, joining each stride to the slice before it.
fn ports<'a>(
    parameters: impl Iterator<Item = &'a FnParameter>,
    spec: &Spec,
) -> Result<Vec<DataParameter>> {
    let mut ports: Vec<DataParameter> = Vec::new();
    for FnParameter { name, ty } in parameters {
        let type_name = last_name(ty);
        match ports.last_mut() {
            Some(slice) if slice.is_batch() && type_name.is_some() => {
                if type_name.is_some_and(|word| word != "usize" && syntax::is_primitive(&word)) {
                    return refuse(ty, "a row stride is a `usize`");
                }
                if spec.shape.dims().len() == 1 {
                    let message = "a row stride needs `n = [rows, columns]`; \
                                   for strides in one dimension, use `kronel::Plan`";
                    return refuse(name, message);
                }
                slice.outline = Outline::Strided(name.clone());
            }
            _ if type_name.as_deref() == Some("usize") => {
                let message =
                    "a row stride comes right after its slice: `image: &[f32], stride: usize`";
                return refuse(name, message);
            }
            _ => ports.push(port(name, ty, spec)?),
        }
    }
    Ok(ports)
}

/// How a value is passed, and its type behind any reference.
fn passed(written: &Type) -> (Passing, &Type) {
    match peel(written) {
        Type::Reference(reference) if reference.mutability.is_some() => {
            (Passing::Mutable, &*reference.elem)
        }
        Type::Reference(reference) => (Passing::Shared, &*reference.elem),
        value => (Passing::Value, value),
    }
}

fn port(name: &Ident, written: &Type, spec: &Spec) -> Result<DataParameter> {
    let (passing, target) = passed(written);
    let (outline, ty) = match peel(target) {
        Type::Array(rows) if passed(&rows.elem).0 != Passing::Value => {
            let (each, row) = passed(&rows.elem);
            if spec.shape.dims().len() == 1 {
                return refuse(
                    written,
                    "separate rows need `n = [rows, columns]`; for one axis, pass a plain array",
                );
            }
            if passing == Passing::Mutable && each != Passing::Mutable {
                return refuse(&rows.elem, "these rows are written, so borrow each with `&mut`");
            }
            (Outline::Separate(Box::new(rows.len.clone())), row)
        }
        Type::Slice(_) if passing == Passing::Value => {
            return refuse(written, "a slice must be borrowed; put `&` or `&mut` before it");
        }
        Type::Slice(slice) => (Outline::Batch, &*slice.elem),
        array => (Outline::Array, array),
    };
    Ok(DataParameter {
        name: name.clone(),
        outline,
        ty: ty.clone(),
        written: written.clone(),
        passing,
    })
}

/// The array in a return type, and whether a `Result` is around it.
fn split_result<'a>(
    returns: Option<&'a Type>,
    input: &DataParameter,
    output: Option<&DataParameter>,
) -> (Option<&'a Type>, bool) {
    let Some(returns) = returns else { return (None, false) };
    let Some(name) = last_name(returns) else { return (Some(returns), false) };
    if name.ends_with("Result") {
        return (first_argument(returns).filter(|ty| !is_unit(ty)), true);
    }
    // Where a slice takes the output, an alias can only stand for `Result<(), _>`.
    let last = output.unwrap_or(input);
    let is_alias = !syntax::is_primitive(&name) && !syntax::is_container(&name);
    if is_alias && last.passing == Passing::Mutable && last.is_slice() {
        return (None, true);
    }
    (Some(returns), false)
}
