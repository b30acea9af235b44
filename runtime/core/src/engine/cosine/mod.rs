//! The cosine and sine transforms, a file for each type, each reduced to a Fourier transform.

pub mod four;
pub mod lapped;
pub mod one;
pub mod two;

use kronel_maths::Wave;

/// Below this, the passes of types I and IV and of the MDCT fill no vector.
pub const SHORTEST: usize = 4;
