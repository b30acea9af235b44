//! Reads the text between a declaration's parentheses, keeping the place of each option.

use std::path::Path;
use std::str::FromStr;

use proc_macro2::{TokenStream, TokenTree};

use super::fault::Fault;
use super::tokens::{flatten, is_punct, split_commas};
use super::value::OptionValue;
use super::{Basis, Error, Key, Kind, Named, OwnMatrix, Spec, basis, suggest};

/// The arguments of a `#[transform]`, parsed and validated.
pub struct Arguments {
    pub spec: Spec,
    /// The value of `crate`.
    pub runtime: Option<TokenStream>,
    places: Vec<(Key, TokenStream)>,
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let tokens = text.parse().map_err(|_| {
            let message = "unbalanced brackets or stray characters; write as in `dct2, n = [8, 8]`";
            Error::new(Key::Kind, message)
        })?;
        Arguments::parse(tokens, Path::new(""))
            .map(|arguments| arguments.spec)
            .map_err(|fault| fault.error)
    }
}

impl Arguments {
    /// The path of a matrix file starts at `root`.
    pub fn parse(tokens: TokenStream, root: &Path) -> Result<Self, Fault> {
        let tokens = flatten(tokens);
        let mut entries = split_commas(&tokens).into_iter();
        let first = entries.next().unwrap_or_default();
        let spec = match first {
            [TokenTree::Ident(word), rest @ ..] if word == Key::Matrix.name() => {
                let value =
                    OptionValue { key: Key::Matrix, tokens: value_of(Key::Matrix, first, rest)? };
                Spec::unscaled(Basis::Matrix(OwnMatrix::parse(value, root)?), 0)
            }
            _ => kinds(first)?,
        };
        let places = vec![(Key::Kind, first.iter().cloned().collect())];
        let mut arguments = Arguments { spec, runtime: None, places };
        for entry in entries {
            arguments.read_option(entry)?;
        }
        if arguments.place(Key::N).is_none() {
            let kind = &arguments.spec.kind;
            let Basis::Matrix(matrix) = kind else {
                let message = format!("the length is missing; write `{kind}, n = 8`, for instance");
                return Err(Fault::new(Key::N, first, message));
            };
            arguments.spec.shape = matrix.entries.columns().into();
        }
        arguments.read_axes()?;
        arguments.spec.validate().map_err(|error| arguments.locate(error))?;
        if arguments.place(Key::Norm).is_none() && arguments.spec.default_norm().is_none() {
            let message =
                "these kinds are scaled differently by default; add `norm = ortho` or another";
            return Err(arguments.locate(Error::new(Key::Norm, message)));
        }
        Ok(arguments)
    }

    /// Points an error at the option that it blames, or at the kind if that option was left out.
    pub fn locate(&self, error: Error) -> Fault {
        let tokens = self.place(error.key()).or(self.place(Key::Kind)).cloned().unwrap_or_default();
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
        if let Some(error) = basis::refusal(key).filter(|_| self.spec.is_matrix()) {
            return Err(Fault { error, tokens: name.iter().cloned().collect() });
        }
        let value = OptionValue { key, tokens: value_of(key, entry, rest)? };
        let spec = &mut self.spec;
        match key {
            Key::Kind | Key::Axes => {}
            Key::Matrix => {
                let message =
                    "a declaration has one kind or one `matrix`, and it comes first; remove one";
                return Err(Fault::new(key, name, message));
            }
            Key::Transposed => match &mut spec.kind {
                Basis::Matrix(matrix) => matrix.transpose(),
                Basis::Named(_) => {
                    return Err(
                        value.fault("`transposed` is for a `matrix`; for a kind, write `inverse`")
                    );
                }
            },
            Key::N => spec.shape = value.shape()?,
            Key::Inverse => spec.inverse = true,
            Key::Norm => spec.norm = value.choice()?,
            Key::Optimize => spec.optimize = value.choice()?,
            Key::Algorithm => spec.algorithm = Some(value.choice()?),
            Key::Order => spec.order = value.choice()?,
            Key::InputScale => match value.parameter() {
                Some(name) => spec.ends.input_parameter = Some(name),
                None => spec.input_scale = Some(value.scale()?),
            },
            Key::OutputScale => match value.parameter() {
                Some(name) => spec.ends.output_parameter = Some(name),
                None => spec.output_scale = Some(value.scale()?),
            },
            Key::InputOffset => spec.ends.input_offset = Some(value.constant()?),
            Key::OutputOffset => spec.ends.output_offset = Some(value.constant()?),
            Key::Accumulate => spec.ends.accumulate = true,
            Key::Spectrum => spec.ends.spectrum = Some(value.choice()?),
            Key::Arithmetic => spec.arithmetic = Some(value.choice()?),
            Key::Shift => spec.shift = Some(value.shifts()?),
            Key::InputBits => spec.input_bits = Some(value.input_bits()?),
            Key::InputLayout => spec.input_layout = value.choice()?,
            Key::OutputLayout => spec.output_layout = value.choice()?,
            Key::Window => spec.window = Some(value.window()?),
            Key::Inputs => spec.inputs = Some(value.shape()?),
            Key::Outputs => spec.outputs = Some(value.shape()?),
            Key::Reproducible => spec.reproducible = true,
            Key::Crate => self.runtime = Some(value.path()?),
        }
        self.places.push((key, value.tokens.iter().cloned().collect()));
        Ok(())
    }

    /// What `axes` may say depends on `n`, which may come after it.
    fn read_axes(&mut self) -> Result<(), Fault> {
        if let Some(tokens) = self.place(Key::Axes) {
            let value = OptionValue { key: Key::Axes, tokens: &flatten(tokens.clone()) };
            self.spec.only_axis = value.only_axis(self.spec.shape.dims().len())?;
        }
        Ok(())
    }
}

/// The plain transform of one kind, or of one for each axis.
fn kinds(entry: &[TokenTree]) -> Result<Spec, Fault> {
    let value = OptionValue { key: Key::Kind, tokens: entry };
    match value.list(|item| kind(item.tokens))?.as_deref() {
        None => Ok(Spec::new(kind(entry)?, 0)),
        Some(&[down, along]) => {
            Ok(Spec { column_kind: (down != along).then_some(down), ..Spec::new(along, 0) })
        }
        Some(_) => Err(value.fault("write one kind, or one for each of two axes: `[dst4, dct2]`")),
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
        Key::Kind | Key::Inverse | Key::Reproducible | Key::Accumulate | Key::Transposed
            if rest.is_empty() =>
        {
            return Ok(entry);
        }
        Key::Kind | Key::Inverse | Key::Reproducible | Key::Accumulate | Key::Transposed => {
            let message = format!("`{key}` takes no value; write `{key}` alone, or leave it out");
            return Err(Fault::new(key, rest, message));
        }
        Key::N | Key::Inputs | Key::Outputs => "8",
        Key::Norm => "ortho",
        Key::Optimize => "ops",
        Key::Algorithm => "split_radix",
        Key::Order => "bit_reversed",
        Key::InputScale | Key::OutputScale => "0.5",
        Key::InputOffset | Key::OutputOffset => "128",
        Key::Spectrum => "power",
        Key::Arithmetic => "f64",
        Key::InputLayout | Key::OutputLayout => "column_major",
        Key::Axes => "[0]",
        Key::Shift => "7",
        Key::InputBits => "9",
        Key::Matrix => "[[1, 1], [1, -1]]",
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
