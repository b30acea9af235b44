//! From a formula to a network of additions.

use super::{Formula, Sparse, Structure};
use crate::collecting::Collecting;
use crate::graph::{Network, NetworkBuilder, Wire};

impl Formula {
    /// Filled holes bring their simplified networks, and open ones their defining matrices.
    pub(crate) fn lower(&self) -> Network {
        NetworkBuilder::build(self.shape().1, |builder, inputs| self.apply(builder, inputs))
    }

    fn apply(&self, builder: &mut NetworkBuilder, x: &[Wire]) -> Vec<Wire> {
        debug_assert_eq!(self.shape().1, x.len(), "the factors of {self} do not fit together");
        match &self.0 {
            Structure::Identity(_) => x.to_vec(),
            Structure::Sparse(sparse) => multiply(builder, sparse, x),
            Structure::Product(factors) => {
                factors.iter().rfold(x.to_vec(), |x, factor| factor.apply(builder, &x))
            }
            Structure::DirectSum(blocks) => {
                let mut rest = x;
                let block = |block: &Formula| {
                    let own;
                    (own, rest) = rest.split_at(block.shape().1);
                    block.apply(builder, own)
                };
                blocks.iter().flat_map(block).collect_vec()
            }
            &Structure::Repeated { before, ref factor, after, unit } => {
                let (rows, columns) = factor.shape();
                let mut y = vec![None; before * rows * after];
                for copy in 0..before * after {
                    let place = |real, len| place_in_copy(real, len, copy, after, unit);
                    let own = (0..columns).map(|real| x[place(real, columns)]).collect_vec();
                    for (real, wire) in factor.apply(builder, &own).into_iter().enumerate() {
                        y[place(real, rows)] = wire;
                    }
                }
                y
            }
            Structure::Nested(pair) => builder.nest(&pair[0].lower(), &pair[1].lower(), x),
            Structure::Hole(hole) => multiply(builder, &hole.dense(), x),
            Structure::Filled { part, transposed: false } => builder.apply(&part.network, x),
            Structure::Filled { part, transposed: true } => {
                builder.apply(part.transposed_network.get_or_init(|| part.network.transposed()), x)
            }
        }
    }
}

/// Where index `index` of `len` is, in one of the copies that make up I ⊗ A ⊗ I(`after`).
pub(super) fn place_in_copy(
    index: usize,
    len: usize,
    copy: usize,
    after: usize,
    unit: usize,
) -> usize {
    copy / after * len * after + (index / unit * after + copy % after) * unit + index % unit
}

fn multiply(builder: &mut NetworkBuilder, sparse: &Sparse, x: &[Wire]) -> Vec<Wire> {
    let mut y = Vec::with_capacity(2 * sparse.rows.len());
    let (mut first, mut second) = (Vec::new(), Vec::new());
    for row in &sparse.rows {
        for &(column, entry) in row {
            let (re, im) = entry.value();
            let push = |terms: &mut Vec<_>, by: crate::real::Real, wire: Wire| {
                if let Some(term) = wire
                    && !by.is_zero()
                {
                    terms.push((by, term));
                }
            };
            if sparse.complex {
                let (a, b) = (x[2 * column], x[2 * column + 1]);
                push(&mut first, re, a);
                push(&mut first, -im, b);
                push(&mut second, im, a);
                push(&mut second, re, b);
            } else {
                push(&mut first, re, x[column]);
            }
        }
        y.push(builder.combine(&first));
        if sparse.complex {
            y.push(builder.combine(&second));
        }
        first.clear();
        second.clear();
    }
    y
}
