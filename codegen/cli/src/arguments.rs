//! The command line, as clap sees it.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  kronel report dct2 8
  kronel report dft 2..=64 --norm none --optimize ops --json
  kronel report dft 16 --compare
  kronel factor dft 8
  kronel graph dft 8 --algorithm radix2_dit -o fft8.svg
  kronel emit dct2 8x8 --inverse";

/// Shows what the kronel compiler makes of a transform.
#[derive(Parser)]
#[command(name = "kronel", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Operation counts, error, factorization, and the strategy for each instruction set
    Report(Report),
    /// The formula in Kronecker notation, and its sparse factors
    Factor(Factor),
    /// The flow graph, as SVG or DOT
    Graph(Graph),
    /// Rust source
    Emit(Emit),
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub transform: Transform,
    #[command(flatten)]
    pub form: Form,
    /// A row for each algorithm that applies
    #[arg(long, conflicts_with = "algorithm")]
    pub compare: bool,
    /// Print an array with an object for each row
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Factor {
    #[command(flatten)]
    pub transform: Transform,
}

#[derive(Args)]
pub struct Graph {
    #[command(flatten)]
    pub transform: Transform,
    /// Draw the real additions and multiplications that run, instead of the factors
    #[arg(long)]
    pub operations: bool,
    /// The format [default: by the file's extension, or else svg]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Svg,
    #[value(alias = "gv")]
    Dot,
}

#[derive(Args)]
pub struct Emit {
    #[command(flatten)]
    pub transform: Transform,
    #[command(flatten)]
    pub form: Form,
    /// Overwrite the input with the output
    #[arg(long, alias = "in_place")]
    pub in_place: bool,
    /// Take any type that implements `Linear`
    #[arg(long, conflicts_with_all = ["precision", "batch"])]
    pub generic: bool,
    /// Scalar code that depends on no crate
    #[arg(long)]
    pub standalone: bool,
    /// The function's name [default: from the kind and the size]
    #[arg(long)]
    pub name: Option<String>,
    /// Where `kronel` is, if renamed or re-exported
    #[arg(long = "crate", value_name = "PATH", conflicts_with = "standalone")]
    pub runtime: Option<String>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

/// What a declaration says through its signature.
#[derive(Args)]
pub struct Form {
    /// f32 or f64
    #[arg(long, default_value = "f32")]
    pub precision: String,
    /// The kernel for many transforms back to back, instead of one
    #[arg(long)]
    pub batch: bool,
}

/// What a declaration says between its parentheses.
#[derive(Args)]
pub struct Transform {
    /// dft, rdft, dht, dct1 to dct4, dst1 to dst4, hadamard, walsh or mdct; also fft, DCT-II, …
    pub kind: String,
    /// 8, or 8x8 for rows and columns; `report` also takes 2..=64 and 8,16,32
    #[arg(allow_negative_numbers = true)]
    pub size: String,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
#[command(next_help_heading = "Options of the attribute")]
pub struct Options {
    /// The inverse transform
    #[arg(long)]
    pub inverse: bool,
    /// none, backward, forward or ortho [default: backward for dft, rdft and dht, or else ortho]
    #[arg(long)]
    pub norm: Option<String>,
    /// speed, or ops for the fewest additions plus multiplications [default: speed]
    #[arg(long, alias = "optimise", value_name = "GOAL")]
    pub optimize: Option<String>,
    /// Force a factorization; `report --compare` lists those that apply
    #[arg(long)]
    pub algorithm: Option<String>,
    /// natural or bit_reversed, for the frequency side of a dft [default: natural]
    #[arg(long)]
    pub order: Option<String>,
    /// A factor for the inputs, or one for each, as in 1,0.5,1/3
    #[arg(long, alias = "input_scale", value_name = "FACTORS", allow_hyphen_values = true)]
    pub input_scale: Option<String>,
    /// A factor for the outputs, or one for each
    #[arg(long, alias = "output_scale", value_name = "FACTORS", allow_hyphen_values = true)]
    pub output_scale: Option<String>,
    /// sine, hann, vorbis or kbd(4.0), for the time side
    #[arg(long)]
    pub window: Option<String>,
    /// Pass only this many leading inputs; the rest are zero
    #[arg(long, value_name = "SIZE")]
    pub inputs: Option<String>,
    /// Compute only this many leading outputs
    #[arg(long, value_name = "SIZE")]
    pub outputs: Option<String>,
    /// The same bits on every instruction set and at every place in a batch
    #[arg(long)]
    pub reproducible: bool,
}
