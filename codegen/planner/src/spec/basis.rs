//! What a declaration starts with: a kind, or `matrix = …` in its place.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use proc_macro2::{TokenStream, TokenTree};

use super::fault::Fault;
use super::tokens::is_punct;
use super::value::OptionValue;
use super::{Error, Key, Kind, Precision, Shape, Spec, literal};
use crate::matrix::{self, Matrix, Written};

/// The longest side of a block, before and after a matrix is applied to it.
const LONGEST_BLOCK_SIDE: usize = 256;
/// A hundred-thousandth of an `f32`'s epsilon, and about what an eigensolver leaves in an `f64`.
const UNSEEN_IN_F32: f64 = 2e-12;

/// What is applied along an axis.
#[derive(Clone, Debug, PartialEq)]
pub enum Basis {
    Named(Kind),
    Matrix(OwnMatrix),
}

/// The value of `matrix`.
#[derive(Clone, Debug, PartialEq)]
pub struct OwnMatrix {
    /// As it is applied, so transposed if the declaration says so.
    pub entries: Arc<Matrix>,
    pub is_transposed: bool,
    /// Where it was read from.
    pub file: Option<PathBuf>,
    /// The list of rows or the quoted path, as text that parses to it.
    pub(super) spelling: Arc<str>,
}

impl Basis {
    /// Whether its spectrum is complex.
    pub fn is_fourier(&self) -> bool {
        *self == Kind::Dft || *self == Kind::Rdft
    }
}

impl PartialEq<Kind> for Basis {
    fn eq(&self, kind: &Kind) -> bool {
        matches!(self, Basis::Named(own) if own == kind)
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Basis::Named(kind) => kind.fmt(f),
            Basis::Matrix(_) => Key::Matrix.fmt(f),
        }
    }
}

impl OwnMatrix {
    /// A relative path starts at `root`.
    pub(super) fn parse(value: OptionValue, root: &Path) -> Result<OwnMatrix, Fault> {
        let (matrix, file, spelling) = if let [TokenTree::Literal(literal)] = value.tokens
            && let Some(path) = literal::string(literal)
        {
            let (file, spelling) = (root.join(&path), format!("{path:?}"));
            let fault = |cause| value.fault(format!("the matrix in {spelling}: {cause}"));
            (matrix::file::read(&file).map_err(fault)?, Some(file), spelling)
        } else {
            let (matrix, spelling) = listed(value)?;
            (matrix, None, spelling)
        };
        Ok(OwnMatrix {
            entries: Arc::new(matrix),
            is_transposed: false,
            file,
            spelling: spelling.into(),
        })
    }

    pub(super) fn transpose(&mut self) {
        (self.entries, self.is_transposed) = (Arc::new(self.entries.transposed()), true);
    }

    pub(super) fn check_size(&self, spec: &Spec) -> Result<(), String> {
        let (rows, columns) = (self.entries.rows(), self.entries.columns());
        let fitting = spec.axes().fold(spec.shape, |shape, axis| shape.with(axis, columns));
        if spec.shape != fitting {
            let matrix = if self.is_transposed { "transposed matrix" } else { "matrix" };
            return Err(format!(
                "the {matrix} takes {columns} inputs along a line; write `n = {fitting}`"
            ));
        }
        let mut sides = spec.shape.dims().iter().chain([&rows]);
        if spec.shape.dims().len() == 2
            && !sides.all(|side| (1..=LONGEST_BLOCK_SIDE).contains(side))
        {
            return Err(format!(
                "a block has from 1 to {LONGEST_BLOCK_SIDE} elements on a side, before the matrix and after it; \
                 for rows of any length, leave `n` out and take slices"
            ));
        }
        if spec.axes().len() == 2 && !matrix::is_moderate(self.entries.largest().powi(2)) {
            return Err("a block has the matrix applied twice, so its largest entry must be from 1e-15 to 1e15".into());
        }
        Ok(())
    }

    /// The shape that it makes of the input's.
    pub(super) fn output_shape(&self, spec: &Spec) -> Shape {
        spec.axes().fold(spec.shape, |shape, axis| shape.with(axis, self.entries.rows()))
    }
}

/// The error for an option that only a kind can have.
pub(super) fn refusal(key: Key) -> Option<Error> {
    let message = match key {
        Key::Inverse => {
            "a matrix has no `inverse`; write `transposed` for its transpose, or give the inverse matrix itself"
        }
        Key::Norm => {
            "a matrix has no `norm`, since it is applied as it is given; to scale it, write `output_scale`"
        }
        _ => return None,
    };
    Some(Error::new(key, message))
}

impl Spec {
    /// Whether it has a matrix of the user's in place of a kind.
    pub fn is_matrix(&self) -> bool {
        self.matrix().is_some()
    }

    #[doc(hidden)]
    pub fn matrix(&self) -> Option<&OwnMatrix> {
        match &self.kind {
            Basis::Named(_) => None,
            Basis::Matrix(matrix) => Some(matrix),
        }
    }

    /// The same, with a matrix that stands for no numbers but its own. A proven bound needs that.
    #[doc(hidden)]
    pub fn to_the_digit(&self) -> Spec {
        let mut exact = self.clone();
        if let Basis::Matrix(matrix) = &mut exact.kind {
            matrix.entries = Arc::new(matrix.entries.exact());
        }
        exact
    }

    /// The same, without the digits of its matrix that a kernel of this precision must round away.
    #[doc(hidden)]
    pub fn seen_in(&self, precision: Precision) -> Spec {
        let mut seen = self.clone();
        if let (Basis::Matrix(matrix), Precision::F32) = (&mut seen.kind, precision) {
            matrix.entries = Arc::new(matrix.entries.loosened(UNSEEN_IN_F32));
        }
        seen
    }
}

/// A list of rows, and its spelling.
fn listed(value: OptionValue) -> Result<(Matrix, String), Fault> {
    let expected = |value: OptionValue| {
        value.fault("expected a list of rows, as in `matrix = [[1, 1], [1, -1]]`, or a file, as in `matrix = \"klt.csv\"`")
    };
    let rows = value.list(|row| {
        let (entries, texts): (Vec<Written>, Vec<String>) =
            row.list(entry)?.ok_or_else(|| expected(row))?.into_iter().unzip();
        Ok((entries, (format!("[{}]", texts.join(", ")), row.tokens.to_vec())))
    })?;
    let (rows, (texts, places)): (Vec<_>, (Vec<_>, Vec<_>)) =
        rows.ok_or_else(|| expected(value))?.into_iter().unzip();
    let matrix = Matrix::of_written(&rows).map_err(|bad| {
        OptionValue { tokens: places.get(bad.row).map_or(value.tokens, Vec::as_slice), ..value }
            .fault(bad.cause)
    })?;
    Ok((matrix, format!("[{}]", texts.join(", "))))
}

/// A literal is read as a file's numbers are, digit for digit. An expression is exact.
fn entry(value: OptionValue) -> Result<(Written, String), Fault> {
    let constant = value.constant()?;
    let (sign, rest) = match value.tokens {
        [minus, rest @ ..] if is_punct(minus, '-') => ("-", rest),
        tokens => ("", tokens),
    };
    let digits = match rest {
        [TokenTree::Literal(literal)] => {
            literal::numeral(literal).map(|numeral| format!("{sign}{}", numeral.digits))
        }
        _ => None,
    };
    let literal = digits.and_then(|digits| Some((Written::parse(&digits)?, digits)));
    Ok(literal.unwrap_or_else(|| {
        (
            Written::exact(constant.value()),
            value.tokens.iter().cloned().collect::<TokenStream>().to_string(),
        )
    }))
}
