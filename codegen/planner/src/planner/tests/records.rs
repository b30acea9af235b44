//! Our counts against the records, and the page that shows them.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::{env, fs};

use super::{Planner, solve};
use crate::spec::Optimize;

const RECORDS: &str = include_str!("../../../tests/data/op-counts.tsv");
const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/operation-counts.md");
/// The page is written by this test from here on.
const HEADING: &str = "## Summary\n";

struct Row {
    kind: &'static str,
    n: usize,
    ours: usize,
    genfft: usize,
    published: Option<usize>,
}

impl Row {
    fn record(&self) -> usize {
        self.published.map_or(self.genfft, |published| published.min(self.genfft))
    }
}

fn rows() -> Vec<Row> {
    let mut planner = Planner::new(Optimize::Ops);
    let row = |line: &'static str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let (kind, n) = (fields[0], fields[1].parse().unwrap());
        let text = format!("{}, n = {n}, norm = none", kind.replace("irdft", "rdft, inverse"));
        let ours = solve(&mut planner, &text.parse().unwrap()).graph.counts().total();
        Row {
            kind,
            n,
            ours,
            genfft: fields[4].parse().unwrap(),
            published: fields.get(5).and_then(|count| count.parse().ok()),
        }
    };
    RECORDS.lines().filter(|line| !line.starts_with('#')).skip(1).map(row).collect()
}

fn mean_ratio(rows: &[Row]) -> f64 {
    let logarithms = rows.iter().map(|row| (row.ours as f64 / row.genfft as f64).ln());
    (logarithms.sum::<f64>() / rows.len() as f64).exp()
}

fn tables(rows: &[Row]) -> Result<String, std::fmt::Error> {
    let kinds: Vec<&[Row]> = rows.chunk_by(|a, b| a.kind == b.kind).collect();
    let mut page = format!(
        "{HEADING}\n| Kind | Sizes | Below the record | Geometric mean over genfft |\n|---|--:|--:|--:|\n"
    );
    for (name, rows) in kinds.iter().map(|rows| (rows[0].kind, *rows)).chain([("all", rows)]) {
        let below = rows.iter().filter(|row| row.ours < row.record()).count();
        writeln!(page, "| {name} | {} | {below} | {:.3} |", rows.len(), mean_ratio(rows))?;
    }
    for (title, group) in ["Fourier and Hartley", "Cosine", "Sine"].into_iter().zip(kinds.chunks(4))
    {
        write!(page, "\n## {title} transforms\n\n| n |")?;
        group.iter().try_for_each(|rows| write!(page, " {} | record |", rows[0].kind))?;
        writeln!(page, "\n|--:|{}", "--:|--:|".repeat(group.len()))?;
        let mut lines: BTreeMap<usize, String> = BTreeMap::new();
        for row in group.iter().copied().flatten() {
            let published = row.published.map_or(String::new(), |count| format!(" ({count})"));
            write!(lines.entry(row.n).or_default(), " {} | {}{published} |", row.ours, row.genfft)?;
        }
        lines.iter().try_for_each(|(n, line)| writeln!(page, "| {n} |{line}"))?;
    }
    Ok(page)
}

#[test]
fn no_record_is_exceeded() {
    let rows = rows();
    assert_eq!(rows.len(), 780);
    let over: Vec<_> = rows
        .iter()
        .filter(|row| row.ours > row.record())
        .map(|row| (row.kind, row.n, row.ours))
        .collect();
    assert_eq!(over, []);
    assert!(mean_ratio(&rows) <= 0.860);

    let page = fs::read_to_string(PAGE).unwrap().replace('\r', "");
    let current = page.split(HEADING).next().unwrap().to_owned() + &tables(&rows).unwrap();
    if env::var_os("KRONEL_REWRITE").is_some() {
        fs::write(PAGE, current).unwrap();
    } else {
        assert!(page == current, "{PAGE} is stale; run this test again with KRONEL_REWRITE=1");
    }
}

/// Each is half of a real DFT of its period, between signed permutations. Every seventh length
/// stands for the rest, to keep the test short.
#[test]
fn the_odd_types_cost_about_half_of_a_real_dft() {
    let mut planner = Planner::new(Optimize::Ops);
    let mut counts = BTreeMap::new();
    let mut operations = |kind: &'static str, n: usize| {
        let spec = format!("{kind}, n = {n}, norm = none").parse().unwrap();
        let count = || solve(&mut planner, &spec).graph.counts().total() as f64;
        *counts.entry((kind, n)).or_insert_with(count)
    };
    // The period is 2n − 1 for the first four, and 2n + 1 for the others.
    let kinds = ["dct5", "dct6", "dct7", "dst8", "dst5", "dst6", "dst7", "dct8"];
    for (index, kind) in kinds.into_iter().enumerate() {
        let ratio = |n| operations(kind, n) / operations("rdft", 2 * n - 1 + index / 4 * 2);
        let ratios: Vec<f64> = (8..=64).step_by(7).map(ratio).collect();
        let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
        assert!(mean <= 0.6, "{kind} takes {mean} of a real DFT's operations");
    }
}
