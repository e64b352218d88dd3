//! Three ways to reduce a filter's variance. Each changes the Feynman-Kac model, and keeps the filter's loop.

mod mixture;
mod quasi;
mod twist_fit;
mod twisted;

pub use mixture::KalmanParts;
pub use quasi::{MAX_POINTS, QuasiPoints};
pub use twist_fit::MAX_TWISTED_DIMENSION;

use crate::Random;
use crate::model::{Guided, Proposal, StateSpace};
use serde::ser::SerializeMap;
use std::sync::Arc;

/// How a filter reduces its variance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Reduction {
    #[default]
    None,
    /// Rao-Blackwellisation (Chen & Liu 2000; Schön, Gustafsson & Nordlund 2005).
    RaoBlackwell,
    /// A twisted filter (Guarniero, Johansen & Lee 2017; Heng, Bishop, Deligiannidis & Doucet 2020).
    Twisted(Twisting),
    /// Sequential quasi-Monte Carlo (Gerber & Chopin 2015).
    Sqmc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Twisting {
    /// The number of later steps whose observations each move uses. `None` stands for all of them.
    pub look_ahead: Option<usize>,
    /// The most times that the twist is fitted again, to the particles of its own filter.
    pub refits: usize,
}

impl Twisting {
    pub const USUAL: Self = Self { look_ahead: None, refits: 1 };
    /// How a scene writes a look-ahead over all the later steps.
    pub const ALL: &str = "all";
}

impl Reduction {
    pub const ALL: [Self; 4] = [Self::None, Self::RaoBlackwell, Self::Twisted(Twisting::USUAL), Self::Sqmc];

    /// The name of the method.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "filter",
            Self::RaoBlackwell => "rao-blackwell",
            Self::Twisted(_) => "twisted",
            Self::Sqmc => "sqmc",
        }
    }

    /// The method's name, as it appears within a sentence.
    pub fn title(self) -> &'static str {
        match self {
            Self::None => "the particle filter",
            Self::RaoBlackwell => "the Rao-Blackwellised filter",
            Self::Twisted(_) => "the twisted filter",
            Self::Sqmc => "SQMC",
        }
    }

    /// Says why the method cannot run this model, as the rest of a sentence.
    pub fn obstacle(self, model: &dyn StateSpace) -> Option<String> {
        let Some(structure) = model.capabilities().structure else {
            return (self != Self::None)
                .then(|| "it has no form in the model language, or is too large for it".to_owned());
        };
        let dimension = model.describe().states.len();
        match self {
            Self::None => None,
            Self::RaoBlackwell => structure.marginalised().err(),
            Self::Twisted(_) if dimension > MAX_TWISTED_DIMENSION => Some(format!(
                "its state has {dimension} components, and a twist may have at most {MAX_TWISTED_DIMENSION}"
            )),
            Self::Twisted(_) => structure.why_not_normal(),
            Self::Sqmc => structure.why_not_invertible(),
        }
    }

    /// Returns the Feynman-Kac model that the method runs, and the places of any Kalman filters in its state. A twist is
    /// fitted with a branch of `stream`, so the filter's own numbers are independent of it.
    pub fn apply(self, plain: Guided, stream: &Random) -> (Guided, KalmanParts) {
        let guided =
            |model: Arc<dyn StateSpace>| Guided::new(model, plain.observations.clone(), Proposal::Typed);
        match (self, plain.model.capabilities().structure) {
            (Self::RaoBlackwell, Some(structure)) => match structure.marginalised() {
                Ok(found) => (guided(found.model), KalmanParts::new(found.integrated)),
                Err(_) => (plain, KalmanParts::default()),
            },
            (Self::Twisted(twisting), Some(_)) => (
                guided(twist_fit::fit(&plain, twisting, &mut stream.branch(u64::MAX))),
                KalmanParts::default(),
            ),
            _ => (plain, KalmanParts::default()),
        }
    }
}

/// Writes the fields that the method adds to those of a filter.
impl serde::Serialize for Reduction {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if *self != Self::None {
            map.serialize_entry("filter", self.name())?;
        }
        if let Self::Twisted(Twisting { look_ahead, refits }) = self {
            match look_ahead {
                Some(steps) => map.serialize_entry("lookAhead", steps)?,
                None => map.serialize_entry("lookAhead", Twisting::ALL)?,
            }
            map.serialize_entry("refits", refits)?;
        }
        map.end()
    }
}
