//! The result of one case's race.

use kronel_benches::{COPY, Case, FFTW, KRONEL};

struct Score {
    library: &'static str,
    nanoseconds: f64,
    error: Option<f64>,
}

pub struct Outcome {
    pub case: Case,
    /// The fastest first. A library with several calling forms is here several times.
    scores: Vec<Score>,
}

/// Whom kronel is compared with.
#[derive(Clone, Copy)]
pub enum Rival {
    Rust,
    Fftw,
    Any,
}

impl Outcome {
    pub fn measure(case: Case) -> Self {
        let mut race = case.race();
        let seconds = race.run();
        let mut scores: Vec<Score> = std::iter::zip(race.entrants, seconds)
            .map(|(entrant, seconds)| Score {
                library: entrant.library,
                nanoseconds: seconds * 1e9 / case.count() as f64,
                error: entrant.error,
            })
            .collect();
        scores.sort_by(|a, b| a.nanoseconds.total_cmp(&b.nanoseconds));
        Outcome { case, scores }
    }

    /// The time for one transform of kronel, or of the copy.
    pub fn nanoseconds(&self, library: &str) -> f64 {
        self.score(library).expect("every race has it").nanoseconds
    }

    pub fn error(&self, library: &str) -> Option<f64> {
        self.score(library)?.error
    }

    /// The fastest such library, with its nanoseconds for one transform.
    pub fn fastest(&self, rival: Rival) -> Option<(&'static str, f64)> {
        let counts = |library| match rival {
            Rival::Rust => ![KRONEL, COPY, FFTW].contains(&library),
            Rival::Fftw => library == FFTW,
            Rival::Any => ![KRONEL, COPY].contains(&library),
        };
        let score = self.scores.iter().find(|score| counts(score.library))?;
        Some((score.library, score.nanoseconds))
    }

    /// The rival's time over kronel's.
    pub fn speedup(&self, rival: Rival) -> Option<f64> {
        self.fastest(rival).map(|(_, nanoseconds)| nanoseconds / self.nanoseconds(KRONEL))
    }

    fn score(&self, library: &str) -> Option<&Score> {
        self.scores.iter().find(|score| score.library == library)
    }
}
