//! Reads the text between a declaration's parentheses, keeping the place of each option.

use std::str::FromStr;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::Lit;

use super::suggest::{self, alternatives, names};
use super::{Error, Key, Kind, Named, Scale, Shape, Spec, Window};

/// The arguments of a `#[transform]`, parsed and validated.
pub(crate) struct Arguments {
    pub(crate) spec: Spec,
    /// The value of `crate`.
    pub(crate) runtime: Option<syn::Path>,
    places: Vec<(Key, TokenStream)>,
}

/// An error, and the tokens at fault.
pub(crate) struct Fault {
    error: Error,
    tokens: TokenStream,
}

impl Fault {
    fn new(key: Key, tokens: &[TokenTree], message: impl Into<String>) -> Self {
        Fault { error: Error::new(key, message), tokens: tokens.iter().cloned().collect() }
    }

    /// The compile error. `attribute` is blamed for what is missing altogether.
    pub(crate) fn into_syn(self, attribute: Span) -> syn::Error {
        if self.tokens.is_empty() {
            syn::Error::new(attribute, self.error)
        } else {
            syn::Error::new_spanned(self.tokens, self.error)
        }
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let tokens = text.parse().map_err(|_| {
            let message = "unbalanced brackets or stray characters; write as in `dct2, n = [8, 8]`";
            Error::new(Key::Kind, message)
        })?;
        Arguments::parse(tokens).map(|arguments| arguments.spec).map_err(|fault| fault.error)
    }
}

impl Arguments {
    pub(crate) fn parse(tokens: TokenStream) -> Result<Self, Fault> {
        let tokens = flatten(tokens);
        let mut entries = split_commas(&tokens).into_iter();
        let first = entries.next().unwrap_or_default();
        let kind = kind(first)?;
        let places = vec![(Key::Kind, first.iter().cloned().collect())];
        let mut arguments = Arguments { spec: Spec::new(kind, 0), runtime: None, places };
        for entry in entries {
            arguments.read_option(entry)?;
        }
        if arguments.place(Key::N).is_none() {
            let message = format!("the length is missing; write `{kind}, n = 8`, for instance");
            return Err(Fault::new(Key::N, first, message));
        }
        arguments.spec.validate().map_err(|error| arguments.locate(error))?;
        Ok(arguments)
    }

    /// Points an error at the option that it blames, or at the kind if that option was left out.
    pub(crate) fn locate(&self, error: Error) -> Fault {
        let tokens = self.place(error.key).or(self.place(Key::Kind)).cloned().unwrap_or_default();
        Fault { error, tokens }
    }

    fn place(&self, key: Key) -> Option<&TokenStream> {
        self.places.iter().find(|(other, _)| *other == key).map(|(_, tokens)| tokens)
    }

    fn read_option(&mut self, entry: &[TokenTree]) -> Result<(), Fault> {
        let [TokenTree::Ident(word), rest @ ..] = entry else {
            let message = "expected an option with its name, such as `n = 8` or `inverse`";
            return Err(Fault::new(Key::Kind, entry, message));
        };
        let (word, name) = (word.to_string(), &entry[..1]);
        let key = Key::from_name(&word)
            .filter(|&key| key != Key::Kind)
            .ok_or_else(|| Fault::new(Key::Kind, name, suggest::unknown_key(&word)))?;
        if self.place(key).is_some() {
            return Err(Fault::new(key, name, format!("`{key}` is given twice; remove one")));
        }
        let value = Value { key, tokens: value_of(key, entry, rest)? };
        let spec = &mut self.spec;
        match key {
            Key::Kind => {}
            Key::N => spec.shape = value.shape()?,
            Key::Inverse => spec.inverse = true,
            Key::Norm => spec.norm = value.choice()?,
            Key::Optimize => spec.optimize = value.choice()?,
            Key::Algorithm => spec.algorithm = Some(value.choice()?),
            Key::Order => spec.order = value.choice()?,
            Key::InputScale => spec.input_scale = Some(value.scale()?),
            Key::OutputScale => spec.output_scale = Some(value.scale()?),
            Key::Window => spec.window = Some(value.window()?),
            Key::Inputs => spec.inputs = Some(value.shape()?),
            Key::Outputs => spec.outputs = Some(value.shape()?),
            Key::Reproducible => spec.reproducible = true,
            Key::Crate => self.runtime = Some(value.path()?),
        }
        self.places.push((key, value.tokens.iter().cloned().collect()));
        Ok(())
    }
}

