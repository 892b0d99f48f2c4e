//! USE's statements, in operation bodies and in object scripts.

use ocl_model::{BodyKind, Name, Purity};
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Fix, Node, TextEdit, TextRange, TextSize, Token};

use super::Inference;
use crate::{
    Declaration, Expr, ExprId, ExprKind, PropertyKind, Statement, StatementKind, Type, VariableId,
    VariableKind,
};
use ocl_workspace::{Code, Diagnostic, Severity};

impl Inference<'_> {
    /// The statements in a block.
    pub(super) fn statements(&mut self, parent: Node<'_>) -> Vec<Statement> {
        let outer = self.named.len();
        let mut statements = Vec::new();
        for child in parent.children() {
            statements.extend(self.statements_of(child, parent.range().end()));
        }

        self.named.truncate(&self.typed, outer);
        statements
    }

    /// Those that a child of a block or a script stands for. Its variables are in reach up to `end`.
    pub(super) fn statements_of(&mut self, child: Node<'_>, end: TextSize) -> Vec<Statement> {
        let mut statements = Vec::new();
        for node in ast::Statement::nodes_in(child) {
            let range = node.range();
            if let Some(kind) = self.statement(node, TextRange::new(range.end(), end)) {
                statements.push(Statement { kind, range });
            }
        }
        statements
    }

    /// USE's console operations, which only a statement may call. Nothing can be read here.
    pub(super) fn console_call(&mut self, call: &Call<'_>, token: Token<'_>) -> Option<ExprId> {
        let is_statement =
            self.body.kind == BodyKind::Statements && self.action == Some(call.node.range());
        let mut arguments = call.arguments.filter(|_| is_statement)?.expressions();
        let ty = match (token.text, arguments.clone().count()) {
            ("Write" | "WriteLine", 1) => Type::Void,
            ("ReadLine", 0) => Type::String,
            ("ReadInteger", 0) => Type::Integer,
            _ => return None,
        };
        let kind = match arguments.next() {
            Some(text) => {
                let text = self.expression(Some(text));
                self.expect(text, &Type::String, "the text to write");
                ExprKind::ConsoleOutput(text)
            }
            None => ExprKind::ConsoleInput,
        };
        Some(self.push(kind, ty, call.node.range(), token.range()))
    }

    fn block(&mut self, node: Option<Node<'_>>) -> Vec<Statement> {
        let is_new = |node| {
            matches!(
                ocl_syntax::ast::Expr::new(node),
                ocl_syntax::ast::Expr::New(_)
            )
        };
        if self.body.conventions.is_script
            && let Some(block) = node
            && block.descendants().any(is_new)
        {
            self.object_names.has_lost_count = true;
        }

        self.object_names.depth += 1;
        let statements = node.map(|block| self.statements(block));
        self.object_names.depth -= 1;
        statements.unwrap_or_default()
    }

    /// `rest` is what follows the statement in its block.
    fn statement(&mut self, node: Node<'_>, rest: TextRange) -> Option<StatementKind> {
        Some(match ast::Statement::cast(node)? {
            ast::Statement::Block(block) => StatementKind::Block(self.statements(block)),
            ast::Statement::Declare(variables) => {
                for variable in variables {
                    let ty = self.written_type(variable.ty);
                    self.declare_written(&variable, ty, VariableKind::Local, rest);
                }
                return None;
            }
            ast::Statement::Let(written) => {
                let variable = self.initialized(&written?, VariableKind::Local, rest);
                self.named.truncate(&self.typed, self.named.len() - 1);
                self.globals
                    .insert(self.typed[variable].name.clone(), variable);
                let value = self.variable_mut(variable).value.take()?;
                StatementKind::Assign { variable, value }
            }
            ast::Statement::Assign { target, value } => self.assignment(target?, value?, rest),
            ast::Statement::Create(creation) => self.creation(creation, rest),
            ast::Statement::Destroy(objects) => {
                StatementKind::Destroy(objects.into_iter().map(|it| self.destroyed(it)).collect())
            }
            ast::Statement::Link {
                is_insert,
                ends,
                association,
            } => {
                let association = association.and_then(|name| self.association(name));
                self.object_names.has_lost_count |=
                    association.is_some_and(|id| self.scope[id].class.is_some());
                let ends = self.link_ends(ends, association);
                StatementKind::Link {
                    is_insert,
                    association,
                    ends,
                }
            }
            ast::Statement::If {
                condition,
                then,
                otherwise,
            } => StatementKind::If {
                condition: self.condition(condition, "the condition of an `if`"),
                then: self.block(then),
                otherwise: self.block(otherwise),
            },
            ast::Statement::While { condition, body } => StatementKind::While {
                condition: self.condition(condition, "the condition of a `while`"),
                body: self.block(body),
            },
            ast::Statement::For {
                variable,
                source,
                body,
            } => self.repetition(&variable?, source, body, node.range()),
            ast::Statement::Enter { object, call } => self.enter(object, call, rest)?,
            ast::Statement::Exit(value) => self.exit(value, node.range()),
            ast::Statement::Expression(expression) => self.run(expression?),
            ast::Statement::Query(value) => StatementKind::Query(self.expression(value)),
        })
    }

    fn run(&mut self, expression: Node<'_>) -> StatementKind {
        let id = self.action(expression);
        match self.typed[id].kind {
            ExprKind::ConsoleOutput(text) => return StatementKind::Write(text),
            ExprKind::Call { .. } => self.object_names.doubt_all(),
            ExprKind::New { .. } | ExprKind::ConsoleInput | ExprKind::Error(_) => {}
            _ => {
                let message = "this expression is no statement; a statement assigns with `:=` or calls an operation";
                self.error(Code::TypeMismatch, expression.range(), message);
            }
        }
        StatementKind::Run(id)
    }

    /// A variable that an assignment or a creation brings about. In a script it lasts to the end.
    pub(super) fn introduce(
        &mut self,
        name: Name,
        range: TextRange,
        ty: Type,
        rest: TextRange,
    ) -> VariableId {
        let id = self.add_variable(
            name.clone(),
            Declaration::Body(range),
            ty,
            VariableKind::Local,
            rest,
        );
        if self.body.conventions.is_script {
            self.globals.insert(name, id);
        } else {
            self.named.push(&self.typed, id);
        }
        id
    }

    fn assignment(&mut self, target: Node<'_>, value: Node<'_>, rest: TextRange) -> StatementKind {
        let value = self.action(value);
        if let ExprKind::Call { operation, .. } = self.typed[value].kind
            && self.scope[operation].purity == Purity::Procedure
        {
            self.object_names.doubt_all();
        }

        let Some(name) = Call::cast(target).and_then(|it| it.bare_name()) else {
            let target = self.expression(Some(target));
            self.check_assignable(target, value);
            return StatementKind::Set { target, value };
        };
        // A script's variable takes the type of whatever it is given.
        let keeps_type = |id: &VariableId| {
            !self.body.conventions.is_script
                || self.scope.conforms(self.ty(value), &self.typed[*id].ty)
        };
        let Some(variable) = self.variable_named(&name.name()).filter(keeps_type) else {
            if self.is_strict_procedure() {
                self.undeclared(name);
            }
            let variable = self.introduce(name.name(), name.range(), self.ty(value).clone(), rest);
            return StatementKind::Assign { variable, value };
        };
        let ty = self.typed[variable].ty.clone();
        self.expect_value_of(name.text, value, &ty);
        self.push(ExprKind::Variable(variable), ty, name.range(), name.range());
        StatementKind::Assign { variable, value }
    }

    /// Whether this is the `begin ... end` of an operation that must write `self.` and declare its variables.
    pub(super) fn is_strict_procedure(&self) -> bool {
        self.body.kind == BodyKind::Statements && self.body.conventions.has_strict_statements
    }

    /// Reports a feature of the implicit `self`, unless it is the call of a query.
    pub(super) fn require_written_self(
        &mut self,
        feature: ExprId,
        call: &Call<'_>,
        token: Token<'_>,
    ) {
        let is_procedure = matches!(self.typed[feature].kind, ExprKind::Call { operation, .. }
            if self.scope[operation].purity == Purity::Procedure);
        if call.arguments.is_none() || is_procedure {
            let fix = Fix::safe(
                "Write `self.`",
                vec![TextEdit::insert(token.offset, "self.")],
            );
            let message = format!(
                "USE's statements have no implicit `self`: write `self.{}`",
                token.text
            );
            self.report(
                Diagnostic::new(Code::UnknownName, token.range(), message).with_fixes([fix]),
            );
        }
    }

    fn undeclared(&mut self, name: Token<'_>) {
        let is_attribute = |&this: &VariableId| {
            self.scope
                .property_named(&self.typed[this].ty, name.text)
                .is_some()
        };
        let advice = match self.typed.selves.iter().any(is_attribute) {
            true => format!("for the attribute, write `self.{}`", name.text),
            false => format!("start the block with `declare {} : Type;`", name.text),
        };
        self.error(
            Code::UnknownName,
            name.range(),
            format!("there is no variable `{}`; {advice}", name.text),
        );
    }

    /// A script assigns very often, so the message is made only for a value that does not fit.
    fn expect_value_of(&mut self, name: &str, value: ExprId, wanted: &Type) {
        if !self.fits(value, wanted) {
            self.expect(value, wanted, &format!("the value of `{name}`"));
        } else if !wanted.has_error() {
            self.settle(value);
        }
    }

    fn check_assignable(&mut self, target: ExprId, value: ExprId) {
        let Expr {
            kind, ty, range, ..
        } = self.typed[target].clone();
        let problem = match kind {
            ExprKind::Property { property, .. } => match &self.scope[property] {
                property if property.kind == PropertyKind::Declared => {
                    if property.is_derived {
                        let message = format!(
                            "`{}` is derived, so assigning to it changes nothing",
                            property.name
                        );
                        self.report(
                            Diagnostic::new(Code::ReadOnlyProperty, range, message)
                                .with_severity(Severity::Warning),
                        );
                    }
                    // A reference to map entries is set to the entries.
                    let ty = match (&ty, self.ty(value).collection_kind()) {
                        (Type::Map(_), Some(kind)) if property.element != property.ty => {
                            Type::collection(kind, property.element.clone())
                        }
                        _ => ty,
                    };
                    return self.expect_value_of(&property.name, value, &ty);
                }
                property if self.scope.model.is_set_through_role(property) => {
                    return self.expect_value_of(&property.name, value, &ty);
                }
                _ => {
                    "a role cannot be assigned to; link objects with `insert (a, b) into Association`"
                }
            },
            ExprKind::Error(_) => return,
            _ => "only a variable or an attribute of one object can be assigned to",
        };
        self.error(Code::TypeMismatch, range, problem);
    }

    fn repetition(
        &mut self,
        declared: &ast::Variable<'_>,
        source: Option<Node<'_>>,
        block: Option<Node<'_>>,
        range: TextRange,
    ) -> StatementKind {
        let source = self.expression(source);
        let element = self.ty(source).element().cloned();
        if element.is_none() && *self.ty(source) != Type::Error {
            self.mismatch(source, None, "`for` needs a collection");
        }

        let outer = self.named.len();
        let variable = self.declare_written(
            declared,
            element.unwrap_or(Type::Error),
            VariableKind::Iterator,
            range,
        );
        let body = self.block(block);
        self.named.truncate(&self.typed, outer);
        StatementKind::For {
            variable,
            source,
            body,
        }
    }

    /// `openter object operation(arguments)`
    fn enter(
        &mut self,
        object: Option<Node<'_>>,
        written: Option<Call<'_>>,
        rest: TextRange,
    ) -> Option<StatementKind> {
        let object = self.expression(object);
        let written = written?;
        let outer = self.action.replace(written.node.range());
        let call = self.feature(object, &written, written.name?);
        self.action = outer;
        self.entered
            .push((self.named.len(), self.typed[call].ty.clone()));
        let parameters = match self.typed[call].kind {
            ExprKind::Call { operation, .. } => self.scope[operation].parameters.as_slice(),
            _ => &[],
        };
        let named = std::iter::once(("self".into(), self.ty(object).clone()))
            .chain(parameters.iter().map(|it| (it.name.clone(), it.ty.clone())));
        let variables = named
            .map(|(name, ty)| {
                self.declare(name, Declaration::Implicit, ty, VariableKind::Local, rest)
            })
            .collect();
        Some(StatementKind::Enter { call, variables })
    }

    fn exit(&mut self, value: Option<Node<'_>>, range: TextRange) -> StatementKind {
        let value = value.map(|value| self.expression(Some(value)));
        match (self.entered.pop(), value) {
            (None, _) => self.error(
                Code::MisplacedConstraint,
                range,
                "this `opexit` has no `openter` before it",
            ),
            (Some((outer, result)), value) => {
                self.named.truncate(&self.typed, outer);
                match (value, result) {
                    (Some(value), Type::Void) => self.error(
                        Code::ArgumentCount,
                        self.typed[value].range,
                        "the operation has no result",
                    ),
                    (Some(value), result) => self.expect(value, &result, "the operation's result"),
                    (None, Type::Void | Type::Error) => {}
                    (None, _) => self.error(
                        Code::ArgumentCount,
                        range,
                        "the operation has a result; write it after `opexit`",
                    ),
                }
            }
        }
        StatementKind::Exit(value)
    }
}
