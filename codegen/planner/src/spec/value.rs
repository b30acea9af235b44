//! Reads what follows an option's `=`.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::fault::Fault;
use super::literal::{Numeral, numeral};
use super::suggest::{self, alternatives, names};
use super::tokens::{flatten, is_punct, split_commas};
use super::{Constant, Key, Named, Scale, Shape, Window};

/// The value of an option, or one item of it.
#[derive(Clone, Copy)]
pub(super) struct OptionValue<'a> {
    pub key: Key,
    pub tokens: &'a [TokenTree],
}

impl OptionValue<'_> {
    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.key, self.tokens, message)
    }

    /// Reads each item, if the value is a list in square brackets.
    pub fn list<T>(
        self,
        read: impl Fn(OptionValue) -> Result<T, Fault>,
    ) -> Result<Option<Vec<T>>, Fault> {
        match self.tokens {
            [TokenTree::Group(list)] if list.delimiter() == Delimiter::Bracket => {
                let tokens = flatten(list.stream());
                let items = split_commas(&tokens).into_iter();
                items.map(|tokens| read(OptionValue { tokens, ..self }).map(Some)).collect()
            }
            _ => Ok(None),
        }
    }

    pub fn choice<T: Named>(self) -> Result<T, Fault> {
        let [TokenTree::Ident(word)] = self.tokens else {
            let choices = alternatives(&names::<T>());
            return Err(self.fault(format!("`{}` takes one bare name: {choices}", self.key)));
        };
        let word = word.to_string();
        let what = format!("`{}` value", self.key);
        T::from_name(&word).ok_or_else(|| self.fault(suggest::unknown(&what, &word, &names::<T>())))
    }

    pub fn shape(self) -> Result<Shape, Fault> {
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

    pub fn length(self) -> Result<usize, Fault> {
        let key = self.key;
        if let [TokenTree::Literal(literal)] = self.tokens
            && let Some(Numeral { whole: Some(length), suffix, .. }) = numeral(literal)
            && matches!(&*suffix, "" | "usize" | "u8" | "u16" | "u32" | "u64" | "i32")
        {
            // Whatever overflows is over every limit, and validation says which.
            return Ok(length);
        }
        Err(self.fault(match self.tokens {
            [TokenTree::Ident(name)] => format!(
                "the attribute cannot see the value of `{name}`; write a number, as in `{key} = 8` \
                 (the signature may use the name)"
            ),
            _ => format!("expected a whole number, as in `{key} = 8` or `{key} = [8, 8]`"),
        }))
    }

    /// The axis to transform alone, or `None` for all of a shape of this `rank`.
    pub fn only_axis(self, rank: usize) -> Result<Option<usize>, Fault> {
        let axes = self.list(|item| item.length()).ok().flatten();
        match (rank, axes.as_deref()) {
            (1, Some([0])) | (2, Some([0, 1])) => Ok(None),
            (2, Some(&[axis @ (0 | 1)])) => Ok(Some(axis)),
            (1, _) => Err(self.fault("this transform has one axis; leave `axes` out")),
            _ => Err(self.fault(
                "`axes` is `[0]` for down the columns, `[1]` for along the rows, or `[0, 1]` for both",
            )),
        }
    }

    /// The parameter that the value names, if it is a bare name and no constant.
    pub fn parameter(self) -> Option<String> {
        let [TokenTree::Ident(name)] = self.tokens else { return None };
        (name != "pi").then(|| name.to_string())
    }

    pub fn scale(self) -> Result<Scale, Fault> {
        match self.list(|item| item.constant())? {
            Some(factors) => Ok(Scale::Each(factors)),
            None => self.constant().map(Scale::Uniform),
        }
    }

    pub fn constant(self) -> Result<Constant, Fault> {
        Constant::parse(self.tokens).map_err(|message| self.fault(message))
    }

    pub fn window(self) -> Result<Window, Fault> {
        const NAMES: [&str; 4] = ["sine", "hann", "vorbis", "kbd"];
        let expected = || self.fault("expected `sine`, `hann`, `vorbis` or `kbd(4.0)`");
        let [TokenTree::Ident(name), rest @ ..] = self.tokens else { return Err(expected()) };
        match (name.to_string().as_str(), rest) {
            ("sine", []) => Ok(Window::Sine),
            ("hann", []) => Ok(Window::Hann),
            ("vorbis", []) => Ok(Window::Vorbis),
            ("kbd", [TokenTree::Group(alpha)]) if !alpha.stream().is_empty() => {
                let alpha = OptionValue { tokens: &flatten(alpha.stream()), ..self }.constant()?;
                Ok(Window::Kbd(alpha.value().to_f64()))
            }
            ("kbd", _) => Err(self.fault("`kbd` needs its alpha, as in `kbd(4.0)`")),
            (name, _) if NAMES.contains(&name) => Err(expected()),
            (name, _) => Err(self.fault(suggest::unknown("window", name, &NAMES))),
        }
    }

    /// Names with `::` between them. The front end sees to it that none is a keyword.
    pub fn path(self) -> Result<TokenStream, Fault> {
        let sign = |token: &TokenTree| match token {
            TokenTree::Ident(_) => 'a',
            _ if is_punct(token, ':') => ':',
            _ => '?',
        };
        let outline: String = self.tokens.iter().map(sign).collect();
        if outline.strip_prefix("::").unwrap_or(&outline).split("::").all(|name| name == "a") {
            Ok(self.tokens.iter().cloned().collect())
        } else {
            Err(self.fault("expected a path without quotes, as in `crate = deps::kronel`"))
        }
    }
}
