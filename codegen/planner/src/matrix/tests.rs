//! The reader, on files as people and programs write them.

use super::Matrix;
use super::file::parse;
use crate::spec::{Key, Spec};

fn values(bytes: impl AsRef<[u8]>) -> Result<Vec<Vec<f64>>, String> {
    let rows = parse(bytes.as_ref())?.values();
    Ok(rows.iter().map(|row| row.iter().map(|entry| entry.to_f64()).collect()).collect())
}

fn slacks(text: &str) -> Vec<f64> {
    let matrix: Matrix = parse(text.as_bytes()).unwrap();
    matrix.entries.iter().map(|entry| entry.slack).collect()
}

#[test]
fn one_matrix_is_read_however_it_was_saved() {
    let expected = Ok(vec![vec![0.5, -2.0, 0.0], vec![1250.0, 0.25, -0.1]]);
    for text in [
        "0.5,-2,0\n1250,0.25,-0.1",
        "0.5, -2, 0,\r\n\r\n,,\r\n1250, .25, -.1\r\n\x1a",
        "0.5,\t-2,\t0\r1250,\t0.25,\t-0.1\r",
        "# savetxt\n5.000000000000000000e-01 -2.0e+00 0.0e+00\n1.25E3 2.5e-1 -1D-1 # last\n",
        "% MATLAB\n   5.0000000e-01\t  -2.0000000e+00\t   0\t\n   1.25e+03\t 0.25\t-0.1\t\n",
        "1/2 -2 0; // typed\n+1250. 1/4 −1/10;\n",
        "\u{feff}sep=;\n0,5;-2;0\n1250;0,25;-0,1\n",
        "0,5\t-2\t0\n1,25E+03\t0,25\t-0,1\n",
        "0,5 -2 0\n1250 0,25 -0,1\n",
        "\"0,5\",\"-2\",0\n\"1250\",\"0,25\",\"-0,1\"\n",
        "Table 1: weights; 2 rows, 3 columns\n\nred,green,blue\n0.5,-2,0\n1250,0.25,-0.1\n",
        "8-point basis 2\nx0 x1 x2\n0.5 -2 0\n1250 0.25 -0.1\n",
        ";;;\n;Gains;;\n;0.5;-2;0\n;1250;0.25;-0.1\n",
        "\t0.5\t\t-2\t0\n\t1250\t\t0.25\t-0.1\n",
        ",0,1,2\n0,0.5,-2.0,0.0\n1,1250.0,0.25,-0.1\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"low\",0.5,-2,0\n\"high\",1250,0.25,-0.1\n",
    ] {
        assert_eq!(values(text), expected, "{text:?}");
        for (mark, bytes) in
            [("\u{feff}", u16::to_le_bytes as fn(u16) -> [u8; 2]), ("", u16::to_be_bytes)]
        {
            let wide: Vec<u8> = format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
            assert_eq!(values(wide), expected, "{text:?} in UTF-16");
        }
    }
    assert_eq!(values(b"Lo\xe8ve\n0.5,-2,0\n1250,0.25,-0.1"), expected);
    assert_eq!(values("gain\n1\n2"), Ok(vec![vec![1.0], vec![2.0]]));
    assert_eq!(values("0,1,2\n1,1,1"), Ok(vec![vec![0.0, 1.0, 2.0], vec![1.0; 3]]));
}

#[test]
fn a_doubtful_file_is_refused_at_its_line() {
    let long = |row: &str, columns: usize, rows: usize| (row.repeat(columns) + "\n").repeat(rows);
    for (text, cause) in [
        ("", "it holds no numbers"),
        ("a,b\nc,d", "line 2: it ends here"),
        ("1 2\n\n3", "line 3: this row has 1 entry, but the first has 2"),
        ("a,b,c\n1,2,\n4,5,", "line 2: entry 3 is empty"),
        ("1,2,3\n4,,6", "line 2: entry 2 is empty"),
        ("1\t\t3\n4\t5\t6", "line 1: entry 2 is empty"),
        (",5,6\n1,2,3", "line 1: entry 1 is empty"),
        ("x,2,3\n4,5,6", "line 1: `x` is not a number"),
        ("O.5 2\n3 4", "line 1: `O.5` is not a number"),
        ("1,2\n3,4\ntotal,6", "line 3: `total` is not a number"),
        ("1+2i,3\n4,5", "line 1: `1+2i` is not a number"),
        ("NaN NaN\n1 2", "line 1: `NaN` is not a finite number"),
        ("1 2\n-inf 2", "line 2: `-inf` is not a finite number"),
        ("#DIV/0!,1\n1,2", "line 1: `#DIV/0!` is not a finite number"),
        ("1 1/0", "line 1: `1/0` is not a number"),
        ("50 %;25 %\n1 %;2 %", "line 1: `50 %` is not a number"),
        ("1 2; 3 4", "line 1: `1 2` is not a number"),
        ("1\t1 234\n2\t3", "line 1: `1 234` is not a number"),
        ("1\t1,234\n2\t3", "line 1: the comma in `1,234` may mark decimals or thousands"),
        ("0,5;1\n2;1.234", "line 1: `0,5` has a comma, but `1.234` in line 2 has a point"),
        ("0,5\n0,05", "line 2: `05` may be the end of a number"),
        ("0,1,2\n0.5,1.5,2.5", "line 1: these may be the numbers of the columns"),
        (",a,b\n7,1,2\n3,3,4", "line 1: the first column has no name"),
        ("1 2\n1e31 1", "line 2: the largest entry of a row"),
        ("1 2\n1e-400 0", "line 2: the largest entry of a row"),
        ("1 1e99999999999", "line 1: the largest entry of a row"),
        ("\u{93}NUMPY\x01\0v\0", "this is not text"),
        (&long("1 ", 1025, 1), "line 1: a matrix has at most 1024 columns"),
        (&long("1 ", 1, 5000), "line 1025: a matrix has at most 1024 rows"),
        (&long("1 ", 257, 256), "line 256: a matrix has at most 65536 entries"),
    ] {
        let message = values(text).expect_err(text);
        assert!(message.starts_with(cause), "{text:.40?}: {message}");
    }
}

