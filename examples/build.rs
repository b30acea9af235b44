//! Compiles the image coder's kernels, each with a quantization table folded into its constants.

/// The example tables of the JPEG standard (ITU-T T.81, annex K), which suit quality 50.
#[rustfmt::skip]
const TABLES: [(&str, [u8; 64]); 2] = [
    ("luma", [
        16, 11, 10, 16,  24,  40,  51,  61,
        12, 12, 14, 19,  26,  58,  60,  55,
        14, 13, 16, 24,  40,  57,  69,  56,
        14, 17, 22, 29,  51,  87,  80,  62,
        18, 22, 37, 56,  68, 109, 103,  77,
        24, 35, 55, 64,  81, 104, 113,  92,
        49, 64, 78, 87, 103, 121, 120, 101,
        72, 92, 95, 98, 112, 100, 103,  99,
    ]),
    ("chroma", [
        17, 18, 24, 47, 99, 99, 99, 99,
        18, 21, 26, 66, 99, 99, 99, 99,
        24, 26, 56, 99, 99, 99, 99, 99,
        47, 66, 99, 99, 99, 99, 99, 99,
        99, 99, 99, 99, 99, 99, 99, 99,
        99, 99, 99, 99, 99, 99, 99, 99,
        99, 99, 99, 99, 99, 99, 99, 99,
        99, 99, 99, 99, 99, 99, 99, 99,
    ]),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut source = String::new();
    for (name, table) in TABLES {
        let steps = table.map(f64::from);
        let reciprocals = steps.map(f64::recip);
        source += &format!(
            "#[transform(dct2, n = [8, 8], output_scale = {reciprocals:?})]
             fn encode_{name}(blocks: &mut [f32]);

             #[transform(dct2, n = [8, 8], inverse, input_scale = {steps:?})]
             fn decode_{name}(blocks: &mut [f32]);"
        );
    }
    kronel_codegen::Build::new().declare(source).write("quantized.rs")?;
    Ok(())
}
