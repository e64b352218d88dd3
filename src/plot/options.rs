//! Choices about how a run is shown, which leave the run itself alone.

use crate::named::named_choices;
use crate::study::Study;
use serde::{Deserialize, Serialize};

named_choices! {
    #[derive(Default)]
    pub enum Picture {
        #[default]
        Cloud = "cloud",
        Heat = "heat",
    }
}

named_choices! {
    #[derive(Default)]
    pub enum Strip {
        #[default]
        Likelihood = "likelihood",
        Weights = "weights",
    }
}

named_choices! {
    #[derive(Default)]
    pub enum TreeLayout {
        #[default]
        Value = "value",
        Index = "index",
    }
}

named_choices! {
    /// The estimate whose variance is drawn.
    #[derive(Default)]
    pub enum Function {
        #[default]
        Likelihood = "likelihood",
        Mean = "mean",
    }
}

impl Function {
    pub fn pick<T>(self, both: &crate::ForBoth<T>) -> &T {
        match self {
            Self::Likelihood => &both.likelihood,
            Self::Mean => &both.mean,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    pub picture: Picture,
    pub strip: Strip,
    pub tree: TreeLayout,
    pub function: Function,
    /// How many frames the time axis shows at once, or 0 for all.
    pub window: usize,
    pub pseudocode: bool,
    /// Weights set by hand in the Resampling view, in place of the filter's.
    pub weights: Option<Vec<f64>>,
    pub study: Option<Study>,
}
