//! Users' matrices of every shape, through the interpreter.

use crate::definition::signal;
use crate::kernel::tests::verify;
use crate::kernel::{Element, Form, Kernel, Variant, compile};
use crate::samples::{SampleRows, circulant, declared, dense, from_fn, h265, klt, mel, named};
use crate::spec::{Key, Kind, Precision};

/// The calling forms take turns.
fn verify_in_turn(turn: usize, rows: &SampleRows, options: &str) -> Kernel {
    let spec = declared(rows, 17, options);
    let element = match turn % 4 {
        1 => Element::Float(Precision::F64),
        3 => Element::Generic,
        _ => Element::Float(Precision::F32),
    };
    let in_place = turn % 3 != 1 && spec.in_place_obstacle().is_none();
    verify(&spec, Form { element, batch: element != Element::Generic, in_place })
}

fn list(len: usize) -> String {
    format!("{:?}", (0..len).map(|i| (i % 7) as f64 * 0.75 - 1.25).collect::<Vec<_>>())
}

#[test]
fn short_matrices_are_right() {
    let tiny = from_fn(4, 4, |k, j| 1e-20 * (k * k + 3 * j + 1) as f64);
    let uneven = from_fn(5, 5, |k, j| 1e-9_f64.powi((k as i32 - j as i32).abs()) * (1 + k) as f64);
    let shapes = [(1, 1), (1, 9), (9, 1), (3, 3), (2, 17), (13, 5), (20, 20)];
    let all = [
        h265(4),
        h265(16),
        klt(9, 0.9),
        circulant(12),
        mel(6, 33),
        tiny,
        uneven,
        from_fn(3, 5, |_, _| 0.0),
    ];
    for (turn, rows) in all.into_iter().chain(shapes.map(|(r, c)| dense(r, c, 0))).enumerate() {
        verify_in_turn(0, &rows, "");
        verify_in_turn(turn, &rows, ["transposed", "optimize = ops", "reproducible"][turn % 3]);
    }
}

#[test]
fn long_matrices_are_right() {
    let all = [
        mel(80, 201),
        dense(67, 67, 0),
        dense(1, 300, 0),
        dense(130, 3, 0),
        circulant(72),
        named(Kind::Dct2, 80),
    ];
    for (turn, rows) in all.iter().enumerate() {
        let scales = format!("input_scale = {}, output_scale = 3", list(rows[0].len()));
        verify_in_turn(0, rows, "");
        verify_in_turn(turn, rows, ["transposed", &scales, "optimize = ops"][turn % 3]);
    }
}

#[test]
fn blocks_are_right() {
    let (wide, tall, large) = (dense(3, 6, 0), dense(18, 10, 0), dense(37, 37, 0));
    let cases = [
        (&h265(4), "n = [4, 4]".to_owned()),
        (&h265(16), "n = [16, 16], transposed, output_layout = column_major".into()),
        (&wide, format!("n = [6, 6], output_scale = {}", list(9))),
        (&wide, "n = [6, 21], axes = [0], input_layout = column_major".into()),
        (&tall, "n = [10, 10], inputs = [4, 7], outputs = [18, 5], window = hann".into()),
        (&large, format!("n = [37, 37], input_scale = {0}, output_scale = {0}", list(37 * 37))),
        (
            &large,
            "n = [37, 37], input_layout = column_major, input_scale = 3, outputs = [9, 20]".into(),
        ),
        (&large, "n = [37, 37], output_layout = column_major".into()),
        (&dense(66, 66, 0), "n = [5, 66], axes = [1], output_layout = column_major".into()),
        (&mel(20, 70), "n = [70, 19], axes = [0], inputs = [60, 19]".into()),
        (&mel(20, 70), "n = [7, 70], axes = [1], outputs = [7, 13]".into()),
    ];
    for (turn, (rows, options)) in cases.iter().enumerate() {
        verify_in_turn(0, rows, options);
        verify_in_turn(1 + 2 * turn, rows, options);
    }
}

#[test]
fn loops_skip_most_zeros() {
    let bank = mel(80, 201);
    let nonzeros = bank.iter().flatten().filter(|&&entry| entry != 0.0).count();
    let kernel = verify_in_turn(0, &bank, "");
    for Variant { isa, group, cost, program, .. } in &kernel.variants {
        let products = (cost.muls + cost.fused) * program.machine.lanes / group;
        assert!(products <= 6 * nonzeros, "{isa} multiplies {products} for {nonzeros}");
    }
}

#[test]
fn reproducible_loops_agree_to_the_bit() {
    for (rows, options) in
        [(dense(21, 70, 0), "reproducible"), (dense(36, 36, 0), "n = [36, 36], reproducible")]
    {
        let kernel = verify_in_turn(0, &rows, options);
        let bits = |Variant { program, .. }: &Variant| -> Vec<u64> {
            let output = program.run(&signal(program.reals_in), Precision::F32);
            output.into_iter().map(f64::to_bits).collect()
        };
        assert!(kernel.variants.len() > 1, "{options} has no vectors");
        assert!(kernel.variants.iter().all(|variant| bits(variant) == bits(&kernel.variants[0])));
    }
}

#[test]
fn loops_follow_no_algorithm_but_the_direct() {
    let form = Form { element: Element::Generic, batch: false, in_place: false };
    let forcing =
        |name| compile(&declared(&dense(70, 70, 0), 6, &format!("algorithm = {name}")), form);
    assert!(forcing("direct").is_ok());
    assert_eq!(forcing("recursive").err().map(|error| error.key()), Some(Key::Algorithm));
}

/// Few distinct entries make accidental structure of every sort, which compiling checks.
#[test]
fn seeded_matrices_pass_the_self_check() {
    const ENTRIES: [f64; 9] = [0.0, 1.0, -1.0, 0.5, -2.0, 83.0, -0.123_456_789, 3e-7, 7e6];
    let mut noise = signal(20_000).into_iter();
    let mut below = |bound: usize| (noise.next().unwrap().abs() * 1e6) as usize % bound;
    for turn in 0..100 {
        let (rows, choices) = (1 + below(9), 2 + below(ENTRIES.len() - 1));
        let columns = if below(2) == 0 { rows } else { 1 + below(9) };
        let pool: Vec<f64> = (0..100).map(|_| ENTRIES[below(choices)]).collect();
        let matrix = from_fn(rows, columns, |k, j| match turn % 5 {
            0 => pool[k + j],
            1 => pool[(rows + k - j % rows) % rows],
            2 => pool[k / 2 * 5 + j / 2] * pool[50 + k % 2 * 2 + j % 2],
            3 => pool[(k * columns + j).min((rows - k) * columns - 1 - j)],
            _ => pool[k * columns + j],
        });
        let block = format!("n = [{columns}, {columns}]");
        let options = ["", "optimize = ops", "transposed", "outputs = 1", &block][below(5)];
        let spec = declared(&matrix, [17, 6][below(2)], options);
        let element = Element::Float([Precision::F32, Precision::F64][below(2)]);
        let form = Form { element, batch: below(2) == 0, in_place: false };
        compile(&spec, form).unwrap_or_else(|error| panic!("{form:?}: {error}"));
    }
}
