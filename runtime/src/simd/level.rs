//! Finds out, once, how wide a vector the program may use.

/// The instruction sets, each including those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Level {
    /// No vectors.
    Scalar = 1,
    /// SSE2, NEON or SIMD128.
    V128,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512F.
    Avx512,
}

impl Level {
    /// What the build's target features promise.
    const BUILT_FOR: Level = if cfg!(all(target_arch = "x86_64", target_feature = "avx512f")) {
        Level::Avx512
    } else if cfg!(all(target_arch = "x86_64", target_feature = "avx2", target_feature = "fma")) {
        Level::Avx2
    } else if cfg!(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128"),
    )) {
        Level::V128
    } else {
        Level::Scalar
    };

    /// The widest level that is allowed.
    pub fn current() -> Level {
        let widest_first = [Level::Avx512, Level::Avx2, Level::V128];
        widest_first.into_iter().find(|level| level.is_allowed()).unwrap_or(Level::Scalar)
    }

    /// Whether the CPU has this level and `KRONEL_ISA` leaves it on.
    #[inline(always)]
    pub fn is_allowed(self) -> bool {
        // A build that asks for AVX2 or more has opted out of dispatch up to that level.
        let built_in = self as u8 <= Level::BUILT_FOR as u8;
        #[cfg(feature = "std")]
        if !built_in || (Level::BUILT_FOR as u8) < Level::Avx2 as u8 {
            return detection::reaches(self as u8);
        }
        built_in
    }
}

/// Whether AVX-512 is allowed, and the CPU is not known to run it as two halves.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(super) fn has_full_width() -> bool {
    #[cfg(feature = "std")]
    return detection::reaches(detection::FULL_WIDTH);
    #[cfg(not(feature = "std"))]
    Level::Avx512.is_allowed()
}

#[cfg(feature = "std")]
mod detection {
    use super::Level;
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

    const UNKNOWN: u8 = 0;
    /// A step above the last [`Level`].
    pub(super) const FULL_WIDTH: u8 = Level::Avx512 as u8 + 1;
    static DETECTED: AtomicU8 = AtomicU8::new(UNKNOWN);

    #[inline(always)]
    pub(super) fn reaches(level: u8) -> bool {
        let detected = DETECTED.load(Relaxed);
        detected >= level || (detected == UNKNOWN && detect() >= level)
    }

    #[cold]
    fn detect() -> u8 {
        let cap = std::env::var("KRONEL_ISA").ok().and_then(|name| parse(&name));
        let level = match (hardware(), cap.unwrap_or(Level::Avx512 as u8)) {
            (Level::Avx512, cap) if cap == Level::Avx512 as u8 && !runs_in_halves() => FULL_WIDTH,
            (Level::Avx512, cap) => cap,
            (level, cap) => cap.min(level as u8),
        };
        DETECTED.store(level, Relaxed);
        level
    }

    /// An unknown name caps nothing: a kernel has no way to report it.
    fn parse(name: &str) -> Option<u8> {
        match name.trim().to_ascii_lowercase().as_str() {
            "scalar" => Some(Level::Scalar as u8),
            "sse2" | "neon" | "simd128" => Some(Level::V128 as u8),
            "avx2" => Some(Level::Avx2 as u8),
            "avx512" => Some(Level::Avx512 as u8),
            "avx512-full" => Some(FULL_WIDTH),
            _ => None,
        }
    }

    fn hardware() -> Level {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            use std::is_x86_feature_detected as has;
            if has!("avx2") && has!("fma") {
                // Enabling `avx512f` lets the compiler use `f16c` too.
                return if has!("avx512f") && has!("f16c") { Level::Avx512 } else { Level::Avx2 };
            }
        }
        Level::BUILT_FOR
    }

    /// Whether a CPU that has AVX-512 is of AMD's family 19h, which is Zen 4.
    fn runs_in_halves() -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            #[allow(unused_unsafe, reason = "older compilers need it")]
            // SAFETY: every x86-64 CPU has `cpuid`, and these two leaves.
            let [vendor, version] = [0, 1].map(|leaf| unsafe { core::arch::x86_64::__cpuid(leaf) });
            let family = (version.eax >> 8 & 0xf) + (version.eax >> 20 & 0xff);
            vendor.ebx.to_le_bytes() == *b"Auth" && family == 0x19
        }
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    #[test]
    fn caps_are_read_as_people_type_them() {
        assert_eq!(parse("scalar"), Some(Level::Scalar as u8));
        assert_eq!(parse("neon"), Some(Level::V128 as u8));
        assert_eq!(parse(" AVX2\r"), Some(Level::Avx2 as u8));
        assert_eq!(parse("avx3"), None);
    }
}
