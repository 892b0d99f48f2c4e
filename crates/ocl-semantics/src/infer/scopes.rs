//! Variables, and the expressions that bind them or choose between values: `let` and `if`.

use ocl_model::Name;
use ocl_syntax::{Node, TextRange, Token, ast};

use super::Inference;
use crate::{Declaration, ExprId, ExprKind, Type, Variable, VariableId, VariableKind};
use ocl_workspace::Code;

/// Infers a branch or body: as a value, or as messages.
type Part<'a> = fn(&mut Inference<'a>, Option<Node<'_>>) -> ExprId;

impl<'a> Inference<'a> {
    /// Adds a variable that no name reaches yet.
    pub(super) fn add_variable(
        &mut self,
        name: Name,
        declaration: Declaration,
        ty: Type,
        kind: VariableKind,
        visible: TextRange,
    ) -> VariableId {
        self.typed.variables.push(Variable {
            name,
            ty,
            kind,
            declaration,
            visible,
            value: None,
            has_written_type: false,
        });
        VariableId(self.typed.variables.len() as u32 - 1)
    }

    /// The variable of an iterator that names none.
    pub(super) fn implicit_iterator(&mut self, ty: Type, visible: TextRange) -> VariableId {
        self.add_variable(
            Name::default(),
            Declaration::Implicit,
            ty,
            VariableKind::Iterator,
            visible,
        )
    }

    pub(super) fn declare(
        &mut self,
        name: Name,
        declaration: Declaration,
        ty: Type,
        kind: VariableKind,
        visible: TextRange,
    ) -> VariableId {
        let id = self.add_variable(name, declaration, ty, kind, visible);
        self.named.push(&self.typed, id);
        id
    }

    pub(super) fn declare_written(
        &mut self,
        variable: &ast::Variable<'_>,
        ty: Type,
        kind: VariableKind,
        visible: TextRange,
    ) -> VariableId {
        let declaration = variable.name.map_or(Declaration::Implicit, |name| {
            Declaration::Body(name.range())
        });
        let id = self.declare(
            variable.name.map(Token::name).unwrap_or_default(),
            declaration,
            ty,
            kind,
            visible,
        );
        self.variable_mut(id).has_written_type = variable.ty.is_some();
        id
    }

