//! FFTW, loaded at run time: it is under the GPL, and nothing of kronel's links to it.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr::null;
use std::sync::OnceLock;

use kronel::Kind;
use libloading::Library;

use crate::buffer::{Buffers, Real};
use crate::call::Call;
use crate::{Case, FFTW};

/// FFTW's planner flags.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    Estimate = 1 << 6,
    Measure = 0,
    Patient = 1 << 5,
}

impl Effort {
    /// A patient search starts with a measured one, so stopping it early loses little.
    fn seconds(self) -> f64 {
        if matches!(self, Effort::Patient) { 2.0 } else { 20.0 }
    }
}

#[repr(C)]
struct Dimension {
    n: c_int,
    input_stride: c_int,
    output_stride: c_int,
}

type Pointer = *mut c_void;

/// Calls a function of FFTW's in the precision `T`.
macro_rules! fftw {
    ($name:literal($($argument:expr => $type:ty),*) -> $result:ty) => {
        symbol::<T, unsafe extern "C" fn($($type),*) -> $result>($name)($($argument),*)
    };
}

/// # Safety
/// `S` is a pointer to what the symbol is.
unsafe fn symbol<T: Real, S: Copy>(name: &str) -> S {
    static LIBRARIES: [OnceLock<Library>; 2] = [OnceLock::new(), OnceLock::new()];
    let suffix = T::FFTW_SUFFIX;
    let library = LIBRARIES[suffix.len()].get_or_init(|| {
        let file = match std::env::consts::OS {
            "linux" => format!("libfftw3{suffix}.so.3").into(),
            _ => libloading::library_filename(format!("fftw3{suffix}")),
        };
        // SAFETY: FFTW runs no code of consequence when it is loaded.
        let library = unsafe { Library::new(file) };
        library.expect("the benchmarks need FFTW 3: on Debian, install libfftw3-dev")
    });
    // SAFETY: the caller vouches for the type, and the library is never unloaded.
    *unsafe { library.get::<S>(format!("fftw{suffix}_{name}").as_bytes()) }.expect("FFTW 3 has it")
}

/// FFTW's version and instruction sets, in its own words.
pub fn version() -> String {
    // SAFETY: the symbol is a static C string.
    let version = unsafe { CStr::from_ptr(symbol::<f32, *const c_char>("version")) };
    version.to_string_lossy().into_owned()
}

/// Plans for these buffers, and overwrites them in doing so. FFTW's planner is not thread-safe,
/// and the benchmarks have one thread.
pub(crate) fn plan<T: Real>(case: &Case, buffers: &mut Buffers<T>, effort: Effort) -> Call<T> {
    let (axes, batch) = layout(case);
    let (rank, flags) = (axes.len() as c_int, effort as c_uint);
    let kinds = vec![real_kind(case.kind); axes.len()];
    let planned = (buffers.x.reals().as_mut_ptr_range(), buffers.y.reals().as_mut_ptr_range());
    let (x, y): (Pointer, Pointer) = (planned.0.start.cast(), planned.1.start.cast());
    macro_rules! guru {
        ($name:literal $(, $argument:expr => $type:ty)?) => {
            fftw!($name(
                rank => c_int, axes.as_ptr() => *const Dimension, 1 => c_int,
                &batch => *const Dimension, x => Pointer, y => Pointer,
                $($argument => $type,)? flags => c_uint
            ) -> *const c_void)
        };
    }
    // SAFETY: the signatures are those of fftw3.h, and the buffers were made for this case.
    let (plan, execute) = unsafe {
        fftw!("set_timelimit"(effort.seconds() => f64) -> ());
        let (plan, execute) = match case.kind {
            Kind::Dft => (guru!("plan_guru_dft", -1 => c_int), "execute_dft"),
            Kind::Rdft => (guru!("plan_guru_dft_r2c"), "execute_dft_r2c"),
            _ => (guru!("plan_guru_r2r", kinds.as_ptr() => *const c_int), "execute_r2r"),
        };
        (plan, symbol::<T, unsafe extern "C" fn(*const c_void, *mut T, *mut T)>(execute))
    };
    assert_ne!(plan, null(), "FFTW has no plan for {case}");
    let mut call = Call::new(FFTW, move |x: &mut [T], y: &mut [T]| {
        // SAFETY: these are the planned buffers, as is checked below.
        unsafe { execute(plan, x.as_mut_ptr(), y.as_mut_ptr()) }
    });
    let mut repeat = call.repeat;
    call.repeat = Box::new(move |buffers, times| {
        let given = (buffers.x.reals().as_mut_ptr_range(), buffers.y.reals().as_mut_ptr_range());
        assert_eq!(given, planned);
        repeat(buffers, times);
    });
    call
}

/// The axes and the batch, with strides in elements.
fn layout(case: &Case) -> (Vec<Dimension>, Dimension) {
    // A Hadamard transform is a Hartley transform of 2 × 2 × … × 2 points.
    let lengths = match case.kind {
        Kind::Hadamard => vec![2; case.points().ilog2() as usize],
        _ => case.dims.to_vec(),
    };
    let (mut axes, mut input_stride, mut output_stride) = (Vec::new(), 1, 1);
    for n in lengths.into_iter().rev().map(|n| n as c_int) {
        let halved = case.kind == Kind::Rdft && axes.is_empty();
        axes.insert(0, Dimension { n, input_stride, output_stride });
        input_stride *= n;
        output_stride *= if halved { n / 2 + 1 } else { n };
    }
    (axes, Dimension { n: case.count() as c_int, input_stride, output_stride })
}

/// The value of `fftw_r2r_kind`.
fn real_kind(kind: Kind) -> c_int {
    match kind {
        Kind::Dct1 => 3,
        Kind::Dct3 => 4,
        Kind::Dct2 => 5,
        Kind::Dct4 => 6,
        Kind::Dst1 => 7,
        Kind::Dst3 => 8,
        Kind::Dst2 => 9,
        Kind::Dst4 => 10,
        _ => 2,
    }
}