fn kind(entry: &[TokenTree]) -> Result<Kind, Fault> {
    let fault = |tokens, message: String| Fault::new(Key::Kind, tokens, message);
    match entry {
        [TokenTree::Ident(word), rest @ ..] if !rest.first().is_some_and(|t| is_punct(t, '=')) => {
            let word = word.to_string();
            // `dct-2` and `DCT-II` are three tokens each.
            let word = match rest {
                [dash, suffix] if is_punct(dash, '-') => format!("{word}-{suffix}"),
                [_, ..] => return Err(fault(&rest[..1], format!("expected `,` after `{word}`"))),
                [] => word,
            };
            Kind::from_name(&word).ok_or_else(|| fault(entry, suggest::unknown_kind(&word)))
        }
        _ => Err(fault(entry, "the kind comes first, as a bare name: `dct2, n = 8`".into())),
    }
}

/// The tokens after `key =`, or the whole entry for an option that takes no value.
fn value_of<'a>(
    key: Key,
    entry: &'a [TokenTree],
    rest: &'a [TokenTree],
) -> Result<&'a [TokenTree], Fault> {
    let example = match key {
        Key::Kind | Key::Inverse | Key::Reproducible if rest.is_empty() => return Ok(entry),
        Key::Kind | Key::Inverse | Key::Reproducible => {
            let message = format!("`{key}` takes no value; write `{key}` alone, or leave it out");
            return Err(Fault::new(key, rest, message));
        }
        Key::N | Key::Inputs | Key::Outputs => "8",
        Key::Norm => "ortho",
        Key::Optimize => "ops",
        Key::Algorithm => "split_radix",
        Key::Order => "bit_reversed",
        Key::InputScale | Key::OutputScale => "0.5",
        Key::Window => "hann",
        Key::Crate => "path::to::kronel",
    };
    match rest {
        [equals, value @ ..] if is_punct(equals, '=') && !value.is_empty() => Ok(value),
        _ => {
            Err(Fault::new(key, entry, format!("`{key}` needs a value, as in `{key} = {example}`")))
        }
    }
}

/// The value of an option, or one item of it.
#[derive(Clone, Copy)]
struct Value<'a> {
    key: Key,
    tokens: &'a [TokenTree],
}

