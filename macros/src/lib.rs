//! The `#[transform]` attribute. Use it through the `kronel` crate.

use proc_macro::TokenStream;

/// Compiles a transform into the body of a function that is declared without one.
///
/// ```text
/// #[transform(dct2, n = 8)]
/// pub fn dct8(x: &[f32; 8]) -> [f32; 8];
/// ```
///
/// The kind comes first: `dft`, `rdft`, `dht`, `dct1` to `dct4`, `dst1` to `dst4`, `hadamard`,
/// `walsh` or `mdct`. Of the options, only `n` is required.
///
/// | Option | Meaning |
/// |---|---|
/// | `n = 8`, `n = [8, 4]` | The length, or rows and columns. At most 4,096 points |
/// | `inverse` | The inverse transform |
/// | `norm = none`, `backward`, `forward`, `ortho` | The scaling. By default, `backward` for `dft`, `rdft` and `dht`, and `ortho` for the rest |
/// | `optimize = speed`, `ops` | The least time, or the fewest additions plus multiplications |
/// | `algorithm = split_radix` | Forces a factorization |
/// | `order = natural`, `bit_reversed` | The order of a power-of-two `dft`'s frequency side |
/// | `input_scale`, `output_scale` | One factor, or a list with one for each element |
/// | `window = sine`, `hann`, `vorbis`, `kbd(4.0)` | Multiplies the time side |
/// | `inputs = 8`, `outputs = [8, 8]` | Only that many leading elements are passed, or computed |
/// | `reproducible` | The same bits on every instruction set and at every place in a batch |
/// | `crate = path` | Where `kronel` is, if it is renamed or re-exported |
///
/// The signature picks the calling form, and the elements: `f32`, `f64`, a type parameter
/// `T: Linear`, or `Complex` of one of those.
///
/// | Form | Signature |
/// |---|---|
/// | Returning | `(x: &[f32; 8]) -> [f32; 8]` |
/// | Into | `(x: &[f32; 8], y: &mut [f32; 8])` |
/// | In place | `(x: &mut [f32; 8])` |
/// | Batch | `(x: &[f32], y: &mut [f32])`, `(x: &mut [f32])` |
/// | Block in an image | `image: &[f32], stride: usize` in place of a 2-D array |
///
/// Slices that do not fit cause a panic, or a `kronel::Error` if the function returns a `Result`.
/// With debug assertions on, only the scalar kernel is compiled.
#[proc_macro_attribute]
pub fn transform(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let lex = |code: &str| code.parse::<TokenStream>().expect("generated code is Rust").into();
    kronel_codegen::expand_attribute(arguments.into(), item.into(), lex).into()
}
