//! Rebuilds the passes that touch one side, with that side's operations at each load or store.
//!
//! An *address* counts the side's reals, and is where an access is on its pass's first turn.
//! `None` from any step means that the accesses do not allow it.

mod words;

use super::end::{End, Multiplier};
use crate::collecting::Collecting;
use crate::real::Real;
use crate::sorted_map::SortedMap;
use crate::spec::{Factors, Format, Spectrum};
use crate::vector::Isa;
use crate::vector::builder::{Builder, Cell};
use crate::vector::combine::uniform;
use crate::vector::program::{
    Buffer, BufferView, Fused, Op, Pass, Program, Read, Unary, Value, ViewId,
};

/// An address for each lane, or `None` where anything will do.
type Addresses = Vec<Option<usize>>;

/// How far each loop moves an address.
type Steps = Vec<isize>;

/// A store of results, before the end's operations.
struct Store {
    value: Value,
    first: usize,
    len: usize,
    view: ViewId,
    offset: usize,
}

/// An array in memory.
#[derive(Clone, Copy)]
struct Array {
    buffer: Buffer,
    format: Format,
    len: usize,
}

pub(super) fn rewritten(mut program: Program, end: &End) -> Option<Program> {
    let len = match end.buffer {
        Buffer::Input => program.reals_in,
        _ => program.reals_out / if end.spectrum.is_some() { 2 } else { 1 },
    };
    let data = Array { buffer: end.buffer, format: end.format, len };
    let (machine, in_place) = (program.machine, program.in_place);
    for pass in &mut program.passes {
        let is_touched = |op: &Op| matches!(*op, Op::Load(view, _) | Op::Store { view, .. } if pass.views[view].buffer == end.buffer);
        if pass.ops.iter().any(is_touched) {
            let builder = Builder::new(machine, pass.views.clone());
            let mut builder = PassRewriter { builder, pass, end, data }.rebuild()?;
            let views = builder.views.clone();
            // The scheduler must see that the two sides are one array.
            for view in
                builder.views.iter_mut().filter(|view| in_place && view.buffer == Buffer::Input)
            {
                view.buffer = Buffer::Output;
            }
            (pass.views, pass.ops) = (views, builder.finish(pass.loops.clone()).ops);
        }
    }
    Some(program)
}

struct PassRewriter<'a> {
    builder: Builder,
    pass: &'a Pass,
    end: &'a End,
    data: Array,
}

