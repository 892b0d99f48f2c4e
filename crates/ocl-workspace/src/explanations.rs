//! What each diagnostic code means, with an example that fails and the same one mended.

use crate::Code;

/// `# code` opens an entry, and its prose follows. `@ path` opens a file of its example, written as a diff
/// from the failing version to the mended one.
const TABLE: &str = include_str!("explanations/codes.txt");

#[derive(Debug, Clone)]
pub struct Explanation {
    pub text: &'static str,
    /// Empty where no file's content causes the code.
    pub example: Vec<ExampleFile>,
}

#[derive(Debug, Clone, Copy)]
pub struct ExampleFile {
    pub path: &'static str,
    /// Each line starts with `- `, `+ ` or two spaces.
    pub diff: &'static str,
}

impl ExampleFile {
    pub fn failing(self) -> String {
        self.without('+')
    }

    pub fn mended(self) -> String {
        self.without('-')
    }

    fn without(self, mark: char) -> String {
        let kept = self.diff.lines().filter(|line| !line.starts_with(mark));
        kept.flat_map(|line| [line.get(2..).unwrap_or_default(), "\n"])
            .collect()
    }
}

impl Code {
    pub fn explanation(self) -> Option<Explanation> {
        let entries = TABLE.strip_prefix("# ")?.split("\n# ");
        let mut entries = entries.filter_map(|entry| entry.split_once('\n'));
        let (_, entry) = entries.find(|(name, _)| *name == self.name())?;

        let mut parts = entry.trim_end().split("\n@ ");
        let text = parts.next()?;
        let mut example = Vec::new();
        for file in parts {
            if let Some((path, diff)) = file.split_once('\n') {
                example.push(ExampleFile { path, diff });
            }
        }
        Some(Explanation { text, example })
    }
}
