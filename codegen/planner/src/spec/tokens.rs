//! Small helpers for reading tokens, shared by the options and the signature.

use crate::collecting::Collecting;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

pub fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// Opens the invisible groups in which `macro_rules!` passes its fragments.
pub fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => flatten(group.stream()),
        token => vec![token],
    };
    tokens.into_iter().flat_map(open).collect_vec()
}

/// Splits at commas, allowing a trailing one. An empty entry is its comma, for errors to point at.
pub(super) fn split_commas(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let entries = tokens.split_inclusive(|token| is_punct(token, ','));
    entries
        .map(|entry| match entry {
            [body @ .., last] if is_punct(last, ',') && !body.is_empty() => body,
            _ => entry,
        })
        .collect_vec()
}
