//! What messages and commands call a constraint.

use std::fmt;

use ocl_model::BodyKind;
use ocl_semantics::{LocatedBody, Type, file_bodies, scope};
use ocl_workspace::Db;

/// It prints as `Class::Name`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ConstraintName {
    pub class: String,
    pub name: String,
}

impl ConstraintName {
    /// One that has no name is `inv1`, `inv2` and so on through its file, as in USE, or `pre1` or `post1`.
    pub fn of(db: &dyn Db, constraint: &LocatedBody<'_>) -> ConstraintName {
        let body = constraint.body();
        let file = constraint.id.file(db);

        let name = body.name.as_ref().map(ToString::to_string);
        let name = name.unwrap_or_else(|| {
            let earlier = file_bodies(db, file)
                .take_while(|it| it.range().start() < constraint.range().start())
                .filter(|it| {
                    it.body().name.is_none() && keyword(it.body().kind) == keyword(body.kind)
                });
            format!("{}{}", keyword(body.kind), earlier.count() + 1)
        });

        let scope = scope(db, file);
        let context = scope.resolve_context(&body.context).self_type;
        let context = context.unwrap_or(Type::Any);
        let class = match context.as_class() {
            Some(class) => scope[class].name.to_string(),
            None => scope.show(&context),
        };
        ConstraintName { class, name }
    }
}

impl fmt::Display for ConstraintName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}::{}", self.class, self.name)
    }
}

fn keyword(kind: BodyKind) -> &'static str {
    match kind {
        BodyKind::Invariant | BodyKind::ExistentialInvariant => "inv",
        BodyKind::Precondition => "pre",
        BodyKind::Postcondition => "post",
        BodyKind::Called => "called",
        BodyKind::Action => "action",
        _ => "body",
    }
}
