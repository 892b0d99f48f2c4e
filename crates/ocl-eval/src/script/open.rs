//! The `open` command of USE's shell, which runs another script.

use ocl_core::{Body, VariableRole, lower_script};
use ocl_semantics::Externals;
use ocl_workspace::{Code, Db, Diagnostic, File, line_number, linked_file, read_error, text};

use super::{Interpreter, MAX_OPENED};
use crate::library::Runtime;
use crate::limits::{Abort, Outcome};
use crate::machine::Context;

impl<'a> Interpreter<'_, 'a> {
    /// The other script is typed only now, since it may use the objects that exist by then.
    pub(super) fn open(&mut self, path: &str) -> Outcome<()> {
        let db = self.run.db;
        let file = self.find(path)?;

        let Some((slot, room)) = self.run.room.get().split_first() else {
            return Err(Abort::limit("a script opens", MAX_OPENED, "others"));
        };
        self.run.room.set(room);

        let object = |name: &str| Some(self.machine.store.binding(name)?.0);
        let externals = Externals {
            self_type: None,
            object: Some(&object),
        };
        let script = lower_script(db, &self.machine.program.scope, file, &externals);
        let Some(script) = script.filter(|_| read_error(db, file).is_none()) else {
            return Err(Abort::impossible(format!("cannot read `{path}`")));
        };

        let mut problems = script.errors;
        problems.extend(self.run_opened(file, slot.get_or_init(|| script.body)));
        self.take_over_variables();
        first_problem(db, file, &problems)
    }

    fn find(&self, path: &str) -> Outcome<File> {
        let own = self.machine.program.scope.file;
        let running = self.run.open_files.borrow();
        let opener = running.last().copied().unwrap_or(own);

        let Some(file) = linked_file(self.run.db, opener, path) else {
            let message = format!("cannot find `{path}`; a path starts at the folder of this file");
            return Err(Abort::new(Code::UnresolvedImport, message));
        };
        if file == own || running.contains(&file) {
            let message = format!("`{path}` is running already, so opening it would never end");
            return Err(Abort::impossible(message));
        }
        Ok(file)
    }

    fn run_opened(&mut self, file: File, script: &'a Body) -> Vec<Diagnostic> {
        let run = self.run;
        let outer_line = run.open_line.replace(run.line.get());
        run.open_files.borrow_mut().push(file);

        let problems = self.machine.within(script, Context::default(), |machine| {
            run.on(machine).run_script()
        });

        run.open_files.borrow_mut().pop();
        run.open_line.set(outer_line);
        problems
    }

    /// The running script goes on with the objects and variables that the other has left.
    fn take_over_variables(&mut self) {
        let body = self.machine.body();

        for slot in body.slots() {
            let variable = &body[slot];
            if let Some((ty, value)) = self.machine.store.binding(&variable.name)
                && (variable.role == VariableRole::External || ty == variable.ty)
            {
                self.machine.bind(slot, value);
            }
        }
    }
}

/// What is wrong in the other script is reported once, at the `open`.
fn first_problem(db: &dyn Db, file: File, problems: &[Diagnostic]) -> Outcome<()> {
    let Some(first) = problems.iter().min_by_key(|it| it.range.start()) else {
        return Ok(());
    };

    let line = line_number(text(db, file), first.range.start());
    let mut message = format!("`{}`, line {line}: {}", file.name(db), first.message);
    if problems.len() > 1 {
        message += &format!(" (and {} more)", problems.len() - 1);
    }
    Err(Abort::impossible(message))
}
