//! The leaves of a formula.

use crate::collecting::Collecting;
use crate::real::Real;

/// An entry of a matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    /// A real number.
    Real(Real),
    /// The twiddle factor e^(−2πi `power`/`order`).
    Root {
        /// Less than `order`, and not in lowest terms.
        power: usize,
        /// The length of the transform that it belongs to.
        order: usize,
    },
    /// Real and imaginary parts.
    Complex(Real, Real),
}

impl Entry {
    pub(crate) const ONE: Entry = Entry::Real(Real::ONE);

    /// The twiddle factor of a transform in either direction.
    pub(crate) fn root(power: usize, order: usize, inverse: bool) -> Entry {
        let forward = Entry::Root { power: power % order, order };
        if inverse { forward.conjugate() } else { forward }
    }

    /// Its real and imaginary parts.
    pub fn value(self) -> (Real, Real) {
        match self {
            Entry::Real(re) => (re, Real::ZERO),
            Entry::Root { power, order } => Real::cos_sin(-(power as i64), order as u64),
            Entry::Complex(re, im) => (re, im),
        }
    }

    fn conjugate(self) -> Entry {
        match self {
            Entry::Real(_) => self,
            Entry::Root { power, order } => Entry::Root { power: (order - power) % order, order },
            Entry::Complex(re, im) => Entry::Complex(re, -im),
        }
    }
}

/// A matrix, as a list of entries for each row.
#[derive(Clone, Debug, PartialEq)]
pub struct Sparse {
    /// What formulas call it.
    pub name: String,
    /// Whether it acts on complex numbers, which the indices then count.
    pub complex: bool,
    /// The length of its input.
    pub columns: usize,
    /// The column and value of each entry that is not zero.
    pub rows: Vec<Vec<(usize, Entry)>>,
}

impl Sparse {
    /// A real matrix. Zeros are dropped, and entries in one place are added up.
    pub(crate) fn real<Row: IntoIterator<Item = (usize, Real)>>(
        name: impl Into<String>,
        columns: usize,
        rows: impl IntoIterator<Item = Row>,
    ) -> Sparse {
        Sparse {
            name: name.into(),
            complex: false,
            columns,
            rows: rows.into_iter().map(|row| tidy(row.into_iter().collect_vec())).collect_vec(),
        }
    }

    pub(crate) fn dense(name: impl Into<String>, rows: &[Vec<Real>]) -> Sparse {
        let columns = rows.first().map_or(0, Vec::len);
        Sparse::real(name, columns, rows.iter().map(|row| row.iter().copied().enumerate()))
    }

    pub(crate) fn diagonal(name: impl Into<String>, weights: &[Real]) -> Sparse {
        Sparse::real(name, weights.len(), weights.iter().copied().enumerate().map(Some))
    }

    /// The permutation whose output k is input `sources[k]`.
    pub(crate) fn permutation(
        name: impl Into<String>,
        sources: impl IntoIterator<Item = usize>,
    ) -> Sparse {
        let rows = sources.into_iter().map(|source| vec![(source, Entry::ONE)]).collect_vec();
        Sparse { name: name.into(), complex: false, columns: rows.len(), rows }
    }

    pub(crate) fn complex<Row: IntoIterator<Item = (usize, Entry)>>(
        name: impl Into<String>,
        columns: usize,
        rows: impl IntoIterator<Item = Row>,
    ) -> Sparse {
        let rows = rows.into_iter().map(Vec::from_iter).collect_vec();
        Sparse { name: name.into(), complex: true, columns, rows }
    }

    /// The same entries, acting on complex numbers.
    pub(crate) fn on_complex(self) -> Sparse {
        Sparse { complex: true, ..self }
    }

    /// The transpose as a map of reals, which conjugates. It keeps the name.
    pub(crate) fn transposed(&self) -> Sparse {
        let mut rows = vec![Vec::new(); self.columns];
        for (row, entries) in self.rows.iter().enumerate() {
            entries.iter().for_each(|&(column, entry)| rows[column].push((row, entry.conjugate())));
        }
        Sparse { name: self.name.clone(), complex: self.complex, columns: self.rows.len(), rows }
    }

    /// The same map, on real and imaginary parts.
    pub(crate) fn on_reals(&self) -> Sparse {
        if !self.complex {
            return self.clone();
        }
        let pair = |entries: &Vec<(usize, Entry)>| {
            let (mut real, mut imaginary) = (Vec::new(), Vec::new());
            for &(column, entry) in entries {
                let (re, im) = entry.value();
                real.extend([(2 * column, re), (2 * column + 1, -im)]);
                imaginary.extend([(2 * column, im), (2 * column + 1, re)]);
            }
            [real, imaginary]
        };
        Sparse::real(&self.name, 2 * self.columns, self.rows.iter().flat_map(pair))
    }

    /// Whether it only reorders its input.
    pub fn is_permutation(&self) -> bool {
        let mut is_unused = vec![true; self.columns];
        let moves_one = |row: &Vec<(usize, Entry)>| match row[..] {
            [(column, Entry::Real(value))] => {
                value.is_one() && std::mem::take(&mut is_unused[column])
            }
            _ => false,
        };
        self.rows.len() == self.columns && self.rows.iter().all(moves_one)
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.is_permutation() && self.rows.iter().enumerate().all(|(index, row)| row[0].0 == index)
    }
}

/// A row in the order of its columns. This is not generic, so that its sort is compiled once.
fn tidy(mut entries: Vec<(usize, Real)>) -> Vec<(usize, Entry)> {
    if entries.len() > 1 {
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, kept| {
            let is_same_place = later.0 == kept.0;
            if is_same_place {
                kept.1 = kept.1.plus(later.1);
            }
            is_same_place
        });
    }
    let entry =
        |(column, value): (usize, Real)| (!value.is_zero()).then_some((column, Entry::Real(value)));
    entries.into_iter().filter_map(entry).collect_vec()
}
