//! Counts the spills of a perfect allocator, which evicts the value that is needed furthest ahead.

use super::machine::{Isa, Machine};
use super::neon;
use super::program::Op;
use crate::collecting::Collecting;
use crate::costs::schedule::MOST_SHARED;

const NEVER: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Pressure {
    /// The most values that are alive at once, constants aside.
    pub peak_live: usize,
    pub spills: usize,
    pub reloads: usize,
}

impl Pressure {
    pub fn of(ops: &[Op], machine: Machine) -> Pressure {
        let (len, mut registers) = (ops.len(), machine.registers());
        let constant: &[bool] = &ops.iter().map(|op| matches!(op, Op::Constant(_))).collect_vec();
        let mut shared = vec![false; len];
        if machine.isa == Isa::Neon {
            shared = neon::lane_factors(ops, machine);
            shared.iter_mut().zip(constant).for_each(|(shared, constant)| *shared &= constant);
            let count = shared.iter().filter(|&&shared| shared).count();
            registers -= count.div_ceil(machine.lanes).min(MOST_SHARED);
        }

        // Going backwards finds each use, with the time of the next use of the same value.
        let (next_use, mut uses) = (&mut vec![NEVER; len][..], Vec::with_capacity(3 * len));
        for time in (0..len).rev() {
            ops[time].for_each_operand(|operand| {
                let value = operand.index();
                if next_use[value] != time && !shared[value] {
                    uses.push((time, value, next_use[value]));
                    next_use[value] = time;
                }
            });
        }

        let (in_memory, is_held) = (&mut constant.to_vec()[..], &mut vec![false; len][..]);
        // Values that have died stay in `held` until room is needed.
        let (mut pressure, mut held, mut count, mut live) = (Pressure::default(), Vec::new(), 0, 0);
        for time in 0..len {
            while let Some(&(when, value, next)) = uses.last()
                && when == time
            {
                uses.pop();
                next_use[value] = next;
                if !is_held[value] {
                    pressure.reloads += 1;
                    held.push(value);
                    count += 1;
                }
                is_held[value] = next != NEVER;
                if next == NEVER {
                    count -= 1;
                    live -= usize::from(!constant[value]);
                }
            }
            if next_use[time] != NEVER {
                held.push(time);
                is_held[time] = true;
                count += 1;
                live += usize::from(!constant[time]);
                pressure.peak_live = pressure.peak_live.max(live);
            }
            while count > registers {
                // A constant is the cheapest to give up, since an instruction can read it from memory.
                let (mut position, mut furthest, mut evicted) = (0, 0, 0);
                while position < held.len() {
                    let value = held.as_slice()[position];
                    if !is_held[value] {
                        held.swap_remove(position);
                        continue;
                    }
                    let distance =
                        next_use[value] + if constant[value] && value != time { len } else { 0 };
                    if distance >= furthest {
                        (furthest, evicted) = (distance, position);
                    }
                    position += 1;
                }
                let value = held.swap_remove(evicted);
                (is_held[value], count) = (false, count - 1);
                pressure.spills += usize::from(!std::mem::replace(&mut in_memory[value], true));
            }
        }
        pressure
    }

    pub fn traffic(&self) -> usize {
        2 * self.spills + self.reloads
    }
}
