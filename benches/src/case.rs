//! A workload.

use std::fmt;

use kronel::Kind;

use crate::Race;
use crate::buffer::{Buffers, Real};

/// How kronel is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suite {
    /// A declared function on slices of many transforms.
    Batch,
    /// A declared function on arrays.
    Single,
    /// A `Plan`.
    Large,
}

impl Suite {
    pub const ALL: [Suite; 3] = [Suite::Batch, Suite::Single, Suite::Large];

    pub fn name(self) -> &'static str {
        match self {
            Suite::Batch => "batch",
            Suite::Single => "single",
            Suite::Large => "large",
        }
    }
}

/// A forward transform with no scaling.
#[derive(Clone, Copy)]
pub struct Case {
    pub suite: Suite,
    pub kind: Kind,
    pub(crate) dims: &'static [usize],
    pub(crate) precision: &'static str,
    pub(crate) prepare: fn(&Case) -> Race,
}

impl Case {
    /// Plans every library, and checks its result.
    pub fn race(&self) -> Race {
        (self.prepare)(self)
    }

    /// The transforms in one call. A batch has about 2,048 reals, which stay in the first cache.
    pub fn count(&self) -> usize {
        match self.suite {
            Suite::Batch => (2048 / self.reals_in()).next_multiple_of(16),
            Suite::Single | Suite::Large => 1,
        }
    }

    pub(crate) fn points(&self) -> usize {
        self.dims.iter().product()
    }

    pub(crate) fn reals_in(&self) -> usize {
        if self.kind == Kind::Dft { 2 * self.points() } else { self.points() }
    }

    pub(crate) fn reals_out(&self) -> usize {
        match (self.kind, self.dims) {
            (Kind::Rdft, [.., columns]) => self.points() / columns * (columns / 2 + 1) * 2,
            _ => self.reals_in(),
        }
    }

    pub(crate) fn buffers<T: Real>(&self) -> Buffers<T> {
        Buffers::new(self.count() * self.reals_in(), self.count() * self.reals_out(), 0)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dims: Vec<String> = self.dims.iter().map(usize::to_string).collect();
        write!(f, "{} {} {}", self.kind, dims.join("x"), self.precision)
    }
}
