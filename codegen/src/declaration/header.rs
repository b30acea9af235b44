//! Reads a function's attributes and signature, and refuses what no transform can be.
//!
//! `syn` parses whole functions only with its `full` feature, which would add seconds to every
//! user's build. A signature needs only its types and generics.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{
    Error, GenericParam, Generics, Ident, Result, ReturnType, Token, Type, TypeParam,
    TypeParamBound, Visibility, WherePredicate, token,
};

use crate::collecting::Collecting;
use crate::spec::tokens::{flatten, is_punct};

/// `syn` recurses at each bracket and operator, so a bound on those is a bound on the stack.
const MAX_NESTING: usize = 56;

const NOT_A_FUNCTION: &str = "`#[transform]` goes on a function without a body, \
                              such as `fn dct8(x: &[f32; 8]) -> [f32; 8];`";

pub(super) struct Header {
    /// The words in the user's attributes that name attributes, such as `inline`.
    attributes: Vec<String>,
    pub(super) visibility: Visibility,
    pub(super) has_abi: bool,
    pub(super) name: Ident,
    pub(super) generic: Option<TypeParameter>,
    pub(super) parameters: Vec<FnParameter>,
    pub(super) returns: Option<Type>,
}

pub(super) struct FnParameter {
    pub(super) name: Ident,
    pub(super) ty: Type,
}

#[derive(Clone, PartialEq)]
pub(super) struct TypeParameter {
    pub(super) name: Ident,
    pub(super) bound: Bound,
}

/// What the names of a type parameter's bounds say of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bound {
    /// `Linear`, or a trait that is taken to imply it.
    Linear,
    /// `kronel::Real`.
    Real,
    /// A trait named `Real`: kronel's, or the user's own extension of `Linear`.
    NamedReal,
}

/// Splits an item into its outer attributes, of two tokens each, and the rest.
pub(crate) fn split_attributes(item: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let is_attribute = |pair: &&[TokenTree]| {
        matches!(pair, [hash, TokenTree::Group(group)]
            if is_punct(hash, '#') && group.delimiter() == Delimiter::Bracket)
    };
    item.split_at(2 * item.chunks(2).take_while(is_attribute).count())
}

impl Header {
    pub(super) fn parse(item: &[TokenTree], attribute: Span) -> Result<Self> {
        let (attributes, rest) = split_attributes(item);
        let signature = match rest {
            _ if !rest
                .iter()
                .any(|token| matches!(token, TokenTree::Ident(word) if word == "fn")) =>
            {
                return Err(Error::new(attribute, NOT_A_FUNCTION));
            }
            [signature @ .., end] if is_punct(end, ';') => signature,
            [.., TokenTree::Group(body)] if body.delimiter() == Delimiter::Brace => {
                let message = "`#[transform]` writes the body; replace this one with `;`";
                return Err(Error::new(body.span(), message));
            }
            _ => {
                let end = rest.last().map_or(attribute, TokenTree::span);
                return Err(Error::new(end, "expected `;` after this"));
            }
        };
        if is_too_long(signature) {
            return Err(Error::new(attribute, "this signature is too long; use type aliases"));
        }
        let attributes = attribute_names(attributes);
        let parser = |input: ParseStream| Header::parse_signature(input, attributes, attribute);
        // With the semicolon, a signature that ends early has a token for its error.
        parser.parse2(rest.iter().cloned().collect())
    }

    pub(super) fn has_attribute(&self, name: &str) -> bool {
        self.attributes.iter().any(|word| word == name)
    }

    fn parse_signature(
        input: ParseStream,
        attributes: Vec<String>,
        attribute: Span,
    ) -> Result<Self> {
        let visibility = input.parse()?;
        for (present, why) in [
            (input.peek(Token![const]), "picks its instruction set at run time; remove `const`"),
            (input.peek(Token![async]), "never waits; remove `async`"),
            (input.peek(Token![unsafe]), "is safe to call; remove `unsafe`"),
        ] {
            if present && (input.peek2(Token![fn]) || !input.peek2(Ident)) {
                return Err(input.error(format!("a transform {why}")));
            }
        }
        let has_abi = input.parse::<Option<syn::Abi>>()?.is_some();
        input.parse::<Token![fn]>().map_err(|_| Error::new(attribute, NOT_A_FUNCTION))?;
        let name = input.parse()?;
        let mut generics: Generics = input.parse()?;
        let list;
        syn::parenthesized!(list in input);
        let parameters = list.parse_terminated(parameter, Token![,])?.into_iter().collect_vec();
        let returns = match input.parse()? {
            ReturnType::Type(_, ty) if !is_unit(&ty) => Some(*ty),
            _ => None,
        };
        generics.where_clause = input.parse()?;
        input.parse::<Token![;]>()?;
        let generic = type_parameter(&generics)?;
        Ok(Header { attributes, visibility, has_abi, name, generic, parameters, returns })
    }
}

