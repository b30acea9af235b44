//! The statements for memory that holds another type than the kernel computes with.
//!
//! Scalar code converts with `as`, so that it stands alone.

use std::ops::Range;

use super::expression::{Dialect, Writer, buffer_name};
use super::memory::{Runs, by_rows, pieces};
use crate::collecting::Collecting;
use crate::spec::{Format, Precision};
use crate::vector::program::{Buffer, Op, Read, Unary, Value, ViewId};

impl Writer<'_> {
    /// Whether a value is an array of another type, and not yet a register.
    pub(super) fn loads_converted(&self, value: Value) -> bool {
        let Op::Load(view, _) = self.pass.ops[value.index()] else { return false };
        self.memory.converted(self.pass.views[view].buffer).is_some()
    }

    pub(super) fn converted_load(&self, view: ViewId, read: Read) -> String {
        let buffer = self.pass.views[view].buffer;
        let (offsets, len) = self.fitted(view, self.memory.runs(buffer, read));
        if self.dialect != Dialect::Vector {
            let (array, at) = self.place(view, offsets[0]);
            return format!("{array}[{at}]");
        }
        let place = |&offset: &usize| {
            let (array, at) = self.place(view, offset);
            format!("({}, {at})", self.borrowed(view, "&", array))
        };
        let (count, places) = (offsets.len(), offsets.iter().map(place).collect_vec());
        let is_repeated = count > 1 && places.iter().all(|place| *place == places[0]);
        let places =
            if is_repeated { format!("{}; {count}", places[0]) } else { places.join(", ") };
        let format = self.memory.converted(buffer).expect("it is converted");
        let runs = format!("rt::runs::<{format}, {len}, {count}, {}>([{places}])", len * count);
        if buffer == Buffer::InputWords { format!("V::words(isa, {runs})") } else { runs }
    }

    pub(super) fn converted_store(
        &self,
        value: Value,
        lanes: Range<usize>,
        view: ViewId,
        offset: usize,
    ) -> String {
        let (offsets, len) = self.fitted(view, (vec![offset], lanes.len()));
        let each = match self.pass.ops[value.index()] {
            Op::Unary(Unary::Unpack(format), _) => format.per_word(),
            _ => 1,
        };
        let (value, all) = (self.name(value), each * self.program.machine.lanes);
        let store = |(first, offset): (usize, usize)| {
            let (array, at) = self.place(view, offset);
            if self.dialect != Dialect::Vector {
                return format!("{array}[{at}] = {value};");
            }
            let array = self.borrowed(view, "&mut ", array);
            format!("rt::put::<_, {first}, {len}, {all}>({value}, {array}, {at});")
        };
        lanes.step_by(len).zip(offsets).map(store).collect_vec().join(" ")
    }

    pub(super) fn unary(&self, unary: Unary, operand: Value) -> String {
        let (machine, name) = (self.program.machine, self.name(operand));
        match (unary, self.dialect) {
            (Unary::Sqrt, _) => format!("rt::sqrt({name})"),
            (Unary::Unpack(format), _) => {
                format!(
                    "rt::unpack::<V, {format}, {}, {}>({name})",
                    format.per_word(),
                    format.per_word() * machine.lanes
                )
            }
            (Unary::Part(format, part), _) => {
                let (bits, is_signed) =
                    (32 / format.per_word(), matches!(format, Format::I8 | Format::I16));
                format!("{name}.part::<{}, {}, {is_signed}>()", 32 - bits * (part + 1), 32 - bits)
            }
            (Unary::Widen(_), Dialect::Vector) => format!("rt::widen::<V, _>(isa, {name})"),
            (Unary::Widen(_), _) => format!("{name} as {}", machine.precision),
            (Unary::Narrow(format), Dialect::Vector) => {
                format!("rt::narrow::<[{format}; {}]>({name})", machine.lanes)
            }
            (Unary::Narrow(format), _) => self.nearest(operand, format),
        }
    }

    /// `core` cannot round a float, but a sum with 1.5 times a large power of two has no fraction.
    fn nearest(&self, operand: Value, format: Format) -> String {
        let name = self.name(operand);
        let (name, large) = match (self.program.machine.precision, format) {
            // The only constant that is stored as it is, is zero.
            _ if matches!(self.pass.ops[operand.index()], Op::Constant(_)) => {
                return format!("0_{format}");
            }
            (_, Format::F32 | Format::F64) => return format!("{name} as {format}"),
            (Precision::F32, Format::I32) => (format!("{name} as f64"), 3_u64 << 51),
            (Precision::F32, _) => (name, 3 << 22),
            _ => (name, 3 << 51),
        };
        format!("({name} + {large}.0 - {large}.0) as {format}")
    }

    fn fitted(&self, view: ViewId, runs: Runs) -> Runs {
        let view = &self.pass.views[view];
        match self.memory.row_width(view.buffer) {
            Some(width) => {
                pieces(view, self.pass, width, runs).expect("the rows are kept only if all fit")
            }
            None => runs,
        }
    }

    /// The array or the row that holds a real, and its index there.
    fn place(&self, id: ViewId, offset: usize) -> (String, String) {
        let view = &self.pass.views[id];
        let buffer = buffer_name(view.buffer, self.program);
        let Some(width) = self.memory.row_width(view.buffer) else {
            return (buffer, self.at(id, offset));
        };
        let motions = by_rows(view, self.pass, width).expect("the rows are kept only if all fit");
        let first = [(view.start + offset) / width, (view.start + offset) % width];
        let [row, column] = [(0, "row"), (1, "column")].map(|(axis, name)| {
            match (motions[axis].extent, first[axis] - motions[axis].start) {
                (0, least) => least.to_string(),
                (_, 0) => format!("{name}{id}"),
                (_, least) => format!("{name}{id} + {least}"),
            }
        });
        (format!("{buffer}[{row}]"), column)
    }

    /// A whole array is a reference already.
    fn borrowed(&self, view: ViewId, borrow: &str, array: String) -> String {
        let is_row = self.memory.row_width(self.pass.views[view].buffer).is_some();
        if is_row { format!("{borrow}{array}") } else { array }
    }
}
