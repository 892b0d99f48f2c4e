//! The state that `oclIsInState` names.

use ocl_model::{Name, StateKind};
use ocl_syntax::{Node, Token, ast};

use super::Inference;
use crate::{ExprId, ExprKind, StateId, Target, Type};
use ocl_workspace::{Code, nearest_name};

impl Inference<'_> {
    pub(super) fn state(&mut self, source: &Type, node: Node<'_>) -> ExprId {
        let scope = self.scope;
        let path: Vec<Token<'_>> = node.names().collect();
        let Some(&last) = path.last().filter(|last| {
            matches!(ast::Expr::new(node), ast::Expr::Name(_))
                && last.range().end() == node.range().end()
        }) else {
            if !matches!(ast::Expr::new(node), ast::Expr::Missing) {
                self.error(
                    Code::UnknownState,
                    node.range(),
                    "this must be the name of a state",
                );
            }
            return self.failed(Vec::new(), node.range(), node.range());
        };
        let is_state =
            |id: &StateId| !matches!(scope[*id].kind, StateKind::Machine | StateKind::Region);
        let states: Vec<StateId> = source
            .classes()
            .iter()
            .flat_map(|&class| scope.model.states_of(class))
            .filter(is_state)
            .collect();
        let names: Vec<Name> = path.iter().map(|token| token.name()).collect();
        if let Some((id, enclosing)) = states
            .iter()
            .find_map(|&id| Some((id, self.enclosing_states(id, &names)?)))
        {
            self.typed.mentions.extend(
                path.iter()
                    .rev()
                    .skip(1)
                    .map(|token| token.range())
                    .zip(enclosing),
            );
            return self.push(ExprKind::State(id), Type::Any, node.range(), last.range());
        }
        if !scope.may_hide_features(source) {
            let class = scope.show(source);
            let name = last.name();
            let known = states.iter().map(|&id| scope[id].name.as_str());
            let message = match () {
                () if states.is_empty() => {
                    format!("`{class}` has no state machine, so no state `{name}`")
                }
                () if known.clone().any(|known| known == name) => {
                    format!(
                        "the state `{name}` does not lie in `{}`",
                        names[..names.len() - 1].join("::")
                    )
                }
                () => format!("`{class}` has no state `{name}`"),
            };
            self.unknown(
                Code::UnknownState,
                last,
                message,
                nearest_name(&name, known),
            );
        }
        self.failed(Vec::new(), node.range(), last.range())
    }

    /// If `path` names the state: what its other segments stand for, innermost first. Regions may be left out.
    fn enclosing_states(&self, state: StateId, path: &[Name]) -> Option<Vec<Target>> {
        let scope = self.scope;
        let (last, outer) = path.split_last()?;
        if *last != scope[state].name {
            return None;
        }

        let owner = scope[state].owner;
        let mut parents = std::iter::successors(scope[state].parent, |&id| scope[id].parent);
        let mut targets = Vec::new();
        for name in outer.iter().rev() {
            // A path may leave out the regions.
            let parent =
                parents.find(|&id| scope[id].kind != StateKind::Region || scope[id].name == *name);
            match parent {
                Some(id) if scope[id].name == *name => targets.push(Target::State(id)),
                None if scope[owner].name == *name => targets.push(Target::Class(owner)),
                _ => return None,
            }
        }
        Some(targets)
    }
}
