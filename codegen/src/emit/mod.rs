//! Writes a kernel as Rust source: a function for each variant, and `kernel`, which dispatches.
//!
//! The result is text, not tokens: one parse is far quicker in a macro than thousands of calls
//! into the compiler, and build scripts get readable files without a formatter.

mod body;
mod code;
mod expression;
mod tables;

use crate::kernel::{Element, Form, Isa, Kernel, Variant};
use code::Code;
use expression::Dialect;
use tables::Tables;

/// The items for the inside of a declared function. They expect the runtime's hidden module as `rt`.
pub fn items(kernel: &Kernel) -> String {
    write(kernel.form, &kernel.variants, false)
}

/// The items for one transform from any `rt::Source` to any `rt::Sink`. Each variant opens those
/// itself, so that their copies use its instructions, or vanish into its registers.
pub fn staged(kernel: &Kernel) -> String {
    write(kernel.form, &kernel.variants, true)
}

/// The scalar variant alone, which needs no runtime.
pub fn standalone(kernel: &Kernel) -> String {
    write(kernel.form, &kernel.variants[kernel.variants.len() - 1..], false)
}

fn write(form: Form, variants: &[Variant], staged: bool) -> String {
    let mut code = Code::default();
    let tables = Tables::define(&mut code, variants);
    if form.element == Element::Generic {
        generic_kernel(&mut code, &tables, &variants[0]);
        return code.into_text();
    }
    dispatcher(&mut code, form, variants, staged);
    for variant in variants {
        code.line("");
        variant_function(&mut code, &tables, form, variant, variants.len() == 1, staged);
    }
    code.into_text()
}

fn generic_kernel(code: &mut Code, tables: &Tables, variant: &Variant) {
    let program = &variant.program;
    code.line("#[inline]");
    code.open(format!(
        "fn kernel<T: rt::Linear>(x: &[T; {}]) -> [T; {}] {{",
        program.reals_in, program.reals_out
    ));
    code.line(format!("let mut y = [x[0]; {}];", program.reals_out));
    body::declarations(code, tables, program, Dialect::Generic);
    body::passes(code, program, Dialect::Generic);
    code.line("y");
    code.close("}");
}

fn dispatcher(code: &mut Code, form: Form, variants: &[Variant], staged: bool) {
    let last = &variants[variants.len() - 1];
    let real = real_name(last);
    let signature = signature(form, last, staged, "", |len| {
        if form.batch { format!("[{real}]") } else { format!("[{real}; {len}]") }
    });
    let (names, whole) = match (form.in_place, form.batch) {
        (true, false) => ("x", "x"),
        (false, false) => ("x, y", "x, y"),
        (true, true) => ("x", "x.as_chunks_mut().0"),
        (false, true) => ("x, y", "x.as_chunks().0, y.as_chunks_mut().0"),
    };
    code.line("#[inline]");
    code.open(format!("fn kernel{signature} {{"));
    for variant in &variants[..variants.len() - 1] {
        let (name, token) = (function_name(variant), token_name(variant.isa));
        let detect = if variant.needs_full_width { "detect_full_width" } else { "detect" };
        code.line(condition(variant.isa));
        if variant.group == 1 {
            code.open(format!("if let Some(isa) = rt::{token}::{detect}() {{"));
            code.line(format!("return {name}(isa, {whole});"));
            code.close("}");
            continue;
        }
        let bound = if form.in_place { names.into() } else { format!("({names})") };
        code.open(format!("let {bound} = if let Some(isa) = rt::{token}::{detect}() {{"));
        if form.in_place {
            code.line("let (groups, rest) = x.as_chunks_mut();");
            code.line(format!("{name}(isa, groups);"));
        } else {
            code.line(
                "let ((groups, rest), (results, room)) = (x.as_chunks(), y.as_chunks_mut());",
            );
            code.line(format!("{name}(isa, groups, results);"));
        }
        code.open("if rest.is_empty() {");
        code.line("return;");
        code.close("}");
        code.line(if form.in_place { "rest" } else { "(rest, room)" });
        code.reopen("} else {");
        code.line(bound);
        code.close("};");
    }
    code.line(format!("{}({whole})", function_name(last)));
    code.close("}");
}

