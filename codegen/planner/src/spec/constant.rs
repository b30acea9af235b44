//! Constant expressions: literals, `pi`, `sqrt(…)`, brackets and `+ - * /`.
//!
//! A literal means what it does as an `f64` in Rust. The rest is worked out in extra precision,
//! so that `sqrt(8)` cancels a norm's 1/√8 exactly, and costs no multiplication.

use std::fmt;

use proc_macro2::{Delimiter, Literal, TokenTree};

use super::literal::{Numeral, numeral};
use super::tokens::{flatten, is_punct};
use crate::real::Real;

/// The parser recurses at each bracket.
const DEEPEST: usize = 32;

const EXPECTED: &str =
    "expected a finite number written out, such as `0.5`, `1 / 16` or `sqrt(2) * pi`";

/// A finite number. It prints as text that parses to it.
#[derive(Clone, Debug)]
pub struct Constant {
    value: Real,
    /// The expression, unless a literal says the same.
    text: Option<String>,
}

impl Constant {
    /// The error is a message that says what would work.
    pub fn parse(tokens: &[TokenTree]) -> Result<Constant, String> {
        let mut text = String::new();
        let value = Parser { rest: tokens, text: &mut text, depth: 0 }.whole()?;
        Ok(Constant { value, text: (value != Real::from(value.to_f64())).then_some(text) })
    }

    pub fn value(&self) -> Real {
        self.value
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.text {
            Some(text) => f.write_str(text),
            None => write!(f, "{:?}", self.value.to_f64()),
        }
    }
}

struct Parser<'a> {
    rest: &'a [TokenTree],
    /// What has been read, evenly spaced.
    text: &'a mut String,
    depth: usize,
}

impl Parser<'_> {
    fn whole(&mut self) -> Result<Real, String> {
        let mut sum = self.product()?;
        while let Some(sign) = self.operator(['+', '-']) {
            sum = finite(sum + self.product()?.negated_if(sign == '-'))?;
        }
        if self.rest.is_empty() { Ok(sum) } else { Err(EXPECTED.into()) }
    }

    fn product(&mut self) -> Result<Real, String> {
        let mut product = self.factor()?;
        while let Some(operator) = self.operator(['*', '/']) {
            let factor = self.factor()?;
            product = finite(if operator == '*' { product * factor } else { product / factor })?;
        }
        Ok(product)
    }

    fn factor(&mut self) -> Result<Real, String> {
        let signs = self.rest.iter().take_while(|token| is_punct(token, '-')).count();
        *self.text += &"-".repeat(signs);
        let (value, rest) = match &self.rest[signs..] {
            [TokenTree::Literal(literal), rest @ ..] => {
                *self.text += &literal.to_string();
                (finite(number(literal).ok_or(EXPECTED)?.into())?, rest)
            }
            [TokenTree::Ident(name), rest @ ..] if name == "pi" => {
                *self.text += "pi";
                (Real::PI, rest)
            }
            [TokenTree::Ident(name), argument, rest @ ..] if name == "sqrt" => {
                *self.text += "sqrt";
                let square = self.bracketed(argument)?;
                if square.is_negative() {
                    return Err("`sqrt` takes a number that is not negative".into());
                }
                (finite(square.sqrt())?, rest)
            }
            [TokenTree::Ident(name), ..] => {
                return Err(format!(
                    "the attribute cannot see the value of `{name}`; \
                     write it out with numbers, `pi`, `sqrt(..)` and `+ - * /`"
                ));
            }
            [group, rest @ ..] => (self.bracketed(group)?, rest),
            [] => return Err(EXPECTED.into()),
        };
        self.rest = rest;
        Ok(value.negated_if(signs % 2 == 1))
    }

    fn bracketed(&mut self, token: &TokenTree) -> Result<Real, String> {
        let TokenTree::Group(group) = token else { return Err(EXPECTED.into()) };
        if group.delimiter() == Delimiter::Brace || group.delimiter() == Delimiter::Bracket {
            return Err(EXPECTED.into());
        }
        if self.depth == DEEPEST {
            return Err(format!("a constant has at most {DEEPEST} levels of brackets"));
        }
        self.text.push('(');
        let rest = &flatten(group.stream());
        let value = Parser { rest, text: self.text, depth: self.depth + 1 }.whole();
        self.text.push(')');
        value
    }

    fn operator(&mut self, choices: [char; 2]) -> Option<char> {
        let (first, rest) = self.rest.split_first()?;
        let found = choices.into_iter().find(|&symbol| is_punct(first, symbol))?;
        self.rest = rest;
        self.text.extend([' ', found, ' ']);
        Some(found)
    }
}

fn finite(value: Real) -> Result<Real, String> {
    if value.to_f64().is_finite() { Ok(value) } else { Err(EXPECTED.into()) }
}

fn number(literal: &Literal) -> Option<f64> {
    let Numeral { digits, suffix, .. } = numeral(literal)?;
    digits.parse().ok().filter(|_| matches!(&*suffix, "" | "f32" | "f64"))
}
