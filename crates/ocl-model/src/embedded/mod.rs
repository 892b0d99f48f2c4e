//! OCL that stands inside a model of another format: whether a text is OCL, and what its labels and headers mean.

mod clauses;
mod formality;

use std::sync::Arc;

use ocl_syntax::{Dialect, Language, Name, Parse, SyntaxKind, TextRange};

use self::clauses::{Clause, clauses};
pub(crate) use self::formality::{
    Formality, formality, has_ocl_words, is_labelled, is_ocl_language, without_preamble,
};
use crate::xml::text::Text;
use crate::{
    Body, BodyKind, Context, Member, OffsetMap, PlacedBody, Reference, TypeRef, UnitBuilder, source,
};

/// What a constraint's place in the model says about it. Its own text may say more.
#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) kind: BodyKind,
    pub(crate) name: Option<Name>,
    /// Its name, or else its tag or key.
    pub(crate) label: TextRange,
    pub(crate) context: Arc<Context>,
}

impl Rule {
    /// An invariant, or on an operation a rule that may speak of anything that a postcondition may.
    pub(crate) fn without_role(context: Arc<Context>, label: TextRange) -> Rule {
        let kind = match context.member {
            Member::Operation(_) => BodyKind::Postcondition,
            _ => BodyKind::Invariant,
        };
        Rule {
            kind,
            name: None,
            label,
            context,
        }
    }

    /// A name in the text counts where the place gives none.
    pub(crate) fn take_name(&mut self, written: Option<(Name, TextRange)>) {
        if let Some((name, range)) = written.filter(|_| self.name.is_none()) {
            self.name = Some(name);
            self.label = range;
        }
    }

    /// Adds a body for each clause of `text`. The file's classes must have been declared.
    pub(crate) fn add_to(&self, unit: &mut UnitBuilder, text: &Text, dialect: Dialect) {
        let mut header = None;
        let mut context = self.context.clone();
        for (index, clause) in clauses(&text.value).into_iter().enumerate() {
            if let Some(range) = clause.header.clone().filter(|_| clause.header != header) {
                let written = source::embedded_header(unit, text, range, dialect);
                context = written.map_or(self.context.clone(), |it| self.completed_by(it, unit));
                header = clause.header.clone();
            }

            if matches!(
                clause.keyword,
                Some(SyntaxKind::DEF_KW | SyntaxKind::STATIC_KW)
            ) {
                let class = of_class(&context);
                source::embedded_definition(unit, &clause.text, &text.map, &class, dialect);
                continue;
            }

            let rule = self.for_clause(&clause, index, &context, text);
            rule.add_body(unit, &clause.text, text.map.clone(), dialect);
        }
    }

    /// `text` is one unescaped expression, and `map` leads back to the file.
    fn add_body(self, unit: &mut UnitBuilder, text: &str, map: OffsetMap, dialect: Dialect) {
        let parse = Parse::new(&text.into(), Language::Expression, dialect);
        let Some(item) = parse.items().first() else {
            return;
        };

        for problem in &item.problems {
            unit.problems.push(map.problem_to_file(problem.clone()));
        }
        let errors = item.problems.iter().filter(|it| !it.is_recovered());
        let broken_at = errors.map(|problem| problem.range.start()).min();

        let mut allowed = Vec::new();
        if text.contains("allow(") {
            let tokens = item.node().descendant_tokens();
            let comments = tokens.filter(|token| token.kind.is_comment());
            allowed = source::allowed_codes(comments.map(|token| token.text));
        }

        let body = Body {
            kind: self.kind,
            name: self.name,
            context: self.context,
            syntax: item.green.clone(),
            recursion: None,
            allowed,
            broken_at,
            conventions: unit.conventions,
        };
        unit.bodies.push(PlacedBody {
            body: Arc::new(body),
            map,
            label: self.label,
        });
    }

    /// A header adds what the place leaves open, and may name another class of the file.
    fn completed_by(&self, header: Context, unit: &UnitBuilder) -> Arc<Context> {
        let mut context = Context::clone(&self.context);
        context.self_names = header.self_names;
        if context.member != Member::None {
            return Arc::new(context);
        }

        context.member = header.member;
        if let Some(TypeRef::Named(Reference::Path(path), _)) = &header.owner
            && let Some(written) = path.last()
            && self.is_elsewhere(&written.text, unit)
        {
            context.owner = header.owner;
        }
        Arc::new(context)
    }

    /// Whether a header's class is meant in place of the one that the rule stands in.
    fn is_elsewhere(&self, written: &str, unit: &UnitBuilder) -> bool {
        let Some(TypeRef::Named(Reference::Link(own), _)) = &self.context.owner else {
            return true;
        };
        let classes = &unit.declarations.classes;
        let mut named = classes.iter().filter(|class| class.name.text == written);
        named.clone().next().is_some() && named.all(|class| class.name.site != own.site)
    }

    fn for_clause(
        &self,
        clause: &Clause,
        index: usize,
        context: &Arc<Context>,
        text: &Text,
    ) -> Rule {
        let mut rule = Rule {
            context: context.clone(),
            name: self.name.clone().filter(|_| index == 0),
            ..*self
        };
        let written = clause.name.clone();
        rule.take_name(written.map(|at| (text.value[at.clone()].into(), text.range_of(at))));

        rule.kind = match (clause.keyword, &context.member) {
            (Some(SyntaxKind::PRE_KW), Member::Operation(_)) => BodyKind::Precondition,
            (Some(SyntaxKind::POST_KW), Member::Operation(_)) => BodyKind::Postcondition,
            (Some(SyntaxKind::BODY_KW), Member::Operation(_)) if self.kind != BodyKind::Result => {
                BodyKind::BodyCondition
            }
            (Some(SyntaxKind::INIT_KW), Member::Property(..)) => BodyKind::Initial,
            (Some(SyntaxKind::DERIVE_KW), Member::Property(..)) => BodyKind::Derivation,
            (Some(SyntaxKind::INV_KW), Member::Property(..)) => {
                rule.context = of_class(context);
                BodyKind::Invariant
            }
            _ => self.kind,
        };
        rule
    }
}

/// The context of the class that a member belongs to.
pub(crate) fn of_class(context: &Context) -> Arc<Context> {
    Arc::new(Context {
        member: Member::None,
        is_static: false,
        ..context.clone()
    })
}

/// Records a text that is [`Formality::Informal`].
pub(crate) fn skip_informal(unit: &mut UnitBuilder, text: &Text) {
    unit.skip(
        text.trimmed_range(),
        "the text reads as an informal note and not as OCL",
        "if it is meant as OCL, start it with `inv:`",
    );
}
