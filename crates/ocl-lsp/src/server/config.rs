//! What the client can do, and what its user has set.

use serde_json::Value;

use crate::lines::Columns;

/// The section of the client's settings that is ours.
pub(super) const SECTION: &str = "ocl";

/// Where a client says what it shows of a diagnostic, pushed or pulled.
const DIAGNOSTIC_CAPABILITIES: [&str; 2] = [
    "/textDocument/publishDiagnostics",
    "/textDocument/diagnostic",
];
const UNNECESSARY_TAG: u32 = 1;

/// What the client shows of a diagnostic. It is looked up once, since a file may have thousands.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct DiagnosticParts {
    pub(super) related_information: bool,
    pub(super) fading: bool,
    pub(super) links: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Config {
    /// As JSON, since nearly every level of it is optional.
    capabilities: Value,
    pub(super) columns: Columns,
    pub(super) diagnostic_parts: DiagnosticParts,
    pub(super) settings: ClientSettings,
    /// The client offered to watch files, and then refused the registration.
    pub(super) refuses_to_watch: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct ClientSettings {
    pub(super) variable_type_hints: bool,
    pub(super) chain_hints: bool,
    pub(super) shows_find_lenses: bool,
    pub(super) checks_closed_files: bool,
    pub(super) verifies: bool,
}

impl Default for ClientSettings {
    fn default() -> ClientSettings {
        ClientSettings {
            variable_type_hints: true,
            chain_hints: true,
            shows_find_lenses: true,
            checks_closed_files: false,
            verifies: true,
        }
    }
}

impl ClientSettings {
    /// Takes the values that `json` has, with or without the section around them.
    pub(super) fn update(&mut self, json: &Value) {
        let json = json.get(SECTION).unwrap_or(json);
        let flags = [
            ("/codeLens/find", &mut self.shows_find_lenses),
            ("/inlayHints/variableTypes", &mut self.variable_type_hints),
            ("/inlayHints/chains", &mut self.chain_hints),
            ("/diagnostics/solver", &mut self.verifies),
            ("/diagnostics/closedFiles", &mut self.checks_closed_files),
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
    pub(super) fn new(capabilities: Value) -> Config {
        let mut config = Config {
            capabilities,
            ..Config::default()
        };
        let has_utf8 = config.lists("/general/positionEncodings", "utf-8");
        config.columns = if has_utf8 {
            Columns::Bytes
        } else {
            Columns::Utf16
        };

        let mut parts = DiagnosticParts::default();
        for parent in DIAGNOSTIC_CAPABILITIES {
            parts.related_information |= config.supports(&format!("{parent}/relatedInformation"));
            parts.fading |= config.lists(&format!("{parent}/tagSupport/valueSet"), UNNECESSARY_TAG);
            parts.links |= config.supports(&format!("{parent}/codeDescriptionSupport"));
        }
        config.diagnostic_parts = parts;
        config
    }

    /// Whether the client has a capability, such as `/textDocument/completion/completionItem/snippetSupport`.
    pub(super) fn supports(&self, pointer: &str) -> bool {
        !matches!(
            self.capabilities.pointer(pointer),
            None | Some(Value::Null | Value::Bool(false))
        )
    }

    /// Whether a list among the capabilities holds an item, as `/general/positionEncodings` may `utf-8`.
    pub(super) fn lists(&self, pointer: &str, item: impl Into<Value>) -> bool {
        let items = self.capabilities.pointer(pointer).and_then(Value::as_array);
        items.is_some_and(|items| items.contains(&item.into()))
    }

    /// Whether the client carries out a command of ours, such as `ocl.find`.
    pub(super) fn has_command(&self, command: &str) -> bool {
        self.lists("/experimental/commands", command)
    }

    /// Whether Markdown comes before plain text in a list of formats, which is in order of preference.
    pub(super) fn prefers_markdown(&self, pointer: &str) -> bool {
        let formats = self.capabilities.pointer(pointer).and_then(Value::as_array);
        let mut formats = formats.into_iter().flatten();
        let first_known = formats.find(|it| *it == "markdown" || *it == "plaintext");
        first_known.is_some_and(|it| it == "markdown")
    }

    /// Such a client gets no pushed diagnostics for its open documents, which would show twice.
    pub(super) fn pulls_diagnostics(&self) -> bool {
        self.supports("/textDocument/diagnostic")
            && self.supports("/workspace/diagnostics/refreshSupport")
    }

    /// A client that pulls but cannot be told to pull again would miss a change to a model, so it is pushed to.
    pub(super) fn offers_pull_diagnostics(&self) -> bool {
        self.pulls_diagnostics() || !self.supports("/textDocument/diagnostic")
    }

    pub(super) fn creates_files(&self) -> bool {
        self.lists("/workspace/workspaceEdit/resourceOperations", "create")
    }

    pub(super) fn watches_files(&self) -> bool {
        self.supports("/workspace/didChangeWatchedFiles/dynamicRegistration")
            && !self.refuses_to_watch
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
                chain_hints: false,
                ..ClientSettings::default()
            }
        );
        settings.update(&json!({"ocl": {"inlayHints": {"variableTypes": false}}}));
        assert_eq!(
            settings,
            ClientSettings {
                variable_type_hints: false,
                chain_hints: false,
                ..ClientSettings::default()
            }
        );
    }
}
