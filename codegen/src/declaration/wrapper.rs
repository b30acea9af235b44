//! Writes the function around a kernel: its checks, its casts, its attributes.
//!
//! For `fn dct8(x: &[f32; 8]) -> [f32; 8]` the body is, in short:
//!
//! ```text
//! let source = array::<[f32; 8], ..>();     // views: the compiler checks the types here
//! let target = source;
//! let kernel = { fn kernel(..) { .. } kernel };
//! let mut result = target.zeroed();
//! kernel(source.reals(x), target.reals_mut(&mut result));
//! result
//! ```

use std::mem::discriminant;

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Type, Visibility};

use super::Declaration;
use super::form::{Layout, Output, Passing, Port};
use super::template::{Template, doc_comment, indented};
use super::types::{Number, peel};
use crate::spec::Side;

/// Lints that judge handwritten style, which straight-line arithmetic cannot follow.
pub(crate) const KERNEL_LINTS: &str =
    "#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]";

/// The function's documentation, from the report's `summary`, and its other attributes.
pub(super) fn attributes(declaration: &Declaration, summary: &str) -> String {
    let Declaration { header, form, .. } = declaration;
    let mut docs = String::from(if header.has_attribute("doc") { "\n" } else { "" });
    docs += summary.trim_end();
    let failure = failure(declaration);
    if let Some(failure) = &failure {
        let heading = if form.fallible { "Errors" } else { "Panics" };
        docs += &format!("\n\n# {heading}\n\n{failure}\nNothing has been written by then.");
    }
    let mut text = doc_comment(&docs);

    let is_public = matches!(header.visibility, Visibility::Public(_));
    let is_symbol = header.has_abi
        || ["no_mangle", "export_name"].iter().any(|name| header.has_attribute(name));
    for (name, wanted) in [
        // Another crate that inlined it would compile the kernels again, perhaps unoptimized.
        ("inline", !is_symbol && !is_public),
        // A private function may be a trait's method, where this attribute is an error.
        ("must_use", matches!(form.output, Output::Returned(_)) && !form.fallible && is_public),
        ("track_caller", failure.is_some() && !form.fallible && !is_symbol),
    ] {
        if wanted && !header.has_attribute(name) {
            text += &format!("#[{name}]\n");
        }
    }
    text
}

/// When the function fails, if it can.
fn failure(Declaration { form, arguments, .. }: &Declaration) -> Option<String> {
    let [each_input, each_output] =
        [arguments.spec.input(), arguments.spec.output()].map(|side| side.kept.points());
    if form.input.layout == Layout::Batch {
        return Some(match form.output {
            Output::InPlace => format!("If the length is not a multiple of {each_input}."),
            _ => format!(
                "If the lengths are not the same multiple of {each_input} and {each_output}."
            ),
        });
    }
    let has_block = form.ports().any(|port| port.layout != Layout::Array);
    has_block
        .then(|| "If a stride is shorter than a row, or a slice ends before its block does.".into())
}

/// The function's block. `kernels` holds the items for each precision that it may need.
pub(super) fn body(declaration: &Declaration, kernels: Vec<String>) -> Template {
    let parameters = &declaration.header.parameters;
    let local = |name: &str| {
        let mut name = name.to_owned();
        while parameters.iter().any(|parameter| parameter.name.unraw() == name) {
            name += "_local";
        }
        name
    };
    let mut writer = Writer {
        declaration,
        template: Template::default(),
        statements: Vec::new(),
        source: local("source"),
        target: local("target"),
        kernel: local("kernel"),
        block: local("block"),
        result: local("result"),
    };
    writer.views();
    writer.kernel(kernels);
    writer.checks();
    writer.call();
    writer.template.text = format!("{{\n{}}}", indented(&writer.statements.join("\n"), "    "));
    writer.template
}

struct Writer<'a> {
    declaration: &'a Declaration,
    template: Template,
    statements: Vec<String>,
    // The locals, named unlike any parameter, since text from a build script has no hygiene.
    source: String,
    target: String,
    kernel: String,
    block: String,
    result: String,
}

