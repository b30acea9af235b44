//! The values of Rust's literals, which the lexer has already checked.
//!
//! `syn` would read them too, but this crate would then wait for it in every user's build.

use proc_macro2::Literal;

/// A numeric literal.
pub(super) struct Numeral {
    /// In decimal.
    pub digits: String,
    /// If it is written with no point and no exponent. What overflows is `usize::MAX`.
    pub whole: Option<usize>,
    pub suffix: String,
}

pub(super) fn numeral(literal: &Literal) -> Option<Numeral> {
    let text = literal.to_string().replace('_', "");
    let prefixed = |(prefix, radix)| Some((text.strip_prefix(prefix)?, radix));
    let (body, radix) =
        [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find_map(prefixed).unwrap_or((&text, 10));
    let is_inside = |c: char| c.is_digit(radix) || (radix == 10 && ".eE+-".contains(c));
    let (digits, suffix) = body.split_at(body.find(|c| !is_inside(c)).unwrap_or(body.len()));
    let integer = u128::from_str_radix(digits, radix);
    let decimal = match integer {
        Ok(integer) => integer.to_string(),
        Err(_) if radix == 10 && !digits.is_empty() => digits.into(),
        Err(_) => return None,
    };
    let size = integer.ok().and_then(|integer| integer.try_into().ok()).unwrap_or(usize::MAX);
    let whole = digits.chars().all(|c| c.is_digit(radix)).then_some(size);
    Some(Numeral { digits: decimal, whole, suffix: suffix.into() })
}

/// The text of a plain or raw string.
pub(super) fn string(literal: &Literal) -> Option<String> {
    let text = literal.to_string();
    let (prefix, quoted) = text.split_once('"')?;
    let (mut rest, _) = quoted.rsplit_once('"')?;
    if !prefix.is_empty() {
        return prefix.starts_with('r').then(|| rest.into());
    }
    let coded = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let mut value = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (letter, after) = escape.split_at_checked(1)?;
        let meaning;
        (meaning, rest) = match letter {
            "\n" | "\r" => (None, after.trim_start_matches([' ', '\t', '\n', '\r'])),
            "x" => (coded(after.get(..2)?), &after[2..]),
            "u" => {
                let (digits, after) = after.split_once('}')?;
                (coded(&digits.replace(['{', '_'], "")), after)
            }
            "n" => (Some('\n'), after),
            "r" => (Some('\r'), after),
            "t" => (Some('\t'), after),
            "0" => (Some('\0'), after),
            _ => (letter.chars().next(), after),
        };
        value += plain;
        value.extend(meaning);
    }
    Some(value + rest)
}

#[test]
fn literals_mean_what_they_do_in_rust() {
    macro_rules! literal {
        ($literal:tt) => {
            &stringify!($literal).parse().unwrap()
        };
    }
    macro_rules! numerals {
        ($($literal:tt: $whole:expr, $suffix:literal;)*) => { $(
            let Numeral { digits, whole, suffix } = numeral(literal!($literal)).unwrap();
            assert_eq!((digits.parse(), whole, &*suffix), (Ok(f64::from($literal)), $whole, $suffix));
        )* };
    }
    numerals! {
        1_024: Some(1024), "";
        8_u16: Some(8), "u16";
        0x1e_f3: Some(0x1ef3), "";
        0o17u8: Some(15), "u8";
        0b101: Some(5), "";
        2f64: Some(2), "f64";
        1.: None, "";
        1_0.5e-3_f64: None, "f64";
        1E+3: None, "";
    }
    let huge = numeral(literal!(1000000000000000000000000000000000000000000)).unwrap();
    assert_eq!((huge.digits.parse(), huge.whole), (Ok(1e42), Some(usize::MAX)));
    macro_rules! strings {
        ($($literal:tt)*) => { $(
            assert_eq!(string(literal!($literal)).unwrap(), $literal);
            assert!(numeral(literal!($literal)).is_none());
        )* };
    }
    strings!("" "1" "é\\\"\'\n\r\t\0" "\x41\u{1_f600}b" r"C:\x" r#"a"b"# "a\
              b");
    assert!(
        [literal!(b"a"), literal!(c"a"), literal!('"'), literal!(1)].map(string)
            == [const { None }; 4]
    );
}
