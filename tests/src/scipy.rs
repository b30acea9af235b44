//! Inputs and outputs that SciPy computed.

use crate::definition::{Case, KINDS, NORMS};

/// Each case, with its input and its output.
pub fn vectors() -> impl Iterator<Item = (Case, Vec<f64>, Vec<f64>)> {
    let rows =
        include_str!("../data/scipy-vectors.tsv").lines().filter(|row| !row.starts_with('#'));
    rows.skip(1).map(|row| {
        let fields: Vec<_> = row.split('\t').collect();
        let kind = KINDS.into_iter().find(|kind| kind.to_string() == fields[0]).unwrap();
        let shape: Vec<_> = fields[1].split('x').map(|len| len.parse().unwrap()).collect();
        let norm = NORMS.into_iter().find(|norm| norm.to_string() == fields[2]).unwrap();
        let numbers = |field: &str| field.split(' ').map(|value| value.parse().unwrap()).collect();
        (
            Case::new(kind, &shape, norm, fields[3] == "inverse"),
            numbers(fields[4]),
            numbers(fields[5]),
        )
    })
}

#[test]
fn the_definitions_agree_with_scipy() {
    let check = |(case, x, y): (Case, Vec<f64>, Vec<f64>)| {
        crate::assert_close(&case.apply(&x), &y, 3.0, case)
    };
    assert!(vectors().map(check).count() > 500);
}
