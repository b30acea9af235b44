//! The chart: a panel for each suite, with bars on a logarithmic scale that start at a tie.

use kronel_benches::Suite;

use crate::outcome::{Outcome, Rival};

const PANEL: f64 = 330.0;
const LABELS: f64 = 122.0;
const BARS: f64 = 185.0;
const TOP: f64 = 78.0;
const ROW: f64 = 21.0;
const RIVALS: [(Rival, &str, &str); 2] =
    [(Rival::Rust, "the fastest Rust crate", "#d55e00"), (Rival::Fftw, "FFTW", "#0072b2")];

/// Places speedups along a panel. It spans whole powers of two, and always shows a loss of half.
struct Axis {
    lowest: i32,
    highest: i32,
}

impl Axis {
    fn spanning(outcomes: &[&Outcome]) -> Self {
        let speedups = outcomes.iter().flat_map(|outcome| RIVALS.map(|r| outcome.speedup(r.0)));
        let octaves = speedups.flatten().map(f64::log2);
        Axis {
            lowest: octaves.clone().fold(-1.0, f64::min).floor() as i32,
            highest: octaves.fold(1.0, f64::max).ceil() as i32,
        }
    }

    fn x(&self, speedup: f64) -> f64 {
        let octaves = speedup.log2() - f64::from(self.lowest);
        LABELS + BARS * octaves / f64::from(self.highest - self.lowest)
    }
}

pub fn draw(outcomes: &[Outcome]) -> String {
    let panels = Suite::ALL.map(|suite| {
        let shown = |o: &&Outcome| o.case.suite == suite && o.speedup(Rival::Any).is_some();
        (suite, outcomes.iter().filter(shown).collect::<Vec<_>>())
    });
    let rows = panels.iter().map(|(_, outcomes)| outcomes.len()).max().unwrap_or(0);
    let (width, height) = (3.0 * PANEL, TOP + ROW * rows as f64 + 12.0);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='11'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='12' y='22' font-size='14'>How many times as fast kronel is as</text>\n"
    );
    for ((_, name, colour), x) in RIVALS.into_iter().zip([280, 470]) {
        svg += &format!("<rect x='{x}' y='12' width='11' height='11' fill='{colour}'/>\n");
        svg += &format!("<text x='{}' y='22' font-size='14'>{name}</text>\n", x + 16);
    }
    for (index, (suite, outcomes)) in panels.iter().enumerate() {
        let left = PANEL * index as f64;
        svg += &format!("<g transform='translate({left})'>\n{}</g>\n", panel(*suite, outcomes));
    }
    svg + "</svg>\n"
}

fn panel(suite: Suite, outcomes: &[&Outcome]) -> String {
    let axis = Axis::spanning(outcomes);
    let bottom = TOP + ROW * outcomes.len() as f64;
    let mut svg = format!(
        "<text x='{LABELS}' y='52' font-size='13' font-weight='bold'>{}</text>\n",
        suite.name()
    );
    for speedup in (axis.lowest..=axis.highest).map(|octave| 2f64.powi(octave)) {
        let (x, stroke) = (axis.x(speedup), if speedup == 1.0 { "black" } else { "#ddd" });
        svg += &format!("<path d='M{x:.1} {TOP}V{bottom}' stroke='{stroke}'/>\n");
        svg +=
            &format!("<text x='{x:.1}' y='{}' text-anchor='middle'>{speedup}</text>\n", TOP - 6.0);
    }
    for (row, outcome) in outcomes.iter().enumerate() {
        let top = TOP + ROW * row as f64 + 3.0;
        let (x, y) = (LABELS - 6.0, top + 11.0);
        svg += &format!("<text x='{x}' y='{y}' text-anchor='end'>{}</text>\n", outcome.case);
        for ((rival, _, colour), y) in RIVALS.into_iter().zip([top + 3.5, top + 11.0]) {
            let Some(speedup) = outcome.speedup(rival) else { continue };
            let (tie, end) = (axis.x(1.0), axis.x(speedup));
            svg +=
                &format!("<path d='M{tie:.1} {y}H{end:.1}' stroke='{colour}' stroke-width='7'/>\n");
        }
    }
    svg
}
