//! An order that suits large transforms whatever the number of registers, after Frigo's genfft.

use super::Dependencies;

impl Dependencies<'_> {
    /// Cuts the operations in two, an input side and an output side, and orders the independent
    /// parts of each side the same way. An FFT falls apart into its smaller FFTs.
    pub(super) fn bisected(&self, all: &[usize]) -> Vec<usize> {
        let (mut order, mut mark) = (Vec::with_capacity(all.len()), vec![0; self.ops.len()]);
        let (mut rise, mut fall) = (vec![0; self.ops.len()], vec![0; self.ops.len()]);
        let (mut pending, mut stamp) = (vec![all.to_vec()], 0);
        while let Some(set) = pending.pop() {
            if set.len() <= 4 {
                order.extend(set);
                continue;
            }
            stamp += 1;
            set.iter().for_each(|&i| mark[i] = stamp);
            let depth = |neighbours: &[usize], depths: &[usize]| {
                neighbours
                    .iter()
                    .filter(|&&j| mark[j] == stamp)
                    .map(|&j| depths[j] + 1)
                    .max()
                    .unwrap_or(0)
            };
            set.iter().for_each(|&i| rise[i] = depth(&self.operands[i], &rise));
            set.iter().rev().for_each(|&i| fall[i] = depth(&self.users[i], &fall));
            let (early, late): (Vec<usize>, Vec<usize>) =
                set.iter().partition(|&&i| rise[i] <= fall[i]);
            if late.is_empty() {
                order.extend(early);
                continue;
            }
            for side in [late, early] {
                stamp += 1;
                pending.extend(self.parts(&side, &mut mark, stamp).into_iter().rev());
            }
        }
        order
    }

    /// The connected parts of `set`, each in order.
    fn parts(&self, set: &[usize], mark: &mut [usize], stamp: usize) -> Vec<Vec<usize>> {
        set.iter().for_each(|&i| mark[i] = stamp);
        let mut parts = Vec::new();
        for &seed in set {
            let (mut part, mut frontier) = (Vec::new(), vec![seed]);
            while let Some(i) = frontier.pop() {
                if mark[i] == stamp {
                    mark[i] = 0;
                    part.push(i);
                    frontier.extend_from_slice(&self.users[i]);
                    for &operand in &self.operands[i] {
                        // Operations that share an input belong together, like a butterfly's two.
                        if !self.is_constant(operand) {
                            frontier.push(operand);
                            frontier.extend_from_slice(&self.users[operand]);
                        }
                    }
                }
            }
            if !part.is_empty() {
                part.sort_unstable();
                parts.push(part);
            }
        }
        parts
    }
}