impl Value<'_> {
    fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.key, self.tokens, message)
    }

    /// Reads each item, if the value is a list in square brackets.
    fn list<T>(self, read: impl Fn(Value) -> Result<T, Fault>) -> Result<Option<Vec<T>>, Fault> {
        match self.tokens {
            [TokenTree::Group(list)] if list.delimiter() == Delimiter::Bracket => {
                let tokens = flatten(list.stream());
                let items = split_commas(&tokens).into_iter();
                items.map(|tokens| read(Value { tokens, ..self }).map(Some)).collect()
            }
            _ => Ok(None),
        }
    }

    fn choice<T: Named>(self) -> Result<T, Fault> {
        let [TokenTree::Ident(word)] = self.tokens else {
            let choices = alternatives(&names::<T>());
            return Err(self.fault(format!("`{}` takes one bare name: {choices}", self.key)));
        };
        let word = word.to_string();
        let what = format!("`{}` value", self.key);
        T::from_name(&word).ok_or_else(|| self.fault(suggest::unknown(&what, &word, &names::<T>())))
    }

    fn shape(self) -> Result<Shape, Fault> {
        match self.list(|item| item.length())?.as_deref() {
            None => self.length().map(Shape::from),
            Some(&[length]) => Ok(length.into()),
            Some(&[rows, columns]) => Ok([rows, columns].into()),
            Some(_) => Err(self.fault(format!(
                "`{}` takes a length or `[rows, columns]`; for more axes, use `kronel::Plan`",
                self.key
            ))),
        }
    }

    fn length(self) -> Result<usize, Fault> {
        let key = self.key;
        if let [TokenTree::Literal(literal)] = self.tokens
            && let Lit::Int(integer) = Lit::new(literal.clone())
            && matches!(integer.suffix(), "" | "usize" | "u8" | "u16" | "u32" | "u64" | "i32")
        {
            // Whatever overflows is over every limit, and validation says which.
            return Ok(integer.base10_parse().unwrap_or(usize::MAX));
        }
        Err(self.fault(match self.tokens {
            [TokenTree::Ident(name)] => format!(
                "the attribute cannot see the value of `{name}`; write a number, as in `{key} = 8` \
                 (the signature may use the name)"
            ),
            _ => format!("expected a whole number, as in `{key} = 8` or `{key} = [8, 8]`"),
        }))
    }

    fn scale(self) -> Result<Scale, Fault> {
        match self.list(|item| item.number())? {
            Some(factors) => Ok(Scale::Each(factors)),
            None => self.number().map(Scale::Uniform),
        }
    }

    /// A literal, or a quotient of two, since scales are often reciprocals of a table.
    fn number(self) -> Result<f64, Fault> {
        let value = match self.tokens.iter().position(|token| is_punct(token, '/')) {
            Some(slash) => signed_literal(&self.tokens[..slash])
                .zip(signed_literal(&self.tokens[slash + 1..]))
                .map(|(numerator, denominator)| numerator / denominator),
            None => signed_literal(self.tokens),
        };
        value.filter(|value| value.is_finite()).ok_or_else(|| {
            self.fault("expected a finite number written out, such as `0.5`, `-3` or `1.0 / 16.0`")
        })
    }

    fn window(self) -> Result<Window, Fault> {
        const NAMES: [&str; 4] = ["sine", "hann", "vorbis", "kbd"];
        let expected = || self.fault("expected `sine`, `hann`, `vorbis` or `kbd(4.0)`");
        let [TokenTree::Ident(name), rest @ ..] = self.tokens else { return Err(expected()) };
        match (name.to_string().as_str(), rest) {
            ("sine", []) => Ok(Window::Sine),
            ("hann", []) => Ok(Window::Hann),
            ("vorbis", []) => Ok(Window::Vorbis),
            ("kbd", [TokenTree::Group(alpha)]) if !alpha.stream().is_empty() => {
                Value { tokens: &flatten(alpha.stream()), ..self }.number().map(Window::Kbd)
            }
            ("kbd", _) => Err(self.fault("`kbd` needs its alpha, as in `kbd(4.0)`")),
            (name, _) if NAMES.contains(&name) => Err(expected()),
            (name, _) => Err(self.fault(suggest::unknown("window", name, &NAMES))),
        }
    }

    fn path(self) -> Result<syn::Path, Fault> {
        let tokens = self.tokens.iter().cloned().collect();
        syn::parse::Parser::parse2(syn::Path::parse_mod_style, tokens)
            .map_err(|_| self.fault("expected a path without quotes, as in `crate = deps::kronel`"))
    }
}

fn signed_literal(tokens: &[TokenTree]) -> Option<f64> {
    let (sign, literal) = match tokens {
        [TokenTree::Literal(literal)] => (1.0, literal),
        [minus, TokenTree::Literal(literal)] if is_punct(minus, '-') => (-1.0, literal),
        _ => return None,
    };
    let (digits, suffix) = match Lit::new(literal.clone()) {
        Lit::Int(number) => (number.base10_parse::<f64>(), number.suffix().to_owned()),
        Lit::Float(number) => (number.base10_parse(), number.suffix().to_owned()),
        _ => return None,
    };
    digits.ok().filter(|_| matches!(&*suffix, "" | "f32" | "f64")).map(|value| sign * value)
}

pub(crate) fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// Opens the invisible groups in which `macro_rules!` passes its fragments.
pub(crate) fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => flatten(group.stream()),
        token => vec![token],
    };
    tokens.into_iter().flat_map(open).collect()
}

/// Splits at commas, allowing a trailing one. An empty entry is its comma, for errors to point at.
fn split_commas(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let entries = tokens.split_inclusive(|token| is_punct(token, ','));
    entries
        .map(|entry| match entry {
            [body @ .., last] if is_punct(last, ',') && !body.is_empty() => body,
            _ => entry,
        })
        .collect()
}
