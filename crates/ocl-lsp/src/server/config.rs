//! What the client can do, and what its user has set.

use serde_json::Value;
use tower_lsp::lsp_types::ClientCapabilities;

use crate::lines::Columns;

/// The section of the client's settings that is ours.
pub(super) const SECTION: &str = "ocl";

#[derive(Debug, Clone, Default)]
pub(super) struct Config {
    /// As JSON, since nearly every level of it is optional.
    capabilities: Value,
    pub(super) columns: Columns,
    pub(super) settings: ClientSettings,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct ClientSettings {
    pub(super) variable_type_hints: bool,
    pub(super) chain_hints: bool,
}

impl Default for ClientSettings {
    fn default() -> ClientSettings {
        ClientSettings {
            variable_type_hints: true,
            chain_hints: true,
        }
    }
}

impl ClientSettings {
    /// Takes the values that `json` has, with or without the section around them.
    pub(super) fn update(&mut self, json: &Value) {
        let json = json.get(SECTION).unwrap_or(json);
        let flags = [
            ("/inlayHints/variableTypes", &mut self.variable_type_hints),
            ("/inlayHints/chains", &mut self.chain_hints),
        ];
        for (pointer, flag) in flags {
            *flag = json
                .pointer(pointer)
                .and_then(Value::as_bool)
                .unwrap_or(*flag);
        }
    }
}

impl Config {
    pub(super) fn new(capabilities: &ClientCapabilities) -> Config {
        let capabilities = serde_json::to_value(capabilities).unwrap_or_default();
        let config = Config {
            capabilities,
            ..Config::default()
        };
        let has_utf8 = config.lists("/general/positionEncodings", "utf-8");
        Config {
            columns: if has_utf8 {
                Columns::Bytes
            } else {
                Columns::Utf16
            },
            ..config
        }
    }

    /// Whether the client has a capability, such as `/textDocument/completion/completionItem/snippetSupport`.
    pub(super) fn supports(&self, pointer: &str) -> bool {
        !matches!(
            self.capabilities.pointer(pointer),
            None | Some(Value::Null | Value::Bool(false))
        )
    }

    /// Whether a list among the capabilities holds an item, as `/textDocument/hover/contentFormat` may `markdown`.
    pub(super) fn lists(&self, pointer: &str, item: &str) -> bool {
        let items = self.capabilities.pointer(pointer).and_then(Value::as_array);
        items.is_some_and(|items| items.iter().any(|listed| listed == item))
    }

    /// Such a client gets no pushed diagnostics for its open documents, which would show twice.
    pub(super) fn pulls_diagnostics(&self) -> bool {
        self.supports("/textDocument/diagnostic")
            && self.supports("/workspace/diagnostic/refreshSupport")
    }

    /// A client that pulls but cannot be told to pull again would miss a change to a model, so it is pushed to.
    pub(super) fn offers_pull_diagnostics(&self) -> bool {
        self.pulls_diagnostics() || !self.supports("/textDocument/diagnostic")
    }

    pub(super) fn watches_files(&self) -> bool {
        self.supports("/workspace/didChangeWatchedFiles/dynamicRegistration")
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn settings_keep_what_is_absent_or_of_the_wrong_type() {
        let mut settings = ClientSettings::default();
        settings.update(&json!({"inlayHints": {"chains": false, "variableTypes": "no"}}));
        assert_eq!(
            settings,
            ClientSettings {
                variable_type_hints: true,
                chain_hints: false
            }
        );
        settings.update(&json!({"ocl": {"inlayHints": {"variableTypes": false}}}));
        assert_eq!(
            settings,
            ClientSettings {
                variable_type_hints: false,
                chain_hints: false
            }
        );
    }
}
