//! The types that a plan reads and writes, all of which it sees as flat reals.

use super::runner::{Planned, Runner};
use super::shared::Shared;
use super::transform::Transform;
use crate::plain::Plain;
use crate::{Complex, Error};

/// `f32`, `f64`, `Complex<f32>` or `Complex<f64>`.
pub trait Element: Plain {
    /// `f32` or `f64`.
    type Real: Real;
}

/// `f32` or `f64`.
pub trait Real: Element<Real = Self> + Engine {}

/// The only way from users' generic code into the engine, which is compiled wherever this method is.
pub trait Engine: Sized {
    fn runner(transform: &Transform) -> Result<Shared<dyn Runner<Self>>, Error>;
}

macro_rules! real {
    ($(#[$inlining:meta])* $real:ty) => {
        impl Element for $real {
            type Real = $real;
        }

        impl Real for $real {}

        impl Engine for $real {
            $(#[$inlining])*
            fn runner(transform: &Transform) -> Result<Shared<dyn Runner<Self>>, Error> {
                Ok(Shared::new(Planned::<Self>::new(transform)?))
            }
        }
    };
}

real! {
    #[inline(never)]
    f32
}
real! {
    // `build.rs` says when, and why.
    #[cfg_attr(f64_where_used, inline)]
    #[cfg_attr(not(f64_where_used), inline(never))]
    f64
}

impl<T: Real> Element for Complex<T> {
    type Real = T;
}
