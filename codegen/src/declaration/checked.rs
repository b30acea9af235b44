//! A declaration that has been read, and found free of mistakes.

use std::path::Path;

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::Parser;

use super::form::{self, CallingForm};
use super::header::Header;
use super::types::Types;
use crate::spec::{Error, Fault, parse::Arguments};

/// A function and its `#[transform]`, known to fit each other.
pub(crate) struct Declaration {
    pub(super) attribute: Span,
    pub(super) arguments: Arguments,
    pub(super) header: Header,
    pub(super) form: CallingForm,
    pub(super) types: Types,
}

impl Declaration {
    /// Checks a function, given without its `#[transform]`, against that attribute's arguments.
    /// The path of a matrix file starts at `root`.
    pub(crate) fn parse(
        attribute: Span,
        arguments: TokenStream,
        item: &[TokenTree],
        root: &Path,
    ) -> syn::Result<Self> {
        let arguments =
            Arguments::parse(arguments, root).map_err(|fault| refusal(fault, attribute))?;
        if let Some(path) = &arguments.runtime {
            syn::Path::parse_mod_style.parse2(path.clone())?;
        }
        let header = Header::parse(item, attribute)?;
        if let Some((key, message)) = form::missing_scale(&header, &arguments.spec) {
            return Err(refusal(arguments.locate(Error::new(key, message)), attribute));
        }
        let form = CallingForm::of(&header, &arguments.spec)?;
        let types = Types::of(&header, &form, &arguments.spec)?;
        Ok(Declaration { attribute, arguments, header, form, types })
    }

    /// The file that its matrix was read from, whose changes must rebuild it.
    pub(crate) fn file(&self) -> Option<&Path> {
        self.arguments.spec.matrix()?.file.as_deref()
    }
}

/// The compile error. `attribute` is blamed for what is missing altogether.
pub(super) fn refusal(Fault { error, tokens }: Fault, attribute: Span) -> syn::Error {
    if tokens.is_empty() {
        syn::Error::new(attribute, error)
    } else {
        syn::Error::new_spanned(tokens, error)
    }
}
