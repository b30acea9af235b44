//! Products of sparse matrices, as plain data.
//!
//! A rule writes a formula with holes for its sub-transforms, and the planner fills each hole with
//! a factorization of its own. Every formula is a map of flat reals, and its shape counts reals.

mod display;
mod factors;
mod lower;
mod names;
mod scaling;
mod sparse;

use std::cell::OnceCell;
use std::rc::Rc;

use crate::collecting::Collecting;
use crate::definition::Problem;
use crate::graph::Network;
use crate::spec::Algorithm;
pub(crate) use names::{name_of, sized, subscripted, superscripted};
pub(crate) use scaling::{ScaledSide, Scaling};
pub use sparse::{Entry, Sparse};

/// A matrix, factored. It prints in Kronecker notation.
#[derive(Clone, Debug)]
pub struct Formula(Structure);

#[derive(Clone, Debug)]
enum Structure {
    Identity(usize),
    Sparse(Rc<Sparse>),
    /// The last factor is applied first.
    Product(Vec<Formula>),
    DirectSum(Vec<Formula>),
    /// I ⊗ factor ⊗ I, where an element is `unit` reals.
    Repeated {
        before: usize,
        factor: Box<Formula>,
        after: usize,
        unit: usize,
    },
    /// A Kronecker product of real square matrices, with one evaluated inside the other.
    Nested(Box<[Formula; 2]>),
    Hole(Hole),
    Filled {
        part: Rc<Factored>,
        transposed: bool,
    },
}

/// A sub-transform that is still to be planned.
#[derive(Clone, Debug)]
pub(crate) struct Hole {
    pub problem: Problem,
    pub transposed: bool,
    /// The constants that will surround the problem, if they are not its parent's.
    pub scaling: Option<Scaling>,
}

/// A sub-transform, planned.
#[derive(Debug)]
pub(crate) struct Factored {
    pub name: String,
    pub rule: &'static str,
    pub algorithm: Algorithm,
    pub formula: Formula,
    /// The formula, simplified.
    pub network: Network,
    pub transposed_network: OnceCell<Network>,
}

impl From<Sparse> for Formula {
    fn from(sparse: Sparse) -> Formula {
        if sparse.is_identity() {
            return Formula::identity(sparse.columns * (1 + usize::from(sparse.complex)));
        }
        Formula(Structure::Sparse(Rc::new(sparse)))
    }
}

impl From<Rc<Factored>> for Formula {
    fn from(part: Rc<Factored>) -> Formula {
        Formula(Structure::Filled { part, transposed: false })
    }
}

impl Formula {
    pub(crate) fn identity(reals: usize) -> Formula {
        Formula(Structure::Identity(reals))
    }

    pub(crate) fn hole(problem: Problem) -> Formula {
        Formula(Structure::Hole(Hole { problem, transposed: false, scaling: None }))
    }

    /// The last factor is applied first, as in mathematics.
    pub(crate) fn product(factors: impl IntoIterator<Item = Formula>) -> Formula {
        let (mut kept, mut reals) = (Vec::new(), 0);
        for factor in factors {
            match factor.0 {
                Structure::Identity(len) => reals = len,
                Structure::Product(inner) => kept.extend(inner),
                _ => kept.push(factor),
            }
        }
        if kept.len() > 1 {
            return Formula(Structure::Product(kept));
        }
        kept.pop().unwrap_or(Formula::identity(reals))
    }

    pub(crate) fn direct_sum(blocks: impl IntoIterator<Item = Formula>) -> Formula {
        let mut blocks = blocks.into_iter().filter(|block| block.shape() != (0, 0)).collect_vec();
        if blocks.iter().all(|block| matches!(block.0, Structure::Identity(_))) {
            return Formula::identity(blocks.iter().map(|block| block.shape().0).sum());
        }
        if blocks.len() == 1 {
            blocks.swap_remove(0)
        } else {
            Formula(Structure::DirectSum(blocks))
        }
    }

    /// I(`before`) ⊗ self ⊗ I(`after`), on real elements.
    pub(crate) fn repeated(self, before: usize, after: usize) -> Formula {
        self.repeated_in_units(before, after, 1)
    }

    /// I(`before`) ⊗ self ⊗ I(`after`), on complex elements.
    pub(crate) fn repeated_complex(self, before: usize, after: usize) -> Formula {
        self.repeated_in_units(before, after, 2)
    }

    fn repeated_in_units(self, before: usize, after: usize, unit: usize) -> Formula {
        match self.0 {
            _ if before * after == 0 => Formula::identity(0),
            _ if before * after == 1 => self,
            Structure::Identity(reals) => Formula::identity(before * reals * after),
            _ => Formula(Structure::Repeated { before, factor: Box::new(self), after, unit }),
        }
    }

    /// self ⊗ other on real elements: along the rows, and then down the columns.
    pub(crate) fn kronecker(self, other: Formula) -> Formula {
        let (rows, columns) = (self.shape().1, other.shape().0);
        Formula::product([self.repeated(1, columns), other.repeated(rows, 1)])
    }

