//! What `benches/` needs to fit the cost model again. It is no part of the stable interface.

use super::algorithm::{Boxed, Io};
use super::block::Block;
use super::block::choice::BlockProblem;
use super::block::stage::Stages;
use super::columns::ColumnPlan;
pub use super::costs::{COSTS, Costs};
use super::fourier::estimate::Estimator;
use super::fourier::method::{Data, DftProblem};
use super::fourier::{self, choice};
use super::kernels::Cpu;
use super::{Crew, Float, LineRequest, Whole, in_passes, plan};
use crate::Error;
use crate::buffer::{AlignedVec, OutOfMemory};
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use kronel_maths::{Kind, Line, Reduction};

/// A choice that planning makes.
#[derive(Clone, Copy)]
pub enum Contest {
    /// A `dft` of this length.
    Dft(usize),
    /// An `rdft` of this length, or of the next if it is even.
    OddRdft(usize),
    /// A `dct2` of this length, as a product or in passes.
    ShortDct2(usize),
    /// A `dct2` down the columns of a block of this shape.
    BlockColumns([usize; 2]),
    /// The same along its rows, as lines or as the columns of the transposed block.
    BlockRows([usize; 2]),
}

/// Runs a method once, on aligned zeros.
pub type Call = Box<dyn FnMut()>;

/// One of the methods that planning weighs.
pub struct Candidate {
    estimate: Box<dyn Fn(&Costs) -> f32>,
    prepare: Box<dyn Fn() -> Result<Call, OutOfMemory>>,
}

impl Candidate {
    fn new(
        estimate: impl Fn(&Costs) -> f32 + 'static,
        prepare: impl Fn() -> Result<Call, OutOfMemory> + 'static,
    ) -> Self {
        Candidate { estimate: Box::new(estimate), prepare: Box::new(prepare) }
    }

    /// Its cycles, by these constants.
    pub fn estimate(&self, costs: &Costs) -> f32 {
        (self.estimate)(costs)
    }

    /// Plans it.
    pub fn prepare(&self) -> Result<Call, Error> {
        Ok((self.prepare)()?)
    }
}

impl Contest {
    /// Its methods in `f32`, or in `f64` if `double`.
    pub fn candidates(self, double: bool) -> Vec<Candidate> {
        if double { self.on::<f64>(Cpu::detect()) } else { self.on::<f32>(Cpu::detect()) }
    }

    fn on<T: Float>(self, cpu: Cpu<T>) -> Vec<Candidate> {
        let request = |kind, n: usize| LineRequest::unscaled(Line::forward(kind, n.max(1)));
        let cosines = |shape: [usize; 2]| shape.map(|n| request(Kind::Dct2, n));
        // The methods in several passes, and then the lines that one kernel might take.
        let (mut all, line, lines) = match self {
            Contest::Dft(n) => (fourier(cpu, request(Kind::Dft, n)), request(Kind::Dft, n), 1),
            Contest::OddRdft(n) => return fourier(cpu, request(Kind::Rdft, n | 1)),
            Contest::ShortDct2(n) => {
                (reduced(cpu, request(Kind::Dct2, n)), request(Kind::Dct2, n), 1)
            }
            Contest::BlockColumns(shape) => return columns(cpu, cosines(shape)),
            Contest::BlockRows(shape) => {
                (Vec::from_iter(rows(cpu, cosines(shape))), cosines(shape)[1], shape[0])
            }
        };
        for kernels in cpu.kernels.chunks(1) {
            let candidate = |dense| one_kernel(Cpu { kernels, ..cpu }, (line, lines), dense);
            all.extend([false, true].into_iter().filter_map(candidate));
        }
        all
    }
}

fn fourier<T: Float>(cpu: Cpu<T>, request: LineRequest) -> Vec<Candidate> {
    let (data, n) = (if request.kind == Kind::Dft { Data::Complex } else { Data::Real }, request.n);
    let problem = DftProblem { data, n, inverse: false, scale: 1.0 };
    let candidate = |method| {
        let method = Rc::new(method);
        let priced = Rc::clone(&method);
        Candidate::new(
            move |costs| costs.factoring + Estimator { cpu, costs }.cycles(data, n, &priced),
            move || of_line(fourier::build(cpu, problem, &method)?, request.reals()),
        )
    };
    choice::candidates(cpu, data, n).into_iter().map(candidate).collect()
}

