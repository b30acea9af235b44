//! How a large matrix is cut into tiles, so that few of its zeros are multiplied.
//!
//! Neighbouring rows make a *panel*. A *tile* is some neighbouring columns of one panel, and starts
//! wherever the panel next has an entry that is not zero. One turn of a loop multiplies one tile.

use crate::collecting::Collecting;
use crate::real::Real;
use crate::vector::machine::Machine;

/// The most multiplications in one turn.
const MOST_PRODUCTS: usize = 128;
/// The cycles that a turn spends on finding its tile.
const TURN_CYCLES: f64 = 2.0;
/// The height and width of the tiles that round alike on every machine.
const REPRODUCIBLE: (usize, usize) = (16, 4);

/// What the lanes of a register of sums hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LaneUse {
    /// Rows of one vector, each with this many partial sums of neighbouring columns side by side.
    /// More partial sums make a lower panel, which follows a narrow band more closely.
    Rows(usize),
    /// One row of vectors that lie side by side.
    Vectors,
}

/// What a tiling is chosen for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    Speed,
    FewestProducts,
    SameBits,
}

#[derive(Clone, Copy)]
pub(super) struct Tiling {
    pub lanes: LaneUse,
    /// The rows of a panel.
    pub height: usize,
    /// The columns of each panel's first tile, and of its others.
    pub widths: [usize; 2],
    /// Whether multiplications may be fused into additions.
    pub fuses: bool,
}

/// The entries of one panel from column `start` on. Those before `fresh` belong to an earlier tile.
#[derive(Clone, Copy)]
pub(super) struct PanelTile {
    pub panel: usize,
    pub start: usize,
    pub fresh: usize,
}

impl LaneUse {
    /// How many rows, and how many columns, one multiplication of registers covers.
    pub fn shape(self, machine: Machine) -> (usize, usize) {
        match self {
            LaneUse::Rows(sums) => (machine.lanes / sums, sums),
            LaneUse::Vectors => (1, 1),
        }
    }
}

/// Which entries of a matrix are not zero.
pub(super) struct Nonzeros {
    rows: usize,
    columns: usize,
    /// For panels of 1, 2, 4, … rows, the columns that each of them uses.
    panels: Vec<Vec<Vec<usize>>>,
}

impl Nonzeros {
    pub fn of(weights: &[Vec<Real>]) -> Nonzeros {
        let (rows, columns) = (weights.len(), weights[0].len());
        let used = |row: &Vec<Real>| (0..columns).filter(|&j| !row[j].is_zero()).collect_vec();
        let mut panels: Vec<Vec<Vec<usize>>> = vec![weights.iter().map(used).collect_vec()];
        while panels.len() < 7 {
            let join = |pair: &[Vec<usize>]| {
                let mut is_used = vec![false; columns];
                pair.iter().flatten().for_each(|&column| is_used[column] = true);
                (0..columns).filter(|&column| is_used[column]).collect_vec()
            };
            panels.push(panels[panels.len() - 1].chunks(2).map(join).collect_vec());
        }
        Nonzeros { rows, columns, panels }
    }

    /// The first tile of each panel, which even a panel of zeros has, and then all the others.
    pub fn tiles(&self, tiling: Tiling) -> [Vec<PanelTile>; 2] {
        let mut tiles = [Vec::new(), Vec::new()];
        for (panel, used) in self.panels[tiling.height.ilog2() as usize].iter().enumerate() {
            let (mut fresh, mut next) = (0, 0);
            while fresh == 0 || next < used.len() {
                let which = usize::from(fresh > 0);
                let width = tiling.widths[which];
                let start = used.get(next).map_or(0, |&column| column.min(self.columns - width));
                tiles[which].push(PanelTile { panel, start, fresh });
                fresh = start + width;
                while next < used.len() && used[next] < fresh {
                    next += 1;
                }
            }
        }
        tiles
    }

    /// The best tiling for turns that take this many `copies`: vectors, or registers of them.
    pub fn tiling(
        &self,
        machine: Machine,
        choices: &[LaneUse],
        copies: usize,
        need: Need,
    ) -> Tiling {
        if need == Need::SameBits {
            let (height, width) = REPRODUCIBLE;
            return Tiling {
                lanes: choices[0],
                height,
                widths: [width.min(self.columns); 2],
                fuses: false,
            };
        }
        let mut all = Vec::new();
        for &lanes in choices {
            let (rows, columns) = lanes.shape(machine);
            for registers in
                [1, 2, 4].into_iter().filter(|r| (r + 1) * copies < machine.registers())
            {
                for steps in [1, 2, 4, 8, 16] {
                    // The odd width leaves a dense matrix whole tiles.
                    let odd = (self.columns.div_ceil(columns) - 1) % steps + 1;
                    let firsts = [steps, odd].into_iter().take(1 + usize::from(odd != steps));
                    let tilings = firsts.map(|first| Tiling {
                        lanes,
                        height: registers * rows,
                        widths: [first * columns, steps * columns],
                        fuses: true,
                    });
                    let fits = registers * steps * copies <= MOST_PRODUCTS
                        && steps * columns <= self.columns;
                    all.extend(tilings.filter(|_| fits));
                }
            }
        }
        let cost = |tiling: &Tiling| {
            let counts = self.tiles(*tiling).map(|tiles| tiles.len());
            let products =
                tiling.height * (counts[0] * tiling.widths[0] + counts[1] * tiling.widths[1]);
            let cycles = self.cycles(machine, *tiling, counts, copies);
            (if need == Need::FewestProducts { products } else { 0 }, cycles.to_bits())
        };
        all.into_iter().min_by_key(cost).expect("one column of one register always fits")
    }

    /// A core does two loads and two multiply-adds in a cycle.
    fn cycles(&self, machine: Machine, tiling: Tiling, counts: [usize; 2], copies: usize) -> f64 {
        let (rows, columns) = tiling.lanes.shape(machine);
        let registers = tiling.height / rows;
        let turn = |width: usize| {
            let (steps, sums) = (width / columns, registers * copies);
            let loads = steps * (registers + copies) + 2 * sums;
            let arithmetic = sums * (steps * (if machine.fuses() { 2 } else { 3 }) + 2) / 2;
            TURN_CYCLES + (loads.max(arithmetic) as f64 + 0.25 * loads.min(arithmetic) as f64) / 2.0
        };
        // Adding up partial sums takes a transposition.
        let results = copies * self.rows.div_ceil(rows * columns);
        let gathering = (results * columns) as f64 * (1.0 + 0.5 * f64::from(columns.ilog2()));
        counts[0] as f64 * turn(tiling.widths[0])
            + counts[1] as f64 * turn(tiling.widths[1])
            + gathering
    }
}
