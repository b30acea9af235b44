//! The front end: from a function without a body to the function with one.
//!
//! The attribute and [`Build`](crate::Build) both come through [`Declaration`]. It reads the
//! `header`, finds its calling `form`, checks its `types`, and writes the `wrapper` that calls the
//! kernel. Everything is checked before anything is generated, and the first mistake is the only
//! one reported.

mod attribute;
mod form;
mod header;
mod template;
#[cfg(test)]
mod tests;
mod types;
mod wrapper;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::kernel::{self, Element};
use crate::spec::{Precision, parse::Arguments};
use crate::{emit, report};
use form::CallingForm;
use header::Header;
use types::Number;

pub use attribute::expand;
pub(crate) use header::split_attributes;
pub(crate) use template::{doc_comment, indented};
pub(crate) use types::{array_text, element_text};
pub(crate) use wrapper::KERNEL_LINTS;

/// A function and its `#[transform]`, known to fit each other.
pub(crate) struct Declaration {
    attribute: Span,
    arguments: Arguments,
    header: Header,
    form: CallingForm,
    number: Number,
}

/// What turns a declaration into a definition.
pub(crate) struct Expansion {
    /// Documentation and attributes, to follow the user's own.
    pub(crate) attributes: String,
    /// The block that takes the place of the semicolon.
    pub(crate) body: template::Template,
}

impl Declaration {
    /// Checks a function, given without its `#[transform]`, against that attribute's arguments.
    pub(crate) fn parse(
        attribute: Span,
        arguments: TokenStream,
        item: &[TokenTree],
    ) -> syn::Result<Self> {
        let arguments = Arguments::parse(arguments).map_err(|fault| fault.into_syn(attribute))?;
        let header = Header::parse(item, attribute)?;
        let form = CallingForm::of(&header, &arguments.spec)?;
        let number = types::check(&header, &form, &arguments.spec)?;
        Ok(Declaration { attribute, arguments, header, form, number })
    }

    /// Compiles the kernel and wraps it.
    pub(crate) fn expand(&self) -> syn::Result<Expansion> {
        let elements = match self.number {
            Number::Float(precision) => vec![Element::Float(precision)],
            Number::Alias => [Precision::F32, Precision::F64].map(Element::Float).into(),
            Number::Generic(_) => vec![Element::Generic],
        };
        let spec = &self.arguments.spec;
        let kernels = elements
            .into_iter()
            .map(|element| kernel::compile(spec, self.form.kernel(element)))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| self.arguments.locate(error).into_syn(self.attribute))?;
        let items = if self.form.is_staged() { emit::staged } else { emit::items };
        Ok(Expansion {
            attributes: wrapper::attributes(self, &report::rustdoc(spec, &kernels[0])),
            body: wrapper::body(self, kernels.iter().map(items).collect()),
        })
    }
}
