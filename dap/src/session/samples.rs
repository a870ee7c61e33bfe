//! The values that timelines have shown, kept for the next one.

use std::collections::{BTreeSet, HashMap};
use std::hash::RandomState;

use revasm_engine::run::Location;

#[derive(Default)]
pub(super) struct Samples {
    /// By term and step. A view asks again at each stop, and must not cost a whole run each time.
    pub samples: HashMap<String, HashMap<u64, Sample>>,
    /// The default rows of functions. They stay when going back empties the function.
    pub locations: BTreeSet<Location>,
    pub hasher: RandomState,
}

pub(super) struct Sample {
    pub text: String,
    pub number: Option<f64>,
    /// Of the whole value, since the text may be cut short.
    pub hash: u64,
}

impl Samples {
    pub fn forget_values(&mut self) {
        self.samples.clear();
    }
}
