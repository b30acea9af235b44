//! The parameters of a kernel's functions, and the statements that turn them into flat arrays.
//!
//! The data is `x` and `y`, or `x` alone in place. It is flat reals of each side's own type: an
//! array, a slice for a batch, rows that an index picks, or the means to return a value. A scale
//! that is passed at run time follows, as an array.

use super::code::Code;
use crate::collecting::Collecting;
use crate::kernel::{Element, Signature};
use crate::spec::{Format, Named, Port, Side, Spec, Storage};

/// What the scale of each side is called.
pub(super) const SCALES: [&str; 2] = ["input_scale", "output_scale"];

#[derive(Clone, Copy)]
pub(crate) struct Parameters {
    pub signature: Signature,
    /// The input and the output.
    pub sides: [Side; 2],
    accumulates: bool,
}

impl Parameters {
    pub fn new(spec: &Spec, signature: &Signature) -> Self {
        let (sides, accumulates) = ([spec.input(), spec.output()], spec.ends.accumulate);
        Parameters { signature: *signature, sides, accumulates }
    }

    /// What follows a function's name. `first` is a parameter to come before the data. A batch is
    /// a slice of reals, or of arrays that each hold a `group` of transforms.
    pub fn header(&self, first: &str, group: Option<usize>) -> String {
        let is_returned = self.signature.output.storage == Storage::Returned;
        let generics = match (self.is_generic(), is_returned) {
            (true, true) => "<T: rt::Linear, A>",
            (true, false) => "<T: rt::Linear>",
            (false, true) => "<A>",
            (false, false) => "",
        };
        let list = [self.data(group), self.scales()].concat().join(", ");
        format!("{generics}({first}{list}){}", if is_returned { " -> A" } else { "" })
    }

    /// `x` and `y`, each with its type.
    pub fn data(&self, group: Option<usize>) -> Vec<String> {
        let form = self.signature.form;
        let parameter = |index: usize| {
            let (port, side) = (self.signature.ports()[index], self.sides[index]);
            let (real, reals, mutable) =
                (self.real(port), side.reals(), index == 1 || form.in_place);
            let borrow = if mutable { "&mut " } else { "&" };
            let rows =
                format!("<'_, {real}, {}, {}, {mutable}>", side.stored().rows(), side.row_reals());
            let ty = match (port.storage, group) {
                (Storage::Array, _) if !form.batch => format!("{borrow}[{real}; {reals}]"),
                (Storage::Array, None) => format!("{borrow}[{real}]"),
                (Storage::Array, Some(group)) => format!("{borrow}[[{real}; {}]]", group * reals),
                (Storage::Strided, _) => format!("rt::Strided{rows}"),
                (Storage::Separate, _) => format!("rt::Separate{rows}"),
                (Storage::Returned, _) => format!("rt::Returned<A, {real}, {reals}>"),
            };
            format!("{}: {ty}", ["x", "y"][index])
        };
        (0..if form.in_place { 1 } else { 2 }).map(parameter).collect_vec()
    }

    /// The scales, each with its type.
    pub fn scales(&self) -> Vec<String> {
        let parameter = |index: usize| {
            let factors = self.signature.ports()[index].scale?;
            let reals = factors.reals(self.sides[index].kept.points());
            Some(format!("{}: &[{}; {reals}]", SCALES[index], factors.format))
        };
        (0..2).filter_map(parameter).collect_vec()
    }

    /// The scales as arguments, each after a comma.
    pub fn scale_arguments(&self) -> String {
        let passed =
            SCALES.iter().zip(self.signature.ports()).filter(|(_, port)| port.scale.is_some());
        passed.map(|(name, _)| format!(", {name}")).collect()
    }

    /// Makes flat arrays of `x` and `y`, except of a side that is to `keep_rows`.
    pub fn open(&self, code: &mut Code, keep_rows: [bool; 2]) {
        let Signature { form, input, output } = self.signature;
        let staged = |port: Port, side: Side| {
            format!("rt::staged::<{}, {}>()", self.real(port), side.reals())
        };
        if input.storage.has_rows() && !keep_rows[0] && !form.in_place {
            code.line(format!("let mut staged_x = {};", staged(input, self.sides[0])));
            code.line("let x = &*staged_x.gather(&x);");
        }
        let name = self.output_name();
        let fill = match output.format {
            _ if self.is_generic() => "x[0]",
            Format::F32 | Format::F64 => "0.0",
            _ => "0",
        };
        match output.storage {
            Storage::Array => {}
            Storage::Returned => code.open(format!("y.write({fill}, #[inline(always)] |y| {{")),
            Storage::Strided | Storage::Separate if keep_rows[1] => {
                code.line(format!("let mut {name} = {name};"));
            }
            Storage::Strided | Storage::Separate => {
                code.line(format!(
                    "let (mut rows, mut staged) = ({name}, {});",
                    staged(output, self.sides[1])
                ));
                if form.in_place || self.accumulates {
                    code.line(format!("let {name} = staged.gather(&rows);"));
                } else {
                    code.line(format!("let {name} = staged.fill({fill});"));
                }
            }
        }
    }

    /// Repeats `statements` for each transform, or each group of them, if there is a batch.
    pub fn for_each_transform(&self, code: &mut Code, statements: impl FnOnce(&mut Code)) {
        let form = self.signature.form;
        if !form.batch {
            return statements(code);
        }
        code.open(if form.in_place {
            "for x in x {"
        } else {
            "for (x, y) in rt::iter::zip(x, y) {"
        });
        statements(code);
        code.close("}");
    }

    /// Delivers the output. What it writes last is the value of the function.
    pub fn close(&self, code: &mut Code, keep_rows: [bool; 2]) {
        match self.signature.output.storage {
            Storage::Returned => code.close("})"),
            Storage::Strided | Storage::Separate if !keep_rows[1] => {
                code.line(format!("rt::scatter({}, &mut rows);", self.output_name()));
            }
            Storage::Array | Storage::Strided | Storage::Separate => {}
        }
    }

    pub fn is_generic(&self) -> bool {
        self.signature.form.element == Element::Generic
    }

    fn output_name(&self) -> &'static str {
        if self.signature.form.in_place { "x" } else { "y" }
    }

    fn real(&self, port: Port) -> &'static str {
        if self.is_generic() { "T" } else { port.format.name() }
    }
}
