//! The front end: from a function without a body to the function with one.
//!
//! The attribute and [`Build`](crate::Build) both come through [`Declaration`]. It reads the
//! `header`, finds its calling `form`, checks its `types`, and writes the `wrapper` that calls the
//! kernel. Everything is checked before anything is generated, and the first mistake is the only
//! one reported.

mod attribute;
mod attributes;
mod checked;
mod form;
mod header;
mod syntax;
mod template;
#[cfg(test)]
mod tests;
mod types;
mod wrapper;

use crate::collecting::Collecting;
use crate::kernel::{self, Architecture};
use crate::{emit, report};

pub use attribute::{expand, expand_for};
pub(crate) use attributes::STYLE_LINTS;
pub(crate) use checked::Declaration;
pub(crate) use header::split_attributes;
pub(crate) use syntax::{array_text, element_text};
pub(crate) use template::{doc_comment, indented};

/// What turns a declaration into a definition.
pub(crate) struct Expansion {
    /// Documentation and attributes, to follow the user's own.
    pub(crate) attributes: String,
    /// The block that takes the place of the semicolon.
    pub(crate) body: template::Template,
}

impl Declaration {
    /// Compiles the kernel and wraps it.
    pub(crate) fn expand(&self, architecture: Architecture) -> syn::Result<Expansion> {
        let spec = &self.arguments.spec;
        let signatures = self.types.signatures(&self.form, spec);
        let kernels = signatures
            .iter()
            .map(|signature| kernel::compile_declared(spec, signature, architecture))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| checked::refusal(self.arguments.locate(error), self.attribute))?;
        let items = signatures
            .iter()
            .zip(&kernels)
            .map(|(&signature, kernel)| (signature, emit::items(spec, &signature, kernel)));
        Ok(Expansion {
            attributes: attributes::text(self, &report::rustdoc(spec, &kernels[0])),
            body: wrapper::body(self, items.collect_vec()),
        })
    }
}
