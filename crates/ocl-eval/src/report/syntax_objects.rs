//! Turns a file's constraints into objects of the built-in `OCL` package (§4.5).

use ocl_core::BodyPlace;
use ocl_model::{BodyKind, CollectionKind, Member};
use ocl_objects::{ObjectId, Store, Value};
use ocl_semantics::{
    ClassId, Declaration, ExprId, ExprKind, Externals, LocatedBody, PropertyKind, Reach, Root,
    Scope, Type, Typed, Variable, VariableId, infer, scope, unit_bodies,
};
use ocl_syntax::TextRange;
use ocl_workspace::{Db, Diagnostic, File, OCL_PACKAGE_FILE, Severity, document};
use rustc_hash::FxHashMap;

/// `meta` is a scope that sees the package. Each object has its range in `file`.
pub(super) fn syntax_objects(db: &dyn Db, file: File, meta: &Scope) -> Store {
    let mut objects = Objects {
        meta,
        package: File::builtin(db, OCL_PACKAGE_FILE),
        scope: scope(db, file),
        store: Store::default(),
        types: FxHashMap::default(),
    };
    for unit in 0..document(db, file).units.len() {
        for (index, body) in unit_bodies(db, file, unit).enumerate() {
            let Some(kind) = kind_name(body.body().kind) else {
                continue;
            };
            let typed = &infer(objects.scope, body.body(), &Externals::default());
            let constraint = objects.create("Constraint", body.label());
            let has_message = typed.roots.iter().any(|it| matches!(it, Root::Message(_)))
                || BodyPlace { file, unit, index }.message(db).is_some();
            objects.set(constraint, "kind", objects.kind(kind));
            objects.set(constraint, "fileName", Value::string(file.name(db)));
            objects.set(constraint, "hasMessage", has_message);
            let text = body.body().syntax.to_string();
            Builder {
                objects: &mut objects,
                body,
                typed,
                text,
                constraint,
                expressions: Vec::new(),
                variables: FxHashMap::default(),
            }
            .fill();
        }
    }
    objects.store
}

fn kind_name(kind: BodyKind) -> Option<&'static str> {
    use BodyKind::*;
    Some(match kind {
        Invariant | ExistentialInvariant | StateInvariant => "Invariant",
        Precondition => "Precondition",
        Postcondition | TransitionEffect => "Postcondition",
        Result | BodyCondition => "Body",
        Definition => "Definition",
        Derivation => "Derivation",
        Initial => "Initial",
        Guard => "Guard",
        Action | Called => "Action",
        Message | Statements | Query => return None,
    })
}

struct Objects<'a> {
    meta: &'a Scope,
    /// The built-in one. The rules may see another that is called `OCL` too.
    package: File,
    scope: &'a Scope,
    store: Store,
    types: FxHashMap<Type, Value>,
}

impl Objects<'_> {
    fn class(&self, name: &str) -> ClassId {
        let mut named = self.meta.model.classes_named(name).iter();
        let own = named.find(|&&id| self.meta[id].origin.file == self.package);
        *own.expect("the built-in package declares it")
    }

    fn kind(&self, name: &str) -> Value {
        let class = self.class("ConstraintKind");
        self.meta[class]
            .literals
            .iter()
            .position(|(it, _)| it == name)
            .map_or(Value::Null, |it| Value::Literal(class, it as u32))
    }

    fn create(&mut self, class: &str, range: TextRange) -> ObjectId {
        self.store.create(
            format!("{class}{}", self.store.count()).into(),
            self.class(class),
            range,
        )
    }

    fn set(&mut self, object: ObjectId, name: &str, value: impl Into<Value>) {
        let ty = Type::class(self.store[object].class);
        let property = self
            .meta
            .properties_named(&ty, name)
            .find(|&id| self.meta[id].kind == PropertyKind::Declared);
        self.store.set(
            object,
            property.expect("the built-in package declares it"),
            value.into(),
        );
    }

    fn set_all(&mut self, object: ObjectId, name: &str, items: impl IntoIterator<Item = Value>) {
        self.set(
            object,
            name,
            Value::distinct(CollectionKind::OrderedSet, items.into_iter().collect()),
        );
    }

    /// One object for each type, placed where the file first has it.
    fn ty(&mut self, ty: &Type, range: TextRange) -> Value {
        if let Some(known) = self.types.get(ty) {
            return known.clone();
        }
        let object = self.create("Type", range);
        let element = ty
            .collection_kind()
            .and(ty.element())
            .map(|element| self.ty(element, range));
        self.set(object, "name", Value::string(self.scope.show(ty)));
        self.set(object, "isCollection", element.is_some());
        self.set(
            object,
            "isClass",
            ty.as_class()
                .is_some_and(|class| self.scope.has_identity(class)),
        );
        self.set(object, "elementType", element.unwrap_or_default());
        self.types.insert(ty.clone(), Value::Object(object));
        Value::Object(object)
    }
}

