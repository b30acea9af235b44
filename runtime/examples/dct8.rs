//! Runs a declared kernel, and asks the compiler what it costs.

use kronel::transform;
use kronel_codegen::report::Report;

#[transform(dct2, n = 8)]
fn dct8(x: &[f32; 8]) -> [f32; 8];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let x = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
    println!("dct8({x:?})\n   = {:.4?}", dct8(&x));

    let report = Report::new(&"dct2, n = 8".parse()?)?;
    println!("{} additions and {} multiplications", report.adds, report.muls);
    Ok(())
}