fn variant_function(
    code: &mut Code,
    tables: &Tables,
    form: Form,
    variant: &Variant,
    alone: bool,
    staged: bool,
) {
    let Variant { isa, cost, program, strategy, .. } = variant;
    let (name, real) = (function_name(variant), real_name(variant));
    let token = if *isa == Isa::Scalar {
        String::new()
    } else {
        format!("isa: rt::{}, ", token_name(*isa))
    };
    let signature = signature(form, variant, staged, &token, |len| {
        if form.batch { format!("[[{real}; {len}]]") } else { format!("[{real}; {len}]") }
    });
    code.comment(&format!(
        "{strategy}: {} instructions, {} of them shuffles.",
        cost.instructions, cost.shuffles
    ));
    let dialect = if *isa == Isa::Scalar { Dialect::Scalar } else { Dialect::Vector };
    if dialect == Dialect::Scalar {
        // Kept out of the dispatcher, which should be small enough to inline.
        code.line(if alone { "#[inline]" } else { "#[inline(never)]" });
        code.open(format!("fn {name}{signature} {{"));
    } else {
        code.line(condition(*isa));
        code.line("#[inline(always)]");
        code.open(format!("fn {name}{signature} {{"));
        code.line(format!(
            "use rt::{{{}x{} as V, Vector as _}};",
            real.to_uppercase(),
            program.machine.lanes
        ));
        let second = if form.in_place { "()" } else { "y" };
        code.open(format!("isa.run(x, {second}, #[inline(always)] |isa, x, {second}| {{"));
        if cost.peak_live + 2 > program.machine.registers() {
            code.line("rt::align_spills();");
        }
    }
    if staged {
        code.open("rt::stage(x, y, 0.0, #[inline(always)] |x, y| {");
    }
    body::declarations(code, tables, program, dialect);
    if form.batch {
        code.open(if form.in_place { "for x in x {" } else { "for (x, y) in x.iter().zip(y) {" });
    }
    body::passes(code, program, dialect);
    if form.batch {
        code.close("}");
    }
    if staged {
        code.close("})");
    }
    if dialect == Dialect::Vector {
        code.close("})");
    }
    code.close("}");
}

/// What follows a function's name. `first` is a parameter to come before the data.
fn signature(
    form: Form,
    variant: &Variant,
    staged: bool,
    first: &str,
    array: impl Fn(usize) -> String,
) -> String {
    let (real, input, output) =
        (real_name(variant), variant.program.reals_in, variant.program.reals_out);
    if staged {
        format!(
            "<Y: rt::Sink<{real}, {output}>>({first}x: impl rt::Source<{real}, {input}>, y: Y) -> Y::Output"
        )
    } else if form.in_place {
        format!("({first}x: &mut {})", array(input))
    } else {
        format!("({first}x: &{}, y: &mut {})", array(input), array(output))
    }
}

/// Unoptimized builds get no vectors: their inlined wrappers would take megabytes of stack.
fn condition(isa: Isa) -> &'static str {
    if isa == Isa::V128 {
        concat!(
            r#"#[cfg(all(not(debug_assertions), any(all(target_arch = "x86_64", target_feature = "sse2"), "#,
            r#"all(target_arch = "aarch64", target_feature = "neon"), "#,
            r#"all(target_arch = "wasm32", target_feature = "simd128"))))]"#,
        )
    } else {
        r#"#[cfg(all(not(debug_assertions), target_arch = "x86_64", target_feature = "sse2"))]"#
    }
}

fn token_name(isa: Isa) -> &'static str {
    match isa {
        Isa::Scalar => "Scalar",
        Isa::V128 => "V128",
        Isa::Avx2 => "Avx2",
        Isa::Avx512 => "Avx512",
    }
}

fn function_name(variant: &Variant) -> String {
    let isa = token_name(variant.isa).to_lowercase();
    if variant.group == 1 { format!("on_{isa}") } else { format!("on_{isa}_by_{}", variant.group) }
}

fn real_name(variant: &Variant) -> &'static str {
    expression::real_name(variant.program.machine.precision)
}
