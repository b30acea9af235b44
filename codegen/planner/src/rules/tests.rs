//! Each rule against its matrix.

use super::matrix::tests::exact_examples;
use super::{Aim, Goal, RULES, reduce};
use crate::definition::{Line, Problem, Trig, Wave};
use crate::formula::{Formula, Scaling, Sparse};
use crate::real::Real;
use crate::spec::{Kind, Named, Spec};

/// The product of the sparse factors with `x`.
pub(crate) fn multiply(formula: &Formula, x: Vec<Real>) -> Vec<Real> {
    formula.factors().iter().map(Sparse::on_reals).fold(x, |x, factor| {
        assert_eq!(factor.columns, x.len(), "{formula}");
        factor
            .rows
            .iter()
            .map(|row| row.iter().map(|&(column, entry)| entry.value().0 * x[column]).sum())
            .collect()
    })
}

/// Two matrices that agree on an arbitrary vector to 25 digits are the same.
fn is_matrix(formula: &Formula, matrix: &[Vec<Real>], weights: &[Real]) -> bool {
    let x: Vec<Real> = (0..weights.len()).map(|j| Real::count(j * j % 83 + j + 2).sqrt()).collect();
    let expected =
        matrix.iter().map(|row| row.iter().zip(&x).map(|(&entry, &x)| entry * x).sum::<Real>());
    let got = multiply(formula, x.iter().zip(weights).map(|(&x, &weight)| x * weight).collect());
    got.len() == matrix.len() && expected.zip(got).all(|(a, b)| (a - b).abs().to_f64() < 1e-22)
}

fn problems() -> Vec<Problem> {
    let mut all = Vec::new();
    for n in (1..=16).chain([20, 24]) {
        all.extend([false, true].map(|inverse| Problem::Dft { n, inverse }));
        all.extend([Problem::Rdft(n), Problem::Dht(n)]);
        all.extend(
            [Kind::Dct2, Kind::Dct4]
                .map(|kind| Problem::Trig(Trig::of(Line { kind, n, inverse: false }).unwrap())),
        );
    }
    for period in (3..=32).chain([37, 45, 47, 49, 61]) {
        all.extend(Wave::BOTH.map(|wave| Problem::Trig(Trig::type1(wave, period))));
    }
    all.extend([1, 2, 8, 12, 24, 28].map(Problem::Hadamard));
    let matrix = |spec: &Spec| Problem::Matrix(spec.matrix().unwrap().entries.clone());
    all.extend(exact_examples().iter().map(matrix));
    all
}

#[test]
fn each_rule_equals_its_matrix() {
    let mut uses = vec![0; RULES.len()];
    for problem in problems() {
        let (matrix, ones) = (problem.matrix(), vec![Real::ONE; problem.shape().1]);
        let aims: &[Aim] = if matches!(problem, Problem::Trig(_)) {
            &[Aim::Speed, Aim::Muls]
        } else {
            &[Aim::Ops]
        };
        for (rule, uses) in RULES.iter().zip(&mut uses) {
            for formula in aims.iter().flat_map(|&aim| {
                (rule.expand)(Goal { problem: problem.clone(), scaling: Scaling::None, aim })
            }) {
                assert!(
                    is_matrix(&formula, &matrix, &ones),
                    "{} for {problem:?}: {formula}",
                    rule.name
                );
                *uses += 1;
            }
        }
    }
    assert!(!uses.contains(&0), "a rule was never tried: {uses:?}");
}

#[test]
fn each_line_reduces_to_one_problem() {
    for (&kind, n) in Kind::ALL.iter().flat_map(|kind| (1..=12).map(move |n| (kind, n))) {
        if format!("{kind}, n = {n}").parse::<Spec>().is_err() {
            continue;
        }
        for line in [false, true].map(|inverse| Line { kind, n, inverse }) {
            let (formula, weights) = reduce(line);
            assert_eq!(formula.holes().len(), 1);
            assert!(is_matrix(&formula, &line.matrix(), &weights), "{line}: {formula}");
        }
    }
}
