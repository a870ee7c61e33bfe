//! Getting the settings from the client, and making a change show at once.
//!
//! Every request to the client is made in a task of its own: tower-lsp panics if an answer comes
//! after the handler that asked has been cancelled.

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType, Registration};

use super::state::Server;
use crate::settings::Settings;

impl Server {
    pub(super) fn watch_settings(&self) {
        if self.support().configuration_registration {
            let client = self.client.clone();
            let method = "workspace/didChangeConfiguration".to_string();
            let register_options = Some(serde_json::json!({"section": Settings::SECTION}));
            let registration = Registration { id: method.clone(), method, register_options };
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
        self.settings_changed(&Value::Null);
    }

    /// Takes the section from the notification, or asks for it.
    pub(super) fn settings_changed(&self, pushed: &Value) {
        let section = &pushed[Settings::SECTION];
        if section.is_object() || !self.support().configuration {
            return self.adopt(section);
        }
        let server = self.clone();
        tokio::spawn(async move {
            let item =
                ConfigurationItem { scope_uri: None, section: Some(Settings::SECTION.to_string()) };
            if let Ok(sections) = server.client.configuration(vec![item]).await {
                server.adopt(sections.first().unwrap_or(&Value::Null));
            }
        });
    }

    fn adopt(&self, section: &Value) {
        let initial = self.configuration.initial.get().filter(|_| section.is_null());
        let (new, complaints) = Settings::read(initial.unwrap_or(section));
        let old = self.configuration.replace(new);
        if old.wrong_inverse != new.wrong_inverse {
            for document in self.open_documents() {
                self.store(document.again());
            }
        }
        let hints = |it: Settings| (it.green_light_hints, it.assignment_number_hints);
        if hints(old) != hints(new) {
            self.refresh_hints();
        }
        let lenses = |it: Settings| (it.code_lenses, it.green_light_hints);
        if lenses(old) != lenses(new) {
            self.refresh_lenses();
        }
        if !complaints.is_empty() {
            let client = self.client.clone();
            tokio::spawn(async move {
                client.show_message(MessageType::WARNING, complaints.join(" ")).await
            });
        }
    }
}
