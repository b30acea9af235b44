//! Matrices for tests, as the text of a declaration.

use std::f64::consts::PI;

use crate::definition::{Line, signal};
use crate::real::Real;
use crate::spec::{Kind, Spec};

pub(crate) type SampleRows = Vec<Vec<f64>>;

pub(crate) fn from_fn(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> f64,
) -> SampleRows {
    (0..rows).map(|k| (0..columns).map(|j| entry(k, j)).collect()).collect()
}

/// The declaration, with each entry printed to so many significant digits.
pub(crate) fn declared(rows: &SampleRows, digits: usize, options: &str) -> Spec {
    let row = |row: &Vec<f64>| {
        let entries: Vec<String> =
            row.iter().map(|entry| format!("{entry:.*e}", digits - 1)).collect();
        format!("[{}]", entries.join(", "))
    };
    let rows: Vec<String> = rows.iter().map(row).collect();
    let text = format!("matrix = [{}], {options}", rows.join(", "));
    text.parse().unwrap_or_else(|error| panic!("{options}: {error}"))
}

/// With no structure at all. The `seed` picks one of many.
pub(crate) fn dense(rows: usize, columns: usize, seed: usize) -> SampleRows {
    let noise = signal(seed + rows * columns);
    from_fn(rows, columns, |k, j| (2.0 * noise[seed + k * columns + j]).sin())
}

pub(crate) fn named(kind: Kind, n: usize) -> SampleRows {
    let rows = Line::forward(kind, n).matrix::<Real>();
    rows.iter().map(|row| row.iter().map(|entry| entry.to_f64()).collect()).collect()
}

/// H.265's integer DCT of 4, 8, 16 or 32.
pub(crate) fn h265(n: usize) -> SampleRows {
    // What the standard has for the cosines of 0, π/64, 2π/64 and so on.
    const COSINES: [u8; 33] = [
        64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46, 43,
        38, 36, 31, 25, 22, 18, 13, 9, 4, 0,
    ];
    from_fn(n, n, |k, j| {
        let turn = k * (2 * j + 1) * (32 / n) % 128;
        match turn.min(128 - turn) {
            angle @ ..=32 => f64::from(COSINES[angle]),
            angle => -f64::from(COSINES[64 - angle]),
        }
    })
}

/// The Karhunen–Loève transform of a first-order autoregressive source, in Ray and Driver's form.
pub(crate) fn klt(n: usize, correlation: f64) -> SampleRows {
    let row = |k: usize| {
        let phase = |w: f64| 2.0 * (correlation * w.sin()).atan2(1.0 - correlation * w.cos());
        let (mut low, mut high) = (0.0, PI);
        for _ in 0..64 {
            let w = (low + high) / 2.0;
            *(if (n + 1) as f64 * w + phase(w) < (k + 1) as f64 * PI {
                &mut low
            } else {
                &mut high
            }) = w;
        }
        let wave =
            |j: usize| (low * (j as f64 - (n - 1) as f64 / 2.0) + (k + 1) as f64 * PI / 2.0).sin();
        let norm = (0..n).map(|j| wave(j).powi(2)).sum::<f64>().sqrt();
        (0..n).map(|j| wave(j) / norm).collect()
    };
    (0..n).map(row).collect()
}

pub(crate) fn kronecker(a: &SampleRows, b: &SampleRows) -> SampleRows {
    let (rows, columns) = (b.len(), b[0].len());
    from_fn(a.len() * rows, a[0].len() * columns, |k, j| {
        a[k / rows][j / columns] * b[k % rows][j % columns]
    })
}

pub(crate) fn circulant(n: usize) -> SampleRows {
    let column = dense(1, n, n);
    from_fn(n, n, |k, j| column[0][(n + k - j) % n])
}

/// Triangles, evenly spaced in pitch up to 8 kHz.
pub(crate) fn mel(bands: usize, bins: usize) -> SampleRows {
    let edge = |band: usize| {
        700.0 * ((1.0 + 8000.0 / 700.0_f64).powf(band as f64 / (bands + 1) as f64) - 1.0)
    };
    from_fn(bands, bins, |k, j| {
        let ([low, peak, high], hertz) =
            ([k, k + 1, k + 2].map(edge), 8000.0 * j as f64 / (bins - 1) as f64);
        ((hertz - low) / (peak - low)).min((high - hertz) / (high - peak)).max(0.0) / (high - low)
    })
}
