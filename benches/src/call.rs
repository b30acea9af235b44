//! One library's way of computing a case.

use std::hint::black_box;

use crate::buffer::{Buffers, Element, Real};

type Repeat<T> = Box<dyn FnMut(&mut Buffers<T>, u64)>;

pub(crate) struct Call<T> {
    pub(crate) library: &'static str,
    /// It works on the output buffer alone.
    pub(crate) in_place: bool,
    /// Calls the library a number of times. The loop is inside, so no time goes on dispatch.
    pub(crate) repeat: Repeat<T>,
}

impl<T: Real> Call<T> {
    pub(crate) fn new<I: Element<Real = T>, O: Element<Real = T>>(
        library: &'static str,
        mut once: impl FnMut(&mut [I], &mut [O]) + 'static,
    ) -> Self {
        let repeat = move |buffers: &mut Buffers<T>, times| {
            let (x, y) = (I::view(buffers.x.reals()), O::view(buffers.y.reals()));
            (0..times).for_each(|_| once(black_box(&mut *x), black_box(&mut *y)));
        };
        Call { library, in_place: false, repeat: Box::new(repeat) }
    }

    pub(crate) fn in_place<E: Element<Real = T>>(
        library: &'static str,
        mut once: impl FnMut(&mut [E]) + 'static,
    ) -> Self {
        Call { in_place: true, ..Call::new(library, move |_: &mut [E], y| once(y)) }
    }

    /// Runs once on `signal`, and leaves the buffers zero.
    pub(crate) fn apply(&mut self, buffers: &mut Buffers<T>, signal: &[f32]) -> Vec<f64> {
        buffers.y.reals().fill(f32::NAN.into());
        let input = if self.in_place { &mut buffers.y } else { &mut buffers.x };
        input.reals().iter_mut().zip(signal).for_each(|(to, &from)| *to = from.into());
        (self.repeat)(buffers, 1);
        let result = buffers.y.reals().iter().map(|&value| value.into()).collect();
        buffers.x.reals().fill(T::default());
        buffers.y.reals().fill(T::default());
        result
    }
}
