//! The words that a unit's constraints and their contexts are written with.

use std::hash::Hasher;

use ocl_model::{Context, Header, Member, Parameter, Reference, TypeRef};
use ocl_syntax::Node;
use ocl_workspace::Db;
use rustc_hash::FxHasher;

use crate::UnitId;

/// The hash of a name. The ways to spell one name, such as `Port`, `port` and `_'port'`, are one word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Word(u32);

impl Word {
    pub(super) fn of(name: &str) -> Word {
        let mut hasher = FxHasher::default();
        for letter in name.chars() {
            if letter.is_ascii_alphanumeric() {
                hasher.write_u8(letter.to_ascii_lowercase() as u8);
            }
        }
        Word(hasher.finish() as u32)
    }
}

/// `None` if the unit reaches the model in another way too, as by an XMI link or through a script's objects.
#[salsa::tracked(returns(as_deref))]
pub(super) fn unit_words<'db>(db: &'db dyn Db, id: UnitId<'db>) -> Option<Box<[Word]>> {
    let unit = id.data(db);
    let mut words = Words(Vec::new());
    match &unit.header {
        Some(Header::Context(context)) => words.add_context(context)?,
        Some(Header::Package(_)) => return None,
        None => {}
    }

    for placed in &unit.bodies {
        let body = &placed.body;
        if body.conventions.is_outside_model {
            return None;
        }
        words.add_context(&body.context)?;
        words.add_syntax(Node::root(&body.syntax));
    }

    let Words(mut words) = words;
    words.sort_unstable();
    words.dedup();
    Some(words.into())
}

struct Words(Vec<Word>);

impl Words {
    fn add(&mut self, name: &str) {
        self.0.push(Word::of(name));
    }

    fn add_syntax(&mut self, root: Node<'_>) {
        for token in root.descendant_tokens() {
            let is_sign =
                token.text.len() <= 2 && token.text.bytes().all(|it| it.is_ascii_punctuation());
            if !token.kind.is_trivia() && !is_sign {
                self.add(&token.name_text());
            }
        }
    }

    fn add_context(&mut self, context: &Context) -> Option<()> {
        self.add_types(&context.owner)?;
        self.add_parameters(&context.variables)?;
        match &context.member {
            Member::Operation(signature) => {
                for parameter in &signature.type_parameters {
                    self.add_types(&parameter.bounds)?;
                }
                self.add_parameters(&signature.parameters)?;
                self.add_types(&signature.result)
            }
            Member::Property(_, ty) => self.add_types(ty),
            Member::None | Member::State(_) | Member::Trigger(_) => Some(()),
        }
    }

    fn add_parameters(&mut self, parameters: &[Parameter]) -> Option<()> {
        self.add_types(parameters.iter().map(|it| &it.ty))
    }

    fn add_types<'a>(&mut self, types: impl IntoIterator<Item = &'a TypeRef>) -> Option<()> {
        types.into_iter().try_for_each(|ty| self.add_type(ty))
    }

    fn add_type(&mut self, ty: &TypeRef) -> Option<()> {
        match ty {
            TypeRef::Named(Reference::Link(_), _) => return None,
            TypeRef::Named(Reference::Path(path), arguments) => {
                for segment in path {
                    self.add(&segment.text);
                }
                self.add_types(arguments)?;
            }
            TypeRef::Collection(_, element) => self.add_type(element)?,
            TypeRef::Map(key, value) => self.add_types([&**key, &**value])?,
            TypeRef::Tuple(parts) => self.add_types(parts.iter().map(|(_, ty)| ty))?,
            TypeRef::Outside(name) => self.add(name),
            TypeRef::Primitive(_) | TypeRef::Unknown => {}
        }
        Some(())
    }
}
