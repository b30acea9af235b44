//! Which sizes exist, and which options go together.

use super::{Error, Key, Kind, MAX_POINTS, Order, Scale, Side, Spec, Window};

/// Scales stay this close to 1, so that every constant they are folded into is a normal `f32`.
const SCALE_LIMIT: f64 = 1e30;

impl Spec {
    pub(super) fn validate(&self) -> Result<(), Error> {
        self.check_size().map_err(|message| Error::new(Key::N, message))?;
        self.check_order().map_err(|message| Error::new(Key::Order, message))?;
        self.check_window().map_err(|message| Error::new(Key::Window, message))?;
        check_pruning(Key::Inputs, self.input())?;
        check_pruning(Key::Outputs, self.output())?;
        let applied =
            check_scale(Key::InputScale, self.input_scale.as_ref(), self.input(), (1.0, 1.0))?;
        check_scale(Key::OutputScale, self.output_scale.as_ref(), self.output(), applied)?;
        Ok(())
    }

    fn check_size(&self) -> Result<(), String> {
        let kind = self.kind;
        let least = if matches!(kind, Kind::Dct1 | Kind::Mdct) { 2 } else { 1 };
        if self.shape.dims().iter().any(|&n| n < least) {
            return Err(format!("`{kind}` needs a length of at least {least}"));
        }
        if self.shape.points() > MAX_POINTS {
            return Err(format!(
                "a declaration has at most {MAX_POINTS} points; \
                 for more, make a `kronel::Plan` with `Transform::new(Kind::{kind:?}, {})`",
                self.shape
            ));
        }
        let Some(&n) = self.shape.dims().iter().find(|&&n| !has_length(kind, n)) else {
            return Ok(());
        };
        let rule = match kind {
            Kind::Mdct => "an even length",
            Kind::Walsh => "a power of two",
            _ => "a power of two, alone or times a Paley order such as 12, 20 or 28",
        };
        // The least length and `MAX_POINTS` exist for every kind, so both searches succeed.
        let below = (least..n).rfind(|&m| has_length(kind, m)).unwrap_or(least);
        let above = (n..MAX_POINTS).find(|&m| has_length(kind, m)).unwrap_or(MAX_POINTS);
        Err(format!("`{kind}` needs {rule}; the nearest to {n} are {below} and {above}"))
    }

    fn check_order(&self) -> Result<(), String> {
        let reversible = self.kind == Kind::Dft && self.shape.points().is_power_of_two();
        if self.order == Order::BitReversed && !reversible {
            return Err("only a `dft` whose length is a power of two can be `bit_reversed`; \
                        leave `order` out"
                .into());
        }
        Ok(())
    }

    fn check_window(&self) -> Result<(), String> {
        let Some(Window::Kbd(alpha)) = self.window else { return Ok(()) };
        if !(0.0..=100.0).contains(&alpha) {
            return Err("`kbd` takes an alpha from 0 to 100, as in `kbd(4.0)`".into());
        }
        if self.time_side(None).whole.dims().iter().any(|length| length % 2 == 1) {
            return Err("`kbd` needs an even length; `sine`, `hann` and `vorbis` take any".into());
        }
        Ok(())
    }
}

fn has_length(kind: Kind, n: usize) -> bool {
    match kind {
        Kind::Mdct => n.is_multiple_of(2),
        Kind::Walsh => n.is_power_of_two(),
        Kind::Hadamard => {
            let is_prime = |q: usize| (2..=q.isqrt()).all(|d| !q.is_multiple_of(d));
            let is_paley = |m: usize| {
                m.is_multiple_of(4) && (is_prime(m - 1) || (m % 8 == 4 && is_prime(m / 2 - 1)))
            };
            n.is_power_of_two() || (0..=n.trailing_zeros()).any(|shift| is_paley(n >> shift))
        }
        _ => true,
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
    let magnitudes = scale.factors().iter().map(|factor| factor.abs()).filter(|&size| size != 0.0);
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
