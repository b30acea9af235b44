//! Writes the parts of the tests that are lists: the sample's declarations and the manual's pages.

use std::{env, error::Error, fs, path::Path};

use kronel_codegen::{Build, spec::Spec};

fn main() -> Result<(), Box<dyn Error>> {
    let out = env::var("OUT_DIR")?;
    fs::write(Path::new(&out).join("manual.rs"), manual()?)?;
    fs::write(Path::new(&out).join("sample.rs"), sample()?)?;
    Build::new()
        .declare("#[transform(dst4, n = 3)] fn dst4_3(x: &[f64; 3]) -> [f64; 3];")
        .file("data/kernels.rs")
        .write("kernels.rs")?;
    Ok(())
}

/// A module for each page, so that rustdoc runs the page's examples.
fn manual() -> Result<String, Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../docs");
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut pages = vec![root.join("README.md")];
    for entry in fs::read_dir(root.join("docs"))? {
        pages.push(entry?.path());
    }
    pages.retain(|page| page.is_file() && page.extension().is_some_and(|ending| ending == "md"));
    pages.sort();
    let module = |page: &Path| {
        let name = page.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        format!("#[doc = include_str!({page:?})]\nmod r#{} {{}}\n", name.replace('-', "_"))
    };
    Ok(pages.iter().map(|page| module(page)).collect())
}

/// A declaration for each line of the sample, and a function `cases` that lists them.
fn sample() -> Result<String, Box<dyn Error>> {
    println!("cargo::rerun-if-changed=data/sample.txt");
    let text = fs::read_to_string("data/sample.txt")?;
    let (mut items, mut cases) = (String::new(), String::new());
    for (index, line) in text.lines().enumerate() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let [real @ ("f32" | "f64" | "T"), form, ref options @ ..] = words[..] else {
            assert!(line.is_empty() || line.starts_with('#'), "bad line in the sample: {line}");
            continue;
        };
        let options = options.join(" ");
        let spec: Spec = options.parse()?;
        let complex_sides = match options.split(',').next() {
            Some("dft") => [true, true],
            Some("rdft") => [options.contains("inverse"), !options.contains("inverse")],
            _ => [false, false],
        };
        let [x, y] = [0, 1].map(|side| {
            let reals = [spec.reals_in(), spec.reals_out()][side];
            let (element, count) = match complex_sides[side] {
                true => (format!("Complex<{real}>"), reals / 2),
                false => (real.to_owned(), reals),
            };
            if form.starts_with("batch") {
                format!("[{element}]")
            } else {
                format!("[{element}; {count}]")
            }
        });
        let signature = match form {
            "returning" => format!("(x: &{x}) -> {y}"),
            "into" | "batch" => format!("(x: &{x}, y: &mut {y})"),
            _ => format!("(x: &mut {x})"),
        };
        let name = format!("line_{}", index + 1);
        let generics = if real == "T" { "<T: kronel::Linear>" } else { "" };
        items += &format!("#[transform({options})]\nfn {name}{generics}{signature};\n");
        cases += &match real {
            "T" => format!("cases.counted.push({form}({options:?}, {name}::<Counted>));\n"),
            _ => format!("cases.{real}.push({form}({options:?}, {name}));\n"),
        };
    }
    Ok(format!(
        "{items}pub fn cases() -> Cases {{\nlet mut cases = Cases::default();\n{cases}cases\n}}\n"
    ))
}
