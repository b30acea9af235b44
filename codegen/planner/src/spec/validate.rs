//! Which sizes exist, and which options go together.

use kronel_maths::Lengths;
use kronel_maths::window::{self, KbdFault};

use super::{Error, Key, Kind, Layout, MAX_POINTS, Order, Scale, Side, Spec};

/// A block whose sides are both within this may have more than [`MAX_POINTS`].
const LONGEST_SIDE: usize = 256;
/// Scales stay this close to 1, so that every constant they are folded into is a normal `f32`.
const SCALE_LIMIT: f64 = 1e30;

impl Spec {
    pub(super) fn validate(&self) -> Result<(), Error> {
        self.check_kinds().map_err(|message| Error::new(Key::Kind, message))?;
        self.check_size().map_err(|message| Error::new(Key::N, message))?;
        self.check_ends()?;
        self.check_shift()?;
        self.check_order().map_err(|message| Error::new(Key::Order, message))?;
        self.check_window().map_err(|message| Error::new(Key::Window, message))?;
        check_pruning(Key::Inputs, self.input())?;
        check_pruning(Key::Outputs, self.output())?;
        self.check_blocks()?;
        let applied =
            check_scale(Key::InputScale, self.input_scale.as_ref(), self.input(), (1.0, 1.0))?;
        check_scale(Key::OutputScale, self.output_scale.as_ref(), self.output(), applied)?;
        Ok(())
    }

    fn check_kinds(&self) -> Result<(), String> {
        let Some(down) = self.column_kind else { return Ok(()) };
        if [down, self.kind()].iter().any(|kind| matches!(kind, Kind::Dft | Kind::Rdft)) {
            return Err("only real kinds can be paired, as in `[dst4, dct2]`; \
                        `dft` and `rdft` stand alone, and cover both axes"
                .into());
        }
        if self.axes().len() < 2 {
            return Err("a kind for each axis needs `n = [rows, columns]` and no `axes`; \
                        for one axis, write one kind"
                .into());
        }
        Ok(())
    }

    /// The kind that the declaration names for an axis.
    fn named_kind(&self, axis: usize) -> Kind {
        self.column_kind.filter(|_| axis == 0).unwrap_or(self.kind())
    }

    fn check_size(&self) -> Result<(), String> {
        if let Some(matrix) = self.matrix() {
            return matrix.check_size(self);
        }
        for (axis, &n) in self.shape.dims().iter().enumerate() {
            let kind = self.named_kind(axis);
            let least = if self.axes().contains(&axis) { Lengths::of(kind).least() } else { 1 };
            if n < least {
                return Err(format!("`{kind}` needs a length of at least {least}"));
            }
        }
        let kind = self.kind();
        let is_tile = self.shape.dims().iter().all(|&n| n <= LONGEST_SIDE);
        if self.shape.points() > MAX_POINTS && !is_tile {
            return Err(format!(
                "a declaration has at most {MAX_POINTS} points, \
                 or is a block of up to {LONGEST_SIDE}×{LONGEST_SIDE}; \
                 for more, make a `kronel::Plan` with `Transform::new(Kind::{kind:?}, {})`",
                self.shape
            ));
        }
        let mut lines = self.axes().map(|axis| (self.named_kind(axis), self.shape.dims()[axis]));
        let Some((kind, n)) = lines.find(|&(kind, n)| !Lengths::of(kind).contains(n)) else {
            return Ok(());
        };
        let rule = match Lengths::of(kind) {
            Lengths::From(_) => unreachable!("the least length has been checked"),
            Lengths::Even => "an even length",
            Lengths::PowersOfTwo => "a power of two",
            Lengths::Hadamard => {
                "a power of two, alone or times a Paley order such as 12, 20 or 28"
            }
        };
        let [below, above] = Lengths::of(kind).around(n);
        Err(format!("`{kind}` needs {rule}; the nearest to {n} are {below} and {above}"))
    }

    fn check_order(&self) -> Result<(), String> {
        let lengths = &self.shape.dims()[self.axes()];
        let reversible = self.kind == Kind::Dft && lengths.iter().all(|n| n.is_power_of_two());
        if self.order == Order::BitReversed && !reversible {
            return Err("only a `dft` whose length is a power of two can be `bit_reversed`; \
                        leave `order` out"
                .into());
        }
        Ok(())
    }

