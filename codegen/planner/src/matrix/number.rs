//! Reads numbers, and tells from their digits how far they may have been rounded.
//!
//! One number cannot tell: `0.5` may be exact, or all that `%.6g` printed of 0.5000001. But a
//! program writes a whole matrix in one format, which its longest numbers show.

use super::Given;
use crate::collecting::Collecting;
use crate::real::Real;

/// A matrix whose numbers all have fewer significant digits than this is exact.
const FEWEST_ROUNDED_DIGITS: i32 = 5;
/// As many digits as fit a `u128`, and more than a [`Real`] keeps.
const MOST_DIGITS: i32 = 36;
/// Less is zero, since products of such numbers would leave the range of `f64`.
const SMALLEST: f64 = 1e-100;

/// A number as a user wrote it.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    value: Real,
    /// The magnitude, which is right even where `value` is out of range.
    pub(super) size: f64,
    /// `None` for a whole number, a fraction or an expression.
    digits: Option<Digits>,
}

#[derive(Clone, Copy, Debug)]
struct Digits {
    /// The powers of ten of the first significant digit, and of the last that was written.
    first: i32,
    last: i32,
    /// Whether a binary fraction has just these digits, as 1/64 has `0.015625`.
    is_binary: bool,
}

impl Written {
    pub fn exact(value: Real) -> Written {
        Written::in_range(value.to_f64().abs(), || value, None)
    }

    /// A decimal with a point and an exponent if it likes, or a quotient of two.
    pub fn parse(text: &str) -> Option<Written> {
        let Some((numerator, denominator)) = text.split_once('/') else { return decimal(text) };
        let (above, below) = (decimal(numerator.trim_end())?, decimal(denominator.trim_start())?);
        let is_sound = |part: Written| part.size == part.value.to_f64().abs();
        let quotient = above.value / below.value;
        (is_sound(above) && is_sound(below) && !below.value.is_zero())
            .then(|| Written::exact(quotient))
    }

    fn in_range(size: f64, value: impl FnOnce() -> Real, digits: Option<Digits>) -> Written {
        if (SMALLEST..=1.0 / SMALLEST).contains(&size) {
            let value = value();
            Written { value, size: value.to_f64().abs(), digits }
        } else {
            Written { value: Real::ZERO, size, digits: None }
        }
    }
}

fn decimal(text: &str) -> Option<Written> {
    let (is_negative, text) = signed(text);
    // Fortran writes a `D` for the `E`.
    let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (is_small, exponent) = signed(exponent);
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if ![whole, fraction, exponent].into_iter().all(is_digits) || mantissa.len() > 2000 {
        return None;
    }
    if exponent.is_empty() || whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let exponent = exponent.parse().map_or(9999, |exponent: i32| exponent.min(9999));
    let mut last = (if is_small { -exponent } else { exponent }) - fraction.len() as i32;
    let (mut integer, mut count) = (0u128, 0);
    for digit in whole.bytes().chain(fraction.bytes()).skip_while(|&digit| digit == b'0') {
        if count < MOST_DIGITS {
            (integer, count) = (10 * integer + u128::from(digit - b'0'), count + 1);
        } else {
            last += 1;
        }
    }
    if integer == 0 {
        return Some(Written::exact(Real::ZERO));
    }
    let (first, mut power) = (last + count - 1, last);
    while integer.is_multiple_of(10) {
        (integer, power) = (integer / 10, power + 1);
    }
    let fives = 5u128.checked_pow(power.unsigned_abs());
    let is_binary = fives.is_some_and(|fives| integer.is_multiple_of(fives));
    let digits = (power < 0).then_some(Digits { first, last, is_binary });
    let value = || {
        let high = integer as f64;
        let integer = Real::from(high) + Real::from((integer as i128 - high as i128) as f64);
        let scale = power_of_ten(power.unsigned_abs());
        (if power < 0 { integer / scale } else { integer * scale }).negated_if(is_negative)
    };
    Some(Written::in_range(ten_to(first.clamp(-200, 200)), value, digits))
}

