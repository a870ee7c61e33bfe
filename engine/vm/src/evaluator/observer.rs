//! What a caller wants to be told of the steps that are taken.

use revasm_ir::NodeId;
use revasm_ir::value::Value;
use rustc_hash::FxHashMap;

use crate::location::Update;
use crate::watch::{Hit, Watch};

#[derive(Default)]
pub struct Observer {
    /// By symbol: each watch's index, and its arguments unless it watches all.
    pub(super) data: Vec<Vec<(usize, Option<Vec<Value>>)>>,
    pub hits: Vec<Hit>,
    /// The last probe was cut short, so the coming step may yet fire a watched rule.
    pub(super) probe_is_due: bool,
    /// The updates of the steps taken, if wanted.
    pub log: Option<Vec<Update>>,
    /// For each compiled assignment, whether it has fired, if wanted.
    pub fired: Option<Vec<bool>>,
    /// How often each rule and arm was reached, if the program counts that.
    pub reached: FxHashMap<NodeId, u64>,
}

impl Observer {
    pub fn watch(&mut self, watches: &[Watch]) {
        self.data.clear();
        self.probe_is_due = false;
        for (index, watch) in watches.iter().enumerate() {
            if let Watch::Data { symbol, args } = watch {
                self.data.resize(self.data.len().max(symbol.index() + 1), Vec::new());
                self.data[symbol.index()].push((index, args.clone()));
            }
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.data.is_empty() && self.log.is_none() && self.fired.is_none()
    }

    pub(super) fn hit(&mut self, watch: usize) {
        if !self.hits.iter().any(|hit| hit.watch == watch) {
            self.hits.push(Hit { watch, change: None });
        }
    }
}
