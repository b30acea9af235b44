//! kronel against itself: what misalignment and a batch's tail cost, and what pruning saves.

use std::cell::RefCell;
use std::rc::Rc;

use kronel::{Complex, Kind, Plan, Transform, transform};

use crate::buffer::{Buffers, Element};
use crate::call::Call;
use crate::{Entrant, KRONEL, Race};

#[transform(dct2, n = 8)]
fn dct8(x: &[f32], y: &mut [f32]);
#[transform(dct2, n = 32)]
fn dct32(x: &[f32], y: &mut [f32]);
#[transform(dft, n = 16)]
fn dft16(x: &[Complex<f32>], y: &mut [Complex<f32>]);
#[transform(dct2, n = [32, 32])]
fn whole_block(x: &[f32], y: &mut [f32]);
#[transform(dct2, n = [32, 32], outputs = [8, 8])]
fn low_corner(x: &[f32], y: &mut [f32]);

/// A race of two: the usual way to call a kernel, then the varied one.
pub struct Variation {
    pub name: String,
    /// The transforms in each entrant's call.
    pub counts: [usize; 2],
    pub race: Race,
}

/// How a kernel is called.
#[derive(Clone, Copy)]
struct Load {
    count: usize,
    misalignment: usize,
}

/// Every variation.
pub fn variations() -> Vec<Variation> {
    let aligned = |count| Load { count, misalignment: 0 };
    let misaligned = |count| [aligned(count), Load { count, misalignment: 4 }];
    let mut all = Vec::new();
    for (change, loads) in
        [("4 bytes off alignment", misaligned(64)), ("batch of 17 over 16", [16, 17].map(aligned))]
    {
        all.push(vary(format!("dct2 8, {change}"), loads, 8, dct8));
        all.push(vary(format!("dct2 32, {change}"), loads, 32, dct32));
        all.push(vary(format!("dft 16, {change}"), loads, 32, dft16));
    }
    let plan: Plan<Complex<f32>> = Transform::new(Kind::Dft, 1024).plan().unwrap();
    let name = "Plan for dft 1024, 4 bytes off alignment".to_owned();
    all.push(vary(name, misaligned(1), 2048, move |x, y| plan.run(x, y).unwrap()));

    let whole = entrant(aligned(1), [1024, 1024], whole_block);
    let pruned = entrant(aligned(1), [1024, 64], low_corner);
    let name = "dct2 32x32, outputs = [8, 8] over the whole".to_owned();
    all.push(Variation { name, counts: [1, 1], race: Race { entrants: vec![whole, pruned] } });
    all
}

fn vary<E: Element<Real = f32>>(
    name: String,
    loads: [Load; 2],
    reals: usize,
    kernel: impl Fn(&[E], &mut [E]) + Clone + 'static,
) -> Variation {
    let entrants = loads.map(|load| entrant(load, [reals; 2], kernel.clone())).into();
    Variation { name, counts: loads.map(|load| load.count), race: Race { entrants } }
}

fn entrant<E: Element<Real = f32>>(
    Load { count, misalignment }: Load,
    [reals_in, reals_out]: [usize; 2],
    kernel: impl Fn(&[E], &mut [E]) + 'static,
) -> Entrant {
    let buffers = Buffers::new(count * reals_in, count * reals_out, misalignment);
    Entrant::new(Call::new(KRONEL, move |x, y| kernel(x, y)), Rc::new(RefCell::new(buffers)))
}