fn parameter(input: ParseStream) -> Result<FnParameter> {
    if !(input.peek(Ident) && input.peek2(Token![:])) {
        let takes_self =
            [input.peek(Token![self]), input.peek2(Token![self]), input.peek3(Token![self])];
        return Err(input.error(if takes_self.contains(&true) {
            "a transform takes no `self`; remove it, and call the function as `Self::name(..)`"
        } else if input.peek(token::Pound) {
            "a transform's parameters take no attributes; remove this one"
        } else {
            "expected a plain name and a type, as in `x: &[f32; 8]`"
        }));
    }
    let name = input.parse()?;
    input.parse::<Token![:]>()?;
    Ok(FnParameter { name, ty: input.parse()? })
}

fn type_parameter(generics: &Generics) -> Result<Option<TypeParameter>> {
    let mut found = None;
    for parameter in &generics.params {
        let message = match parameter {
            GenericParam::Lifetime(_) => continue,
            GenericParam::Const(_) => {
                "a kernel is compiled for one length; remove this parameter, \
                 or use `kronel::Plan` for lengths that vary"
                    .to_owned()
            }
            GenericParam::Type(_) if found.is_some() => {
                "a transform has at most one type parameter, `T: Linear`; remove this one"
                    .to_owned()
            }
            GenericParam::Type(ty) if ty.bounds.is_empty() && generics.where_clause.is_none() => {
                format!("this parameter needs a bound: `{}: kronel::Linear`", ty.ident)
            }
            GenericParam::Type(ty) => {
                found = Some(TypeParameter { name: ty.ident.clone(), bound: bound(ty, generics) });
                continue;
            }
        };
        return Err(Error::new_spanned(parameter, message));
    }
    Ok(found)
}

fn bound(parameter: &TypeParam, generics: &Generics) -> Bound {
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let later = predicates.filter_map(|predicate| match predicate {
        WherePredicate::Type(predicate) => Some(&predicate.bounds),
        _ => None,
    });
    let paths = later.chain([&parameter.bounds]).flatten().filter_map(|bound| match bound {
        TypeParamBound::Trait(bound) => Some(&bound.path.segments),
        _ => None,
    });
    let paths: Vec<String> = paths
        .map(|path| path.iter().map(|part| format!("::{}", part.ident)).collect())
        .collect_vec();
    let has = |ending: &str| paths.iter().any(|path| path.ends_with(ending));
    match (has("::Linear"), has("::kronel::Real"), has("::Real")) {
        (false, true, _) => Bound::Real,
        (false, false, true) => Bound::NamedReal,
        _ => Bound::Linear,
    }
}

pub(super) fn is_unit(ty: &Type) -> bool {
    matches!(ty, Type::Tuple(tuple) if tuple.elems.is_empty())
}

fn is_too_long(signature: &[TokenTree]) -> bool {
    let mut pending: Vec<TokenStream> = vec![signature.iter().cloned().collect()];
    let mut count = 0;
    while let Some(stream) = pending.pop() {
        for token in stream {
            count += match &token {
                // Generic arguments take the most stack.
                _ if is_punct(&token, '<') => 4,
                TokenTree::Punct(punct) => usize::from(!":,;>'".contains(punct.as_char())),
                TokenTree::Group(_) => 2,
                _ => 0,
            };
            if count > MAX_NESTING {
                return true;
            }
            if let TokenTree::Group(group) = token {
                pending.push(group.stream());
            }
        }
    }
    false
}

/// The first word of each attribute, and those inside `unsafe(..)` and `cfg_attr(..)`.
fn attribute_names(attributes: &[TokenTree]) -> Vec<String> {
    let mut names = Vec::new();
    for token in attributes {
        let TokenTree::Group(group) = token else { continue };
        match &flatten(group.stream())[..] {
            [TokenTree::Ident(word), TokenTree::Group(inner)]
                if word == "unsafe" || word == "cfg_attr" =>
            {
                names.extend(inner.stream().into_iter().filter_map(|token| match token {
                    TokenTree::Ident(word) => Some(word.to_string()),
                    _ => None,
                }));
            }
            [TokenTree::Ident(word), ..] => names.push(word.to_string()),
            _ => {}
        }
    }
    names
}
