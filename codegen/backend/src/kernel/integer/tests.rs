use super::*;
use crate::definition::Task;
use crate::graph::Node;
use crate::integer::exact::ExactVariant;
use crate::integer::exact::program::IntegerOp;
use crate::kernel::{Compiled, Form, compile_declared};
use crate::samples;
use crate::spec::{Format, Kind, Named, Storage};

fn signature(spec: &Spec, formats: [Format; 2], batch: bool, in_place: bool) -> Signature {
    let form = Form { element: Element::Float(Precision::F32), batch, in_place };
    let plain = Signature::plain(spec, form);
    let [input, output] = [0, 1].map(|side| Port { format: formats[side], ..plain.ports()[side] });
    Signature { form, input, output }.with_arithmetic(spec)
}

fn compiled(spec: &Spec, signature: &Signature) -> Compiled {
    compile_declared(spec, signature, Architecture::Any)
        .unwrap_or_else(|error| panic!("{spec}: {error}"))
}

fn exact(spec: &Spec, signature: &Signature) -> ExactKernel {
    let Compiled::Exact(kernel) = compiled(spec, signature) else { panic!("{spec} is not exact") };
    kernel
}

/// Drives up to `driven` outputs to each of their extremes, and gives the proof.
fn verify_fixed(spec: &Spec, driven: usize) -> Proof {
    let Compiled::Fixed(kernel, proof) =
        compiled(spec, &signature(spec, [Format::I16; 2], false, false))
    else {
        panic!("{spec} is not in fixed point")
    };
    let (task, inputs, outputs) = (Task::of(spec), spec.reals_in(), spec.reals_out());
    let impulse = |j| task.apply(&(0..inputs).map(|i| f64::from(i == j)).collect::<Vec<_>>());
    let columns: Vec<Vec<f64>> = (0..if driven > 0 { inputs } else { 0 }).map(impulse).collect();
    let rows = (0..outputs).step_by(outputs.div_ceil(driven.max(1))).take(driven);
    let extreme = |k: usize, sign: f64| {
        columns.iter().map(|column| if sign * column[k] < 0.0 { -32768 } else { 32767 }).collect()
    };
    let extremes = rows.flat_map(|k| [extreme(k, 1.0), extreme(k, -1.0)]);
    for input in extremes.chain([noise(inputs, Interval::I16, true)]) {
        let exact = task.apply(&input.iter().map(|&x| x as f64).collect::<Vec<_>>());
        let given = CallArrays {
            input,
            old: Vec::new(),
            input_scale: Vec::new(),
            output_scale: Vec::new(),
        };
        for (got, exact) in proof.run(&kernel.variants[0].program, given).into_iter().zip(exact) {
            let off = (got as f64 - exact.clamp(-32768.0, 32767.0)).abs();
            assert!(off <= proof.bound() + 1e-6 && off <= 1.0, "{spec}: {got} for {exact}");
        }
    }
    proof
}

#[test]
fn fixed_point_keeps_its_bound_for_every_kind() {
    for (turn, kind) in Kind::ALL.iter().enumerate() {
        for (index, n) in [2, 12, 16, 23, 70].into_iter().enumerate() {
            let options =
                ["norm = ortho", "norm = forward", "norm = ortho, inverse", "output_scale = 0.3"];
            let text =
                format!("{kind}, n = {n}, {}, arithmetic = fixed", options[(turn + index) % 4]);
            if let Ok(spec) = text.parse() {
                verify_fixed(&spec, 8);
            }
        }
    }
}

#[test]
fn fixed_point_is_proven_at_its_longest() {
    for options in ["dft, n = 4096", "dct2, n = 4093", "dct2, n = [64, 64], inverse"] {
        verify_fixed(&format!("{options}, arithmetic = fixed").parse().unwrap(), 0);
    }
}

