//! Shuffles narrow integers while they are packed.
//!
//! A kernel often starts or ends with a transposition. Four neighbouring bytes then belong to one
//! lane of four registers. As one word they take a quarter of the shuffles, loads and stores.

use super::{PassRewriter, Store, pieces};
use crate::collecting::Collecting;
use crate::sorted_map::SortedMap;
use crate::vector::builder::Cell;
use crate::vector::program::{Buffer, BufferView, Op, Unary, Value};

impl PassRewriter<'_> {
    /// A new value for each operation that only arranges inputs for arithmetic. `None` unless all
    /// its lanes have the same place in their words.
    pub(super) fn load_words(&mut self) -> Option<SortedMap<usize, Value>> {
        let (pass, format, machine) = (self.pass, self.end.format, self.builder.machine);
        let (each, lanes) = (format.per_word(), machine.lanes);
        let (extent, record) = (self.data.len / each, self.end.side.row_reals().div_ceil(each));
        (pass.loops.is_empty() && self.data.len.is_multiple_of(each) && extent >= lanes)
            .then_some(())?;
        let mut addresses: Vec<Option<Vec<usize>>> = Vec::new();
        let mut used = SortedMap::default();
        for op in &pass.ops {
            let of = |value: Value| addresses[value.index()].as_ref();
            let own: Option<Vec<usize>> = match *op {
                Op::Load(view, read) if pass.views[view].buffer == Buffer::Input => Some(
                    (0..lanes)
                        .map(|lane| pass.views[view].start + read.offset_of(lane, machine))
                        .collect_vec(),
                ),
                Op::Shuffle(_, a, b, picks) => of(a).zip(of(b)).map(|(a, b)| {
                    let both = [&a[..], b].concat();
                    picks[..lanes].iter().map(|&pick| both[usize::from(pick)]).collect_vec()
                }),
                _ => None,
            };
            if own.is_none() {
                op.for_each_operand(|value| {
                    if let Some(all) = of(value) {
                        used.insert(value.index(), all.clone());
                    }
                });
            }
            addresses.push(own);
        }
        let used = used.into_entries();
        used.iter()
            .all(|(_, all)| all.iter().all(|address| address % each == all[0] % each))
            .then_some(())?;
        let view = self.builder.views.len();
        self.builder.views.push(BufferView::fixed(Buffer::InputWords, extent, record));
        let target = |(_, all): &(usize, Vec<usize>)| {
            all.iter().map(|address| Some(Cell::Memory(view, address / each))).collect_vec()
        };
        let registers = self.builder.gather(&used.iter().map(target).collect_vec());
        let part = |(&(index, ref all), words): (&(usize, Vec<usize>), Value)| {
            let value = self.builder.push(Op::Unary(Unary::Part(format, all[0] % each), words));
            (index, self.plus_offset(value))
        };
        let mut parts = SortedMap::default();
        parts.extend(used.iter().zip(registers).map(part));
        Some(parts)
    }

    /// `None`, with nothing stored, unless the parts of every word are computed in the same lane.
    pub(super) fn store_words(&mut self, stores: &[Store]) -> Option<()> {
        let (format, lanes) = (self.end.format, self.builder.machine.lanes);
        let motions = self.cells(stores)?;
        let [(steps, cells)] = motions.entries() else { return None };
        let (cells, each) = (cells.entries(), format.per_word());
        let mut words: Vec<(usize, Cell)> = Vec::new();
        for word in cells.chunks(each) {
            let (address, Cell::Lane(first, lane)) = word[0] else { return None };
            let mut parts: [Value; 4] = [first; 4];
            for (index, part) in parts.iter_mut().enumerate() {
                let (at, Cell::Lane(value, own)) = *word.get(index % each)? else { return None };
                (at == address + index % each && own == lane).then_some(())?;
                let offset = self.end.offset.map(|offset| self.builder.splat(offset));
                *part = self.scaled(value, offset, steps, &Vec::new(), |_| None)?;
            }
            words.push((address, Cell::Lane(self.builder.push(Op::Pack(format, parts)), lane)));
        }
        let view = self.view(self.data, steps);
        let runs = words.chunk_by(|a, b| a.0 + each == b.0);
        let pieces = runs.flat_map(|run| pieces(run, lanes)).collect_vec();
        let target = |piece: &&[(usize, Cell)]| {
            (0..lanes).map(|lane| Some(piece.get(lane)?.1)).collect_vec()
        };
        let registers = self.builder.gather(&pieces.iter().map(target).collect_vec());
        for (piece, register) in pieces.iter().zip(registers) {
            let value = self.builder.push(Op::Unary(Unary::Unpack(format), register));
            let (len, offset) = (each * piece.len(), piece[0].0 - self.builder.views[view].start);
            self.builder.append(Op::Store { value, first: 0, len, view, offset });
        }
        Some(())
    }
}
