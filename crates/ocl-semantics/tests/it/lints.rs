//! The lints, each with cases that it must report and cases that it must leave alone.

mod access;
mod all_instances;
mod constants;
mod grouping;
mod receivers;
mod recursion;
mod suppression;
mod types;
mod undefined;
mod variables;

use ocl_semantics::diagnostics;
use ocl_syntax::TextEdit;
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Code, Diagnostic, Severity};

const MODEL: &str = "
model Harbour
enum Flag { red, blue }
enum Tide { ebb, flood }
class Port attributes depth : Real operations admit(v : Vessel) end
class Vessel
attributes tons : Integer name : String afloat : Boolean flag : Flag log : Sequence(String)
operations refit(n : Integer, p : Port) clone() : Vessel hail() weight() : Integer = tons
end
class Tug < Vessel end
class Ferry < Vessel end
class Venue end
class Showboat < Vessel, Venue end
class Pilot attributes age : Integer operations hail() end
association Berth between Port[0..1] role port Vessel[*] role vessels end
association Home between Port[1] role home Vessel[*] role fleet end
association Guide between Pilot[0..1] role pilot Vessel[0..1] role vessel end
association Tow between Vessel[*] role towers Vessel[*] role towed end
association Convoy between Vessel[*] role leaders Vessel[*] role convoy end
";

/// Constraints over [`MODEL`]: `start`, then one case.
#[derive(Clone, Copy)]
pub(crate) struct Cases {
    pub(crate) code: Code,
    pub(crate) dialect: &'static str,
    pub(crate) start: &'static str,
}

impl Cases {
    fn text(self, case: &str) -> String {
        format!("-- dialect: {}\n{} {case}\n", self.dialect, self.start)
    }

    #[track_caller]
    fn found_in(self, text: &str) -> Vec<Diagnostic> {
        let project = Fixture::new(&format!(
            "//- /ocl.toml\nmodels = ['m.use']\n//- /m.use{MODEL}//- /main.ocl\n{text}"
        ));
        let (wanted, others): (Vec<_>, Vec<_>) =
            diagnostics(&project.db, project.file("/main.ocl"))
                .into_iter()
                .partition(|it| it.code == self.code);
        assert!(
            others.iter().all(|it| it.severity != Severity::Error),
            "{text}{others:#?}"
        );
        wanted
    }

    #[track_caller]
    fn expect(self, count: usize, cases: &[&str]) {
        let wrong: Vec<_> = cases
            .iter()
            .filter(|case| self.found_in(&self.text(case)).len() != count)
            .collect();
        assert!(
            wrong.is_empty(),
            "expected {count} `{}` in {}: {wrong:#?}",
            self.code.name(),
            self.dialect
        );
    }

    /// Each case gets the code once.
    #[track_caller]
    pub(crate) fn fire(self, cases: &[&str]) {
        self.expect(1, cases);
    }

    #[track_caller]
    pub(crate) fn stay_silent(self, cases: &[&str]) {
        self.expect(0, cases);
    }

    pub(crate) fn message(self, case: &str) -> String {
        self.found_in(&self.text(case)).remove(0).message
    }

    /// The fixes of the one finding give these texts, in which nothing is found.
    #[track_caller]
    pub(crate) fn fix(self, case: &str, fixed: &[&str]) {
        let text = self.text(case);
        let fixes = self.found_in(&text).remove(0).fixes;
        let results: Vec<_> = fixes
            .iter()
            .map(|fix| TextEdit::apply_all(&fix.edits, &text))
            .collect();
        assert_eq!(
            results,
            fixed.iter().map(|case| self.text(case)).collect::<Vec<_>>()
        );
        self.stay_silent(fixed);
    }
}
