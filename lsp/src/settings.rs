//! The user's settings, from the client's `revasm` section.

use std::sync::{Mutex, OnceLock, PoisonError};

use serde_json::Value;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Settings {
    pub green_light_hints: bool,
    pub assignment_number_hints: bool,
    pub code_lenses: bool,
    pub wrong_inverse: bool,
    pub max_steps: u64,
    pub max_seconds: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            green_light_hints: true,
            assignment_number_hints: true,
            code_lenses: true,
            wrong_inverse: true,
            max_steps: 10_000_000,
            max_seconds: 60,
        }
    }
}

impl Settings {
    pub const SECTION: &str = "revasm";

    /// Reads the section. A setting of the wrong kind keeps its default, and gets a complaint.
    pub fn read(section: &Value) -> (Self, Vec<String>) {
        let mut settings = Self::default();
        let mut complaints = Vec::new();
        let mut complain = |name: &str, wanted: &str, found: &Value| {
            complaints.push(format!("The setting revasm.{name} must be {wanted}, not {found}."));
        };
        for (name, switch) in [
            ("inlayHints.greenLight", &mut settings.green_light_hints),
            ("inlayHints.assignmentNumbers", &mut settings.assignment_number_hints),
            ("codeLens.enable", &mut settings.code_lenses),
            ("diagnostics.wrongInverse", &mut settings.wrong_inverse),
        ] {
            match find(section, name) {
                Some(Value::Bool(value)) => *switch = *value,
                Some(other) => complain(name, "true or false", other),
                None => {}
            }
        }
        for (name, limit) in [
            ("run.maxSteps", &mut settings.max_steps),
            ("run.maxSeconds", &mut settings.max_seconds),
        ] {
            let Some(value) = find(section, name) else { continue };
            // Lua and JavaScript may write a large whole number as 1e9.
            match value.as_f64().filter(|it| *it >= 1.0 && it.fract() == 0.0) {
                Some(number) => *limit = number as u64,
                None => complain(name, "a whole number above 0", value),
            }
        }
        (settings, complaints)
    }
}

/// The settings that are in force.
#[derive(Default)]
pub(crate) struct Configuration {
    current: Mutex<Settings>,
    /// The initialization options, which serve while the client has no `revasm` section.
    pub initial: OnceLock<Value>,
}

impl Configuration {
    pub fn start_with(&self, options: Value) {
        self.replace(Settings::read(&options).0);
        let _ = self.initial.set(options);
    }

    pub fn settings(&self) -> Settings {
        *self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the old settings.
    pub fn replace(&self, settings: Settings) -> Settings {
        std::mem::replace(
            &mut self.current.lock().unwrap_or_else(PoisonError::into_inner),
            settings,
        )
    }
}

/// Clients nest the parts of a name, or keep it whole.
fn find<'a>(section: &'a Value, name: &str) -> Option<&'a Value> {
    let nested = name.split('.').try_fold(section, |value, part| value.get(part));
    nested.or(section.get(name)).filter(|value| !value.is_null())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_bad_setting_does_not_spoil_the_others() {
        let (settings, complaints) = Settings::read(&json!({
            "inlayHints": {"greenLight": "no", "assignmentNumbers": false},
            "run.maxSteps": 1e9,
        }));
        let wanted = Settings {
            assignment_number_hints: false,
            max_steps: 1_000_000_000,
            ..Settings::default()
        };
        assert_eq!(settings, wanted);
        assert_eq!(
            complaints,
            ["The setting revasm.inlayHints.greenLight must be true or false, not \"no\"."]
        );
    }
}
