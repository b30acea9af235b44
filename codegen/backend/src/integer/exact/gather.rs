//! Brings values that lie anywhere in some registers into the lanes where they are wanted.
//!
//! One shuffle reads two registers. A register that needs more is made from two that need half as
//! many each, and those are shared with a second wanted register. So a transposition of n registers
//! takes log n rounds of n shuffles.

use crate::collecting::Collecting;
use crate::sorted_map::SortedMap;
use crate::sorting::Sorting;

use super::builder::LoopBuilder;
use super::program::{IntegerOp, Interleave, Lane, RegisterId};

/// For each lane, the register and the lane that it comes from, unless it does not matter.
pub(super) type Origins = Vec<Option<(RegisterId, usize)>>;

/// Two registers to make first, and for each register that is made of them, its lanes.
struct Split {
    operands: [Origins; 2],
    results: Vec<Vec<Option<usize>>>,
}

pub(super) fn gather(builder: &mut LoopBuilder, lane: Lane, wanted: &[Origins]) -> Vec<RegisterId> {
    let mut made: SortedMap<&Origins, RegisterId> = SortedMap::default();
    let mut by_sources: SortedMap<Vec<RegisterId>, Vec<&Origins>> = SortedMap::default();
    for origins in wanted {
        by_sources.get_or_default(sources(origins)).push(origins);
    }
    let mut splits: Vec<(Vec<&Origins>, Split)> = Vec::new();
    for (sources, mut alike) in by_sources.into_entries() {
        // Neighbours in the sources make partners whose operands are nearest to those sources.
        alike.order_by(|&origins| (origins.iter().flatten().min().copied(), origins));
        alike.dedup();
        if sources.len() <= 2 {
            made.extend(
                alike.iter().map(|&origins| (origins, directly(builder, lane, &sources, origins))),
            );
            continue;
        }
        for partners in alike.chunks(2) {
            match unzipped(lane, &sources, partners).or_else(|| halved(&sources, partners)) {
                Some(split) => splits.push((partners.to_vec(), split)),
                None => splits.extend(partners.iter().map(|&alone| {
                    (vec![alone], halved(&sources, &[alone]).expect("one register's lanes fit"))
                })),
            }
        }
    }
    if !splits.is_empty() {
        let operands = splits.iter().flat_map(|split| split.1.operands.clone()).collect_vec();
        let operands = gather(builder, lane, &operands);
        for ((partners, split), operands) in splits.iter().zip(operands.chunks(2)) {
            for (&origins, picks) in partners.iter().zip(&split.results) {
                made.insert(origins, select(builder, lane, [operands[0], operands[1]], picks));
            }
        }
    }
    wanted.iter().map(|origins| made[&origins]).collect_vec()
}

fn sources(origins: &Origins) -> Vec<RegisterId> {
    let mut sources = origins.iter().flatten().map(|origin| origin.0).collect_vec();
    sources.dedup();
    sources.sort_unstable();
    sources.dedup();
    sources
}

fn directly(
    builder: &mut LoopBuilder,
    lane: Lane,
    sources: &[RegisterId],
    origins: &Origins,
) -> RegisterId {
    let Some(&(first, _)) = origins.iter().flatten().next() else {
        return builder.constant(lane, &vec![None; origins.len()]);
    };
    let second = sources.iter().copied().find(|&source| source != first).unwrap_or(first);
    let pick = |(source, from)| if source == first { from } else { origins.len() + from };
    let picks = origins.iter().map(|origin| origin.map(pick)).collect_vec();
    select(builder, lane, [first, second], &picks)
}

/// The operands that an interleaving turns into the partners, if each has half of the sources.
fn unzipped(lane: Lane, all: &[RegisterId], partners: &[&Origins]) -> Option<Split> {
    let lanes = partners[0].len();
    Interleave::all(lanes, lane).find_map(|interleave| {
        let mut operands = [vec![None; lanes], vec![None; lanes]];
        for (result, origins) in partners.iter().enumerate() {
            for (pick, &origin) in interleave.picks(result, lanes).zip(origins.iter()) {
                operands[pick / lanes][pick % lanes] = origin;
            }
        }
        let most = all.len().next_power_of_two() / 2;
        let halves = operands.iter().all(|operand| sources(operand).len() <= most);
        let picks = |result| interleave.picks(result, lanes).map(Some).collect_vec();
        halves.then(|| Split { operands, results: (0..partners.len()).map(picks).collect_vec() })
    })
}

/// An operand for each half of the sources, with all that the partners take from it, if that fits.
fn halved(all: &[RegisterId], partners: &[&Origins]) -> Option<Split> {
    let lanes = partners[0].len();
    let mut operands: [Origins; 2] = [Vec::new(), Vec::new()];
    let mut place = |origin: (RegisterId, usize)| {
        let half = usize::from(origin.0 >= all[all.len() / 2]);
        let operand = &mut operands[half];
        let known = operand.iter().position(|&known| known == Some(origin));
        let at = known.unwrap_or_else(|| {
            operand.push(Some(origin));
            operand.len() - 1
        });
        half * lanes + at
    };
    let picks =
        |origins: &&Origins| origins.iter().map(|origin| origin.map(&mut place)).collect_vec();
    let results = partners.iter().map(picks).collect_vec();
    operands.iter().all(|operand| operand.len() <= lanes).then(|| {
        operands.iter_mut().for_each(|operand| operand.resize(lanes, None));
        Split { operands, results }
    })
}

/// One shuffle, or none. Lanes that do not matter are filled so as to make it a cheap one.
pub(super) fn select(
    builder: &mut LoopBuilder,
    lane: Lane,
    [a, b]: [RegisterId; 2],
    wanted: &[Option<usize>],
) -> RegisterId {
    let lanes = wanted.len();
    let agrees = |picks: &Vec<usize>| {
        picks.iter().zip(wanted).all(|(&pick, wanted)| wanted.is_none_or(|wanted| wanted == pick))
    };
    for (operand, first) in [(a, 0), (b, lanes)] {
        if agrees(&(first..first + lanes).collect_vec()) {
            return operand;
        }
    }
    let is_whole = |pair: &[Option<usize>]| match *pair {
        [Some(low), high] => low % 2 == 0 && high.is_none_or(|high| high == low + 1),
        _ => pair[1].is_none_or(|high| high % 2 == 1),
    };
    if lane == Lane::I16 && wanted.chunks(2).all(is_whole) {
        let wide = |pair: &[Option<usize>]| pair[0].or(pair[1]).map(|pick| pick / 2);
        return select(builder, Lane::I32, [a, b], &wanted.chunks(2).map(wide).collect_vec());
    }
    let interleaved = Interleave::all(lanes, lane)
        .flat_map(|interleave| [0, 1].map(|result| interleave.picks(result, lanes).collect_vec()))
        .find(agrees);
    let picks = interleaved.unwrap_or_else(|| {
        wanted.iter().enumerate().map(|(lane, wanted)| wanted.unwrap_or(lane)).collect_vec()
    });
    builder.push(IntegerOp::Select(
        lane,
        a,
        b,
        picks.into_iter().map(|pick| pick as u8).collect_vec(),
    ))
}
