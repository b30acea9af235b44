//! `kronel emit`: Rust source for one function.

use kronel_codegen::kernel::{Element, Form};
use kronel_codegen::source::{self, Request};

use crate::arguments::Emit;
use crate::failure::Failure;
use crate::spelling;

pub fn text(emit: &Emit) -> Result<String, Failure> {
    let spec = spelling::spec(&emit.transform)?;
    let precision = spelling::precision(&emit.form.precision)?;
    let element = if emit.generic { Element::Generic } else { Element::Float(precision) };
    let request = Request {
        name: emit.name.as_deref(),
        form: Form { element, batch: emit.form.batch, in_place: emit.in_place },
        standalone: emit.standalone,
        runtime: emit.runtime.as_deref(),
    };
    source::file(&spec, &request).map_err(Failure::bad_argument)
}
