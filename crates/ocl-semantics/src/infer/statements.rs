//! USE's statements, in operation bodies and in object scripts.

use ocl_model::{BodyKind, Name, Purity};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::{self, Call, ShellCommand};
use ocl_syntax::{Fix, Node, TextEdit, TextRange, Token};

use super::Inference;
use super::object_names::ObjectNames;
use crate::{
    AssociationId, AssociationInfo, Declaration, Expr, ExprId, ExprKind, LinkEnd, PropertyKind,
    Statement, StatementKind, Target, Type, VariableId, VariableKind,
};
use ocl_workspace::{Code, Diagnostic, Severity, nearest_name};

impl Inference<'_> {
    /// The statements in a block, or in all the commands of a script.
    pub(super) fn statements(&mut self, parent: Node<'_>) -> Vec<Statement> {
        let outer = self.named.len();
        let mut statements = Vec::new();
        let mut end = None;
        for child in parent.children() {
            match ShellCommand::new(child) {
                Some(ShellCommand::Exit) => _ = end.get_or_insert(statements.len()),
                Some(command) => {
                    statements.extend(self.shell_command(command, child.trimmed_range()))
                }
                None => {}
            }
            let commanded = child.children().filter(|_| child.kind() == COMMAND);
            for node in commanded
                .chain([child])
                .filter(|node| node.kind().is_statement())
            {
                let rest = TextRange::new(node.range().end(), parent.range().end());
                statements.extend(self.statement(node, rest).map(|kind| Statement {
                    kind,
                    range: node.range(),
                }));
            }
        }
        self.named.truncate(&self.typed, outer);
        statements.truncate(end.unwrap_or(usize::MAX));
        statements
    }

    fn shell_command(&mut self, command: ShellCommand, line: TextRange) -> Option<Statement> {
        let message = match command {
            ShellCommand::Open(path, range) => {
                self.object_names.has_lost_count = true;
                return Some(Statement {
                    kind: StatementKind::Open(path),
                    range,
                });
            }
            ShellCommand::Reset => {
                self.globals.clear();
                self.object_names = ObjectNames::default();
                return Some(Statement {
                    kind: StatementKind::Reset,
                    range: line,
                });
            }
            ShellCommand::Exit => return None,
            ShellCommand::Unsupported => {
                "this command is skipped, so the result may differ from USE's"
            }
            ShellCommand::Statement => "this line is skipped; a statement starts with `!`",
        };
        self.error(Code::NotEvaluated, line, message);
        None
    }

    /// USE's console operations, which only a statement may call. Nothing is printed here, and nothing can be read.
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
        self.object_names.has_lost_count |= self.body.conventions.is_script
            && node.is_some_and(|it| it.descendants().any(|it| it.kind() == NEW_EXPR));
        node.map(|block| self.statements(block)).unwrap_or_default()
    }

    /// `rest` is what follows the statement in its block.
    fn statement(&mut self, node: Node<'_>, rest: TextRange) -> Option<StatementKind> {
        Some(match node.kind() {
            BLOCK => StatementKind::Block(self.statements(node)),
            DECLARE_STMT => {
                for variable in ast::Variable::all_in(node) {
                    let ty = self.written_type(variable.ty);
                    self.declare_written(&variable, ty, VariableKind::Local, rest);
                }
                return None;
            }
            LET_STMT => {
                let variable = self.initialized(
                    &ast::Variable::new(node.child(VARIABLE)?),
                    VariableKind::Local,
                    rest,
                );
                self.named.truncate(&self.typed, self.named.len() - 1);
                self.globals
                    .insert(self.typed[variable].name.clone(), variable);
                StatementKind::Assign {
                    variable,
                    value: self.variable_mut(variable).value.take()?,
                }
            }
            ASSIGN_STMT => self.assignment(node, rest)?,
            CREATE_STMT => self.creation(node, rest),
            DESTROY_STMT => StatementKind::Destroy(
                node.expressions()
                    .map(|object| self.destroyed(object))
                    .collect(),
            ),
            LINK_STMT => {
                let association = self.association(node.child(PATH));
                self.object_names.has_lost_count |=
                    association.is_some_and(|id| self.scope[id].class.is_some());
                StatementKind::Link {
                    is_insert: node.has(INSERT_KW),
                    association,
                    ends: self.link_ends(node.child(LINK_ENDS), association),
                }
            }
            IF_STMT => {
                let condition = self.condition(node.expression(), "the condition of an `if`");
                StatementKind::If {
                    condition,
                    then: self.block(node.child(BLOCK)),
                    otherwise: self.block(node.children_of(BLOCK).nth(1)),
                }
            }
            WHILE_STMT => {
                let condition = self.condition(node.expression(), "the condition of a `while`");
                StatementKind::While {
                    condition,
                    body: self.block(node.child(BLOCK)),
                }
            }
            FOR_STMT => self.repetition(node)?,
            ENTER_STMT => self.enter(node, rest)?,
            EXIT_STMT => self.exit(node),
            _ => {
                let id = self.action(node.expression()?);
                if matches!(self.typed[id].kind, ExprKind::ConsoleOutput(_)) {
                    return None;
                }
                if !matches!(
                    self.typed[id].kind,
                    ExprKind::Call { .. }
                        | ExprKind::New { .. }
                        | ExprKind::ConsoleInput
                        | ExprKind::Error(_)
                ) {
                    self.error(Code::TypeMismatch, node.range(), "this expression is no statement; a statement assigns with `:=` or calls an operation");
                }
                StatementKind::Run(id)
            }
        })
    }

    /// A variable that an assignment or a creation brings about. In a script it lasts to the end.
    fn introduce(&mut self, name: Name, range: TextRange, ty: Type, rest: TextRange) -> VariableId {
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

    fn assignment(&mut self, node: Node<'_>, rest: TextRange) -> Option<StatementKind> {
        let (target, value) = (node.expression()?, node.expressions().nth(1)?);
        let value = self.action(value);
        let Some(name) = target
            .name()
            .filter(|name| target.kind() == NAME_EXPR && name.range() == target.range())
        else {
            let target = self.expression(Some(target));
            self.check_assignable(target, value);
            return Some(StatementKind::Set { target, value });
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
            return Some(StatementKind::Assign { variable, value });
        };
        let ty = self.typed[variable].ty.clone();
        self.expect(value, &ty, &format!("the value of `{}`", name.text));
        self.push(ExprKind::Variable(variable), ty, name.range(), name.range());
        Some(StatementKind::Assign { variable, value })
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
                    return self.expect(value, &ty, &format!("the value of `{}`", property.name));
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

    /// The class in a `create` or `new`, and the objects that an association class's instance links.
    fn created(&mut self, node: Node<'_>) -> (Type, Box<[LinkEnd]>) {
        let (scope, ty) = (self.scope, self.written_type(node.child(TYPE)));
        let association = ty.as_class().and_then(|class| {
            scope[class]
                .ancestors
                .iter()
                .filter_map(|&id| scope[id].association)
                .find(|&id| !scope[id].ends.is_empty())
        });
        let problem = match (ty.as_class(), node.child(LINK_ENDS)) {
            _ if ty == Type::Error => None,
            (class, _) if class.is_none_or(|class| !scope.has_identity(class)) => {
                Some("is not a class, so it has no objects")
            }
            (Some(class), _) if scope[class].is_abstract => {
                Some("is abstract; create an object of a subclass")
            }
            (_, None) if association.is_some() => {
                Some("is an association class; name its ends with `between (a, b)`")
            }
            (_, Some(_)) if association.is_none() => {
                Some("is no association class, so it takes no `between`")
            }
            _ => None,
        };
        if let Some((problem, written)) = problem.zip(node.child(TYPE)) {
            self.error(
                Code::TypeMismatch,
                written.range(),
                format!("`{}` {problem}", scope.show(&ty)),
            );
        }
        (ty, self.link_ends(node.child(LINK_ENDS), association))
    }

    fn creation(&mut self, node: Node<'_>, rest: TextRange) -> StatementKind {
        let (ty, ends) = self.created(node);
        let names = node.children_of(VARIABLE).filter_map(Node::name);
        let variables = names
            .map(|name| self.introduce(name.name(), name.range(), ty.clone(), rest))
            .collect();
        StatementKind::Create { variables, ends }
    }

    /// In a script, USE names the object by its argument, or else by its class and a number.
    pub(super) fn new_object(&mut self, node: Node<'_>) -> ExprId {
        let name = node.expression().map(|name| self.expression(Some(name)));
        name.into_iter()
            .for_each(|name| self.expect(name, &Type::String, "an object's name"));
        let (ty, ends) = self.created(node);
        let keyword = node.keyword_range();
        let rest = TextRange::new(node.range().end(), self.body.syntax.text_len());
        let variable = self
            .name_of_new(name, &ty, keyword)
            .filter(|_| self.body.conventions.is_script)
            .map(|(name, range)| self.introduce(name, range, ty.clone(), rest));
        self.push(
            ExprKind::New {
                name,
                ends,
                variable,
            },
            ty,
            node.range(),
            keyword,
        )
    }

    fn destroyed(&mut self, node: Node<'_>) -> ExprId {
        let id = self.expression(Some(node));
        if !self.scope.conforms(self.ty(id).flattened(), &Type::Element) {
            self.mismatch(id, None, "`destroy` needs objects");
        }
        id
    }

    fn association(&mut self, path: Option<Node<'_>>) -> Option<AssociationId> {
        let (scope, token) = (self.scope, path?.names().last()?);
        let found = scope.model.association_named(&token.name());
        match found {
            Some(id) => self.typed.mentions.push((
                token.range(),
                scope[id]
                    .class
                    .map_or(Target::Association(id), Target::Class),
            )),
            None if scope.is_incomplete => {}
            None => {
                let nearest = nearest_name(
                    token.text,
                    scope.model.associations.iter().map(|it| it.name.as_str()),
                );
                self.unknown(
                    Code::UnknownName,
                    token,
                    format!("there is no association `{}`", token.text),
                    nearest,
                );
            }
        }
        found
    }

    fn link_ends(
        &mut self,
        list: Option<Node<'_>>,
        association: Option<AssociationId>,
    ) -> Box<[LinkEnd]> {
        let mut ends: Vec<LinkEnd> = Vec::new();
        for child in list.into_iter().flat_map(Node::children) {
            if child.kind() == QUALIFIER_VALUES {
                let values = child
                    .expressions()
                    .map(|value| self.expression(Some(value)))
                    .collect::<Vec<_>>();
                ends.last_mut()
                    .into_iter()
                    .for_each(|end| end.qualifiers.extend(&values));
            } else {
                ends.push(LinkEnd {
                    object: self.action(child),
                    qualifiers: Vec::new(),
                });
            }
        }
        if let Some((association, list)) = association.zip(list) {
            self.check_link(&self.scope[association], &ends, list.range());
        }
        ends.into()
    }

    fn check_link(&mut self, association: &AssociationInfo, ends: &[LinkEnd], range: TextRange) {
        let (scope, name) = (self.scope, &association.name);
        if ends.len() != association.ends.len() {
            return self.error(
                Code::ArgumentCount,
                range,
                format!(
                    "`{name}` links {} objects, not {}",
                    association.ends.len(),
                    ends.len()
                ),
            );
        }
        for (index, (given, end)) in ends.iter().zip(&association.ends).enumerate() {
            if let Some(class) = end
                .class
                .filter(|&class| !self.fits(given.object, &Type::class(class)))
            {
                self.expect(
                    given.object,
                    &Type::class(class),
                    &format!("the end `{}` of `{name}`", end.name),
                );
            }
            let opposite = association
                .ends
                .get(usize::from(index == 0))
                .and_then(|end| end.roles.first());
            let wanted = opposite
                .filter(|_| ends.len() == 2)
                .map_or(&[][..], |&role| &scope[role].qualifiers);
            if wanted.len() != given.qualifiers.len() {
                let message = format!(
                    "this end of `{name}` is followed by {} qualifier values in braces, not {}",
                    wanted.len(),
                    given.qualifiers.len()
                );
                self.error(Code::ArgumentCount, self.typed[given.object].range, message);
            }
            for (&value, qualifier) in given.qualifiers.iter().zip(wanted) {
                self.expect(
                    value,
                    &qualifier.ty,
                    &format!("the qualifier `{}`", qualifier.name),
                );
            }
        }
    }

    fn repetition(&mut self, node: Node<'_>) -> Option<StatementKind> {
        let source = self.expression(node.expression());
        let element = self.ty(source).element().cloned();
        if element.is_none() && *self.ty(source) != Type::Error {
            self.mismatch(source, None, "`for` needs a collection");
        }
        let (outer, block) = (self.named.len(), node.child(BLOCK));
        let declared = ast::Variable::new(node.child(VARIABLE)?);
        let variable = self.declare_written(
            &declared,
            element.unwrap_or(Type::Error),
            VariableKind::Iterator,
            node.range(),
        );
        let body = self.block(block);
        self.named.truncate(&self.typed, outer);
        Some(StatementKind::For {
            variable,
            source,
            body,
        })
    }

    /// `openter object operation(arguments)`
    fn enter(&mut self, node: Node<'_>, rest: TextRange) -> Option<StatementKind> {
        let object = self.expression(node.expression());
        let written = Call::new(node.expressions().nth(1)?);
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

    fn exit(&mut self, node: Node<'_>) -> StatementKind {
        let value = node.expression().map(|value| self.expression(Some(value)));
        match (self.entered.pop(), value) {
            (None, _) => self.error(
                Code::MisplacedConstraint,
                node.range(),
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
                        node.range(),
                        "the operation has a result; write it after `opexit`",
                    ),
                }
            }
        }
        StatementKind::Exit(value)
    }
}
