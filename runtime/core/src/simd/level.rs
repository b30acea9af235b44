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
    /// AVX-512F and VL.
    Avx512,
}

impl Level {
    /// What the build's target features promise.
    const BUILT_FOR: Level = if cfg!(all(target_arch = "x86_64", target_feature = "avx512vl")) {
        Level::Avx512
    } else if cfg!(all(target_arch = "x86_64", target_feature = "avx2", target_feature = "fma")) {
        Level::Avx2
    } else if cfg!(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"),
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

/// How a core runs AVX-512, slowest first. These continue the steps of [`Level`].
#[allow(dead_code, reason = "other targets only read the names")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Width {
    /// As two halves, like AMD's Zen 4.
    Half = Level::Avx512 as u8,
    /// At once, on two units, like Intel's.
    Full,
    /// At once, on four units, like Zen 5.
    Quad,
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
impl Width {
    /// Whether AVX-512 is allowed, and the CPU runs it at least this well. Without `std` nothing is
    /// known of the CPU, and it is taken for the middle sort.
    #[inline(always)]
    pub(super) fn is_reached(self) -> bool {
        #[cfg(feature = "std")]
        return detection::reaches(self as u8);
        #[cfg(not(feature = "std"))]
        return self != Width::Quad && Level::Avx512.is_allowed();
    }
}

#[cfg(feature = "std")]
mod detection {
    use super::{Level, Width};
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

    const UNKNOWN: u8 = 0;
    /// A [`Level`] or a [`Width`].
    static DETECTED: AtomicU8 = AtomicU8::new(UNKNOWN);

    #[inline(always)]
    pub(super) fn reaches(level: u8) -> bool {
        let detected = DETECTED.load(Relaxed);
        detected >= level || (detected == UNKNOWN && detect() >= level)
    }

    #[cold]
    fn detect() -> u8 {
        let level = match hardware() {
            Level::Avx512 => cap().unwrap_or_else(|| width() as u8),
            level => cap().unwrap_or(u8::MAX).min(level as u8),
        };
        DETECTED.store(level, Relaxed);
        level
    }

    /// `std::env` would allocate, on what may be a real-time thread.
    #[cfg(unix)]
    fn cap() -> Option<u8> {
        use core::ffi::{CStr, c_char};
        unsafe extern "C" {
            fn getenv(name: *const c_char) -> *const c_char;
        }
        // SAFETY: the name is a C string, and so is a result that is not null. It stays valid,
        // since whoever changes the environment vouches that no other thread is reading it.
        let name = unsafe {
            let name = getenv(c"KRONEL_ISA".as_ptr());
            (!name.is_null()).then(|| CStr::from_ptr(name))?
        };
        parse(name.to_str().ok()?)
    }

    #[cfg(not(unix))]
    fn cap() -> Option<u8> {
        parse(&std::env::var("KRONEL_ISA").ok()?)
    }

    /// `avx512` caps nothing. Nor does an unknown name, which a kernel has no way to report.
    fn parse(name: &str) -> Option<u8> {
        let caps = [
            ("scalar", Level::Scalar as u8),
            ("sse2", Level::V128 as u8),
            ("neon", Level::V128 as u8),
            ("simd128", Level::V128 as u8),
            ("avx2", Level::Avx2 as u8),
            ("avx512-half", Width::Half as u8),
            ("avx512-full", Width::Full as u8),
            ("avx512-quad", Width::Quad as u8),
        ];
        caps.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).map(|cap| cap.1)
    }

    fn hardware() -> Level {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            use std::is_x86_feature_detected as has;
            if has!("avx2") && has!("fma") {
                // Enabling `avx512f` lets the compiler use `f16c` too.
                return if has!("avx512f") && has!("avx512vl") && has!("f16c") {
                    Level::Avx512
                } else {
                    Level::Avx2
                };
            }
        }
        Level::BUILT_FOR
    }

    /// That of a CPU that has AVX-512.
    fn width() -> Width {
        #[cfg(target_arch = "x86_64")]
        {
            #[allow(unused_unsafe, reason = "older compilers need it")]
            // SAFETY: every x86-64 CPU has `cpuid`, which answers for any leaf.
            let [vendor, version, leaves, widths] = [0, 1, 0x8000_0000, 0x8000_001a]
                .map(|leaf| unsafe { core::arch::x86_64::__cpuid(leaf) });
            let family = (version.eax >> 8 & 0xf) + (version.eax >> 20 & 0xff);
            let widths = if leaves.eax >= 0x8000_001a { widths.eax } else { 0 };
            if vendor.ebx.to_le_bytes() == *b"Auth" {
                return if is_half_width(family, widths) { Width::Half } else { Width::Quad };
            }
        }
        Width::Full
    }

    /// `widths` is AMD's report of its vector units, in which bit 2 means 256 bits and bit 3 means
    /// 512. A hypervisor may hide it, and then only family 19h, Zen 4, is known to be half width.
    #[cfg(target_arch = "x86_64")]
    fn is_half_width(family: u32, widths: u32) -> bool {
        widths & 0b1000 == 0 && (widths & 0b100 != 0 || family == 0x19)
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn the_reported_width_counts_before_the_family() {
        assert!(is_half_width(0x19, 0b110) && is_half_width(0x19, 0));
        assert!(is_half_width(0x1a, 0b110), "a Zen 5 for laptops");
        assert!(!is_half_width(0x1a, 0b1010) && !is_half_width(0x1a, 0b10));
    }

    #[test]
    fn caps_are_read_as_people_type_them() {
        assert_eq!(parse("scalar"), Some(Level::Scalar as u8));
        assert_eq!(parse("neon"), Some(Level::V128 as u8));
        assert_eq!(parse(" AVX2\r"), Some(Level::Avx2 as u8));
        assert_eq!(parse("avx3"), None);
    }
}