impl PassRewriter<'_> {
    fn rebuild(mut self) -> Option<Builder> {
        let (pass, end) = (self.pass, self.end);
        let is_end = |view: ViewId| pass.views[view].buffer == end.buffer;
        let (mut values, mut stores) = (Vec::<Value>::new(), Vec::new());
        let loads_words = end.packs && end.buffer == Buffer::Input;
        let parts = if loads_words { self.load_words()? } else { SortedMap::default() };
        for (index, op) in pass.ops.iter().enumerate() {
            values.push(match op.clone_with(|old| values[old.index()]) {
                _ if parts.get(&index).is_some() => parts[&index],
                Op::Load(view, read) if is_end(view) && end.buffer == Buffer::Input => {
                    self.load(view, read)?
                }
                Op::Store { value, first, len, view, offset } if is_end(view) => {
                    stores.push(Store { value, first, len, view, offset });
                    value
                }
                op @ Op::Constant(_) => self.builder.push(op),
                op => self.builder.append(op),
            });
        }
        if let Some(spectrum) = end.spectrum {
            stores = self.spectrum(&stores, spectrum)?;
        }
        if !end.packs || loads_words || self.store_words(&stores).is_none() {
            self.store(&stores)?;
        }
        Some(self.builder)
    }

    fn load(&mut self, view: ViewId, read: Read) -> Option<Value> {
        let raw = self.builder.push(Op::Load(view, read));
        let value = self.widened(raw, self.end.format);
        let value = self.plus_offset(value);
        if self.end.scale.is_none() {
            return Some(value);
        }
        let (machine, (start, steps)) = (self.builder.machine, self.motion(view)?);
        let addresses: Addresses = (0..machine.lanes)
            .map(|lane| Some(start + read.offset_of(lane, machine)))
            .collect_vec();
        self.scaled(value, None, &steps, &addresses, |this| {
            let others: Addresses =
                addresses.iter().map(|address| address.map(|at| at ^ 1)).collect_vec();
            let is_swap =
                (0..machine.lanes).all(|lane| addresses.get(lane ^ 1) == Some(&others[lane]));
            Some(if is_swap {
                this.builder.swap_parts(value)
            } else {
                this.fetch(this.data, &steps, &others)
            })
        })
    }

    fn plus_offset(&mut self, value: Value) -> Value {
        let Some(offset) = self.end.offset else { return value };
        let offset = self.builder.splat(offset);
        self.builder.push(Op::Add(value, offset))
    }

    fn store(&mut self, stores: &[Store]) -> Option<()> {
        let needs_addresses =
            self.end.accumulates || matches!(self.end.scale, Some(Multiplier::InMemory(..)));
        // The pieces of one register share its operations, as long as each lane has one address.
        let mut registers: Vec<(Value, Steps, Addresses)> = Vec::new();
        let mut register_of = Vec::new();
        for store in stores {
            let (start, steps) =
                if needs_addresses { self.motion(store.view)? } else { (0, Vec::new()) };
            let lanes = store.first..store.first + store.len;
            let fits = |(value, known, addresses): &(Value, Steps, Addresses)| {
                let is_free =
                    !needs_addresses || addresses[lanes.clone()].iter().all(Option::is_none);
                *value == store.value && *known == steps && is_free
            };
            let index = registers.iter().position(fits).unwrap_or_else(|| {
                registers.push((store.value, steps, vec![None; self.builder.machine.lanes]));
                registers.len() - 1
            });
            for (lane, address) in lanes.zip(start + store.offset..) {
                registers[index].2[lane] = Some(address);
            }
            register_of.push(index);
        }
        let cells = if self.end.side.complex && needs_addresses {
            self.cells(stores)?
        } else {
            SortedMap::default()
        };
        let mut results = Vec::new();
        for (value, steps, addresses) in &registers {
            let mut addend = self.end.offset.map(|offset| self.builder.splat(offset));
            if self.end.accumulates {
                let old = self.fetch(self.data, steps, addresses);
                addend = Some(addend.map_or(old, |offset| self.builder.push(Op::Add(old, offset))));
            }
            let result = self.scaled(*value, addend, steps, addresses, |this| {
                let other = |address: &Option<usize>| match address {
                    Some(address) => cells.get(steps)?.get(&(address ^ 1)).copied().map(Some),
                    None => Some(None),
                };
                let others = addresses.iter().map(other).collect::<Option<_>>()?;
                Some(this.builder.gather(&[others])[0])
            })?;
            let is_converted = self.end.format != self.builder.machine.precision.into();
            let narrow = Op::Unary(Unary::Narrow(self.end.format), result);
            results.push(if is_converted { self.builder.push(narrow) } else { result });
        }
        for (&Store { first, len, view, offset, .. }, index) in stores.iter().zip(register_of) {
            self.builder.append(Op::Store { value: results[index], first, len, view, offset });
        }
        Some(())
    }

    /// The stores of one real for each bin, in place of those of the bins.
    fn spectrum(&mut self, stores: &[Store], spectrum: Spectrum) -> Option<Vec<Store>> {
        let lanes = self.builder.machine.lanes;
        let mut replaced = Vec::new();
        for (steps, cells) in self.cells(stores)?.into_entries() {
            let addresses = cells.entries().iter().map(|entry| entry.0);
            addresses.clone().all(|address| cells.get(&(address ^ 1)).is_some()).then_some(())?;
            let view = self.view(self.data, &halved(&steps)?);
            let bins = addresses.step_by(2).map(|address| address / 2).collect_vec();
            let pieces =
                bins.chunk_by(|a, b| a + 1 == *b).flat_map(|run| pieces(run, lanes)).collect_vec();
            let part = |piece: &[usize], part: usize| -> Vec<Option<Cell>> {
                (0..lanes).map(|lane| Some(cells[&(2 * piece.get(lane)? + part)])).collect_vec()
            };
            let targets =
                pieces.iter().flat_map(|piece| [part(piece, 0), part(piece, 1)]).collect_vec();
            for (piece, parts) in pieces.iter().zip(self.builder.gather(&targets).chunks(2)) {
                let square = self.builder.push(Op::Mul(parts[0], parts[0]));
                let power = self.multiply_add(Fused::MulAdd, parts[1], parts[1], square);
                let value = if spectrum == Spectrum::Magnitude {
                    self.builder.push(Op::Unary(Unary::Sqrt, power))
                } else {
                    power
                };
                let offset = piece[0] - self.builder.views[view].start;
                replaced.push(Store { value, first: 0, len: piece.len(), view, offset });
            }
        }
        Some(replaced)
    }

    /// `value` times the scale at `addresses`, plus `addend`. A complex factor calls on `others`
    /// for the other part of each lane's number.
    fn scaled(
        &mut self,
        value: Value,
        addend: Option<Value>,
        steps: &Steps,
        addresses: &Addresses,
        others: impl FnOnce(&mut Self) -> Option<Value>,
    ) -> Option<Value> {
        let (buffer, factors) = match (self.end.scale, addend) {
            (Some(Multiplier::InMemory(buffer, factors)), _) => (buffer, factors),
            (Some(Multiplier::Constant(factor)), _) => {
                let by = self.builder.splat(factor);
                return Some(self.product(value, by, addend));
            }
            (None, Some(addend)) => {
                return Some(match *self.builder.op(value) {
                    Op::Mul(a, b) => self.multiply_add(Fused::MulAdd, a, b, addend),
                    _ => self.builder.push(Op::Add(value, addend)),
                });
            }
            (None, None) => return Some(value),
        };
        let re = self.factor(buffer, factors, steps, addresses, 0)?;
        let sum = self.product(value, re, addend);
        if !factors.complex {
            return Some(sum);
        }
        halved(steps)?;
        let (other, mut im) = (others(self)?, self.factor(buffer, factors, steps, addresses, 1)?);
        let sign = |address: usize| Real::ONE.negated_if(address.is_multiple_of(2));
        let signs = addresses.iter().map(|address| address.map(sign)).collect_vec();
        let fused = match uniform(&signs) {
            Some(sign) if sign.is_negative() => Fused::NegMulAdd,
            Some(_) => Fused::MulAdd,
            None => {
                let signs = self.builder.constant(&signs);
                im = self.builder.push(Op::Mul(im, signs));
                Fused::MulAdd
            }
        };
        Some(self.multiply_add(fused, other, im, sum))
    }

    /// The real or the imaginary `part` of the factor for each address.
    fn factor(
        &mut self,
        buffer: Buffer,
        factors: Factors,
        steps: &Steps,
        addresses: &Addresses,
        part: usize,
    ) -> Option<Value> {
        let side = self.end.side;
        let table =
            Array { buffer, format: factors.format, len: factors.reals(side.kept.points()) };
        if !factors.each {
            return Some(self.fetch(table, &Vec::new(), &vec![Some(part); addresses.len()]));
        }
        // A batch shares the table, so an address must stay with one transform.
        let (below, above) = self.reach(steps);
        let stays =
            |address: &usize| (address - below) / side.reals() == (address + above) / side.reals();
        addresses.iter().flatten().all(stays).then_some(())?;
        let place = |address: usize| {
            let element = address % side.reals() / side.reals_per_element();
            if factors.complex { 2 * element + part } else { element }
        };
        let steps = if side.complex && !factors.complex { &halved(steps)? } else { steps };
        Some(self.fetch(
            table,
            steps,
            &addresses.iter().map(|address| address.map(place)).collect_vec(),
        ))
    }

    fn product(&mut self, a: Value, b: Value, addend: Option<Value>) -> Value {
        match addend {
            Some(addend) => self.multiply_add(Fused::MulAdd, a, b, addend),
            None => {
                self.product_of_integers(a, b).unwrap_or_else(|| self.builder.push(Op::Mul(a, b)))
            }
        }
    }

    /// Where the product fits an `i32`, converting it rounds just as multiplying floats does.
    fn product_of_integers(&mut self, a: Value, b: Value) -> Option<Value> {
        let narrow = |value| match *self.builder.op(value) {
            Op::Unary(Unary::Widen(format), load) if format.per_word() > 1 => Some((format, load)),
            _ => None,
        };
        let ((of_a, a), (of_b, b)) = narrow(a).zip(narrow(b))?;
        // SSE2 has no such multiplication.
        let multiplies = !matches!(self.builder.machine.isa, Isa::Scalar | Isa::V128);
        (multiplies && [of_a, of_b] != [Format::U16; 2]).then(|| {
            let product = self.builder.push(Op::Mul(a, b));
            self.builder.push(Op::Unary(Unary::Widen(Format::I32), product))
        })
    }

    fn multiply_add(&mut self, signs: Fused, a: Value, b: Value, c: Value) -> Value {
        if !self.end.reproducible {
            return self.builder.push(Op::Fused(signs, a, b, c));
        }
        let product = self.builder.push(Op::Mul(a, b));
        self.builder.push(match signs {
            Fused::MulAdd => Op::Add(c, product),
            Fused::MulSub => Op::Sub(product, c),
            Fused::NegMulAdd => Op::Sub(c, product),
        })
    }

    fn widened(&mut self, raw: Value, format: Format) -> Value {
        let is_converted = format != self.builder.machine.precision.into();
        if is_converted { self.builder.push(Op::Unary(Unary::Widen(format), raw)) } else { raw }
    }

    /// A register of the array's reals at `addresses`. It is one load if it can be.
    fn fetch(&mut self, array: Array, steps: &Steps, addresses: &Addresses) -> Value {
        let view = self.view(array, steps);
        let BufferView { start, extent, .. } = self.builder.views[view];
        let mut offsets = addresses.iter().flatten().map(|address| address - start).collect_vec();
        offsets.sort_unstable();
        let widest = addresses.len().min(1 << extent.ilog2());
        let mut windows: Vec<(usize, usize, Value)> = Vec::new();
        let mut rest = &offsets[..];
        while let [lowest, ..] = *rest {
            let (inside, later) =
                rest.split_at(rest.partition_point(|&offset| offset < lowest + widest));
            let len = (inside[inside.len() - 1] - lowest + 1).next_power_of_two();
            let first = lowest.min(extent - len);
            let raw = self.builder.load(view, first, len);
            windows.push((first, len, self.widened(raw, array.format)));
            rest = later;
        }
        let cell = |(lane, address): (usize, &Option<usize>)| {
            let offset = (*address)? - start;
            let &(first, len, value) =
                windows.iter().find(|(first, len, _)| offset < first + len)?;
            Some(Cell::Lane(value, lane - lane % len + offset - first))
        };
        self.builder.gather(&[addresses.iter().enumerate().map(cell).collect_vec()])[0]
    }

    /// The view that moves by `steps`, and covers as much of the array as it can on every turn.
    fn view(&mut self, array: Array, steps: &Steps) -> ViewId {
        let (below, above) = self.reach(steps);
        let extent = array.len - below - above;
        let view = BufferView {
            start: below,
            steps: steps.clone(),
            ..BufferView::fixed(array.buffer, extent, extent)
        };
        let views = &mut self.builder.views;
        views.iter().position(|known| *known == view).unwrap_or_else(|| {
            views.push(view);
            views.len() - 1
        })
    }

    /// How far below and above its first place the loops take an address.
    fn reach(&self, steps: &Steps) -> (usize, usize) {
        let moves =
            || steps.iter().zip(&self.pass.loops).map(|(step, &trips)| step * (trips as isize - 1));
        (moves().map(|by| (-by).max(0) as usize).sum(), moves().map(|by| by.max(0) as usize).sum())
    }

    /// Where a view starts, and its step in each loop, if it moves evenly.
    fn motion(&self, view: ViewId) -> Option<(usize, Steps)> {
        let view = &self.builder.views[view];
        let step = |(level, &trips): (usize, &usize)| {
            view.steps.get(level).copied().filter(|_| trips > 1).unwrap_or(0)
        };
        view.jumps
            .is_none()
            .then(|| (view.start, self.pass.loops.iter().enumerate().map(step).collect_vec()))
    }

    /// Where the real that ends up at each address was computed, for each way that addresses move.
    fn cells(&self, stores: &[Store]) -> Option<SortedMap<Steps, SortedMap<usize, Cell>>> {
        let mut cells: SortedMap<Steps, SortedMap<usize, Cell>> = SortedMap::default();
        for store in stores {
            let (start, steps) = self.motion(store.view)?;
            let origins =
                (store.first..store.first + store.len).map(|lane| self.origin(store.value, lane));
            cells.get_or_default(steps).extend((start + store.offset..).zip(origins));
        }
        Some(cells)
    }

    /// Looks through shuffles, which may then turn out to be needless.
    fn origin(&self, value: Value, lane: usize) -> Cell {
        let lanes = self.builder.machine.lanes;
        match *self.builder.op(value) {
            Op::Shuffle(_, a, b, picks) => {
                let pick = usize::from(picks[lane]);
                self.origin(if pick < lanes { a } else { b }, pick % lanes)
            }
            _ if self.builder.is_zero(value) => Cell::Zero,
            _ => Cell::Lane(value, lane),
        }
    }
}

/// Steps through reals as steps through complex numbers.
fn halved(steps: &Steps) -> Option<Steps> {
    steps.iter().map(|step| (step % 2 == 0).then_some(step / 2)).collect()
}

/// Cuts a run into powers of two that fit a register. The last may overlap the one before.
fn pieces<T>(run: &[T], lanes: usize) -> Vec<&[T]> {
    let widest = lanes.min(1 << run.len().ilog2());
    let whole = run.chunks_exact(widest);
    let left = whole.remainder().len();
    whole.chain((left > 0).then(|| &run[run.len() - left.next_power_of_two()..])).collect_vec()
}