#[test]
fn decimals_round_as_the_standard_library_does() {
    let texts =
        ["0.1", "1e22", "123456789012345678901", "2.2250738585072014e-29", "0.30000000000000004"];
    for text in texts.into_iter().chain(["3.14159265358979323846264338327950288419716939937510"]) {
        assert_eq!(values(text), Ok(vec![vec![text.parse().unwrap()]]));
    }
}

#[test]
fn whole_entries_are_known_in_any_notation() {
    let whole = |text: &str| parse(text.as_bytes()).unwrap().whole();
    assert_eq!(whole("64 -8.3e1\n0.0 6/3"), Some(vec![vec![64, -83], vec![0, 2]]));
    assert_eq!([whole("64 0.5"), whole("1 1.0000000001"), whole("1e29")], [None, None, None]);
}

#[test]
fn only_long_decimals_are_taken_as_rounded() {
    for exact in
        ["64 83 123456789", "1/3 2/7", "0.5 0.25 0.7071", "0.015625 0.3125", "1.000000 2.500000"]
    {
        assert!(slacks(exact).iter().all(|&slack| slack == 0.0), "{exact}");
    }
    // In units of the last place that the format keeps.
    for (text, units) in [
        ("0.707107 0.5 1 1/3", [1e-6, 1e-6, 0.0, 0.0]),
        ("0.707107 0.001234 0.500000 12.345678", [1e-6; 4]),
        ("0.707107 0.00123457 12.3457 0", [1e-6, 1e-8, 1e-4, 0.0]),
        ("123.456 0.5 0.25 7", [1e-3, 1e-6, 1e-6, 0.0]),
    ] {
        for (slack, unit) in slacks(text).into_iter().zip(units) {
            assert!((slack - unit / 2.0).abs() <= 1e-5 * unit, "{text}: {slack}");
        }
    }
}

#[test]
fn a_declaration_prints_as_it_is_written_or_is_blamed() {
    for text in [
        "matrix = [[1, -0.5], [1 / 3, 2e3]]",
        "matrix = [[1, 2, 3]], n = [1, 4], transposed, axes = [0]",
    ] {
        assert_eq!(text.parse::<Spec>().unwrap().to_string(), text);
    }
    for (text, key, cause) in [
        ("matrix", Key::Matrix, "[[1, 1], [1, -1]]"),
        ("matrix = [1, 2]", Key::Matrix, "expected a list of rows"),
        ("matrix = [[]]", Key::Matrix, "at least one entry"),
        ("matrix = [[1, 2], [3]]", Key::Matrix, "this row has 1 entry"),
        ("matrix = \"absent.csv\"", Key::Matrix, "cannot read it"),
        ("dct2, matrix = [[1]]", Key::Matrix, "one kind or one `matrix`"),
        ("matrix = [[1, 2]], n = 3", Key::N, "write `n = 2`"),
        ("matrix = [[1, 2]], n = [2, 999], axes = [0]", Key::N, "from 1 to 256"),
        ("matrix = [[1e20]], n = [1, 1]", Key::N, "applied twice"),
        ("matrix = [[1]], inverse", Key::Inverse, "write `transposed`"),
        ("matrix = [[1]], norm = none", Key::Norm, "write `output_scale`"),
        ("matrix = [[1]], order = bit_reversed", Key::Order, "`dft`"),
        ("matrix = [[1]], spectrum = power", Key::Spectrum, "`dft`"),
        ("dct2, n = 4, transposed", Key::Transposed, "write `inverse`"),
    ] {
        let error = text.parse::<Spec>().expect_err(text);
        assert!(error.key() == key && error.to_string().contains(cause), "{text}: {error}");
    }
}
