//! The list of cases, and kronel's side of each.

use kronel::{Complex, Kind, Norm, Plan, Transform, transform};

use crate::call::Call;
use crate::{Case, KRONEL, Race, Suite};

type C32 = Complex<f32>;
type C64 = Complex<f64>;

/// A batch case and a single case for each row.
macro_rules! declared {
    ($($kind:ident $variant:ident $dims:tt $real:ident: [$x:ty; $xs:literal] => [$y:ty; $ys:literal];)*) => {
        [$({
            #[transform($kind, n = $dims, norm = none)]
            fn batch(x: &[$x], y: &mut [$y]);
            #[transform($kind, n = $dims, norm = none)]
            fn single(x: &[$x; $xs], y: &mut [$y; $ys]);

            let case = |suite, prepare| {
                Case { suite, kind: Kind::$variant, dims: &$dims, precision: stringify!($real), prepare }
            };
            [
                case(Suite::Batch, |case| Race::new(case, Call::new(KRONEL, |x, y| batch(x, y)))),
                case(Suite::Single, |case| {
                    Race::new(case, Call::new(KRONEL, |x, y| single(&x[0], &mut y[0])))
                }),
            ]
        }),*]
    };
}

macro_rules! planned {
    ($($variant:ident $dims:tt $real:ident: $x:ty => $y:ty;)*) => {
        [$(Case {
            suite: Suite::Large,
            kind: Kind::$variant,
            dims: &$dims,
            precision: stringify!($real),
            prepare: |case| {
                let plan: Plan<$x, $y> = Transform::new(case.kind, $dims).norm(Norm::None).plan().unwrap();
                Race::new(case, Call::new(KRONEL, move |x, y| plan.run(x, y).unwrap()))
            },
        }),*]
    };
}

/// Every case, suite by suite.
pub fn cases() -> Vec<Case> {
    let small = declared! {
        dct2 Dct2 [8] f32: [f32; 8] => [f32; 8];
        dct2 Dct2 [32] f32: [f32; 32] => [f32; 32];
        dct2 Dct2 [16] f64: [f64; 16] => [f64; 16];
        dct2 Dct2 [8, 8] f32: [f32; 64] => [f32; 64];
        dct3 Dct3 [16, 16] f32: [f32; 256] => [f32; 256];
        dct4 Dct4 [18] f32: [f32; 18] => [f32; 18];
        dst2 Dst2 [16] f32: [f32; 16] => [f32; 16];
        dht Dht [32] f32: [f32; 32] => [f32; 32];
        dft Dft [8] f32: [C32; 8] => [C32; 8];
        dft Dft [13] f32: [C32; 13] => [C32; 13];
        dft Dft [16] f32: [C32; 16] => [C32; 16];
        dft Dft [60] f32: [C32; 60] => [C32; 60];
        dft Dft [64] f32: [C32; 64] => [C32; 64];
        dft Dft [32] f64: [C64; 32] => [C64; 32];
        rdft Rdft [32] f32: [f32; 32] => [C32; 17];
        hadamard Hadamard [64] f32: [f32; 64] => [f32; 64];
    };
    let large = planned! {
        Dct2 [16] f32: f32 => f32;
        Dct2 [64, 64] f32: f32 => f32;
        Dct2 [1000] f32: f32 => f32;
        Dct2 [4096] f32: f32 => f32;
        Dct2 [512, 512] f32: f32 => f32;
        Dct4 [960] f32: f32 => f32;
        Dht [1024] f32: f32 => f32;
        Dft [64] f32: C32 => C32;
        Dft [256] f32: C32 => C32;
        Dft [1000] f32: C32 => C32;
        Dft [1009] f32: C32 => C32;
        Dft [4096] f32: C32 => C32;
        Dft [44100] f32: C32 => C32;
        Dft [100003] f32: C32 => C32;
        Dft [1048576] f32: C32 => C32;
        Dft [512, 512] f32: C32 => C32;
        Dft [1024] f64: C64 => C64;
        Dft [65536] f64: C64 => C64;
        Rdft [1024] f32: f32 => C32;
        Rdft [65536] f32: f32 => C32;
        Rdft [480, 640] f32: f32 => C32;
        Hadamard [4096] f32: f32 => f32;
    };
    let mut cases = [small.as_flattened(), &large].concat();
    cases.sort_by_key(|case| case.suite as u8);
    cases
}
