//! The time that one declaration adds to a release build, which is mostly rustc's and LLVM's.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

use kronel_bench_support::{in_repository, table};

const TRIES: usize = 3;

/// The options, and the element type of a batch.
const DECLARATIONS: [(&str, &str); 3] =
    [("dct2, n = 8", "f32"), ("dct2, n = [8, 8]", "f32"), ("dft, n = 64", "Complex<f32>")];

pub fn measure() -> io::Result<String> {
    let package = in_repository("benches/target/guest");
    fs::create_dir_all(package.join("src"))?;
    let manifest = "[package]\nname = 'guest'\nedition = '2024'\n[workspace]\n[dependencies]\n\
        kronel = { path = '../../../runtime', default-features = false, features = ['std', 'macros'] }\n";
    fs::write(package.join("Cargo.toml"), manifest)?;
    fs::copy(in_repository("Cargo.lock"), package.join("Cargo.lock"))?;

    let without = rebuild(&package, "fn run(x: &[f32], y: &mut [f32]) { y.copy_from_slice(x) }")?;
    let mut rows = Vec::new();
    for (options, element) in DECLARATIONS {
        let item = format!("#[transform({options})] fn run(x: &[{element}], y: &mut [{element}]);");
        let added = rebuild(&package, &item)? - without;
        rows.push(vec![format!("`{options}`"), format!("{added:.2} s")]);
    }
    Ok(table(&["Batch declaration, `f32`", "Added to a release build"], 1, &rows))
}

/// The least seconds to build a program that calls the item. The first try also builds kronel.
fn rebuild(package: &Path, item: &str) -> io::Result<f64> {
    let program = format!(
        "#![allow(unused_imports)]\nuse kronel::{{Complex, transform}};\n{item}\n\
         fn main() {{ std::hint::black_box(run as fn(_, _)); }}\n"
    );
    let mut least = f64::INFINITY;
    for _ in 0..TRIES {
        fs::write(package.join("src/main.rs"), &program)?;
        let start = Instant::now();
        let build = ["build", "--release", "--quiet", "--target-dir", "target"];
        if !Command::new(env!("CARGO")).args(build).current_dir(package).status()?.success() {
            return Err(io::Error::other(format!("cannot build {item}")));
        }
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}