#[test]
fn fixed_point_takes_the_narrowest_word_that_is_proven() {
    let bits = |options: &str| {
        verify_fixed(&format!("{options}, arithmetic = fixed").parse().unwrap(), 0)
            .numbers
            .word
            .bits
    };
    assert_eq!((bits("rdft, n = 256, norm = forward"), bits("rdft, n = 256")), (32, 64));
}

/// The structure that these digits allow would be off by many units at full scale.
#[test]
fn fixed_point_follows_a_matrix_to_the_digit() {
    verify_fixed(
        &samples::declared(
            &samples::named(Kind::Dct2, 8),
            3,
            "output_scale = 0.1, arithmetic = fixed",
        ),
        8,
    );
    verify_fixed(
        &samples::declared(&samples::mel(20, 129), 6, "output_scale = 0.1, arithmetic = fixed"),
        4,
    );
}

#[test]
fn h265_is_vector_code_on_every_instruction_set() {
    let spec =
        samples::declared(&samples::h265(32), 2, "n = [32, 32], transposed, shift = [7, 12]");
    let kernel = exact(&spec, &signature(&spec, [Format::I16; 2], false, false));
    let vectors = kernel.variants.iter().filter(|variant| variant.program.is_some());
    let has_table = |variant: &ExactVariant| {
        variant.program.iter().any(|it| it.count(|op| matches!(op, IntegerOp::Products(_))) > 0)
    };
    let found: Vec<_> = vectors.map(|variant| (variant.isa, has_table(variant))).collect();
    assert_eq!(found, [(Isa::Avx512, false), (Isa::Avx2, true), (Isa::V128, true)]);
}

/// Compiling checks each vector program against the task. This checks the task against the options.
#[test]
fn exact_kernels_agree_with_the_definition_whatever_the_options() {
    const FORMATS: [Format; 5] = [Format::U8, Format::I8, Format::U16, Format::I16, Format::I32];
    let mut choices = crate::definition::signal(20_000).into_iter();
    let mut below = |count: usize| ((choices.next().unwrap() + 1.0) / 2.0 * count as f64) as usize;
    for _ in 0..80 {
        let (rows, columns, largest) = (1 + below(9), 1 + below(9), [1, 5, 90, 40_000][below(4)]);
        let rows = if below(2) == 0 { columns } else { rows };
        let mut entry = || below(2 * largest + 1) as i64 - largest as i64;
        let matrix: Vec<Vec<i64>> =
            (0..rows).map(|_| (0..columns).map(|_| entry()).collect()).collect();
        let (other, layout) = (1 + below(20), ["input_layout", "output_layout"][below(2)]);
        let basis = match below(8) {
            0 => format!("hadamard, norm = none, n = {}", ["12", "32", "96", "[8, 8]"][below(4)]),
            1 => "walsh, norm = none, inverse, n = [4, 16], outputs = [3, 9]".to_owned(),
            2 | 3 => format!("matrix = {matrix:?}"),
            4 => format!(
                "matrix = {matrix:?}, n = [{columns}, {other}], axes = [0], {layout} = column_major"
            ),
            5 => format!("matrix = {matrix:?}, n = [{other}, {columns}], axes = [1]"),
            6 => format!(
                "matrix = {matrix:?}, n = [{rows}, {rows}], transposed, {layout} = column_major"
            ),
            _ => format!("matrix = {matrix:?}, n = [{columns}, {columns}]"),
        };
        let extra = [
            "",
            ", input_offset = -128",
            ", output_offset = 77",
            ", accumulate",
            ", input_bits = 5",
        ];
        let spec: Spec = format!("{basis}{}", extra[below(5)]).parse().unwrap();
        let in_place = spec.in_place_obstacle().is_none() && below(2) == 0;
        let input = FORMATS[below(5)];
        let formats = [input, if in_place { input } else { FORMATS[below(5)] }];
        let mut signature = signature(&spec, formats, below(2) == 0, in_place);
        if !signature.form.batch && !in_place {
            signature.input.storage = [Storage::Array, Storage::Strided][below(2)];
        }
        let kernel = exact(&spec, &signature);
        let task = kernel.task();
        let x = noise(task.input.len(), task.inputs.shifted_right(below(8) as u32), false);
        let old = noise(task.output.len(), task.output.word.range(), false);
        let floats = |all: &[i128]| all.iter().map(|&x| x as f64).collect::<Vec<_>>();
        let around = Surroundings { old: floats(&old), ..Surroundings::default() };
        let expected =
            around.apply(&spec, signature.ports(), &floats(&x), |x| Task::of(&spec).apply(x));
        let fit = |y: f64| task.output.word.range().clamp(y.round() as i128);
        assert_eq!(
            task.apply(&x, &old),
            expected.into_iter().map(fit).collect::<Vec<_>>(),
            "{spec}"
        );
    }
}

