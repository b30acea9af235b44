//! A transform as a simpler one, its *core*, with a step before it or after it or both.
//!
//! Short lines take each of the three a tile at a time, so that the core starts once for them all.

use super::algorithm::{Algorithm, Boxed, Io, Shareable, count_lines};
use super::costs::Sizes;
use super::crew::Crew;
use super::float::Float;
use super::op_count::OpCount;
use super::scratch::{room, take};
use alloc::boxed::Box;
use core::fmt;

/// Fills its second argument from its first. The third is scratch.
pub trait Map<T>: Fn(&[T], &mut [T], &mut [T]) + Shareable + 'static {}
impl<T, F: Fn(&[T], &mut [T], &mut [T]) + Shareable + 'static> Map<T> for F {}

pub struct Step<T> {
    /// In a line of its input, and of its output.
    reals: [usize; 2],
    pub counts: OpCount,
    pub scratch_len: usize,
    map: Box<dyn Map<T>>,
    /// Whether that takes any number of lines, back to back.
    takes_tiles: bool,
}

impl<T> Step<T> {
    pub fn by_line(reals: [usize; 2], counts: OpCount, map: impl Map<T>) -> Self {
        Step { reals, counts, scratch_len: 0, map: Box::new(map), takes_tiles: false }
    }

    pub fn by_tile(reals: [usize; 2], counts: OpCount, map: impl Map<T>) -> Self {
        Step { takes_tiles: true, ..Self::by_line(reals, counts, map) }
    }

    pub fn with_scratch(self, scratch_len: usize) -> Self {
        Step { scratch_len, ..self }
    }

    #[inline(always)]
    pub fn run(&self, lines: usize, from: &[T], to: &mut [T], scratch: &mut [T]) {
        if lines == 1 { (self.map)(from, to, scratch) } else { self.run_tile(from, to, scratch) }
    }

    #[inline(never)]
    fn run_tile(&self, from: &[T], to: &mut [T], scratch: &mut [T]) {
        if self.takes_tiles {
            (self.map)(from, to, scratch);
        } else {
            each_of_many(self.reals, from, to, |from, to| (self.map)(from, to, scratch));
        }
    }
}

/// Gives `body` each line of two sides, which have so many `reals` in a line.
#[inline(always)]
pub fn each_line<T>(reals: [usize; 2], from: &[T], to: &mut [T], body: impl Fn(&[T], &mut [T])) {
    if to.len() == reals[1] { body(from, to) } else { each_of_many(reals, from, to, body) }
}

/// Out of line, since a single line would notice the start of the loop.
#[inline(never)]
fn each_of_many<T>(
    reals: [usize; 2],
    mut from: &[T],
    mut to: &mut [T],
    mut body: impl FnMut(&[T], &mut [T]),
) {
    while let Some(line) = to.split_off_mut(..reals[1]) {
        body(from.split_off(..reals[0]).expect("the counts agree"), line);
    }
}

struct Wrapped<T> {
    name: &'static str,
    before: Option<Step<T>>,
    core: Boxed<T>,
    after: Option<Step<T>>,
    most_lines: usize,
}

/// There is at least one step. The `name` is for the plan's description.
#[inline(never)]
pub fn wrap<T: Float>(
    sizes: &Sizes,
    name: &'static str,
    before: Option<Step<T>>,
    core: Boxed<T>,
    after: Option<Step<T>>,
) -> Boxed<T> {
    let widest =
        |step: &Option<Step<T>>| step.as_ref().map_or(0, |it| it.reals[0].max(it.reals[1]));
    let most_lines = sizes.tile_lines::<T>(widest(&before).max(widest(&after)));
    Box::new(Wrapped { name, most_lines: most_lines.min(core.most_lines()), before, core, after })
}

impl<T: Float> Algorithm<T> for Wrapped<T> {
    fn run(&self, io: Io<'_, T>, mut scratch: &mut [T], crew: Crew<'_>) {
        let (mut x, y) = io.split();
        let lines = match (&self.before, &self.after) {
            (_, Some(after)) => count_lines(y, after.reals[1]),
            (Some(before), None) => count_lines(x.unwrap_or(y), before.reals[0]),
            (None, None) => unreachable!("there is a step"),
        };
        if let Some(before) = &self.before {
            let (samples, rest) = take(scratch, lines * before.reals[1]);
            before.run(lines, x.unwrap_or(y), samples, rest);
            (x, scratch) = (Some(&*samples), rest);
        }
        let Some(after) = &self.after else {
            return self.core.run(Io::new(x, y), scratch, crew);
        };
        let (results, scratch) = take(scratch, lines * after.reals[0]);
        self.core.run(Io::apart(x.unwrap_or(y), results), scratch, crew);
        after.run(lines, results, y, scratch);
    }

    fn most_lines(&self) -> usize {
        self.most_lines
    }

    fn scratch_len(&self) -> usize {
        let (mut tiles, mut rest) = (0, self.core.apart_scratch_len());
        for (step, inner_side) in [(&self.before, 1), (&self.after, 0)] {
            if let Some(step) = step {
                tiles += room(self.most_lines * step.reals[inner_side]);
                rest = rest.max(step.scratch_len);
            }
        }
        tiles + rest
    }

    fn counts(&self) -> OpCount {
        let of = |step: &Option<Step<T>>| step.as_ref().map_or(OpCount::default(), |it| it.counts);
        of(&self.before) + self.core.counts() + of(&self.after)
    }
}

impl<T> fmt::Display for Wrapped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.name, self.core)
    }
}