/// The passes of a kind that reduces to a `dft`.
fn reduced<T: Float>(cpu: Cpu<T>, request: LineRequest) -> Vec<Candidate> {
    let cycles = Whole::factored_cycles(cpu, request.line()).expect("it reduces to a `dft`");
    let steps = Reduction::down_to(request.line(), &|_| false).len() as f32;
    vec![Candidate::new(
        move |costs| cycles + steps * (costs.reduction - COSTS.reduction),
        move || of_line(in_passes(cpu, request)?, request.reals()),
    )]
}

/// A generated kernel or a product for so many `lines`, on a `cpu` that has one instruction set.
fn one_kernel<T: Float>(
    cpu: Cpu<T>,
    (request, lines): (LineRequest, usize),
    is_dense: bool,
) -> Option<Candidate> {
    let plan = move || {
        if is_dense { Whole::dense(cpu, &[request]) } else { Whole::generated(cpu, request, 1) }
    };
    let each = move |costs: &Costs| match is_dense {
        true => costs.dense_instruction * (cpu.kernels[0].slowness)(costs),
        false => cpu.kernels[0].whole_operation(costs, request.kind),
    };
    let (units, reals) = (lines as f32 * plan()?.cycles / each(&COSTS), request.reals());
    Some(Candidate::new(
        move |costs| units * each(costs),
        move || {
            of_line(Box::new(plan().expect("it was offered")), reals.map(|reals| lines * reals))
        },
    ))
}

fn columns<T: Float>(cpu: Cpu<T>, [down, along]: [LineRequest; 2]) -> Vec<Candidate> {
    let cycles = move |costs: &Costs| BlockProblem::new(cpu, down, &[along]).column_cycles(costs);
    let reals = [down.n * along.n; 2];
    let matrix = move || {
        let mut stages = Stages::default();
        stages.by_matrix(cpu, down, along.n);
        on_zeros(reals, 0, move |x, y, scratch| stages.0[0].run(1, x, y, scratch))
    };
    let lines = move || {
        let mut stages = Stages::default();
        BlockProblem::new(cpu, down, &[along]).transposed(
            None,
            Some(plan(cpu, down)?),
            &mut stages,
        );
        of_line(Box::new(Block::new(cpu, stages)), reals)
    };
    let pass = move || {
        let pass = ColumnPlan::on(cpu, down, along.n)?.expect("a pass takes this many columns");
        on_zeros(reals, pass.scratch_len(), move |x, y, scratch| {
            pass.run(Some(x), y, scratch, Crew::ALONE);
        })
    };
    vec![
        Candidate::new(move |costs| cycles(costs).matrix, matrix),
        Candidate::new(move |costs| cycles(costs).lines, lines),
        Candidate::new(move |costs| cycles(costs).pass, pass),
    ]
}

/// Nothing, if this CPU has no codelet for them.
fn rows<T: Float>(cpu: Cpu<T>, [down, along]: [LineRequest; 2]) -> Option<Candidate> {
    let codelet = BlockProblem::new(cpu, down, &[along]).across(along)?;
    let estimate =
        move |costs: &Costs| BlockProblem::new(cpu, down, &[along]).across_cycles(costs, &codelet);
    Some(Candidate::new(estimate, move || {
        let mut stages = Stages::default();
        BlockProblem::new(cpu, down, &[along]).transposed(Some(&codelet), None, &mut stages);
        of_line(Box::new(Block::new(cpu, stages)), [down.n * along.n; 2])
    }))
}

fn of_line<T: Float>(plan: Boxed<T>, reals: [usize; 2]) -> Result<Call, OutOfMemory> {
    on_zeros(reals, plan.scratch_len(), move |x, y, scratch| {
        plan.run(Io::apart(x, y), scratch, Crew::ALONE);
    })
}

fn on_zeros<T: Float>(
    [inputs, outputs]: [usize; 2],
    scratch: usize,
    run: impl Fn(&[T], &mut [T], &mut [T]) + 'static,
) -> Result<Call, OutOfMemory> {
    let (x, mut y) = (AlignedVec::zeroed(inputs)?, AlignedVec::zeroed(outputs)?);
    let mut scratch = AlignedVec::zeroed(scratch)?;
    Ok(Box::new(move || run(&x, &mut y, &mut scratch)))
}