    /// self ⊗ other, both real and square, with their multiplications merged.
    pub(crate) fn nested(self, other: Formula) -> Formula {
        if self.shape().0 <= 1 || other.shape().0 <= 1 {
            return self.kronecker(other);
        }
        Formula(Structure::Nested(Box::new([self, other])))
    }

    /// How many reals it writes, and reads.
    pub(crate) fn shape(&self) -> (usize, usize) {
        let times = |(rows, columns), by| (rows * by, columns * by);
        let turned = |(rows, columns), transposed| {
            if transposed { (columns, rows) } else { (rows, columns) }
        };
        match &self.0 {
            Structure::Identity(reals) => (*reals, *reals),
            Structure::Sparse(sparse) => {
                times((sparse.rows.len(), sparse.columns), 1 + usize::from(sparse.complex))
            }
            Structure::Product(factors) => {
                (factors[0].shape().0, factors[factors.len() - 1].shape().1)
            }
            Structure::DirectSum(blocks) => {
                blocks.iter().map(Formula::shape).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1))
            }
            Structure::Repeated { before, factor, after, .. } => {
                times(factor.shape(), before * after)
            }
            Structure::Nested(pair) => times(pair[0].shape(), pair[1].shape().0),
            Structure::Hole(hole) => turned(hole.problem.shape(), hole.transposed),
            Structure::Filled { part, transposed } => {
                turned((part.network.outputs.len(), part.network.inputs), *transposed)
            }
        }
    }

    pub(crate) fn transposed(&self) -> Formula {
        let mut transposed = self.map_leaves(&mut |leaf| match leaf {
            Structure::Sparse(sparse) => {
                let name = names::transposed_name(&sparse.name);
                Structure::Sparse(Rc::new(Sparse { name, ..sparse.transposed() }))
            }
            Structure::Hole(hole) => {
                Structure::Hole(Hole { transposed: !hole.transposed, ..hole.clone() })
            }
            Structure::Filled { part, transposed } => {
                Structure::Filled { part: part.clone(), transposed: !transposed }
            }
            other => other.clone(),
        });
        transposed.reverse_products();
        transposed
    }

    pub(crate) fn transposed_if(self, transposed: bool) -> Formula {
        if transposed { self.transposed() } else { self }
    }

    fn reverse_products(&mut self) {
        if let Structure::Product(factors) = &mut self.0 {
            factors.reverse();
        }
        self.children_mut().iter_mut().for_each(Formula::reverse_products);
    }

    /// Tells the planner what surrounds this formula's holes.
    pub(crate) fn under(&self, scaling: Scaling) -> Formula {
        self.map_leaves(&mut |leaf| match leaf {
            Structure::Hole(hole) => Structure::Hole(Hole {
                scaling: Some(scaling.flipped_if(hole.transposed)),
                ..hole.clone()
            }),
            other => other.clone(),
        })
    }

    /// Puts a factorization of its problem into each hole.
    pub(crate) fn filled(&self, mut plan: impl FnMut(&Hole) -> Formula) -> Formula {
        self.map_leaves(&mut |leaf| match leaf {
            Structure::Hole(hole) => plan(hole).transposed_if(hole.transposed).0,
            other => other.clone(),
        })
    }

    pub(crate) fn holes(&self) -> Vec<Hole> {
        match &self.0 {
            Structure::Hole(hole) => vec![hole.clone()],
            _ => self.children().iter().flat_map(Formula::holes).collect_vec(),
        }
    }

    /// Its own sub-transforms, each name once, without theirs.
    pub(crate) fn parts(&self) -> Vec<&Factored> {
        if let Structure::Filled { part, .. } = &self.0 {
            return vec![part];
        }
        let mut parts: Vec<&Factored> = Vec::new();
        for part in self.children().iter().flat_map(Formula::parts) {
            if !parts.iter().any(|other| std::ptr::eq(*other, part)) {
                parts.push(part);
            }
        }
        parts
    }

    fn map_leaves(&self, change: &mut dyn FnMut(&Structure) -> Structure) -> Formula {
        fn visit(formula: &mut Formula, change: &mut dyn FnMut(&Structure) -> Structure) {
            if formula.children().is_empty() {
                formula.0 = change(&formula.0);
            }
            formula.children_mut().iter_mut().for_each(|child| visit(child, change));
        }
        let mut copy = self.clone();
        visit(&mut copy, change);
        copy
    }

    fn children(&self) -> &[Formula] {
        match &self.0 {
            Structure::Product(all) | Structure::DirectSum(all) => all,
            Structure::Repeated { factor, .. } => std::slice::from_ref(factor),
            Structure::Nested(pair) => &pair[..],
            _ => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Formula] {
        match &mut self.0 {
            Structure::Product(all) | Structure::DirectSum(all) => all,
            Structure::Repeated { factor, .. } => std::slice::from_mut(factor),
            Structure::Nested(pair) => &mut pair[..],
            _ => &mut [],
        }
    }
}