    fn check_window(&self) -> Result<(), String> {
        let Some(shape) = self.window else { return Ok(()) };
        let time = self.time_shape();
        let checked = self.axes().try_for_each(|axis| window::check(shape, time.dims()[axis]));
        checked.map_err(|fault| match fault {
            KbdFault::Alpha => "`kbd` takes an alpha from 0 to 100, as in `kbd(4.0)`".into(),
            KbdFault::OddLength => {
                "`kbd` needs an even length; `sine`, `hann` and `vorbis` take any".into()
            }
        })
    }

    fn check_ends(&self) -> Result<(), Error> {
        let is_fourier = self.kind.is_fourier();
        if self.ends.spectrum.is_some() && (self.inverse || !is_fourier) {
            let message = "only a forward `dft` or `rdft` has a `spectrum`; leave it out";
            return Err(Error::new(Key::Spectrum, message));
        }
        for (key, offset, side) in [
            (Key::InputOffset, &self.ends.input_offset, self.input()),
            (Key::OutputOffset, &self.ends.output_offset, self.output()),
        ] {
            let Some(offset) = offset else { continue };
            if side.complex {
                let message =
                    format!("`{key}` is for a real side, and this one is complex; leave it out");
                return Err(Error::new(key, message));
            }
            if offset.value().to_f64().abs() > SCALE_LIMIT {
                let message = format!("an offset is at most {SCALE_LIMIT:e} in magnitude");
                return Err(Error::new(key, message));
            }
        }
        Ok(())
    }

    fn check_blocks(&self) -> Result<(), Error> {
        for (layout_key, pruning_key, side) in [
            (Key::InputLayout, Key::Inputs, self.input()),
            (Key::OutputLayout, Key::Outputs, self.output()),
        ] {
            if side.layout != Layout::RowMajor && self.shape.dims().len() == 1 {
                let message = format!(
                    "`{layout_key}` is for blocks; write `n = [rows, columns]`, or leave it out"
                );
                return Err(Error::new(layout_key, message));
            }
            let Some(other) = self.only_axis.map(|axis| 1 - axis) else { continue };
            let length = side.whole.dims()[other];
            if side.kept.dims()[other] != length {
                let message = format!(
                    "axis {other} is not transformed, so it cannot be pruned; write `{pruning_key} = {}`, or make `n` smaller",
                    side.kept.with(other, length)
                );
                return Err(Error::new(pruning_key, message));
            }
        }
        Ok(())
    }
}

fn check_pruning(key: Key, Side { whole, kept, .. }: Side) -> Result<(), Error> {
    let fits = kept.dims().len() == whole.dims().len()
        && kept.dims().iter().zip(whole.dims()).all(|(kept, whole)| (1..=*whole).contains(kept));
    if fits {
        return Ok(());
    }
    let least = whole.map(|_| 1);
    Err(Error::new(key, format!("`{key}` goes from {least} to {whole} for this transform")))
}

/// Takes and returns the least and the greatest magnitude of the scales applied so far.
fn check_scale(
    key: Key,
    scale: Option<&Scale>,
    side: Side,
    (least, greatest): (f64, f64),
) -> Result<(f64, f64), Error> {
    let Some(scale) = scale else { return Ok((least, greatest)) };
    let (found, expected) = (scale.factors().len(), side.kept.points());
    if matches!(scale, Scale::Each(_)) && found != expected {
        let message = format!(
            "`{key}` takes one number, or a list of {expected} with one for each element, \
             but this list has {found}"
        );
        return Err(Error::new(key, message));
    }
    let magnitudes = scale
        .factors()
        .iter()
        .map(|factor| factor.value().to_f64().abs())
        .filter(|&size| size != 0.0);
    let least = least * magnitudes.clone().fold(1.0, f64::min);
    let greatest = greatest * magnitudes.fold(1.0, f64::max);
    if least * SCALE_LIMIT < 1.0 || greatest > SCALE_LIMIT {
        let message = format!(
            "a scale, and an input's scale times an output's, must be zero \
             or from {:.0e} to {SCALE_LIMIT:e} in magnitude",
            SCALE_LIMIT.recip()
        );
        return Err(Error::new(key, message));
    }
    Ok((least, greatest))
}
