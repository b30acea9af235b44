//! Runs a scalar graph on whole registers, fusing its multiplications into its additions.

use super::builder::Builder;
use super::combine::Scaled;
use super::program::{Fused, Op};
use crate::graph::{Graph, Node, Signed};
use crate::real::Real;

/// What becomes of a graph's multiplications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fusion {
    /// They stay as they are, so every machine rounds alike.
    None,
    /// A product is fused where that does not compute it twice. No machine loses by this.
    Unshared,
    /// `a x + b y` becomes `a (x + (b/a) y)`, with `a` left for the next sum. Each addition then
    /// takes one instruction, and only the outputs still need scaling.
    Deferred,
}

/// Factoring out a constant further from its partner than this could overflow an `f32`.
const WIDEST_RATIO: f64 = 1e6;

impl Builder {
    /// The graph's outputs, their last multiplications still pending. `None` is zero.
    pub fn lanewise(
        &mut self,
        graph: &Graph,
        inputs: &[Option<Scaled>],
        fusion: Fusion,
    ) -> Vec<Option<Scaled>> {
        let (uses, negated) = survey(graph);
        let mut values: Vec<Option<Scaled>> = Vec::with_capacity(graph.nodes.len());
        for (index, node) in graph.nodes.iter().enumerate() {
            let value = match *node {
                Node::Input(input) => inputs[input],
                Node::Scale(by, a) => values[a.index()].map(|a| times(a, by)),
                Node::Add(a, b) => {
                    self.add(values[a.index()], values[b.index()], negated[index], fusion)
                }
                Node::Sub(a, b) => {
                    let minus_b = values[b.index()].map(|b| times(b, -Real::ONE));
                    self.add(values[a.index()], minus_b, negated[index], fusion)
                }
            };
            let now = fusion == Fusion::None || (fusion == Fusion::Unshared && uses[index] > 1);
            values.push(
                value.map(
                    |value| if now && uses[index] > 0 { self.settle_size(value) } else { value },
                ),
            );
        }
        let output = |output: &Option<Signed>| {
            let output = (*output)?;
            values[output.node.index()]
                .map(|value| if output.negated { times(value, -Real::ONE) } else { value })
        };
        graph.outputs.iter().map(output).collect()
    }

    /// Multiplies by the size of the pending scale, and leaves its sign pending.
    fn settle_size(&mut self, Scaled { value, scale }: Scaled) -> Scaled {
        Scaled {
            value: self.settle(Scaled { value, scale: scale.abs() }),
            scale: Real::ONE.negated_if(scale.is_negative()),
        }
    }

    /// `a + b`. If it costs nothing, the register holds its negative exactly when `negated`.
    fn add(
        &mut self,
        a: Option<Scaled>,
        b: Option<Scaled>,
        negated: bool,
        fusion: Fusion,
    ) -> Option<Scaled> {
        let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
        let size = |term: Scaled| term.scale.abs();
        let b_leads = !a.scale.is_unit() && (b.scale.is_unit() || size(b) > size(a));
        let (mut base, other) = if b_leads { (b, a) } else { (a, b) };
        let in_range = (1.0 / WIDEST_RATIO..WIDEST_RATIO)
            .contains(&(size(other).to_f64() / size(base).to_f64()));
        if !(size(base).same(size(other)) || fusion == Fusion::Deferred && in_range) {
            base = self.settle_size(base);
        }
        let scale = size(base).negated_if(negated);
        let ratio = if scale.is_unit() { other.scale * scale } else { other.scale / scale };
        let value = if base.scale.is_negative() == negated {
            self.add_scaled(base.value, Scaled { value: other.value, scale: ratio })
        } else if ratio.is_one() {
            self.push(Op::Sub(other.value, base.value))
        } else if ratio.is_unit() {
            return Some(Scaled {
                value: self.push(Op::Add(base.value, other.value)),
                scale: -scale,
            });
        } else {
            let by = self.splat(ratio);
            self.push(Op::Fused(Fused::MulSub, other.value, by, base.value))
        };
        Some(Scaled { value, scale })
    }
}

/// For each node: how many others use it, and whether the outputs would rather have its negative.
fn survey(graph: &Graph) -> (Vec<usize>, Vec<bool>) {
    let mut uses = vec![0; graph.nodes.len()];
    let mut negated: Vec<Option<bool>> = vec![None; graph.nodes.len()];
    for output in graph.outputs.iter().flatten() {
        negated[output.node.index()].get_or_insert(output.negated);
    }
    for (index, node) in graph.nodes.iter().enumerate().rev() {
        let wish = negated[index] == Some(true);
        match *node {
            Node::Input(_) => {}
            Node::Scale(_, a) => uses[a.index()] += 1,
            Node::Add(a, b) | Node::Sub(a, b) => {
                uses[a.index()] += 1;
                uses[b.index()] += 1;
                // No instruction gives −a − b, but with −a at hand it is a subtraction.
                let can_flip = |i: &usize| {
                    negated[*i].is_none()
                        && matches!(graph.nodes[*i], Node::Add(..) | Node::Sub(..))
                };
                if wish
                    && matches!(node, Node::Add(..))
                    && let Some(i) = [a.index(), b.index()].into_iter().find(can_flip)
                {
                    negated[i] = Some(true);
                }
            }
        }
    }
    (uses, negated.into_iter().map(|wish| wish == Some(true)).collect())
}

fn times(term: Scaled, by: Real) -> Scaled {
    Scaled { value: term.value, scale: term.scale * by }
}
