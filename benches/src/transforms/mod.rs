//! The races against FFTW and the Rust crates: their cases, and kronel's side of each.

mod crates;
mod fftw;
mod race;
mod workload;

use std::convert::identity;
use std::io;

use kronel::{Complex, Kind, Norm, Plan, Transform, transform};

use crate::buffer::Element;
use crate::call::{Call, KRONEL};
use crate::outcome::Case;
use workload::Workload;

type C32 = Complex<f32>;
type C64 = Complex<f64>;

/// Cases for declared functions, on arrays (`one`) or on slices of `many` transforms.
macro_rules! declared {
    (one: $($kind:ident $variant:ident $dims:tt: [$x:ty; $xs:literal] => [$y:ty; $ys:literal];)*) => {
        fftw::require().map(|()| vec![$({
            #[transform($kind, n = $dims, norm = none)]
            fn kernel(x: &[$x; $xs], y: &mut [$y; $ys]);
            let workload = Workload::one(Kind::$variant, &$dims);
            race::case(workload, |_| Call::new(KRONEL, |x, y| kernel(&x[0], &mut y[0])))
        }),*])
    };
    (many: $($kind:ident $variant:ident $dims:tt: [$x:ty; $xs:literal] => [$y:ty; $ys:literal];)*) => {
        fftw::require().map(|()| vec![$({
            #[transform($kind, n = $dims, norm = none)]
            fn kernel(x: &[$x], y: &mut [$y]);
            let workload = Workload::one(Kind::$variant, &$dims).many();
            race::case(workload, |_| Call::new(KRONEL, |x, y| kernel(x, y)))
        }),*])
    };
}

macro_rules! small {
    ($form:ident) => {
        declared! { $form:
            dft Dft [8]: [C32; 8] => [C32; 8];
            dft Dft [13]: [C32; 13] => [C32; 13];
            dft Dft [16]: [C32; 16] => [C32; 16];
            dft Dft [60]: [C32; 60] => [C32; 60];
            dft Dft [64]: [C32; 64] => [C32; 64];
            dft Dft [32]: [C64; 32] => [C64; 32];
            rdft Rdft [32]: [f32; 32] => [C32; 17];
            dct2 Dct2 [8]: [f32; 8] => [f32; 8];
            dct2 Dct2 [32]: [f32; 32] => [f32; 32];
            dct2 Dct2 [16]: [f64; 16] => [f64; 16];
            dct2 Dct2 [8, 8]: [f32; 64] => [f32; 64];
            dct3 Dct3 [16, 16]: [f32; 256] => [f32; 256];
            dct4 Dct4 [18]: [f32; 18] => [f32; 18];
            dst2 Dst2 [16]: [f32; 16] => [f32; 16];
        }
    };
}

pub fn single() -> io::Result<Vec<Case>> {
    small!(one)
}

pub fn batch() -> io::Result<Vec<Case>> {
    small!(many)
}

pub fn long() -> io::Result<Vec<Case>> {
    declared! { one:
        dft Dft [128]: [C32; 128] => [C32; 128];
        dft Dft [480]: [C32; 480] => [C32; 480];
        dft Dft [1009]: [C32; 1009] => [C32; 1009];
        dft Dft [1024]: [C32; 1024] => [C32; 1024];
        dft Dft [4096]: [C32; 4096] => [C32; 4096];
        dft Dft [512]: [C64; 512] => [C64; 512];
        rdft Rdft [400]: [f32; 400] => [C32; 201];
        rdft Rdft [2048]: [f32; 2048] => [C32; 1025];
        dct2 Dct2 [512]: [f32; 512] => [f32; 512];
        dct4 Dct4 [960]: [f32; 960] => [f32; 960];
    }
}

/// Cases for `Plan::run`. `$count` turns the workload of one transform into the one to run.
macro_rules! planned {
    ($count:expr; $($variant:ident, $x:ty => $y:ty: $($dims:expr),*;)*) => {
        fftw::require().map(|()| vec![$($(
            race::case($count(Workload::one(Kind::$variant, &$dims)), plan::<$x, $y>)
        ),*),*])
    };
}

fn plan<I, O>(workload: &Workload) -> Call<I::Scalar>
where
    I: Element + kronel::Element,
    O: Element<Scalar = I::Scalar> + kronel::Element<Real = I::Real>,
{
    let transform = Transform::new(workload.kind, workload.dims).norm(Norm::None);
    let plan: Plan<I, O> = transform.plan().unwrap();
    Call::new(KRONEL, move |x, y| plan.run(x, y).unwrap())
}

pub fn short() -> io::Result<Vec<Case>> {
    planned! { identity;
        Dft, C32 => C32: [8], [17], [30], [64], [128], [6, 6];
        Dft, C64 => C64: [16];
        Rdft, f32 => C32: [32], [100];
        Dct2, f32 => f32: [8], [16], [64], [8, 4];
        Dct4, f32 => f32: [18];
    }
}

pub fn batched() -> io::Result<Vec<Case>> {
    planned! { Workload::many;
        Dft, C32 => C32: [4], [12], [32], [256];
        Dft, C64 => C64: [8];
        Rdft, f32 => C32: [16], [400];
        Dct2, f32 => f32: [8], [32];
        Dct4, f32 => f32: [128];
    }
}

pub fn grid() -> io::Result<Vec<Case>> {
    planned! { identity;
        Dft, C32 => C32: [16, 16], [100, 100], [512, 512], [32, 32, 32];
        Dft, C64 => C64: [64, 64, 64];
        Rdft, f32 => C32: [480, 640], [64, 64, 64];
        Dct2, f32 => f32: [8, 8], [64, 64], [512, 512];
    }
}

pub fn large() -> io::Result<Vec<Case>> {
    planned! { identity;
        Dft, C32 => C32: [256], [1000], [1009], [4096], [44_100], [100_003];
        Dft, C64 => C64: [1024], [65_536];
        Rdft, f32 => C32: [1024], [65_536];
        Dct2, f32 => f32: [1000], [4096];
        Dct4, f32 => f32: [960];
        Dht, f32 => f32: [1024];
    }
}

pub fn huge() -> io::Result<Vec<Case>> {
    planned! { identity;
        Dft, C32 => C32: [1_000_000], [1 << 20], [1 << 22];
        Dft, C64 => C64: [1 << 20];
        Rdft, f32 => C32: [1 << 22];
        Dct2, f32 => f32: [1 << 20];
    }
}
