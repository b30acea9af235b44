//! Whole solutions: their results, counts and errors.

mod options;
mod records;

use super::{Planner, Solution, algorithms};
use crate::definition::Task;
use crate::definition::{relative_error, signal};
use crate::graph::{Graph, Node, Signed};
use crate::real::Real;
use crate::rules::tests::multiply;
use crate::spec::{Algorithm, Key, Kind, Named, Optimize, Spec};

/// Runs a graph with every constant and every result rounded.
fn run(graph: &Graph, x: &[f64], round: fn(f64) -> f64) -> Vec<f64> {
    let mut values: Vec<f64> = Vec::new();
    for node in &graph.nodes {
        values.push(round(match *node {
            Node::Input(index) => x[index],
            Node::Add(a, b) => values[a.index()] + values[b.index()],
            Node::Sub(a, b) => values[a.index()] - values[b.index()],
            Node::Scale(by, a) => round(by.to_f64()) * values[a.index()],
        }));
    }
    let value = |Signed { node, negated }| values[node.index()] * if negated { -1.0 } else { 1.0 };
    graph.outputs.iter().map(|output| output.map_or(0.0, value)).collect()
}

/// Solves, and holds the graph to its bound on the error in both precisions.
fn solve(planner: &mut Planner, spec: &Spec) -> Solution {
    let solution = planner.solve(spec).unwrap();
    let x = signal(spec.reals_in());
    let expected = Task::of(spec).apply(&x);
    let bound =
        if planner.optimize == Optimize::Speed && spec.algorithm.is_none() { 3.0 } else { 20.0 };
    let single: fn(f64) -> f64 = |value| f64::from(value as f32);
    for (round, epsilon) in [(single, f64::from(f32::EPSILON)), (|value| value, f64::EPSILON)] {
        let got = run(&solution.graph, &x, round);
        assert_eq!(got.len(), expected.len(), "{spec}");
        let error = relative_error(&got, &expected) / epsilon;
        assert!(error <= bound, "{spec} is off by {error} epsilon");
    }
    solution
}

/// The same with a new planner, and with the formula's sparse factors checked too.
fn solve_text(text: &str) -> Solution {
    let spec: Spec = text.parse().unwrap();
    let solution = solve(&mut Planner::new(spec.optimize), &spec);
    let x = signal(spec.reals_in());
    let product = multiply(&solution.formula, x.iter().map(|&x| Real::from(x)).collect());
    let product: Vec<f64> = product.into_iter().map(Real::to_f64).collect();
    assert!(relative_error(&product, &Task::of(&spec).apply(&x)) < 1e-15, "{text}");
    solution
}

fn counts(text: &str) -> (usize, usize) {
    let counts = solve_text(text).graph.counts();
    (counts.adds, counts.muls)
}

#[test]
fn every_algorithm_that_is_listed_can_be_forced() {
    let mut planner = Planner::new(Optimize::Speed);
    let mut unused = Algorithm::ALL.to_vec();
    for kind in Kind::ALL {
        for size in ["1", "2", "3, inverse", "7", "8", "9", "12, inverse", "[4, 2]"] {
            let Ok(spec) = format!("{kind}, n = {size}").parse::<Spec>() else { continue };
            for algorithm in algorithms(&spec) {
                let forced = Spec { algorithm: Some(algorithm), ..spec.clone() };
                assert_eq!(solve(&mut planner, &forced).algorithm, algorithm, "{forced}");
                unused.retain(|&other| other != algorithm);
            }
        }
    }
    assert_eq!(unused, []);
}

#[test]
fn forced_algorithms_have_their_textbook_counts() {
    let forced =
        |what: &str, name: &str| counts(&format!("{what}, norm = none, algorithm = {name}"));
    assert_eq!(forced("dft, n = 32", "radix2_dit"), (388, 108));
    assert_eq!(forced("dft, n = 32", "radix2_dif"), (388, 108));
    assert_eq!(forced("dft, n = 64", "radix4"), (920, 264));
    assert_eq!(forced("dft, n = 64", "split_radix"), (912, 248));
    assert_eq!(forced("dft, n = 64", "modified_split_radix"), (912, 240));
    assert_eq!(forced("rdft, n = 64", "modified_split_radix"), (394, 120));
    assert_eq!(forced("dst2, n = 16", "modified_split_radix"), (72, 40));
    assert_eq!(forced("dft, n = 7", "winograd"), (72, 16));
    assert_eq!(forced("dft, n = 15", "winograd"), (162, 34));
}

#[test]
fn long_convolutions_stay_accurate() {
    for text in [
        "dft, n = 59, algorithm = winograd",
        "rdft, n = 47, algorithm = rader",
        "dht, n = 29, algorithm = bluestein",
        "rdft, n = 167",
    ] {
        let spec: Spec = text.parse().unwrap();
        solve(&mut Planner::new(spec.optimize), &spec);
    }
}

#[test]
fn speed_is_accurate_at_every_length() {
    let mut planner = Planner::new(Optimize::Speed);
    for kind in ["rdft", "dct1", "dct3", "dst1", "dst4", "dct6", "dst7"] {
        for n in 2..=64 {
            solve(&mut planner, &format!("{kind}, n = {n}").parse().unwrap());
        }
    }
}

#[test]
fn an_algorithm_that_does_not_apply_lists_those_that_do() {
    let spec = "dft, n = 7, algorithm = radix4".parse().unwrap();
    let error = Planner::new(Optimize::Speed).solve(&spec).unwrap_err();
    assert_eq!(error.key(), Key::Algorithm);
    assert_eq!(
        error.to_string(),
        "`radix4` does not apply to `dft` with n = 7; \
         these do: `direct`, `rader`, `bluestein`, `winograd`, `via_dft`, `via_dht`"
    );
}

#[test]
fn radix_2_prints_and_expands_as_in_a_textbook() {
    let Solution { formula, tree, .. } = solve_text("dft, n = 8, algorithm = radix2_dit");
    assert_eq!(
        formula.to_string(),
        "DFT₈ = (F₂ ⊗ I₄) T⁸₄ (I₂ ⊗ DFT₄) L⁸₂\nDFT₄ = (F₂ ⊗ I₂) T⁴₂ (I₂ ⊗ DFT₂) L⁴₂\nDFT₂ = F₂"
    );
    assert_eq!(tree.to_string().lines().nth(2), Some("    DFT₂: radix 2, in time"));
    let factors = formula.factors();
    assert!(factors.len() == 6 && factors.iter().all(|factor| factor.complex));
    let order: Vec<usize> = factors[0].rows.iter().map(|row| row[0].0).collect();
    assert_eq!(order, [0, 4, 2, 6, 1, 5, 3, 7]);
}

#[test]
fn what_a_planner_has_seen_does_not_change_its_answer() {
    let spec = "dct2, n = 24, optimize = ops";
    let mut planner = Planner::new(Optimize::Ops);
    solve(&mut planner, &"dst4, n = 12".parse().unwrap());
    assert_eq!(solve(&mut planner, &spec.parse().unwrap()).graph, solve_text(spec).graph);
}
