//! A report as text for people, and as JSON.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::report::{Claim, ClaimKind, Report, Verdict};

impl Claim {
    pub fn title(&self) -> String {
        match &self.kind {
            ClaimKind::Invariant(name) => format!("invariant `{name}`"),
            ClaimKind::OwnInverse => "the inverse".to_owned(),
            ClaimKind::GeneratedInverse => "the inverse that Reversify would write".to_owned(),
        }
    }

    fn to_json(&self) -> Value {
        let mut object = match &self.kind {
            ClaimKind::Invariant(name) => json!({"kind": "invariant", "name": name}),
            kind => json!({"kind": "inverse", "generated": *kind == ClaimKind::GeneratedInverse}),
        };
        object["status"] = self.verdict.status().name().into();
        add_particulars(&self.verdict, &mut object);
        object
    }
}

fn add_particulars(verdict: &Verdict, object: &mut Value) {
    match verdict {
        Verdict::Proved => {}
        Verdict::Refuted(found) => {
            object["error"] =
                json!({"code": found.fault.code.name(), "message": found.fault.message});
            object["steps"] = found.run.steps.into();
            object["set"] = found.set.clone().into();
            object["test"] = found.test.as_str().into();
        }
        Verdict::Unknown(unknown) => {
            object["reason"] = unknown.reason.as_str().into();
            if !unknown.state.is_empty() {
                object["state"] = unknown.state.clone().into();
            }
        }
    }
}

impl Report {
    /// The particulars of the first of the worst claims are repeated at the top.
    pub fn to_json(&self) -> Value {
        let mut object = json!({"status": self.status().name()});
        if let Some(worst) = self.claims.iter().find(|it| it.verdict.status() == self.status()) {
            add_particulars(&worst.verdict, &mut object);
        }
        object["claims"] = self.claims.iter().map(Claim::to_json).collect();
        object
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for claim in &self.claims {
            let _ = writeln!(text, "{:7}  {}", claim.verdict.status().name(), claim.title());
            let details: Vec<_> = match &claim.verdict {
                Verdict::Proved => Vec::new(),
                Verdict::Refuted(found) => found.test.lines().map(str::to_owned).collect(),
                Verdict::Unknown(unknown) => {
                    let state = unknown.state.iter().map(|line| format!("  {line}"));
                    std::iter::once(unknown.reason.clone()).chain(state).collect()
                }
            };
            for line in details {
                let _ = writeln!(text, "         {line}");
            }
        }
        text
    }
}
