//! Runs a scalar graph on whole registers, fusing its multiplications into its additions.

use super::builder::Builder;
use super::combine::Scaled;
use super::last_scales::{self, Rescaling, can_lead, second_leads};
use super::machine::Isa;
use super::program::{Fused, Op};
use crate::collecting::Collecting;
use crate::graph::{Graph, Node, Signed};
use crate::real::Real;

/// What becomes of a graph's multiplications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fusion {
    /// They stay as they are, so every machine rounds alike.
    None,
    /// A product is fused where that does not compute it twice. No machine loses by this.
    Unshared,
    /// `a x + b y` becomes `a (x + (b/a) y)`, with `a` left for the next sum. Each addition then
    /// takes one instruction, and only the outputs still need scaling.
    Deferred,
}

impl Builder {
    /// The graph's outputs, their last multiplications still pending. `None` is zero.
    pub fn lanewise(
        &mut self,
        graph: &Graph,
        inputs: &[Option<Scaled>],
        fusion: Fusion,
    ) -> Vec<Option<Scaled>> {
        self.run_graph(graph, inputs, fusion, None)
    }

    /// The same, for a caller that will multiply output `i` by `gain(i)`, where that is known.
    /// Its pending scale may then undo that.
    pub fn lanewise_before(
        &mut self,
        graph: &Graph,
        inputs: &[Option<Scaled>],
        fusion: Fusion,
        gain: impl Fn(usize) -> Option<Real>,
    ) -> Vec<Option<Scaled>> {
        let scales = inputs.iter().map(|input| Some((*input)?.scale)).collect_vec();
        let folds = fusion == Fusion::Deferred && gain(0).is_some();
        let plan = if folds { last_scales::fold(graph, &scales, gain) } else { None };
        self.run_graph(graph, inputs, fusion, plan.as_deref())
    }

    fn run_graph(
        &mut self,
        graph: &Graph,
        inputs: &[Option<Scaled>],
        fusion: Fusion,
        plan: Option<&[Rescaling]>,
    ) -> Vec<Option<Scaled>> {
        let (uses, negated) = survey(graph);
        let mut values: Vec<Option<Scaled>> = Vec::with_capacity(graph.nodes.len());
        for (index, node) in graph.nodes.iter().enumerate() {
            let rescaling = plan.map(|plan| plan[index]);
            let mut lead = |leader: Scaled| match rescaling.and_then(|r| r.size) {
                Some(size) => self.rescale(leader, size),
                None => leader,
            };
            let value = match *node {
                Node::Input(input) => inputs[input],
                Node::Scale(by, a) => values[a.index()].map(|a| times(lead(a), by)),
                Node::Add(a, b) | Node::Sub(a, b) => {
                    let subtracts = matches!(node, Node::Sub(..));
                    let b = values[b.index()]
                        .map(|b| Scaled { scale: b.scale.negated_if(subtracts), ..b });
                    match (values[a.index()], b) {
                        (Some(a), Some(b)) => {
                            let second = rescaling
                                .map_or_else(|| second_leads(a.scale, b.scale), |r| r.second);
                            let (base, other) = if second { (lead(b), a) } else { (lead(a), b) };
                            Some(self.add(base, other, negated[index], fusion))
                        }
                        (a, b) => a.or(b).map(lead),
                    }
                }
            };
            let now = fusion == Fusion::None || (fusion == Fusion::Unshared && uses[index] > 1);
            values.push(value.map(|value| {
                if now && uses[index] > 0 { self.rescale(value, Real::ONE) } else { value }
            }));
        }
        let output = |output: &Option<Signed>| {
            let output = (*output)?;
            values[output.node.index()]
                .map(|value| if output.negated { times(value, -Real::ONE) } else { value })
        };
        graph.outputs.iter().map(output).collect_vec()
    }

    /// The same number, with a pending scale of this size and of the sign that it has.
    fn rescale(&mut self, Scaled { value, scale }: Scaled, size: Real) -> Scaled {
        let by = if size.is_one() { scale.abs() } else { scale.abs() / size };
        Scaled {
            value: self.settle(Scaled { value, scale: by }),
            scale: size.negated_if(scale.is_negative()),
        }
    }

    /// `base + other`, at the scale of `base` if it can be. If it costs nothing, the register holds
    /// the negative exactly when `negated`.
    fn add(&mut self, mut base: Scaled, other: Scaled, negated: bool, fusion: Fusion) -> Scaled {
        let size = |term: Scaled| term.scale.abs();
        let defers = fusion == Fusion::Deferred && can_lead(base.scale, other.scale);
        if !(defers || size(base).same(size(other))) {
            base = self.rescale(base, Real::ONE);
        }
        let scale = size(base).negated_if(negated);
        let ratio = if scale.is_unit() { other.scale * scale } else { other.scale / scale };
        let value = if base.scale.is_negative() == negated {
            self.add_scaled(base.value, Scaled { value: other.value, scale: ratio })
        } else if ratio.is_one() {
            self.push(Op::Sub(other.value, base.value))
        } else if ratio.is_unit() {
            return Scaled { value: self.push(Op::Add(base.value, other.value)), scale: -scale };
        } else if self.machine.isa == Isa::Neon {
            // NEON has no `a b − c`, and whoever uses the sum can mostly take either sign.
            let value = self.add_scaled(base.value, Scaled { value: other.value, scale: -ratio });
            return Scaled { value, scale: -scale };
        } else {
            let by = self.splat(ratio);
            self.push(Op::Fused(Fused::MulSub, other.value, by, base.value))
        };
        Scaled { value, scale }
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
        let is_negated = negated[index] == Some(true);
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
                if is_negated
                    && matches!(node, Node::Add(..))
                    && let Some(i) = [a.index(), b.index()].into_iter().find(can_flip)
                {
                    negated[i] = Some(true);
                }
            }
        }
    }
    (uses, negated.into_iter().map(|choice| choice == Some(true)).collect_vec())
}

fn times(term: Scaled, by: Real) -> Scaled {
    Scaled { value: term.value, scale: term.scale * by }
}
