//! Turns flags into a declaration's text, so that the attribute's own parser judges them.

use kronel_codegen::spec::{
    self, Algorithm, Key, Named, Norm, Optimize, Order, Precision, Shape, Spec,
};

use crate::arguments::{Options, Transform};
use crate::failure::Failure;
use crate::sizes;

/// A declaration that lacks only its size.
pub struct Template {
    kind: String,
    options: Vec<String>,
}

impl Template {
    pub fn new(transform: &Transform) -> Result<Self, Failure> {
        let word = bare(Key::Kind, &transform.kind)?;
        // A spelling may bring options, as `ifft` does. Only the direction matters here.
        let spelling = spec::kind_spelling(&word).unwrap_or(word);
        let kind = spelling.split(',').next().unwrap_or_default().to_owned();
        let mut options = valued(&transform.options)?;
        if transform.options.inverse || spelling.ends_with(", inverse") {
            options.push(Key::Inverse.to_string());
        }
        if transform.options.reproducible {
            options.push(Key::Reproducible.to_string());
        }
        Ok(Template { kind, options })
    }

    pub fn forcing(&self, algorithm: Algorithm) -> Self {
        let options = [&self.options[..], &[format!("{} = {algorithm}", Key::Algorithm)]].concat();
        Template { kind: self.kind.clone(), options }
    }

    pub fn spec(&self, shape: Shape) -> Result<Spec, spec::Error> {
        format!("{}, n = {shape}, {}", self.kind, self.options.join(", ")).parse()
    }
}

/// The transform, for the subcommands that take one size.
pub fn spec(transform: &Transform) -> Result<Spec, Failure> {
    let template = Template::new(transform)?;
    match sizes::list(&transform.size)?[..] {
        [size] => Ok(template.spec(size.shape)?),
        _ => Err(Failure::bad_argument("only `report` takes several sizes; give one")),
    }
}

pub fn precision(text: &str) -> Result<Precision, Failure> {
    match text.trim().to_lowercase().as_str() {
        "f32" | "single" | "float" => Ok(Precision::F32),
        "f64" | "double" => Ok(Precision::F64),
        _ => Err(Failure::bad_argument(format!(
            "unknown precision `{text}`; expected `f32` or `f64`"
        ))),
    }
}

fn valued(options: &Options) -> Result<Vec<String>, Failure> {
    type Spell = fn(Key, &str) -> Result<String, Failure>;
    let shape: Spell = |_, text| Ok(sizes::shape(text)?.to_string());
    let flags: [(Key, &Option<String>, Spell); 9] = [
        (Key::Norm, &options.norm, choice::<Norm>),
        (Key::Optimize, &options.optimize, choice::<Optimize>),
        (Key::Algorithm, &options.algorithm, choice::<Algorithm>),
        (Key::Order, &options.order, choice::<Order>),
        (Key::InputScale, &options.input_scale, factors),
        (Key::OutputScale, &options.output_scale, factors),
        (Key::Window, &options.window, window),
        (Key::Inputs, &options.inputs, shape),
        (Key::Outputs, &options.outputs, shape),
    ];
    let given =
        flags.into_iter().filter_map(|(key, text, spell)| Some((key, text.as_ref()?, spell)));
    given.map(|(key, text, spell)| Ok(format!("{key} = {}", spell(key, text)?))).collect()
}

/// A name in lower case, with `_` for whatever separated its words.
fn bare(key: Key, text: &str) -> Result<String, Failure> {
    let word = text.trim().to_lowercase().replace(['-', '–', ' '], "_");
    let is_name = word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_name {
        let why = format!("expected a name for the {key}, but found `{text}`; see --help");
        return Err(Failure::bad_argument(why));
    }
    Ok(word)
}

/// An unknown name is passed on, since the parser knows what to suggest.
fn choice<T: Named>(key: Key, text: &str) -> Result<String, Failure> {
    let word = bare(key, text)?;
    let mut names = T::ALL.iter().map(|choice| choice.name());
    let known = names.find(|name| name.replace('_', "") == word.replace('_', ""));
    Ok(known.map_or(word, str::to_owned))
}

fn window(key: Key, text: &str) -> Result<String, Failure> {
    match text.split_once(['(', ':', '=']) {
        Some((name, alpha)) => {
            let alpha = number(key, alpha.trim_end().strip_suffix(')').unwrap_or(alpha))?;
            Ok(format!("{}({alpha})", bare(key, name)?))
        }
        None => bare(key, text),
    }
}

fn factors(key: Key, text: &str) -> Result<String, Failure> {
    let bracketed = text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let items = bracketed.unwrap_or(text).trim_end();
    let items = items.strip_suffix(',').unwrap_or(items).split(',');
    let numbers = items.map(|item| number(key, item)).collect::<Result<Vec<_>, _>>()?;
    Ok(match (bracketed, &numbers[..]) {
        (None, [number]) => number.clone(),
        _ => format!("[{}]", numbers.join(", ")),
    })
}

/// A number or a quotient, as a Rust literal.
fn number(key: Key, text: &str) -> Result<String, Failure> {
    let read = |digits: &str| digits.trim().parse::<f64>().ok();
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    match read(numerator).zip(read(denominator)).map(|(a, b)| a / b) {
        Some(value) if value.is_finite() => Ok(format!("{value:?}")),
        _ => Err(Failure::bad_argument(format!(
            "`{text}` in the {key} is not a finite number; write `0.5` or `1/16`, for instance"
        ))),
    }
}
