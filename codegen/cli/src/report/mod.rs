//! `kronel report`: a page for one transform, or a row for each size and algorithm.

mod json;
mod progress;
mod text;

use std::io::{self, Write};

use kronel_codegen::planner::{self, Planner};
use kronel_codegen::report::Report;
use kronel_codegen::spec::{self, Key, Named, Spec};

use crate::arguments;
use crate::failure::Failure;
use crate::sizes::{self, Size};
use crate::spelling::{self, Template};
use progress::Progress;

/// Rows are printed as they come, so a reader that leaves early ends the work too.
pub fn print(request: &arguments::Report) -> Result<(), Failure> {
    let template = Template::new(&request.transform)?;
    let sizes = sizes::list(&request.transform.size)?;
    let precision = spelling::precision(&request.form.precision)?;
    let mut specs = existing(&template, &sizes)?;
    if request.compare {
        specs = with_each_algorithm(&template, specs)?;
    }
    let is_page = !request.compare && matches!(sizes[..], [Size { in_range: false, .. }]);

    let mut out = io::stdout().lock();
    let mut progress = Progress::new(specs.len());
    for (index, spec) in specs.iter().enumerate() {
        progress.show(index, &format!("{} {}", spec.kind(), sizes::label(spec.shape())));
        let report = match request.form.batch {
            true => Report::for_batch(spec, precision),
            false => Report::for_single(spec, precision),
        };
        progress.hide();
        let (report, is_first) = (report?, index == 0);
        let text = match (request.json, is_page) {
            (true, _) => json::item(&report, is_first, index + 1 == specs.len()),
            (false, true) => text::page(&report),
            (false, false) if is_first => text::header() + &text::row(&report, request.compare),
            (false, false) => text::row(&report, request.compare),
        };
        out.write_all(text.as_bytes())?;
    }
    Ok(out.flush()?)
}

/// Checks every size before any is compiled. A range leaves out the sizes that the kind, the
/// order or the algorithm does not have, unless that is all of them.
fn existing(template: &Template, sizes: &[Size]) -> Result<Vec<Spec>, Failure> {
    let (mut specs, mut skipped) = (Vec::new(), None);
    for size in sizes {
        match template.spec(size.shape).and_then(with_algorithm_checked) {
            Ok(spec) => specs.push(spec),
            Err(error)
                if size.in_range && [Key::N, Key::Order, Key::Algorithm].contains(&error.key()) =>
            {
                skipped = Some(error);
            }
            Err(error) => return Err(error.into()),
        }
    }
    match skipped {
        Some(error) if specs.is_empty() => Err(error.into()),
        _ => Ok(specs),
    }
}

/// The planner refuses an algorithm that does not apply before it does any work.
fn with_algorithm_checked(spec: Spec) -> Result<Spec, spec::Error> {
    if spec.algorithm().is_some_and(|forced| !planner::algorithms(&spec).contains(&forced)) {
        Planner::new(spec.optimize()).solve(&spec)?;
    }
    Ok(spec)
}

fn algorithm(report: &Report) -> &'static str {
    report.algorithm.map_or("loops", Named::name)
}

/// Each size as the planner would choose, and then with each algorithm that applies.
fn with_each_algorithm(template: &Template, specs: Vec<Spec>) -> Result<Vec<Spec>, Failure> {
    let mut all = Vec::new();
    for spec in specs {
        let (algorithms, shape) = (planner::algorithms(&spec), spec.shape());
        all.push(spec);
        for algorithm in algorithms {
            all.push(template.forcing(algorithm).spec(shape)?);
        }
    }
    Ok(all)
}