impl Writer<'_> {
    fn views(&mut self) {
        let Declaration { arguments, form, .. } = self.declaration;
        let runtime = match &arguments.runtime {
            Some(path) => self.template.user(path),
            None => "::kronel".to_owned(),
        };
        self.statements.push(format!("use {runtime}::__private as __kronel;"));
        let (input, output) = (arguments.spec.input(), arguments.spec.output());
        let source = self.view(&form.input.ty, &form.input.layout, input);
        self.statements.push(format!("let {} = {source};", self.source));
        let (ty, layout) = match &form.output {
            Output::Returned(ty) => (&**ty, &Layout::Array),
            Output::Written(port) => (&port.ty, &port.layout),
            Output::InPlace => return,
        };
        // The same check twice would give the same error twice.
        let spelling = |ty: &Type| peel(ty).to_token_stream().to_string();
        let is_same = (input.kept, input.complex) == (output.kept, output.complex)
            && discriminant(layout) == discriminant(&form.input.layout)
            && spelling(ty) == spelling(&form.input.ty);
        let target = if is_same { self.source.clone() } else { self.view(ty, layout, output) };
        self.statements.push(format!("let {} = {target};", self.target));
    }

    fn view(&mut self, ty: &Type, layout: &Layout, side: Side) -> String {
        let real = match &self.declaration.number {
            Number::Float(precision) => format!("__kronel::Named, {precision}"),
            Number::Alias => "__kronel::Aliased, _".to_owned(),
            Number::Generic(parameter) => {
                format!("__kronel::Named, {}", self.template.user(parameter))
            }
        };
        let types = format!("{}, {real}, {}", self.template.user(ty), side.reals_per_element());
        let (block, points) = (rows_and_columns(side), side.kept.points());
        match layout {
            Layout::Array => format!("__kronel::array::<{types}, {block}, {points}>()"),
            Layout::Batch => format!("__kronel::element::<{types}>()"),
            Layout::Block(_) => format!("__kronel::element::<{types}>().block::<{block}>()"),
        }
    }

    fn kernel(&mut self, kernels: Vec<String>) {
        let mut scope = |items| {
            let items = self.template.lines(items);
            format!("{{\n    use __kronel as rt;\n    {items}\n    kernel\n}}")
        };
        let scopes: Vec<String> = kernels.into_iter().map(&mut scope).collect();
        let value = match &scopes[..] {
            [only] => only.clone(),
            both => {
                format!("{}.either(\n{})", self.source, indented(&(both.join(",\n") + ","), "    "))
            }
        };
        self.statements.push(format!("{KERNEL_LINTS}\nlet {} = {value};", self.kernel));
    }

    fn checks(&mut self) {
        let Declaration { arguments, form, .. } = self.declaration;
        let sides = [arguments.spec.input(), arguments.spec.output()];
        let mut checks = Vec::new();
        if form.input.layout == Layout::Batch {
            let x = self.template.user(&form.input.name);
            let y = self.template.user(&form.ports().last().unwrap_or(&form.input).name);
            let [each_x, each_y] = sides.map(|side| side.kept.points());
            checks.push(format!("__kronel::check_batch({x}.len(), {y}.len(), {each_x}, {each_y})"));
        }
        for (port, side) in form.ports().zip(sides) {
            if let Layout::Block(stride) = &port.layout {
                let (image, stride) = (self.template.user(&port.name), self.template.user(stride));
                let block = rows_and_columns(side);
                checks.push(format!("__kronel::check_block({image}.len(), {stride}, {block})"));
            }
        }
        let report = |check| {
            if form.fallible {
                format!("{check}?;")
            } else {
                format!("__kronel::or_panic({check});")
            }
        };
        self.statements.extend(checks.into_iter().map(report));
    }

    fn call(&mut self) {
        let form = &self.declaration.form;
        let mut returned = None;
        if form.input.layout == Layout::Batch {
            self.call_batch();
        } else if let Output::InPlace = form.output {
            self.call_in_place();
        } else {
            returned = self.call_single();
        }
        if form.fallible {
            returned = Some(format!(
                "::core::result::Result::Ok({})",
                returned.as_deref().unwrap_or("()")
            ));
        }
        self.statements.extend(returned);
    }

    fn is_generic(&self) -> bool {
        matches!(self.declaration.number, Number::Generic(_))
    }

    fn call_batch(&mut self) {
        let form = &self.declaration.form;
        let x = self.template.user(&form.input.name);
        let (each, slices) = if let Output::Written(port) = &form.output {
            let y = self.template.user(&port.name);
            ("for_each", format!("{}.flat({x}), {}.flat_mut({y})", self.source, self.target))
        } else {
            ("for_each_in_place", format!("{}.flat_mut({x})", self.source))
        };
        self.statements.push(if self.is_generic() {
            format!("__kronel::{each}({}, {slices});", self.kernel)
        } else {
            format!("{}({slices});", self.kernel)
        });
    }

    fn call_in_place(&mut self) {
        let input = &self.declaration.form.input;
        let x = self.borrow_input();
        let Self { source, kernel, .. } = &*self;
        self.statements.push(if self.is_generic() {
            format!("__kronel::for_each_in_place({kernel}, {source}.flat_mut(::core::slice::from_mut({x})));")
        } else {
            format!("{kernel}({source}.reals_mut({x}));")
        });
        self.scatter(input, &self.block.clone());
    }

    /// Gives the expression to return, if the function returns its output.
    fn call_single(&mut self) -> Option<String> {
        let x = self.borrow_input();
        let x = format!("{}.reals({x})", self.source);
        let Output::Written(port) = &self.declaration.form.output else {
            return Some(self.output_value(&x));
        };
        if port.layout == Layout::Array {
            let y = self.template.user(&port.name);
            let Self { target, kernel, .. } = &*self;
            self.statements.push(if self.is_generic() {
                format!("*{y} = {target}.assemble({kernel}({x}));")
            } else {
                format!("{kernel}({x}, {target}.reals_mut({y}));")
            });
        } else {
            let value = self.output_value(&x);
            self.scatter(port, &value);
        }
        None
    }

    /// An expression for the transform of the reals `x`, as a new array.
    fn output_value(&mut self, x: &str) -> String {
        let Self { target, kernel, result, .. } = &*self;
        if self.is_generic() {
            return format!("{target}.assemble({kernel}({x}))");
        }
        self.statements.push(format!("let mut {result} = {target}.zeroed();\n{kernel}({x}, {target}.reals_mut(&mut {result}));"));
        self.result.clone()
    }

    /// A reference to the input array, after gathering it if it lies in an image.
    fn borrow_input(&mut self) -> String {
        let input = &self.declaration.form.input;
        let x = self.template.user(&input.name);
        match (&input.layout, input.passing) {
            (Layout::Block(stride), passing) => {
                let mutable = if passing == Passing::Mutable { "mut " } else { "" };
                let (block, stride) = (&self.block, self.template.user(stride));
                self.statements
                    .push(format!("let {mutable}{block} = __kronel::gather({x}, {stride});"));
                format!("&{mutable}{block}")
            }
            (_, Passing::Value) => format!("&{x}"),
            _ => x,
        }
    }

    /// Copies an array to a port, if that lies in an image.
    fn scatter(&mut self, port: &Port, array: &str) {
        if let Layout::Block(stride) = &port.layout {
            let (image, stride) = (self.template.user(&port.name), self.template.user(stride));
            self.statements.push(format!("__kronel::scatter(&{array}, {image}, {stride});"));
        }
    }
}

fn rows_and_columns(side: Side) -> String {
    format!("{}, {}", side.kept.points() / side.kept.columns(), side.kept.columns())
}
