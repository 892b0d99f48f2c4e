//! `explain`: what a diagnostic code means.

use std::io::{self, Write};

use anyhow::{Context, anyhow};
use ocl_ide::{Code, nearest_name};

use super::{Outcome, print};
use crate::explanation::write_explanation;

#[derive(clap::Args)]
pub(super) struct Explain {
    /// A diagnostic's code, such as `implies-chain`; without one, all codes are listed
    code: Option<String>,
}

impl Explain {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        let Some(written) = &self.code else {
            print(list)?;
            return Ok(Outcome::Clean);
        };

        // A code is often copied with what a report prints around it, as in `error[no-model]:`.
        let inside = written.split(['[', ']']).nth(1).unwrap_or(written);
        let name = inside.to_lowercase().replace('_', "-");
        let code = Code::from_name(&name).ok_or_else(|| unknown(written))?;
        let explanation = code
            .explanation()
            .with_context(|| format!("`{}` has no explanation", code.name()))?;

        print(|out| write_explanation(out, code, &explanation))?;
        Ok(Outcome::Clean)
    }
}

fn list(out: &mut dyn Write) -> io::Result<()> {
    for code in Code::ALL {
        writeln!(out, "{:24}{}", code.name(), code.default_severity().name())?;
    }
    writeln!(
        out,
        "\n`ocl-lsp explain CODE` explains one of them, with an example."
    )
}

fn unknown(name: &str) -> anyhow::Error {
    let names = || Code::ALL.iter().map(|code| code.name());
    let holding = || names().find(|known| !name.is_empty() && known.contains(name));
    match nearest_name(name, names()).or_else(holding) {
        Some(nearest) => anyhow!("there is no code `{name}`; did you mean `{nearest}`?"),
        None => {
            anyhow!(
                "there is no code `{name}`; the codes are {}",
                names().collect::<Vec<_>>().join(", ")
            )
        }
    }
}
