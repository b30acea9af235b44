//! A short-time Fourier transform: one windowed plan, run over overlapping frames of a sound.

use anyhow::Result;
use clap::{Parser, value_parser};
use image::{Rgb, RgbImage};
use kronel::{Complex, Kind, Plan, Transform, View, ViewMut, Window};
use kronel_examples::{output_path, picture, sound};
use std::path::PathBuf;

/// Draws a sound's spectrum over time, with frequency upwards.
#[derive(Parser)]
struct Arguments {
    /// A WAV file. Without one, a sample is made.
    file: Option<PathBuf>,
    /// The samples in a frame: any number. More sharpens frequency and blurs time.
    #[arg(long, default_value_t = 1024, value_parser = value_parser!(u32).range(8..=32_768))]
    frame: u32,
    /// The folder to write to.
    #[arg(long, default_value = ".")]
    out: PathBuf,
}

/// A longer sound has several frames averaged into each column.
const MAX_COLUMNS: usize = 2000;
/// The decibels between black and white.
const RANGE: f32 = 90.0;

/// The power in each bin, for each column of the picture.
fn columns(mut samples: Vec<f32>, frame: usize) -> Result<Vec<Vec<f32>>> {
    let transform = Transform::new(Kind::Rdft, frame).window(Window::Hann);
    let plan: Plan<f32, Complex<f32>> = transform.plan()?;
    let (hop, bins) = (frame / 8, plan.output_len());
    let frames = samples.len().saturating_sub(frame).div_ceil(hop) + 1;
    samples.resize((frames - 1) * hop + frame, 0.0);

    let frames_each = frames.div_ceil(MAX_COLUMNS);
    let mut spectra = Vec::new();
    let column = |first: usize| {
        let count = frames_each.min(frames - first);
        spectra.resize(count * bins, Complex::ZERO);
        // The frames are read where they lie, a hop apart.
        let overlapping = View::new(&samples[first * hop..]).strided(count, 1, hop);
        plan.run_views(overlapping, ViewMut::new(&mut spectra))?;
        let power = |bin| spectra[bin..].iter().step_by(bins).map(Complex::norm_sqr).sum::<f32>();
        Ok((0..bins).map(|bin| power(bin) / count as f32).collect())
    };
    (0..frames).step_by(frames_each).map(column).collect()
}

/// From black at 0 through purple and orange to white at 1, growing steadily lighter.
fn heat(level: f32) -> Rgb<u8> {
    const STOPS: [[f32; 3]; 5] =
        [[0., 0., 0.], [70., 20., 120.], [200., 55., 90.], [250., 165., 40.], [255., 255., 235.]];
    let position = level.clamp(0.0, 1.0) * 4.0;
    let below = (position as usize).min(3);
    let (from, to, blend) = (STOPS[below], STOPS[below + 1], position - below as f32);
    Rgb(std::array::from_fn(|k| (from[k] + (to[k] - from[k]) * blend) as u8))
}

fn main() -> Result<()> {
    let Arguments { file, frame, out } = Arguments::parse();
    let path = |name| output_path(&out, name, file.as_deref());
    let sound::Sound { samples, rate } = match &file {
        Some(file) => sound::read(file)?,
        None => {
            sound::write_sample(&path("sample.wav")?)?;
            sound::read(&path("sample.wav")?)?
        }
    };
    let seconds = samples.len() as f64 / f64::from(rate);
    let columns = columns(samples, frame as usize)?;

    let bins = frame / 2 + 1;
    let peak = columns.iter().flatten().copied().fold(f32::MIN_POSITIVE, f32::max);
    let drawing = RgbImage::from_fn(columns.len() as u32, bins, |x, y| {
        let power = columns[x as usize][(bins - 1 - y) as usize];
        heat(1.0 + 10.0 * (power / peak).log10() / RANGE)
    });
    picture::write(drawing, &path("spectrogram.png")?)?;

    let hertz = |bin: u32| f64::from(bin) * f64::from(rate) / f64::from(frame);
    let energy = |bin: &u32| columns.iter().map(|column| column[*bin as usize]).sum::<f32>();
    println!("{seconds:.2} s across, 0 to {:.0} Hz upwards, {RANGE} dB of colour", hertz(bins - 1));
    match (0..bins).filter(|bin| energy(bin) > 0.0).max_by(|a, b| energy(a).total_cmp(&energy(b))) {
        Some(bin) => println!("strongest at {:.0} Hz", hertz(bin)),
        None => println!("the sound is silent"),
    }
    Ok(())
}
