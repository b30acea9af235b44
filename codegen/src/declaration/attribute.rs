//! The attribute's way through the front end, from tokens to tokens.

use std::panic::{AssertUnwindSafe, catch_unwind};

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use super::template::Lexer;
use super::{Declaration, split_attributes};
use crate::spec::parse::{flatten, is_punct};

/// Expands `#[transform(arguments)] item` to a function, or to one error and a stub.
///
/// `lex` is the compiler's own lexer, since `proc_macro2` reads each kernel twice, unoptimized.
pub fn expand(arguments: TokenStream, item: TokenStream, lex: Lexer) -> TokenStream {
    let item = flatten(item);
    let attempt = catch_unwind(AssertUnwindSafe(|| define(arguments, &item, lex)));
    let outcome = attempt.unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        let message =
            format!("a bug in kronel stopped this declaration; please report it: {cause}");
        Err(syn::Error::new(Span::call_site(), message))
    });
    outcome.unwrap_or_else(|error| {
        let (error, stub) = (error.into_compile_error(), stub(&item));
        quote!(#error #stub)
    })
}

fn define(arguments: TokenStream, item: &[TokenTree], lex: Lexer) -> syn::Result<TokenStream> {
    let expansion = Declaration::parse(Span::call_site(), arguments, item)?.expand()?;
    let (theirs, signature) = split_attributes(&item[..item.len() - 1]);
    let (ours, body) = (lex(&expansion.attributes), expansion.body.to_tokens(lex));
    Ok(quote!(#(#theirs)* #ours #(#signature)* #body))
}

/// The item as written, with a body if it lacks one, so that its callers report nothing more.
fn stub(item: &[TokenTree]) -> TokenStream {
    let is_function = item.windows(2).any(
        |pair| matches!(pair, [TokenTree::Ident(keyword), TokenTree::Ident(_)] if keyword == "fn"),
    );
    match item {
        [header @ .., end] if is_function && is_punct(end, ';') => {
            quote!(#[allow(unused, missing_docs)] #(#header)* { loop {} })
        }
        _ if is_function => quote!(#[allow(unused)] #(#item)*),
        _ => quote!(#(#item)*),
    }
}