    pub(super) fn variable_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.typed.variables[id.0 as usize]
    }

    pub(super) fn variable_named(&self, name: &str) -> Option<VariableId> {
        let is_value =
            |id: &VariableId| !matches!(self.typed[*id].kind, VariableKind::Function { .. });
        self.named
            .named(&self.typed, name)
            .find(is_value)
            .or_else(|| self.globals.get(name).copied())
    }

    /// A use of a variable that the text leaves out before the expression at `range`.
    pub(super) fn implicit_use(&mut self, variable: VariableId, range: TextRange) -> ExprId {
        let nowhere = TextRange::empty(range.start());
        self.push(
            ExprKind::Variable(variable),
            self.typed[variable].ty.clone(),
            nowhere,
            nowhere,
        )
    }

    /// Infers the value, checks it against any written type, and brings the variable into reach.
    pub(super) fn initialized(
        &mut self,
        variable: &ast::Variable<'_>,
        kind: VariableKind,
        visible: TextRange,
    ) -> VariableId {
        let written = variable.ty.map(|ty| self.written_type(Some(ty)));
        let mut value = self.expression(variable.value);
        value = self.as_declared(value);
        if let Some(wanted) = &written {
            let name = variable.name.map_or("", |name| name.text);
            value = self.coerce(value, wanted, &format!("the value of `{name}`"));
        }

        // Where a collection was declared as one element, the uses most likely mean the collection.
        let is_slip = |ty: &Type| {
            ty.element().is_none()
                && *ty != Type::Any
                && self.ty(value).element().is_some()
                && !self.fits(value, ty)
        };
        let ty = written
            .filter(|ty| !is_slip(ty))
            .unwrap_or_else(|| self.ty(value).clone());
        let id = self.declare_written(variable, ty, kind, visible);
        self.variable_mut(id).value = Some(value);
        id
    }

    pub(super) fn local_definitions(
        &mut self,
        definitions: ast::Let<'_>,
        part: Part<'a>,
    ) -> ExprId {
        let node = definitions.node;
        let outer = self.named.len();
        let mut variables = Vec::new();
        for variable in definitions.variables() {
            if variables.len() >= ocl_syntax::MAX_NESTING as usize {
                let message = format!(
                    "a `let` may define at most {} variables",
                    ocl_syntax::MAX_NESTING
                );
                self.error(Code::LimitExceeded, variable.node.range(), message);
                self.named.truncate(&self.typed, outer);
                return self.failed(Vec::new(), node.range(), variable.node.range());
            }
            let visible = TextRange::new(variable.node.range().end(), node.range().end());
            let id = match variable.parameters {
                Some(list) => self.function(&variable, list, visible),
                None => self.initialized(&variable, VariableKind::Let, visible),
            };
            variables.push((id, variable.node.range()));
        }
        let mut body = part(self, definitions.body());
        self.named.truncate(&self.typed, outer);

        let keyword = node.keyword_range();
        for (index, &(variable, written)) in variables.iter().enumerate().rev() {
            let (range, name) = if index == 0 {
                (node.range(), keyword)
            } else {
                (
                    written.cover_offset(node.range().end()),
                    TextRange::empty(written.start()),
                )
            };
            body = self.push(
                ExprKind::Let { variable, body },
                self.ty(body).clone(),
                range,
                name,
            );
        }
        body
    }

    /// With a written result type, the function may call itself.
    fn function(
        &mut self,
        function: &ast::Variable<'_>,
        list: Node<'_>,
        after: TextRange,
    ) -> VariableId {
        let written = function.ty.map(|ty| self.written_type(Some(ty)));
        let inside = TextRange::new(list.range().end(), function.node.range().end());
        let kind = VariableKind::Function {
            parameters: Vec::new(),
        };
        let id = self.declare_written(
            function,
            written.clone().unwrap_or(Type::Error),
            kind,
            inside.cover(after),
        );
        let outer = self.named.len();
        let parameter = |parameter: ast::Variable<'_>| {
            let ty = self.written_type(parameter.ty);
            self.declare_written(&parameter, ty, VariableKind::FunctionParameter, inside)
        };
        let parameters = ast::Variable::all_in(list).map(parameter).collect();
        self.variable_mut(id).kind = VariableKind::Function { parameters };
        let value = self.expression(function.value);
        self.named.truncate(&self.typed, outer);
        match written {
            Some(wanted) => self.expect(value, &wanted, "the function's result"),
            None => self.variable_mut(id).ty = self.ty(value).clone(),
        }
        self.variable_mut(id).value = Some(value);
        id
    }

    pub(super) fn conditional(&mut self, conditional: ast::If<'_>, branch: Part<'a>) -> ExprId {
        let range = conditional.node.range();
        let mut arms = Vec::new();
        for arm in conditional.arms() {
            let keyword = arm.keyword.range();
            if arms.len() >= ocl_syntax::MAX_CHAIN as usize {
                let message = format!(
                    "an `if` may have at most {} branches",
                    ocl_syntax::MAX_CHAIN
                );
                self.error(Code::LimitExceeded, keyword, message);
                return self.failed(Vec::new(), range, keyword);
            }
            let condition = self.condition(arm.condition, "the condition of an `if`");
            arms.push((keyword, condition, branch(self, arm.then)));
        }

        let mut otherwise = conditional.otherwise().map(|it| branch(self, Some(it)));
        for &(keyword, condition, then) in arms.iter().rev() {
            let mut ty = self.ty(then).clone();
            let mut is_ambiguous = false;
            if let Some(otherwise) = otherwise {
                ty = self.join(ty, otherwise, "the other branch");
                let is_several = |ty: &Type| matches!(ty.flattened(), Type::Several(_));
                is_ambiguous = is_several(&ty)
                    && !is_several(self.ty(then))
                    && !is_several(self.ty(otherwise));
            }

            let kind = ExprKind::If {
                condition,
                then,
                otherwise,
            };
            let id = self.push(kind, ty, keyword.cover_offset(range.end()), keyword);
            if is_ambiguous {
                self.unsettled.push(id);
            }
            otherwise = Some(id);
        }
        otherwise.unwrap_or_else(|| self.expression(None))
    }

    /// The common supertype of `so_far` and the expression's type.
    pub(super) fn join(&mut self, so_far: Type, next: ExprId, earlier: &str) -> Type {
        self.scope
            .common_supertype(&so_far, self.ty(next))
            .unwrap_or_else(|| {
                let this = self.scope.show(self.ty(next));
                let other = self.scope.show(&so_far);
                let message = format!(
                    "this is `{this}` and {earlier} is `{other}`, and they have no common supertype"
                );
                self.error(Code::TypeMismatch, self.typed[next].range, message);
                Type::Error
            })
    }

    /// A declared type or a cast has decided the type of this expression.
    pub(super) fn settle(&mut self, id: ExprId) {
        if self.unsettled.is_empty() {
            return;
        }
        self.unsettled.retain(|&unsettled| unsettled != id);
        match self.typed[id].kind {
            ExprKind::If {
                then, otherwise, ..
            } => {
                self.settle(then);
                if let Some(otherwise) = otherwise {
                    self.settle(otherwise);
                }
            }
            ExprKind::Let { body, .. } => self.settle(body),
            _ => {}
        }
    }

    pub(super) fn report_unsettled(&mut self) {
        for id in std::mem::take(&mut self.unsettled) {
            let classes = self
                .ty(id)
                .flattened()
                .classes()
                .iter()
                .map(|&class| format!("`{}`", self.scope[class].name));
            let message = format!(
                "the branches have several least common supertypes, {}; choose one with a declared type or `oclAsType`",
                classes.collect::<Vec<_>>().join(" and ")
            );
            self.error(Code::AmbiguousIfType, self.typed[id].name, message);
        }
    }
}
