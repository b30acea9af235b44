//! Seeded combinations of all that stands around a transform. Compiling one checks it.

use crate::kernel::{Architecture, Element, Form, Signature, compile};
use crate::spec::{Factors, Format, Named, Precision, Spec};

const TRANSFORMS: [&str; 18] = [
    "dct2, n = [8, 8]",
    "dct4, n = [3, 5], input_layout = column_major",
    "[dst4, dct2], n = [20, 18]",
    "dht, n = 1",
    "dct3, n = 7, inputs = 3",
    "mdct, n = 18, inverse",
    "dft, n = 5",
    "dft, n = 16, reproducible",
    "dft, n = [4, 6], axes = [0]",
    "dft, n = 96, outputs = 37",
    "dft, n = 128",
    "dft, n = 67",
    "rdft, n = 12",
    "rdft, n = 200, window = hann",
    "rdft, n = 128, inverse",
    "rdft, n = [12, 20]",
    "matrix = [[1, 2, 3], [0, 0, 0]], n = [3, 3]",
    "matrix = \"../../tests/data/bank.txt\"",
];

const ENDS: [&str; 8] = [
    "input_offset = -128",
    "input_scale = a",
    "spectrum = power",
    "spectrum = magnitude",
    "output_scale = b",
    "output_scale = 3",
    "output_offset = 0.5",
    "accumulate",
];

#[test]
fn combinations_pass_the_self_check() {
    let mut state = 3_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    for (turn, transform) in TRANSFORMS.into_iter().cycle().take(3 * TRANSFORMS.len()).enumerate() {
        let mut text = transform.to_owned();
        for option in ENDS {
            let longer = format!("{text}, {option}");
            if below(5) < 2 && longer.parse::<Spec>().is_ok() {
                text = longer;
            }
        }
        let spec: Spec = text.parse().unwrap();
        let element = Element::Float(if turn % 5 == 0 { Precision::F64 } else { Precision::F32 });
        let in_place = spec.in_place_obstacle().is_none() && below(3) > 0;
        let form = Form { element, batch: below(2) == 0, in_place };
        let mut signature = Signature::plain(&spec, form);
        for (port, side) in
            [(&mut signature.input, spec.input()), (&mut signature.output, spec.output())]
        {
            let [format, of_scale] = [(); 2].map(|()| Format::ALL[below(Format::ALL.len())]);
            let (complex, each) = (side.complex && below(2) == 0, below(4) > 0);
            port.format = if in_place { Format::I16 } else { format };
            port.scale = port.scale.map(|_| Factors { format: of_scale, complex, each });
        }
        if let Err(error) = crate::kernel::compile_signature(&spec, &signature, Architecture::Any) {
            panic!("{signature:?}: {error}");
        }
    }
}

#[test]
fn plain_ends_leave_a_program_as_it_is() {
    let spec: Spec = "dct2, n = 8, input_offset = 0, input_scale = 3".parse().unwrap();
    let form = Form { element: Element::Float(Precision::F32), batch: false, in_place: false };
    let ports = Signature::plain(&spec, form).ports();
    for variant in compile(&spec, form).unwrap().variants {
        assert!(super::attach(&variant.program, 1, &spec, ports).is_none());
    }
}
