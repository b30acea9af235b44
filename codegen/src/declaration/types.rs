//! Checks as much of a signature's types as is spelled out, and finds the precision.
//!
//! What hides behind an alias or a named constant is checked by the compiler, through the
//! runtime's views. The check here exists because it can say exactly what to write.

use syn::{Error, Expr, GenericArgument, Ident, Lit, PathArguments, Result, Type};

use super::form::{CallingForm, Layout, Output};
use super::header::Header;
use crate::spec::{Named, Precision, Side, Spec};

/// The type of a transform's reals.
#[derive(Clone, PartialEq)]
pub(super) enum Number {
    Float(Precision),
    /// One of the floats, under a name that only the compiler can resolve.
    Alias,
    /// The function's type parameter.
    Generic(Ident),
}

pub(super) fn check(header: &Header, form: &CallingForm, spec: &Spec) -> Result<Number> {
    let number = header.generic.clone().map_or(Number::Alias, Number::Generic);
    let mut checker = Checker { number, side: spec.input(), role: "input" };
    checker.data(&form.input.ty, &form.input.layout)?;
    (checker.side, checker.role) = (spec.output(), "output");
    match &form.output {
        Output::Returned(ty) => checker.data(ty, &Layout::Array)?,
        Output::Written(port) => checker.data(&port.ty, &port.layout)?,
        Output::InPlace => {}
    }
    Ok(checker.number)
}

struct Checker {
    /// What the types so far have shown.
    number: Number,
    side: Side,
    role: &'static str,
}

impl Checker {
    fn data(&mut self, ty: &Type, layout: &Layout) -> Result<()> {
        if *layout != Layout::Array {
            return self.element(ty);
        }
        let Type::Array(outer) = peel(ty) else {
            return if self.is_alias(ty) { Ok(()) } else { Err(self.expected_array(ty)) };
        };
        let (dims, points) = (self.side.kept.dims().to_vec(), self.side.kept.points());
        let (element, fits) = match (peel(&outer.elem), &dims[..]) {
            (Type::Array(inner), &[rows, columns]) => {
                (&*inner.elem, vec![(&outer.len, vec![rows]), (&inner.len, vec![columns])])
            }
            (Type::Array(_), _) => return Err(self.expected_array(ty)),
            // An alias may be a whole row.
            (alias, &[rows, _]) if self.is_alias(alias) => {
                (alias, vec![(&outer.len, vec![points, rows])])
            }
            (element, _) => (element, vec![(&outer.len, vec![points])]),
        };
        self.element(element)?;
        for (length, allowed) in fits {
            if literal_length(length).is_some_and(|length| !allowed.contains(&length)) {
                return Err(self.expected_array(length));
            }
        }
        Ok(())
    }

    fn element(&mut self, ty: &Type) -> Result<()> {
        let complex_part =
            first_argument(ty).filter(|_| last_name(ty).as_deref() == Some("Complex"));
        let real = complex_part.unwrap_or(ty);
        if complex_part.is_none() && self.is_alias(ty) {
            return Ok(());
        }
        let expected = element_text(self.side, &self.number_text());
        let name = last_name(real).unwrap_or_default();
        match (Precision::from_name(&name), &self.number) {
            (Some(precision), Number::Alias) => self.number = Number::Float(precision),
            (Some(precision), Number::Float(earlier)) if precision == *earlier => {}
            (Some(_), Number::Float(_)) => {
                let message = format!("both sides have one precision; write `{expected}` here too");
                return Err(Error::new_spanned(ty, message));
            }
            (None, Number::Generic(parameter)) if *parameter == name => {}
            (None, _) if self.is_alias(real) => {}
            (_, Number::Generic(_)) => {
                let message = format!("this function is generic, so its elements are `{expected}`");
                return Err(Error::new_spanned(ty, message));
            }
            (None, _) if matches!(peel(real), Type::Array(_)) => {
                let message = format!(
                    "expected `{expected}`; a slice of arrays becomes a flat one with `as_flattened`"
                );
                return Err(Error::new_spanned(ty, message));
            }
            (None, _) => {
                let message = "expected `f32` or `f64`; for other numbers, \
                               make the function generic over `T: Linear`";
                return Err(Error::new_spanned(real, message));
            }
        }
        if complex_part.is_some() != self.side.complex {
            let field = if self.side.complex { "complex" } else { "real" };
            let expected = element_text(self.side, &self.number_text());
            let message = format!("this transform's {} is {field}; write `{expected}`", self.role);
            return Err(Error::new_spanned(ty, message));
        }
        Ok(())
    }

