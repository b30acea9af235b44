//! Writes the function around a kernel: its checks, its casts, its attributes.
//!
//! For `fn dct8(x: &[f32; 8]) -> [f32; 8]` the body is, in short:
//!
//! ```text
//! let source = array::<[f32; 8], ..>();     // views: the compiler checks the types here
//! let target = source;
//! let kernel = { fn kernel(..) { .. } kernel };
//! kernel(source.reals(x), target.returned())
//! ```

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
    };
    writer.views();
    writer.kernel(kernels);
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
            && (*layout == Layout::Array) == (form.input.layout == Layout::Array)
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
        if *layout != Layout::Array {
            return format!("__kronel::element::<{types}>()");
        }
        let (columns, points) = (side.kept.columns(), side.kept.points());
        format!("__kronel::array::<{types}, {}, {columns}, {points}>()", rows(side))
    }

    fn kernel(&mut self, kernels: Vec<String>) {
        let mut scope = |items| {
            let items = self.template.lines(items);
            format!("{{\n    use __kronel as rt;\n    {items}\n    kernel\n}}")
        };
        let scopes: Vec<String> = kernels.into_iter().map(&mut scope).collect();
        let staged = if self.declaration.form.is_staged() { "_staged" } else { "" };
        let value = match &scopes[..] {
            [only] => only.clone(),
            both => {
                format!(
                    "{}.either{staged}(\n{})",
                    self.source,
                    indented(&(both.join(",\n") + ","), "    ")
                )
            }
        };
        self.statements.push(format!("{KERNEL_LINTS}\nlet {} = {value};", self.kernel));
    }

    fn call(&mut self) {
        let form = &self.declaration.form;
        let call =
            if form.input.layout == Layout::Batch { self.batch_call() } else { self.single_call() };
        self.statements.push(match (&form.output, form.fallible) {
            (Output::Returned(_), false) => call,
            (Output::Returned(_), true) => format!("::core::result::Result::Ok({call})"),
            (_, false) => format!("{call};"),
            (_, true) => format!("{call};\n::core::result::Result::Ok(())"),
        });
    }

    fn batch_call(&mut self) -> String {
        let Declaration { arguments, form, .. } = self.declaration;
        let x = self.template.user(&form.input.name);
        let y = self.template.user(&form.ports().last().unwrap_or(&form.input).name);
        let [each_x, each_y] =
            [arguments.spec.input(), arguments.spec.output()].map(|side| side.kept.points());
        let check = self
            .checked(format!("__kronel::check_batch({x}.len(), {y}.len(), {each_x}, {each_y})"));
        self.statements.push(check + ";");
        let Self { source, target, .. } = &*self;
        match form.output {
            Output::InPlace => self.invoke("for_each_in_place", format!("{source}.flat_mut({x})")),
            _ => self.invoke("for_each", format!("{source}.flat({x}), {target}.flat_mut({y})")),
        }
    }

    fn single_call(&mut self) -> String {
        let Declaration { arguments, form, .. } = self.declaration;
        let x = self.access(&form.input, &self.source.clone(), arguments.spec.input());
        let y = match &form.output {
            Output::Returned(_) => format!("{}.returned()", self.target),
            Output::Written(port) => {
                self.access(port, &self.target.clone(), arguments.spec.output())
            }
            Output::InPlace if form.input.layout == Layout::Array => {
                return self.invoke("for_each_in_place", x);
            }
            Output::InPlace => {
                self.statements.push(format!("let {} = {x};", self.block));
                return self.invoke("apply", format!("{0}, {0}", self.block));
            }
        };
        self.invoke("apply", format!("{x}, {y}"))
    }

    /// An expression for the reals of an array or of a block.
    fn access(&mut self, port: &Port, view: &str, side: Side) -> String {
        let name = self.template.user(&port.name);
        let mutable = if port.passing == Passing::Mutable { "_mut" } else { "" };
        let Layout::Block(stride) = &port.layout else {
            let borrow = if port.passing == Passing::Value { "&" } else { "" };
            return format!("{view}.reals{mutable}::<{}>({borrow}{name})", side.reals());
        };
        let (rows, reals, stride) = (rows(side), side.reals(), self.template.user(stride));
        self.checked(format!("{view}.rows{mutable}::<{rows}, {reals}>({name}, {stride})"))
    }

    /// Calls the kernel. A generic one has only one form, which the runtime's `adapter` fits.
    fn invoke(&self, adapter: &str, arguments: String) -> String {
        match self.declaration.number {
            Number::Generic(_) => format!("__kronel::{adapter}({}, {arguments})", self.kernel),
            _ => format!("{}({arguments})", self.kernel),
        }
    }

    fn checked(&self, result: String) -> String {
        if self.declaration.form.fallible {
            result + "?"
        } else {
            format!("__kronel::or_panic({result})")
        }
    }
}

fn rows(side: Side) -> usize {
    side.kept.points() / side.kept.columns()
}
