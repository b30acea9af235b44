//! Whole solutions: their results, counts and errors.

use super::{Planner, Solution, algorithms};
use crate::definition::Task;
use crate::spec::{Kind, Named, Optimize, Spec};

fn signal(len: usize) -> Vec<f64> {
    (0..len).map(|j| ((j * j * 7919 + j * 104_729 + 13) % 2039) as f64 / 1024.0 - 1.0).collect()
}

fn solve(planner: &mut Planner, spec: &Spec) -> Solution {
    let solution = planner.solve(spec).unwrap();
    let x = signal(spec.reals_in());
    let (got, expected) = (solution.graph.evaluate(&x), Task::of(spec).apply(&x));
    let size = expected.iter().fold(0.0, |size: f64, y| size.max(y.abs()));
    assert_eq!(got.len(), expected.len());
    assert!(got.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 1e-13 * size), "{spec}");
    solution
}

#[test]
fn every_algorithm_that_applies_is_right() {
    for optimize in [Optimize::Speed, Optimize::Ops] {
        let mut planner = Planner::new(optimize);
        for kind in Kind::ALL {
            for n in
                ["1", "2", "3", "4", "7", "8", "9", "12", "15", "16", "[4, 6]", "[1, 4]", "[8, 2]"]
            {
                for way in ["", ", inverse"] {
                    let Ok(spec) = format!("{kind}, n = {n}{way}").parse::<Spec>() else {
                        continue;
                    };
                    solve(&mut planner, &spec);
                    for algorithm in algorithms(&spec) {
                        solve(&mut planner, &Spec { algorithm: Some(algorithm), ..spec.clone() });
                    }
                }
            }
        }
    }
}
