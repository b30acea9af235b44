//! A whole declaration by its definition, element by element around its task:
//!
//! y = old y + output offset + output scale · spectrum(T(input scale · (x + input offset)))

use crate::collecting::Collecting;
use crate::spec::{Constant, Factors, Port, Side, Spec, Spectrum};

/// What a call reads besides its input. Whatever the declaration has no use for is empty.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// What the output held before.
    pub old: Vec<f64>,
    pub input_scale: Vec<f64>,
    pub output_scale: Vec<f64>,
}

impl Surroundings {
    /// The output for the transforms in `x`, before it is rounded to its type. `linear` does
    /// [`Spec::linear`] to each.
    pub fn apply(
        &self,
        spec: &Spec,
        ports: [Port; 2],
        x: &[f64],
        linear: impl FnOnce(&[f64]) -> Vec<f64>,
    ) -> Vec<f64> {
        let value =
            |offset: &Option<Constant>| offset.as_ref().map_or(0.0, |by| by.value().to_f64());
        let ends = &spec.ends;
        let x = x.iter().map(|x| x + value(&ends.input_offset)).collect_vec();
        let mut y = linear(&scaled(x, spec.input(), ports[0].scale, &self.input_scale));
        if let Some(spectrum) = ends.spectrum {
            let real = |(index, bin): (usize, &[f64])| {
                let power = bin[0] * bin[0] + bin[1] * bin[1];
                let scale = spec
                    .output_scale
                    .as_ref()
                    .map_or(1.0, |scale| scale.at(index % spec.reals_out()).to_f64());
                scale
                    * match spectrum {
                        Spectrum::Power => power,
                        Spectrum::Magnitude => power.sqrt(),
                    }
            };
            y = y.chunks(2).enumerate().map(real).collect_vec();
        }
        let y = scaled(y, spec.output(), ports[1].scale, &self.output_scale);
        let old = |index: usize| if ends.accumulate { self.old[index] } else { 0.0 };
        y.iter()
            .enumerate()
            .map(|(index, y)| old(index) + value(&ends.output_offset) + y)
            .collect_vec()
    }
}

fn scaled(mut reals: Vec<f64>, side: Side, factors: Option<Factors>, table: &[f64]) -> Vec<f64> {
    let Some(factors) = factors else { return reals };
    let by = table.chunks(factors.reals(1)).cycle();
    for (element, by) in reals.chunks_mut(side.reals_per_element()).zip(by) {
        match (element, by) {
            ([re, im], &[c, s]) => (*re, *im) = (*re * c - *im * s, *re * s + *im * c),
            (element, by) => element.iter_mut().for_each(|real| *real *= by[0]),
        }
    }
    reals
}