struct Builder<'b, 'a> {
    objects: &'b mut Objects<'a>,
    body: LocatedBody<'b>,
    typed: &'b Typed,
    text: String,
    constraint: ObjectId,
    expressions: Vec<Value>,
    variables: FxHashMap<VariableId, Value>,
}

impl Builder<'_, '_> {
    fn fill(mut self) {
        let typed = self.typed;
        let written = self.body.body();
        let constraint = self.constraint;
        let variables: Vec<Value> = typed
            .variable_ids()
            .filter_map(|id| self.variable(id))
            .collect();
        let roots = typed.roots.iter().flat_map(|root| match *root {
            Root::Condition(id) | Root::Value(id) | Root::Constant(id) => [Some(id), None],
            Root::Messages {
                condition,
                messages,
            } => [condition, Some(messages)],
            Root::Message(_) | Root::Statement(_) => [None, None],
        });
        let roots: Vec<Value> = roots
            .flatten()
            .filter_map(|id| self.expression(id, None))
            .collect();
        let feature = match &written.context.member {
            Member::Operation(signature) => Some(&signature.name.text),
            Member::Property(name, _) => Some(&name.text),
            _ => None,
        };
        let objects = self.objects;
        let context = typed
            .selves
            .first()
            .map(|&this| objects.ty(&typed[this].ty, self.body.label()));
        objects.set(
            constraint,
            "name",
            written.name.clone().map_or(Value::Null, Value::String),
        );
        objects.set(
            constraint,
            "featureName",
            feature.map_or(Value::Null, Value::string),
        );
        objects.set(constraint, "contextType", context.unwrap_or_default());
        objects.set_all(constraint, "specification", roots);
        objects.set_all(constraint, "expressions", self.expressions);
        objects.set_all(constraint, "variables", variables);
    }

    fn variable(&mut self, id: VariableId) -> Option<Value> {
        let Variable {
            name,
            ty,
            has_written_type,
            declaration: Declaration::Body(range),
            ..
        } = &self.typed[id]
        else {
            return None;
        };
        let range = self.body.range_to_file(*range);
        let (object, ty) = (
            self.objects.create("Variable", range),
            self.objects.ty(ty, range),
        );
        self.objects.set(object, "name", Value::string(name));
        self.objects.set(object, "type", ty);
        self.objects
            .set(object, "hasWrittenType", *has_written_type);
        self.objects.store.object_mut(object).container = Some(self.constraint);
        self.variables.insert(id, Value::Object(object));
        Some(Value::Object(object))
    }

    /// `None` for what the text leaves out.
    fn expression(&mut self, whole: ExprId, parent: Option<ObjectId>) -> Option<Value> {
        let typed = self.typed;
        let mut id = whole;
        match typed[whole].kind {
            ExprKind::AsSet(inner) => return self.expression(inner, parent),
            ExprKind::Variable(_) if typed[whole].range.is_empty() => return None,
            _ => {}
        }
        // An implicit `collect` stands for the call in its body.
        while let ExprKind::Iteration(collect) = &typed[id].kind
            && collect.is_implicit
        {
            id = collect.body;
        }
        let object = self.describe(whole, id, parent);
        let mut children = Vec::from_iter(typed.source(whole).filter(|_| id != whole));
        typed.for_each_child(id, |child| children.push(child));
        let parts: Vec<_> = children
            .into_iter()
            .filter_map(|it| Some((it, self.expression(it, Some(object))?)))
            .collect();
        self.link_parts(object, whole, id, &parts);
        self.objects
            .set_all(object, "parts", parts.into_iter().map(|(_, part)| part));
        Some(Value::Object(object))
    }