#[test]
fn options_for_integers_are_refused_elsewhere() {
    let floats = [Format::F32; 2];
    for (options, formats, key, cause) in [
        ("dct2, n = 8, arithmetic = fixed", floats, Key::Arithmetic, "integers on both sides"),
        ("dct2, n = 8, shift = 2", [Format::I16; 2], Key::Shift, "not whole numbers"),
        ("hadamard, n = 8, shift = 2", [Format::I16; 2], Key::Shift, "`norm = none`"),
        ("matrix = [[2]], shift = 2", floats, Key::Shift, "integers on both sides"),
        ("matrix = [[2]], shift = 2, output_scale = 3", [Format::I16; 2], Key::Shift, "a scale"),
        ("matrix = [[2]], input_bits = 9", [Format::U8; 2], Key::InputBits, "at most 8"),
        ("dft, n = 4, input_bits = 9", [Format::I16; 2], Key::InputBits, "neither"),
        ("matrix = [[9e14]], n = [1, 1]", [Format::I32; 2], Key::Kind, "128 bits"),
        (
            "dct2, n = 8, output_scale = 1e12, arithmetic = fixed",
            [Format::I16; 2],
            Key::Arithmetic,
            "within 1",
        ),
    ] {
        let spec: Spec = options.parse().unwrap();
        let result =
            compile_declared(&spec, &signature(&spec, formats, false, false), Architecture::Any);
        let error = result.err().unwrap_or_else(|| panic!("{options} was taken"));
        assert!(error.key() == key && error.to_string().contains(cause), "{options}: {error}");
    }
}

/// The manual promises this much of a `Linear` type's headroom.
#[test]
fn a_linear_kernels_values_stay_within_twice_its_length() {
    let form = Form { element: Element::Generic, batch: false, in_place: false };
    for (kind, n) in Kind::ALL.iter().flat_map(|kind| [7, 16, 47].map(|n| (kind, n))) {
        let Ok(spec) = format!("{kind}, n = {n}, norm = none").parse::<Spec>() else { continue };
        let graph = crate::kernel::compile(&spec, form).unwrap().solution.unwrap().graph;
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for node in &graph.nodes {
            let both = |a: &Vec<f64>, b: &Vec<f64>, s: f64| {
                a.iter().zip(b).map(|(a, b)| a + s * b).collect()
            };
            rows.push(match *node {
                Node::Input(j) => (0..spec.reals_in()).map(|i| f64::from(i == j)).collect(),
                Node::Add(a, b) => both(&rows[a.index()], &rows[b.index()], 1.0),
                Node::Sub(a, b) => both(&rows[a.index()], &rows[b.index()], -1.0),
                Node::Scale(c, a) => rows[a.index()].iter().map(|x| x * c.to_f64()).collect(),
            });
        }
        let peak =
            rows.iter().map(|row| row.iter().map(|x| x.abs()).sum::<f64>()).fold(0.0, f64::max);
        assert!(peak <= 2.0 * n as f64 + 1e-9, "{spec}: {peak}");
    }
}
