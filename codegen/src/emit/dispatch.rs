//! The function `kernel`, which picks a variant, and the frame of each variant's own function.

use super::code::Code;
use super::parameters::Parameters;
use crate::kernel::{Isa, Width};

/// What dispatch knows of a variant.
pub(super) struct DispatchEntry {
    pub isa: Isa,
    /// The runtime's proof of the instruction set.
    pub token: &'static str,
    pub least_width: Width,
    /// How many transforms one run does.
    pub group: usize,
    /// What tells its function from that of another variant for as many transforms.
    pub label: &'static str,
}

/// The type that proves an instruction set in the runtime.
pub(crate) fn token(isa: Isa) -> &'static str {
    match isa {
        Isa::Scalar => "Scalar",
        Isa::V128 | Isa::Neon => "V128",
        Isa::Avx2 => "Avx2",
        Isa::Avx512 => "Avx512",
    }
}

impl DispatchEntry {
    pub fn new(isa: Isa, group: usize) -> DispatchEntry {
        let label = if isa == Isa::V128 { "v128" } else { isa.name() };
        DispatchEntry { isa, token: token(isa), least_width: Width::Half, group, label }
    }

    fn function(&self) -> String {
        let DispatchEntry { label, group, .. } = *self;
        if group == 1 { format!("on_{label}") } else { format!("on_{label}_by_{group}") }
    }
}

/// A kernel's variants, in the order that they are tried. The last is scalar.
pub(super) struct Dispatch<'a> {
    pub parameters: &'a Parameters,
    pub entries: Vec<DispatchEntry>,
}

impl Dispatch<'_> {
    pub fn kernel(&self, code: &mut Code) {
        let (parameters, form) = (self.parameters, self.parameters.signature.form);
        let (last, vectors) = self.entries.split_last().expect("one is scalar");
        let (signature, scales) = (parameters.header("", None), parameters.scale_arguments());
        let (names, whole) = match (form.in_place, form.batch) {
            (true, false) => ("x", "x"),
            (false, false) => ("x, y", "x, y"),
            (true, true) => ("x", "x.as_chunks_mut().0"),
            (false, true) => ("x, y", "x.as_chunks().0, y.as_chunks_mut().0"),
        };
        code.line("#[inline]");
        code.open(format!("pub(super) fn kernel{signature} {{"));
        for entry in vectors {
            let (name, token) = (entry.function(), entry.token);
            let detect = match entry.least_width {
                Width::Half => "detect",
                Width::Full => "detect_full_width",
                Width::Quad => "detect_quad_width",
            };
            code.line(self.condition(entry.isa));
            if entry.group == 1 {
                code.open(format!("if let Some(isa) = rt::{token}::{detect}() {{"));
                code.line(format!("return {name}(isa, {whole}{scales});"));
                code.close("}");
                continue;
            }
            let bound = if form.in_place { names.into() } else { format!("({names})") };
            code.open(format!("let {bound} = if let Some(isa) = rt::{token}::{detect}() {{"));
            if form.in_place {
                code.line("let (groups, rest) = x.as_chunks_mut();");
                code.line(format!("{name}(isa, groups{scales});"));
            } else {
                code.line(
                    "let ((groups, rest), (results, room)) = (x.as_chunks(), y.as_chunks_mut());",
                );
                code.line(format!("{name}(isa, groups, results{scales});"));
            }
            code.open("if rest.is_empty() {");
            code.line("return;");
            code.close("}");
            code.line(if form.in_place { "rest" } else { "(rest, room)" });
            code.reopen("} else {");
            code.line(bound);
            code.close("};");
        }
        code.line(format!("{}({whole}{scales})", last.function()));
        code.close("}");
    }

    /// A variant's function around its `statements`, which have the token in `isa` if they use a
    /// `register`. That type of the runtime's is `V` to them.
    pub fn function(
        &self,
        code: &mut Code,
        entry: &DispatchEntry,
        register: Option<&str>,
        statements: impl FnOnce(&mut Code),
    ) {
        let (parameters, name) = (self.parameters, entry.function());
        if entry.isa == Isa::Scalar {
            // Kept out of the dispatcher, which should be small enough to inline.
            code.line(if self.entries.len() == 1 { "#[inline]" } else { "#[inline(never)]" });
            code.open(format!("fn {name}{} {{", parameters.header("", Some(entry.group))));
            statements(code);
            return code.close("}");
        }
        let signature =
            parameters.header(&format!("isa: rt::{}, ", entry.token), Some(entry.group));
        code.line(self.condition(entry.isa));
        code.line("#[inline(always)]");
        code.open(format!("fn {name}{signature} {{"));
        register.iter().for_each(|register| code.line(format!("type V = rt::{register};")));
        let token = if register.is_some() { "isa" } else { "_" };
        let second = if parameters.signature.form.in_place { "()" } else { "y" };
        let capture = if parameters.scales().is_empty() { "" } else { "move " };
        code.open(format!(
            "isa.run(x, {second}, #[inline(always)] {capture}|{token}, x, {second}| {{"
        ));
        statements(code);
        code.close("})");
        code.close("}");
    }

    /// Unoptimized builds get no vectors: their inlined wrappers would take megabytes of stack.
    fn condition(&self, isa: Isa) -> String {
        let x86 = r#"target_arch = "x86_64", target_feature = "sse2""#;
        let arm = r#"target_arch = "aarch64", target_endian = "little", target_feature = "neon""#;
        let wasm = r#"target_arch = "wasm32", target_feature = "simd128""#;
        let target = match isa {
            Isa::Neon => arm.into(),
            Isa::Avx2 | Isa::Avx512 => x86.into(),
            _ if self.entries.iter().any(|other| other.isa == Isa::Neon) => {
                format!("any(all({x86}), all({wasm}))")
            }
            Isa::Scalar | Isa::V128 => format!("any(all({x86}), all({arm}), all({wasm}))"),
        };
        format!("#[cfg(all(not(debug_assertions), {target}))]")
    }
}
