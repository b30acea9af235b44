//! What `benches/` needs to fit the cost model again. It is no part of the stable interface.

use super::choice::candidates;
use super::estimate::Estimator;
use super::method::{Data, DftProblem, Method};
use crate::Error;
use crate::buffer::AlignedVec;
use crate::engine::algorithm::{Boxed, Io};
pub use crate::engine::costs::{COSTS, Costs};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::{Crew, Float, LineRequest, Whole};
use alloc::boxed::Box;
use alloc::vec::Vec;
use kronel_maths::{Kind, Line};

/// One of the methods that planning weighs for a transform.
pub trait TimedMethod {
    /// Its cycles, by these constants.
    fn estimate(&self, costs: &Costs) -> f32;
    /// Plans it, and gives a call that runs it once, on aligned zeros.
    fn prepare(&self) -> Result<Box<dyn FnMut()>, Error>;
}

/// The candidates for a `dft` of `n` points, or for an `rdft` of the next odd length if `real`.
pub fn candidates_for(n: usize, real: bool, double: bool) -> Vec<Box<dyn TimedMethod>> {
    fn all<T: Float>(problem: DftProblem) -> Vec<Box<dyn TimedMethod>> {
        let cpu = Cpu::<T>::detect();
        let methods = candidates(cpu, problem.data, problem.n).into_iter();
        let mut all: Vec<Box<dyn TimedMethod>> =
            methods.map(|method| Box::new(Weighed { cpu, problem, method }) as _).collect();
        for kernels in cpu.kernels.iter().filter(|_| problem.data == Data::Complex) {
            for is_dense in [false, true] {
                let one = OneKernel { kernels, n: problem.n, is_dense, cycles: 0.0 };
                let planned = one.plan().map(|whole| OneKernel { cycles: whole.cycles, ..one });
                all.extend(planned.map(|one| Box::new(one) as _));
            }
        }
        all
    }
    let (data, n) = if real { (Data::Real, n | 1) } else { (Data::Complex, n.max(1)) };
    let problem = DftProblem { data, n, inverse: false, scale: 1.0 };
    if double { all::<f64>(problem) } else { all::<f32>(problem) }
}

struct Weighed<T: 'static> {
    cpu: Cpu<T>,
    problem: DftProblem,
    method: Method<T>,
}

impl<T: Float> TimedMethod for Weighed<T> {
    fn estimate(&self, costs: &Costs) -> f32 {
        let DftProblem { data, n, .. } = self.problem;
        costs.factoring + Estimator { cpu: self.cpu, costs }.cycles(data, n, &self.method)
    }

    fn prepare(&self) -> Result<Box<dyn FnMut()>, Error> {
        let plan = super::build(self.cpu, self.problem, &self.method)?;
        on_zeros(plan, self.problem.data, self.problem.n)
    }
}

/// A `dft` as a generated kernel or a product, on one instruction set.
#[derive(Clone, Copy)]
struct OneKernel<T: 'static> {
    kernels: &'static Kernels<T>,
    n: usize,
    is_dense: bool,
    /// By the constants in use.
    cycles: f32,
}

impl<T: Float> OneKernel<T> {
    fn plan(self) -> Option<Whole<T>> {
        let cpu = Cpu { kernels: core::slice::from_ref(self.kernels), ..Cpu::detect() };
        let request = LineRequest::unscaled(Line::forward(Kind::Dft, self.n));
        if self.is_dense { Whole::dense(cpu, request) } else { Whole::generated(cpu, request, 1) }
    }
}

impl<T: Float> TimedMethod for OneKernel<T> {
    fn estimate(&self, costs: &Costs) -> f32 {
        let each = |costs: &Costs| match self.is_dense {
            true => costs.dense_instruction * (self.kernels.slowness)(costs),
            false => costs.whole_operation * self.kernels.whole_slowness(costs),
        };
        self.cycles * each(costs) / each(&COSTS)
    }

    fn prepare(&self) -> Result<Box<dyn FnMut()>, Error> {
        on_zeros(Box::new(self.plan().expect("it was offered")), Data::Complex, self.n)
    }
}

fn on_zeros<T: Float>(plan: Boxed<T>, data: Data, n: usize) -> Result<Box<dyn FnMut()>, Error> {
    let x = AlignedVec::zeroed(data.parts() * n)?;
    let mut y = AlignedVec::zeroed(2 * data.bins(n))?;
    let mut scratch = AlignedVec::zeroed(plan.scratch_len())?;
    Ok(Box::new(move || plan.run(Io::apart(&x, &mut y), &mut scratch, Crew::ALONE)))
}