    fn describe(&mut self, whole: ExprId, id: ExprId, parent: Option<ObjectId>) -> ObjectId {
        let typed = self.typed;
        let scope = self.objects.scope;
        let expr = &self.typed[whole];
        let range = self.body.range_to_file(expr.range);
        let object = self.objects.create(class_name(&typed[id].kind), range);
        let ty = self.objects.ty(&expr.ty, range);
        let name = match &typed[id].kind {
            ExprKind::Variable(it) | ExprKind::LocalCall { function: it, .. } => {
                Some(Value::string(&typed[*it].name))
            }
            ExprKind::TuplePart { name, .. } | ExprKind::Object(name) => Some(Value::string(name)),
            ExprKind::Type => expr.ty.denoted().map(|ty| Value::string(scope.show(ty))),
            _ => typed
                .target(id)
                .map(|target| Value::string(scope.name(target))),
        };
        let is_inside =
            |it: &Diagnostic| it.severity == Severity::Error && expr.range.contains_range(it.range);
        let is_broken = self
            .body
            .body()
            .broken_at
            .is_some_and(|at| at <= expr.range.end());
        let text = self
            .text
            .get(std::ops::Range::<usize>::from(expr.range))
            .unwrap_or_default();
        let objects = &mut *self.objects;
        objects.set(object, "name", name.unwrap_or_default());
        objects.set(object, "type", ty);
        objects.set(object, "text", Value::string(text));
        objects.set(object, "isParenthesized", expr.is_parenthesized);
        objects.set(
            object,
            "hasError",
            is_broken || expr.ty.has_error() || typed.diagnostics.iter().any(is_inside),
        );
        objects.set(object, "constraint", Value::Object(self.constraint));
        objects.set(object, "parent", parent.map_or(Value::Null, Value::Object));
        objects.store.object_mut(object).container = Some(parent.unwrap_or(self.constraint));
        self.expressions.push(Value::Object(object));
        object
    }

    /// Sets the properties that only some kinds have.
    fn link_parts(
        &mut self,
        object: ObjectId,
        whole: ExprId,
        id: ExprId,
        parts: &[(ExprId, Value)],
    ) {
        let typed = self.typed;
        let objects = &mut *self.objects;
        let part = |id: Option<ExprId>| {
            parts
                .iter()
                .find(|it| Some(it.0) == id)
                .map_or(Value::Null, |it| it.1.clone())
        };
        let variable = |id: &VariableId| self.variables.get(id).cloned();
        let reach = match &typed[id].kind {
            ExprKind::Property { reach, .. } | ExprKind::TuplePart { reach, .. } => *reach,
            kind @ (ExprKind::Call { arguments, .. }
            | ExprKind::Library { arguments, .. }
            | ExprKind::LocalCall { arguments, .. }) => {
                objects.set_all(
                    object,
                    "arguments",
                    arguments.iter().map(|&it| part(Some(it))),
                );
                objects.set(
                    object,
                    "isLibrary",
                    matches!(kind, ExprKind::Library { .. }),
                );
                if let ExprKind::Call { reach, .. } | ExprKind::Library { reach, .. } = kind {
                    *reach
                } else {
                    Reach::default()
                }
            }
            ExprKind::Iteration(it) => {
                objects.set_all(
                    object,
                    "iterators",
                    it.iterators.iter().filter_map(|(id, _)| variable(id)),
                );
                objects.set(object, "bodyExpression", part(Some(it.body)));
                it.reach
            }
            ExprKind::Variable(id) => {
                return objects.set(object, "referredVariable", variable(id).unwrap_or_default());
            }
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => {
                objects.set(object, "condition", part(Some(*condition)));
                objects.set(object, "thenExpression", part(Some(*then)));
                return objects.set(object, "elseExpression", part(*otherwise));
            }
            ExprKind::Let { variable: id, body } => {
                objects.set(object, "variable", variable(id).unwrap_or_default());
                objects.set(object, "initExpression", part(typed[*id].value));
                return objects.set(object, "inExpression", part(Some(*body)));
            }
            _ => return,
        };
        objects.set(object, "source", part(typed.source(whole)));
        objects.set(object, "isPre", reach.at_pre);
        objects.set(object, "isSafe", reach.is_safe);
        objects.set(object, "isCollected", id != whole);
    }
}

fn class_name(kind: &ExprKind) -> &'static str {
    use ExprKind::*;
    match kind {
        Property { .. } | TuplePart { .. } => "PropertyCallExp",
        Call { .. } | Library { .. } | LocalCall { .. } | ConsoleInput | ConsoleOutput(_) => {
            "OperationCallExp"
        }
        Iteration(_) => "IteratorExp",
        Variable(_) | Object(_) | PresumedObject(_) => "VariableExp",
        If { .. } => "IfExp",
        Let { .. } => "LetExp",
        Literal(_) | EnumLiteral(..) => "LiteralExp",
        Collection(..) | Map(_) | Tuple(_) | Shadow(_) => "CompoundLiteralExp",
        Type | State(_) => "TypeExp",
        MessageList(_) | Sent(_) => "MessageExp",
        Error(_) | AsSet(_) | New { .. } => "ErrorExp",
    }
}
