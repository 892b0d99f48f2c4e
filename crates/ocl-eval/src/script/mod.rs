//! Runs USE's statements: the lines of an object script, and the bodies of the operations that they call.

mod actions;
mod contracts;
mod lines;
mod messages;
mod objects;
mod open;
mod state_machines;
mod statements;
mod transcript;
mod variables;

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use ocl_core::{Body, BodyIndex, NodeId, Program};
use ocl_objects::{NameSupply, ObjectId, Store};
use ocl_semantics::{OperationId, StateId};
use ocl_syntax::TextRange;
use ocl_workspace::{Db, Diagnostic, File};
use rustc_hash::FxHashMap;

use self::actions::Watch;
use self::contracts::Activation;
use self::messages::Message;
pub(crate) use self::objects::set_initial_values;
pub use self::transcript::Output;
pub(crate) use self::transcript::{Checked, Transcript};
use crate::limits::Outcome;
use crate::machine::{Context, Effects, Machine};
use crate::verdicts::Verdict;

const MAX_OPENED: usize = 200;

/// What a script leaves.
pub(crate) struct Finished {
    pub(crate) store: Store,
    /// The statements that could not be carried out.
    pub(crate) problems: Vec<Diagnostic>,
    /// How the preconditions, postconditions and `constant` lines have fared.
    pub(crate) verdicts: FxHashMap<BodyIndex, Verdict>,
    pub(crate) transcript: Transcript,
}

/// The database serves only to cancel the work, and to read the scripts that this one opens.
pub(crate) fn run(db: &dyn Db, program: &Program, script: BodyIndex) -> Finished {
    let room: Vec<_> = (0..MAX_OPENED).map(|_| OnceCell::new()).collect();
    let interrupt = || db.unwind_if_revision_cancelled();
    let run = Rc::new(Run {
        db,
        line: Cell::default(),
        entered: RefCell::default(),
        verdicts: RefCell::default(),
        transcript: RefCell::default(),
        messages: RefCell::default(),
        first_sent: Cell::default(),
        watch: RefCell::default(),
        names: RefCell::default(),
        crossing: RefCell::default(),
        open_line: Cell::default(),
        open_files: RefCell::default(),
        room: Cell::new(&room),
    });

    let mut machine = Machine::new(program, Cow::Owned(Store::default()), &interrupt);
    machine.effects = Some(run.clone());
    let problems = machine.within(&program[script], Context::default(), |machine| {
        run.on(machine).run_script()
    });

    Finished {
        store: machine.store.into_owned(),
        problems,
        verdicts: run.verdicts.take(),
        transcript: run.transcript.take(),
    }
}

/// The state of a script. An expression can call statements, which evaluate expressions in turn, so
/// the machine shares it.
struct Run<'a> {
    db: &'a dyn Db,
    /// The statement of the snapshot's own script that is running.
    line: Cell<Option<TextRange>>,
    /// The operations that `openter` has entered, or has failed to.
    entered: RefCell<Vec<Option<Activation<'a>>>>,
    verdicts: RefCell<FxHashMap<BodyIndex, Verdict>>,
    transcript: RefCell<Transcript>,
    /// The calls since the outermost running operation began, in the order of their starts.
    messages: RefCell<Vec<Message>>,
    /// Where the messages start that the operation has sent whose end is being judged.
    first_sent: Cell<usize>,
    watch: RefCell<Watch>,
    names: RefCell<NameSupply>,
    /// The objects and state machines whose transitions are under way, innermost last.
    crossing: RefCell<Vec<(ObjectId, StateId)>>,
    /// The snapshot's own `open` line, while another script runs.
    open_line: Cell<Option<TextRange>>,
    /// The running scripts but the snapshot itself, innermost last.
    open_files: RefCell<Vec<File>>,
    /// Room for the bodies of opened scripts, which must outlive the machine.
    room: Cell<&'a [OnceCell<Body>]>,
}

struct Interpreter<'i, 'a> {
    machine: &'i mut Machine<'a>,
    run: &'i Run<'a>,
}

impl<'a> Run<'a> {
    fn on<'i>(&'i self, machine: &'i mut Machine<'a>) -> Interpreter<'i, 'a> {
        Interpreter { machine, run: self }
    }
}

impl<'a> Effects<'a> for Run<'a> {
    fn create(&self, machine: &mut Machine<'a>, node: NodeId) -> Outcome {
        self.on(machine).new_object(node)
    }

    fn sent(&self, machine: &mut Machine<'a>, node: NodeId) -> Outcome {
        self.on(machine).sent(node)
    }

    fn perform(
        &self,
        machine: &mut Machine<'a>,
        body: &'a Body,
        operation: OperationId,
        call: Context<'_>,
    ) -> Outcome {
        self.on(machine).perform(body, operation, call)
    }
}
