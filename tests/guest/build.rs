//! Compiles the same declarations that the library gives to the attribute.

fn main() -> Result<(), kronel_codegen::BuildError> {
    let mut build = kronel_codegen::Build::new();
    build.file("src/small.rs");
    if cfg!(feature = "large") {
        build.file("src/codec.rs");
    }
    build.write("kernels.rs")
}