/// Word processors and some spreadsheets write a minus sign or a dash for the hyphen.
fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn power_of_ten(power: u32) -> Real {
    // An `f64` holds the powers up to the 22nd exactly.
    let start = Real::from(10u128.pow(power % 22) as f64);
    (0..power / 22).fold(start, |product, _| product * Real::from(1e22))
}

/// Unlike `powi`, it gives the same bits on every host.
fn ten_to(power: i32) -> f64 {
    let size = power_of_ten(power.unsigned_abs()).to_f64();
    if power < 0 { 1.0 / size } else { size }
}

/// The entries of a matrix, row after row, each with the slack that the matrix's format leaves it.
pub(super) fn with_slack(rows: &[Vec<Written>]) -> Vec<Given> {
    let all_digits = || rows.iter().flatten().filter_map(|entry| entry.digits);
    let significant = all_digits().map(|digits| digits.first - digits.last + 1).max().unwrap_or(0);
    let finest = all_digits().map(|digits| digits.last).min().unwrap_or(0);
    if significant < FEWEST_ROUNDED_DIGITS || all_digits().all(|digits| digits.is_binary) {
        return rows.iter().flatten().map(|entry| Given::exact(entry.value)).collect_vec();
    }
    let columns = rows[0].len();
    let column_size = |j: usize| rows.iter().map(|row| row[j].size).fold(0.0, f64::max);
    let column_sizes = (0..columns).map(column_size).collect_vec();
    // The last digits of an `f64` are the rounding of the program that worked it out, which grows
    // with the size: cos(πjk/n) is off by about as many epsilons as its angle has radians.
    let noise = 4.0 * f64::EPSILON * columns.max(rows.len()).clamp(4, 64) as f64;
    let (mut entries, mut noises) = (Vec::new(), Vec::new());
    for row in rows {
        let row_size = row.iter().map(|entry| entry.size).fold(0.0, f64::max);
        for (entry, column_size) in row.iter().zip(&column_sizes) {
            let scale = row_size.min(*column_size);
            let noise = if entry.digits.is_some() { noise * scale } else { 0.0 };
            noises.push(noise.min(1e-12 * entry.size));
            entries.push(match entry.digits {
                None => Given::exact(entry.value),
                // This is how cos(π/2) comes out.
                Some(_) if entry.size < 2.0 * f64::EPSILON * scale => Given::ZERO,
                Some(Digits { first, last, .. }) => {
                    // A format keeps so many significant digits, or so many places.
                    let by_digits = first - significant + 1;
                    let has_places = finest <= -FEWEST_ROUNDED_DIGITS;
                    let place = if has_places { by_digits.max(finest) } else { by_digits };
                    // A shade under half a unit, since neighbouring decimals are not one number.
                    let rounding = 0.499_999_5 * ten_to(place.min(last));
                    Given { value: entry.value, slack: rounding.min(1e-4 * row_size) + noise }
                }
            });
        }
    }
    merge_repeats(&mut entries, &noises);
    entries
}

/// Gives one magnitude to entries that only noise tells apart, such as cos(π/4) and sin(π/4).
fn merge_repeats(entries: &mut [Given], noises: &[f64]) {
    let mut order = entries.iter().map(|entry| entry.size().to_bits()).zip(0..).collect_vec();
    order.sort_unstable();
    let mut size = Real::ZERO;
    for (_, at) in order {
        let entry = &mut entries[at];
        let near = Given { value: entry.value.abs(), slack: noises[at] };
        size = [Real::ONE, size].into_iter().find(|&size| near.allows(size)).unwrap_or(near.value);
        entry.slack = (entry.slack - (size - near.value).to_f64().abs()).max(0.0);
        entry.value = size.negated_if(entry.value.is_negative());
    }
}