    /// Whether only the compiler can tell what this type is.
    fn is_alias(&self, ty: &Type) -> bool {
        let Some(name) = last_name(ty) else { return matches!(peel(ty), Type::Macro(_)) };
        let is_parameter = matches!(&self.number, Number::Generic(parameter) if *parameter == name);
        let is_complex = name == "Complex" && first_argument(ty).is_some();
        !(is_parameter || is_complex || is_primitive(&name) || is_container(&name))
    }

    fn number_text(&self) -> String {
        match &self.number {
            Number::Float(precision) => precision.to_string(),
            Number::Alias => Precision::F32.to_string(),
            Number::Generic(parameter) => parameter.to_string(),
        }
    }

    fn expected_array(&self, fault: impl quote::ToTokens) -> Error {
        let element = element_text(self.side, &self.number_text());
        let points = self.side.kept.points();
        let mut choices = format!("`{}`", array_text(self.side, &self.number_text()));
        if self.side.kept.dims().len() == 2 {
            choices += &format!(" or `[{element}; {points}]`");
        }
        Error::new_spanned(fault, format!("this transform's {} is {choices}", self.role))
    }
}

pub(crate) fn element_text(side: Side, number: &str) -> String {
    if side.complex { format!("Complex<{number}>") } else { number.to_owned() }
}

pub(crate) fn array_text(side: Side, number: &str) -> String {
    let nest = |inner, length| format!("[{inner}; {length}]");
    side.kept.dims().iter().rev().fold(element_text(side, number), nest)
}

pub(super) fn usual_signature(spec: &Spec, number: &str) -> String {
    format!("(x: &{}) -> {}", array_text(spec.input(), number), array_text(spec.output(), number))
}

/// The type inside any parentheses, and inside the invisible groups of `macro_rules!`.
pub(super) fn peel(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => peel(&group.elem),
        Type::Paren(parenthesized) => peel(&parenthesized.elem),
        _ => ty,
    }
}

fn last_segment(ty: &Type) -> Option<&syn::PathSegment> {
    if let Type::Path(path) = peel(ty) { path.path.segments.last() } else { None }
}

/// The last name in a path, without its arguments.
pub(super) fn last_name(ty: &Type) -> Option<String> {
    last_segment(ty).map(|segment| segment.ident.to_string())
}

/// The `T` of `Name<T, ..>`.
pub(super) fn first_argument(ty: &Type) -> Option<&Type> {
    let PathArguments::AngleBracketed(arguments) = &last_segment(ty)?.arguments else {
        return None;
    };
    if let GenericArgument::Type(first) = arguments.args.first()? { Some(first) } else { None }
}

pub(super) fn is_primitive(name: &str) -> bool {
    let width = name.strip_prefix(['i', 'u', 'f']).unwrap_or_default();
    matches!(width, "8" | "16" | "32" | "64" | "128" | "size")
        || matches!(name, "bool" | "char" | "str")
}

/// The standard types that people try in place of an array.
pub(super) fn is_container(name: &str) -> bool {
    matches!(name, "Vec" | "Box" | "Option")
}

fn literal_length(length: &Expr) -> Option<usize> {
    match length {
        Expr::Group(group) => literal_length(&group.expr),
        Expr::Lit(syn::ExprLit { lit: Lit::Int(integer), .. }) => {
            Some(integer.base10_parse().unwrap_or(usize::MAX))
        }
        _ => None,
    }
}
