//! Sound in WAV files.

use crate::noise;
use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use std::f64::consts::TAU;
use std::path::Path;

/// One channel.
pub struct Sound {
    /// Full scale is 1.
    pub samples: Vec<f32>,
    /// In hertz.
    pub rate: u32,
}

/// Reads integer or floating-point samples, and averages the channels.
pub fn read(path: &Path) -> Result<Sound> {
    let decode = || {
        let mut reader = WavReader::open(path)?;
        let WavSpec { channels, sample_rate: rate, bits_per_sample, sample_format } = reader.spec();
        let full_scale = 2f32.powi(i32::from(bits_per_sample) - 1);
        let interleaved: Result<Vec<f32>, _> = match sample_format {
            SampleFormat::Float => reader.samples().collect(),
            SampleFormat::Int => {
                reader.samples::<i32>().map(|level| level.map(|v| v as f32 / full_scale)).collect()
            }
        };
        let mix = |frame: &[f32]| frame.iter().sum::<f32>() / f32::from(channels);
        let samples: Vec<f32> = interleaved?.chunks(channels.into()).map(mix).collect();
        ensure!(rate > 0, "its sample rate is zero");
        ensure!(!samples.is_empty(), "it has no samples");
        ensure!(samples.iter().all(|level| level.is_finite()), "it holds a NaN or an infinity");
        Ok(Sound { samples, rate })
    };
    decode().with_context(|| format!("cannot read {} as a WAV file", path.display()))
}

/// Writes six seconds of a steady 1 kHz tone, a rising sweep, a note with vibrato, and a click.
pub fn write_sample(path: &Path) -> Result<()> {
    const RATE: u32 = 16_000;
    let sample_format = SampleFormat::Int;
    let spec = WavSpec { channels: 1, sample_rate: RATE, bits_per_sample: 16, sample_format };
    let mut writer = WavWriter::create(path, spec)?;
    for index in 0..6 * RATE {
        let time = f64::from(index) / f64::from(RATE);
        let tone = 0.4 * (TAU * 1000.0 * time).sin();
        let sweep = 0.1 * (TAU * 100.0 * time.powi(2) * (1.0 + time * 0.55)).sin();
        let phase = TAU * 1700.0 * time + 12.0 * (TAU * 4.0 * time).sin();
        let overtones: f64 = (1..=4).map(f64::from).map(|k| (k * phase).sin() / (k * k)).sum();
        let note = 0.1 * overtones * (-(time - 2.0).powi(4)).exp();
        let click = if index == 9 * RATE / 2 { 0.35 } else { 0.0 };
        let level = tone + sweep + note + click + 2e-4 * f64::from(noise(index));
        writer.write_sample((level * f64::from(i16::MAX)).round() as i16)?;
    }
    writer.finalize()?;
    println!("wrote {}", path.display());
    Ok(())
}
