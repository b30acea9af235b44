//! The DFT of a length with a prime factor that is too large for a graph.
//!
//! The *rough part* of a length is the product of its large prime factors. That goes through a
//! convolution, for each column, and the usual passes merge the columns.

use super::assembly::Assembly;
use super::convolution::BluesteinDft;
use super::fourier::{Gain, RadixGoal, Reversed, StagedDft, rough_part};
use super::lines::Lines;
use super::rader::{RaderDft, RaderRdft, rader_for};
use crate::costs::loops::FEWEST_PADDED_COLUMNS;
use crate::definition::Line;
use crate::real::Real;
use crate::spec::{Algorithm, Kind};

/// A forward `dft` or `rdft`.
pub(super) enum RoughDft {
    Rader(RaderDft),
    RealRader(RaderRdft),
    Bluestein(BluesteinDft),
    Merged { column: Box<RoughDft>, line: Line, merges: StagedDft, gain: Real },
}

impl RoughDft {
    /// The outermost step that suits this line best.
    pub fn algorithm(line: Line) -> Algorithm {
        let column = Line { n: rough_part(line.n), ..line };
        match (line.n / column.n, rader_for(column)) {
            (1, Some(_)) => Algorithm::Rader,
            (columns, None) if columns < FEWEST_PADDED_COLUMNS => Algorithm::Bluestein,
            _ => Algorithm::CooleyTukey,
        }
    }

    pub fn new(line: Line, goal: RadixGoal, gain: Real) -> Self {
        if RoughDft::algorithm(line) == Algorithm::CooleyTukey {
            let column = RoughDft::new(Line { n: rough_part(line.n), ..line }, goal, Real::ONE);
            let merges = StagedDft::new(line, goal, Reversed::Neither);
            return RoughDft::Merged { column: Box::new(column), line, merges, gain };
        }
        match rader_for(line) {
            Some(rader) if line.kind == Kind::Dft => {
                RoughDft::Rader(RaderDft::new(rader, goal, gain))
            }
            Some(rader) => RoughDft::RealRader(RaderRdft::new(rader, goal, gain)),
            None => RoughDft::Bluestein(BluesteinDft::new(line, goal, gain)),
        }
    }

    /// Whether it moves single elements about, which is quicker if their parts are side by side.
    pub fn permutes(&self) -> bool {
        match self {
            RoughDft::Rader(_) | RoughDft::RealRader(_) => true,
            RoughDft::Bluestein(_) => false,
            RoughDft::Merged { column, .. } => column.permutes(),
        }
    }

    /// Adds the passes, and says what they are. `source` may be `target`.
    pub fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        match self {
            RoughDft::Rader(dft) => dft.append(assembly, source, target),
            RoughDft::RealRader(rdft) => rdft.append(assembly, source, target),
            RoughDft::Bluestein(dft) => dft.append(assembly, source, target),
            RoughDft::Merged { column, line, merges, gain } => {
                let height = rough_part(line.n);
                let columns = match line.kind == Kind::Dft {
                    true => source.dealt_in_pairs(line.n / height),
                    false => source.dealt(line.n / height),
                };
                let spectra =
                    assembly.real_scratch(&columns, Line { n: height, ..*line }.reals_out());
                let spectra = if source.part < 0 { spectra.swapped() } else { spectra };
                let each = column.append(assembly, &columns, &spectra);
                let schedule = merges.schedule(assembly, source, false, [None; 2]);
                let all = schedule.append_merges(
                    assembly,
                    &spectra,
                    [source, target],
                    Gain::Uniform(*gain),
                );
                assembly.release(&spectra);
                format!("{all}, the first by {each}")
            }
        }
    }
}
