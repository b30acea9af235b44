//! The Rust peers. Each gets its scratch in advance, and runs both in place and out of place
//! where it can.

use kronel::{Complex, Kind};
use pxdct::Pxdct;
use zaft::Zaft;

use super::workload::Workload;
use crate::buffer::{Buffer, Element, LIKE_A_VEC, PAGE, Real};
use crate::call::Call;

/// A precision that the peers serve.
pub trait Crates: Real {
    /// Every call that computes the case.
    fn calls(case: &Workload) -> Vec<Call<Self>>;
}

/// Scratch, clear of both the input's and the output's place in a page.
fn scratch<E: Element>(len: usize) -> &'static mut [E] {
    let buffer = Buffer::new(len * size_of::<E>() / size_of::<E::Scalar>(), PAGE / 4 + LIKE_A_VEC);
    E::view(Box::leak(Box::new(buffer)).as_mut())
}

/// pxdct and zaft name the precision in each function.
macro_rules! peers {
    ($real:ty, $fft:ident, $r2c:ident, $block:ident, $($kind:ident: $pxdct:ident $plan:ident $process:ident,)*) => {
        impl Crates for $real {
            fn calls(case: &Workload) -> Vec<Call<Self>> {
                // A shape or a kind that is not listed has no Rust peer.
                if let (Kind::Dft, &[n]) = (case.kind, case.dims) {
                    let a = rustfft::FftPlanner::<$real>::new().plan_fft_forward(n);
                    let (s, t) = (scratch(a.get_inplace_scratch_len()), scratch(a.get_outofplace_scratch_len()));
                    let c = Zaft::$fft(n).unwrap();
                    let (u, v) = (scratch(c.scratch_length()), scratch(c.out_of_place_scratch_length()));
                    let (b, d) = (a.clone(), c.clone());
                    return vec![
                        Call::in_place("rustfft", move |y| a.process_with_scratch(y, s)),
                        Call::new("rustfft", move |x, y| b.process_outofplace_with_scratch(x, y, t)),
                        Call::in_place("zaft", move |y| c.execute_with_scratch(y, u).unwrap()),
                        Call::new("zaft", move |x, y| d.execute_out_of_place_with_scratch(x, y, v).unwrap()),
                    ];
                }
                if let (Kind::Rdft, &[n]) = (case.kind, case.dims) {
                    let a = realfft::RealFftPlanner::<$real>::new().plan_fft_forward(n);
                    let b = Zaft::$r2c(n).unwrap();
                    let (s, t) = (scratch(a.get_scratch_len()), scratch(b.complex_scratch_length()));
                    return vec![
                        Call::new("realfft", move |x: &mut [$real], y: &mut [Complex<$real>]| {
                            for (x, y) in x.chunks_exact_mut(n).zip(y.chunks_exact_mut(n / 2 + 1)) {
                                a.process_with_scratch(x, y, s).unwrap();
                            }
                        }),
                        Call::new("zaft", move |x, y| b.execute_with_scratch(x, y, t).unwrap()),
                    ];
                }
                $(if let (Kind::$kind, &[n]) = (case.kind, case.dims) {
                    let a = rustdct::DctPlanner::<$real>::new().$plan(n);
                    let b = Pxdct::$pxdct(n).unwrap();
                    let s = scratch(a.get_scratch_len());
                    let (c, t, u) = (b.clone(), scratch(b.scratch_size()), scratch(b.scratch_size()));
                    return vec![
                        Call::in_place("rustdct", move |y: &mut [$real]| {
                            y.chunks_exact_mut(n).for_each(|y| a.$process(y, s));
                        }),
                        Call::in_place("pxdct", move |y| b.execute_with_scratch(y, t).unwrap()),
                        Call::new("pxdct", move |x, y| c.execute_into_with_scratch(x, y, u).unwrap()),
                    ];
                }
                if let (Kind::$kind, &[rows, columns]) = (case.kind, case.dims) {
                    let (row, column) = (Pxdct::$pxdct(columns).unwrap(), Pxdct::$pxdct(rows).unwrap());
                    let a = Pxdct::$block(row, column).unwrap();
                    let s = scratch(a.scratch_size());
                    return vec![Call::in_place("pxdct", move |y: &mut [$real]| {
                        for block in y.chunks_exact_mut(rows * columns) {
                            a.execute_with_scratch(block, s).unwrap();
                        }
                    })];
                })*
                Vec::new()
            }
        }
    };
}

peers! {
    f32, make_forward_fft_f32, make_r2c_fft_f32, make_2d_dct_f32,
    Dct2: make_dct2_f32 plan_dct2 process_dct2_with_scratch,
    Dct3: make_dct3_f32 plan_dct3 process_dct3_with_scratch,
    Dct4: make_dct4_f32 plan_dct4 process_dct4_with_scratch,
    Dst2: make_dst2_f32 plan_dst2 process_dst2_with_scratch,
}

peers! {
    f64, make_forward_fft_f64, make_r2c_fft_f64, make_2d_dct_f64,
    Dct2: make_dct2_f64 plan_dct2 process_dct2_with_scratch,
}
