//! The commands of USE's shell that change the objects: `open` and `reset`.

use std::cell::OnceCell;

use ocl_semantics::{Externals, Type, VariableId, VariableKind};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Db, Diagnostic, File, linked_file, read_error, text};

use crate::limits::{Abort, Outcome};
use crate::machine::{Context, Machine};
use crate::script::impossible;
use crate::snapshot::read_script;
use crate::world::{Prepared, Program};

pub(crate) const MAX_OPENED: usize = 200;

#[derive(Default)]
pub(crate) struct Opened<'a> {
    /// The snapshot's own `open` line, while another script runs.
    pub(crate) line: Option<TextRange>,
    /// The running scripts but the snapshot itself, innermost last.
    files: Vec<File>,
    /// Room for the typed trees, which must outlive the machine.
    pub(crate) room: &'a [OnceCell<Prepared>],
}

impl<'a> Machine<'a> {
    /// The other script is typed only now, since it may use the objects that exist by then.
    pub(crate) fn open(&mut self, path: &str) -> Outcome<()> {
        let (db, scope) = (self.db, self.code.scope);
        let opener = self.run.opened.files.last().copied().unwrap_or(scope.file);
        let file = linked_file(db, opener, path).ok_or_else(|| {
            let message = format!("cannot find `{path}`; a path starts at the folder of this file");
            Abort::new(Code::UnresolvedImport, message)
        })?;
        if file == scope.file || self.run.opened.files.contains(&file) {
            return Err(impossible(format!(
                "`{path}` is running already, so opening it would never end"
            )));
        }
        let too_many = || Abort::limit("a script opens", MAX_OPENED, "others");
        let (slot, room) = self.run.opened.room.split_first().ok_or_else(too_many)?;
        self.run.opened.room = room;
        let object = |name: &str| Some(self.store.binding(name)?.0);
        let externals = Externals {
            self_type: None,
            object: Some(&object),
        };
        let (script, mut problems) = read_script(db, scope, file, &externals)
            .filter(|_| read_error(db, file).is_none())
            .ok_or_else(|| impossible(format!("cannot read `{path}`")))?;
        problems.extend(self.run_opened(file, slot.get_or_init(|| script), &problems));
        first_problem(db, file, &problems).map_or(Ok(()), Err)
    }

    pub(crate) fn reset(&mut self) -> Outcome<()> {
        self.charge(self.store.count() as usize)?;
        let store = self.change();
        store.ids().for_each(|id| store.destroy(id));
        store.variables.clear();
        store.statics.clear();
        self.run.unnamed.clear();
        Ok(())
    }

    fn run_opened(
        &mut self,
        file: File,
        script: &'a Prepared,
        mistakes: &[Diagnostic],
    ) -> Vec<Diagnostic> {
        let outer_line = std::mem::replace(&mut self.run.opened.line, self.run.line);
        let unmade = std::mem::take(&mut self.run.unmade);
        self.run.opened.files.push(file);
        let program = Program::new(self.code.scope, script);
        let problems = self.within(program, Context::default(), |it| it.run_script(mistakes));
        self.run.opened.files.pop();
        (self.run.opened.line, self.run.unmade) = (outer_line, unmade);
        for (variable, index) in self.code.typed.variables.iter().zip(0..) {
            let is_shared =
                |ty: &Type| variable.kind == VariableKind::External || *ty == variable.ty;
            if let Some((_, value)) = self
                .store
                .binding(&variable.name)
                .filter(|(ty, _)| is_shared(ty))
            {
                self.bind(VariableId(index), value);
            }
        }
        problems
    }
}

fn first_problem(db: &dyn Db, file: File, problems: &[Diagnostic]) -> Option<Abort> {
    let first = problems.iter().min_by_key(|it| it.range.start())?;
    let line = text(db, file)
        .get(..first.range.start().into())
        .unwrap_or_default()
        .matches('\n')
        .count()
        + 1;
    let more = if problems.len() > 1 {
        format!(" (and {} more)", problems.len() - 1)
    } else {
        String::new()
    };
    Some(impossible(format!(
        "`{}`, line {line}: {}{more}",
        file.name(db),
        first.message
    )))
}
