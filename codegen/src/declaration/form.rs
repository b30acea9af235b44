//! Tells the calling form from the outline of a signature: what is borrowed, and what is a slice.

use quote::ToTokens;
use syn::{Error, Ident, Result, Type};

use super::header::{Header, Parameter, is_unit};
use super::types::{self, first_argument, last_name, peel};
use crate::kernel::{self, Element};
use crate::spec::Spec;

pub(super) struct CallingForm {
    pub(super) input: Port,
    pub(super) output: Output,
    /// Whether lengths that do not fit give an `Err`, rather than a panic.
    pub(super) fallible: bool,
}

pub(super) enum Output {
    /// An array of this type.
    Returned(Box<Type>),
    Written(Box<Port>),
    InPlace,
}

/// A parameter that carries data.
pub(super) struct Port {
    pub(super) name: Ident,
    pub(super) layout: Layout,
    /// The type of an array, or of a slice's element.
    pub(super) ty: Type,
    /// The type as written, for errors.
    pub(super) written: Type,
    pub(super) passing: Passing,
}

#[derive(PartialEq)]
pub(super) enum Layout {
    Array,
    /// Transforms back to back in a slice.
    Batch,
    /// Rows in a slice, as far apart as this parameter says.
    Block(Ident),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Value,
    Shared,
    Mutable,
}

impl CallingForm {
    pub(super) fn of(header: &Header, spec: &Spec) -> Result<Self> {
        let usual = types::usual_signature(spec, "f32");
        let mut ports = ports(&header.parameters, spec)?.into_iter();
        let Some(input) = ports.next() else {
            return refuse(&header.name, format!("the input is missing; write `{usual}`"));
        };
        let second = ports.next();
        if let Some(extra) = ports.next() {
            return refuse(
                &extra.name,
                "a transform has one input and one output; remove this parameter",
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
        let form = CallingForm { input, output, fallible };
        form.check_pairing(spec)?;
        if fallible && form.ports().all(|port| port.layout == Layout::Array) {
            return refuse(
                &header.returns,
                "a transform of arrays cannot fail; remove the `Result`",
            );
        }
        Ok(form)
    }

    pub(super) fn ports(&self) -> impl Iterator<Item = &Port> {
        let output = if let Output::Written(port) = &self.output { Some(&**port) } else { None };
        [&self.input].into_iter().chain(output)
    }

    /// Whether the kernel must stage a side in an array of its own, there being none to borrow.
    pub(super) fn is_staged(&self) -> bool {
        matches!(self.output, Output::Returned(_))
            || self.ports().any(|port| matches!(port.layout, Layout::Block(_)))
    }

    /// The form of the kernel behind the wrapper. A generic kernel has only one.
    pub(super) fn kernel(&self, element: Element) -> kernel::Form {
        let is_float = matches!(element, Element::Float(_));
        kernel::Form {
            element,
            batch: is_float && self.input.layout == Layout::Batch,
            in_place: is_float && matches!(self.output, Output::InPlace) && !self.is_staged(),
        }
    }

    fn check_pairing(&self, spec: &Spec) -> Result<()> {
        let is_batch = self.input.layout == Layout::Batch;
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
            Output::Written(output) if is_batch != (output.layout == Layout::Batch) => refuse(
                &output.written,
                "a batch needs plain slices on both sides, and one transform needs arrays, \
                 or slices that are each followed by a stride",
            ),
            _ => Ok(()),
        }
    }
}

fn refuse<T>(tokens: impl ToTokens, message: impl Into<String>) -> Result<T> {
    Err(Error::new_spanned(tokens, message.into()))
}

/// Groups the parameters, joining each stride to the slice before it.
fn ports(parameters: &[Parameter], spec: &Spec) -> Result<Vec<Port>> {
    let mut ports: Vec<Port> = Vec::new();
    for Parameter { name, ty } in parameters {
        let type_name = last_name(ty);
        match ports.last_mut() {
            Some(slice) if slice.layout == Layout::Batch && type_name.is_some() => {
                if type_name.is_some_and(|word| word != "usize" && types::is_primitive(&word)) {
                    return refuse(ty, "a row stride is a `usize`");
                }
                if spec.shape.dims().len() == 1 {
                    let message = "a row stride needs `n = [rows, columns]`; \
                                   for strides in one dimension, use `kronel::Plan`";
                    return refuse(name, message);
                }
                slice.layout = Layout::Block(name.clone());
            }
            _ if type_name.as_deref() == Some("usize") => {
                let message =
                    "a row stride comes right after its slice: `image: &[f32], stride: usize`";
                return refuse(name, message);
            }
            _ => ports.push(port(name, ty)?),
        }
    }
    Ok(ports)
}

fn port(name: &Ident, written: &Type) -> Result<Port> {
    let (passing, target) = match peel(written) {
        Type::Reference(reference) if reference.mutability.is_some() => {
            (Passing::Mutable, &*reference.elem)
        }
        Type::Reference(reference) => (Passing::Shared, &*reference.elem),
        value => (Passing::Value, value),
    };
    let (layout, ty) = match peel(target) {
        Type::Slice(_) if passing == Passing::Value => {
            return refuse(written, "a slice must be borrowed; put `&` or `&mut` before it");
        }
        Type::Slice(slice) => (Layout::Batch, &*slice.elem),
        array => (Layout::Array, array),
    };
    Ok(Port { name: name.clone(), layout, ty: ty.clone(), written: written.clone(), passing })
}

/// The array in a return type, and whether a `Result` is around it.
fn split_result<'a>(
    returns: Option<&'a Type>,
    input: &Port,
    output: Option<&Port>,
) -> (Option<&'a Type>, bool) {
    let Some(returns) = returns else { return (None, false) };
    let Some(name) = last_name(returns) else { return (Some(returns), false) };
    if name.ends_with("Result") {
        return (first_argument(returns).filter(|ty| !is_unit(ty)), true);
    }
    // Where a slice takes the output, an alias can only stand for `Result<(), _>`.
    let last = output.unwrap_or(input);
    let is_alias = !types::is_primitive(&name) && !types::is_container(&name);
    if is_alias && last.passing == Passing::Mutable && last.layout != Layout::Array {
        return (None, true);
    }
    (Some(returns), false)
}
