//! The kernel for any `Linear` type: the graph, node for node, so that it does exactly what is reported.

use super::compiled::Variant;
use crate::graph::{Graph, Node};
use crate::real::Real;
use crate::spec::Precision;
use crate::vector::Isa;
use crate::vector::builder::Builder;
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, BufferView, Op, Program, Value};

pub(super) fn variant(graph: &Graph) -> Variant {
    let machine = Machine::new(Isa::Scalar, Precision::F64);
    let mut program = Program::new(machine, graph.inputs, graph.outputs.len(), false);
    let views = vec![
        BufferView::fixed(Buffer::Input, program.reals_in, 1),
        BufferView::fixed(Buffer::Output, program.reals_out, 1),
    ];
    let mut builder = Builder::new(machine, views);
    let mut values: Vec<Value> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let value = match *node {
            Node::Input(index) => builder.load(0, index, 1),
            Node::Add(a, b) => builder.append(Op::Add(values[a.index()], values[b.index()])),
            Node::Sub(a, b) => builder.append(Op::Sub(values[a.index()], values[b.index()])),
            Node::Scale(by, a) => {
                let by = builder.splat(by);
                builder.append(Op::Mul(values[a.index()], by))
            }
        };
        values.push(value);
    }
    for (offset, output) in graph.outputs.iter().enumerate() {
        let value = match output {
            None => builder.splat(Real::ZERO),
            Some(output) if output.negated => builder.push(Op::Neg(values[output.node.index()])),
            Some(output) => values[output.node.index()],
        };
        builder.push(Op::Store { value, first: 0, len: 1, view: 1, offset });
    }
    program.passes.push(builder.finish(Vec::new()));
    Variant::new(program, 1, "the scalar graph".into())
}
