//! The lossy heart of JPEG: 8×8 cosine transforms, rounding, and the way back.
//!
//! `build.rs` folds the quantization tables into the kernels, so quantizing is only rounding.

use anyhow::Result;
use clap::Parser;
use image::{DynamicImage, GrayImage, Luma, RgbImage};
use kronel_examples::{output_path, picture};
use std::path::PathBuf;

include!(concat!(env!("OUT_DIR"), "/quantized.rs"));

/// Codes a picture as JPEG does, and shows what is kept.
#[derive(Parser)]
struct Arguments {
    /// A PNG or JPEG file. Without one, a sample is made.
    file: Option<PathBuf>,
    /// From 1 to 99, as in JPEG encoders.
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u8).range(1..=99))]
    quality: u8,
    /// The folder to write to.
    #[arg(long, default_value = ".")]
    out: PathBuf,
}

/// The weights of red, green and blue in luma.
const WEIGHTS: [f32; 3] = [0.299, 0.587, 0.114];

/// Luma and the two colour differences, each centred on zero.
fn to_components(rgb: [u8; 3]) -> [f32; 3] {
    let [red, green, blue] = rgb.map(|level| f32::from(level) - 128.0);
    let luma = WEIGHTS[0] * red + WEIGHTS[1] * green + WEIGHTS[2] * blue;
    [luma, (blue - luma) / (2.0 - 2.0 * WEIGHTS[2]), (red - luma) / (2.0 - 2.0 * WEIGHTS[0])]
}

fn to_rgb([luma, blueness, redness]: [f32; 3]) -> [u8; 3] {
    let red = luma + redness * (2.0 - 2.0 * WEIGHTS[0]);
    let blue = luma + blueness * (2.0 - 2.0 * WEIGHTS[2]);
    let green = (luma - WEIGHTS[0] * red - WEIGHTS[2] * blue) / WEIGHTS[1];
    [red, green, blue].map(|level| (level + 128.0).round() as u8)
}

/// One component of a picture, as 8×8 blocks back to back.
struct Plane {
    across: u32,
    down: u32,
    values: Vec<f32>,
}

impl Plane {
    /// Blocks that hang over the edge repeat its pixels, which adds the least detail.
    fn new(picture: &RgbImage, component: usize, gain: f32) -> Self {
        let (across, down) = (picture.width().div_ceil(8), picture.height().div_ceil(8));
        let values = vec![0.0; 64 * across as usize * down as usize];
        let mut plane = Plane { across, down, values };
        for y in 0..8 * down {
            for x in 0..8 * across {
                let pixel = picture[(x.min(picture.width() - 1), y.min(picture.height() - 1))];
                let index = plane.index(x, y);
                plane.values[index] = gain * to_components(pixel.0)[component];
            }
        }
        plane
    }

    fn index(&self, x: u32, y: u32) -> usize {
        let block = (y / 8) as usize * self.across as usize + (x / 8) as usize;
        64 * block + (y % 8 * 8 + x % 8) as usize
    }

    fn at(&self, x: u32, y: u32) -> f32 {
        self.values[self.index(x, y)]
    }

    /// An 8×8 grid of small pictures, one for each frequency. The top left one holds the blocks'
    /// means, and the others the size of each coefficient, zero being black.
    fn by_frequency(&self) -> GrayImage {
        let means = self.values.iter().step_by(64);
        let largest_mean = means.fold(1.0, |largest, mean| mean.abs().max(largest));
        GrayImage::from_fn(8 * self.across, 8 * self.down, |x, y| {
            let (u, v) = (x / self.across, y / self.down);
            let value = self.at(x % self.across * 8 + u, y % self.down * 8 + v);
            let level = match (u, v) {
                (0, 0) => 128.0 + 127.0 * value / largest_mean,
                _ => 110.0 * value.abs().ln_1p(),
            };
            Luma([level as u8])
        })
    }
}

fn peak_signal_to_noise(original: &RgbImage, coded: &RgbImage) -> f64 {
    let errors = original.iter().zip(coded.iter()).map(|(a, &b)| f64::from(a.abs_diff(b)).powi(2));
    10.0 * (255.0 * 255.0 * original.len() as f64 / errors.sum::<f64>()).log10()
}

fn main() -> Result<()> {
    let Arguments { file, quality, out } = Arguments::parse();
    let path = |name| output_path(&out, name, file.as_deref());
    let source = match &file {
        Some(file) => picture::read(file)?,
        None => {
            picture::write(picture::sample(), &path("sample.png")?)?;
            picture::read(&path("sample.png")?)?
        }
    };
    let (original, in_colour) = (source.to_rgb8(), source.color().has_color());

    // Scaling the pixels up is the same as scaling the tables down.
    let quality = f32::from(quality);
    let gain = if quality < 50.0 { quality / 50.0 } else { 50.0 / (100.0 - quality) };
    let components = 0..if in_colour { 3 } else { 1 };
    let mut planes: Vec<_> = components.map(|index| Plane::new(&original, index, gain)).collect();

    encode_luma(&mut planes[0].values);
    planes[1..].iter_mut().for_each(|plane| encode_chroma(&mut plane.values));
    let (mut kept, mut total) = (0u64, 0u64);
    for coefficient in planes.iter_mut().flat_map(|plane| &mut plane.values) {
        *coefficient = coefficient.round();
        kept += u64::from(*coefficient != 0.0);
        total += 1;
    }
    picture::write(planes[0].by_frequency(), &path("coefficients.png")?)?;
    decode_luma(&mut planes[0].values);
    planes[1..].iter_mut().for_each(|plane| decode_chroma(&mut plane.values));

    let coded = RgbImage::from_fn(original.width(), original.height(), |x, y| {
        let component =
            |index| planes.get(index).map_or(0.0, |plane: &Plane| plane.at(x, y) / gain);
        to_rgb(std::array::from_fn(component)).into()
    });
    let psnr = peak_signal_to_noise(&original, &coded);
    let coded = DynamicImage::from(coded);
    picture::write(
        if in_colour { coded } else { coded.grayscale() },
        &path("reconstruction.png")?,
    )?;
    println!("kept {:.1}% of the coefficients", 100.0 * kept as f64 / total as f64);
    println!("PSNR {psnr:.2} dB");
    Ok(())
}
