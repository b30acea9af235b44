//! The token for AVX-512 on 16-bit lanes, which the first CPUs with AVX-512 lack in part.

use super::level::{Level, Width};

token!(
    /// Proof of AVX-512 with its extensions BW, VL and VNNI.
    Avx512Vnni if is_allowed(),
    "avx512f,avx512bw,avx512vl,avx512vnni"
);

impl Avx512Vnni {
    /// The token, unless the CPU runs 512 bits as two halves. For kernels that win only otherwise.
    #[inline(always)]
    pub fn detect_full_width() -> Option<Self> {
        if Width::Full.is_reached() { Self::detect() } else { None }
    }
}

#[cfg(not(feature = "std"))]
#[inline(always)]
fn is_allowed() -> bool {
    cfg!(all(
        target_feature = "avx512bw",
        target_feature = "avx512vl",
        target_feature = "avx512vnni"
    )) && Level::Avx512.is_allowed()
}

/// The answer is kept, so that a kernel of a few nanoseconds pays for one load and one comparison.
#[cfg(feature = "std")]
#[inline(always)]
fn is_allowed() -> bool {
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

    const UNKNOWN: u8 = 2;
    static IS_ALLOWED: AtomicU8 = AtomicU8::new(UNKNOWN);

    #[cold]
    fn detect() -> bool {
        use std::is_x86_feature_detected as has;
        let is_allowed = Level::Avx512.is_allowed()
            && has!("avx512bw")
            && has!("avx512vl")
            && has!("avx512vnni");
        IS_ALLOWED.store(is_allowed.into(), Relaxed);
        is_allowed
    }

    let known = IS_ALLOWED.load(Relaxed);
    known == 1 || (known == UNKNOWN && detect())
}
