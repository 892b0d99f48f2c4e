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
        let last = match (ast::Expr::new(node), path.last()) {
            (ast::Expr::Name(_), Some(&last)) if last.range().end() == node.range().end() => last,
            (ast::Expr::Missing, _) => return self.failed(Vec::new(), node.range(), node.range()),
            _ => {
                let message = "this must be the name of a state";
                self.error(Code::UnknownState, node.range(), message);
                return self.failed(Vec::new(), node.range(), node.range());
            }
        };

        let mut states: Vec<StateId> = Vec::new();
        for &class in source.classes() {
            states.extend(scope.model.states_of(class));
        }
        states.retain(|&id| !matches!(scope[id].kind, StateKind::Machine | StateKind::Region));

        let names: Vec<Name> = path.iter().map(|token| token.name()).collect();
        for &id in &states {
            if let Some(enclosing) = self.enclosing_states(id, &names) {
                let outward = path.iter().rev().skip(1);
                for (token, target) in outward.zip(enclosing) {
                    self.typed.mentions.push((token.range(), target));
                }
                return self.push(ExprKind::State(id), Type::Any, node.range(), last.range());
            }
        }

        if !scope.may_hide_features(source) {
            let class = scope.show(source);
            let name = last.name();
            let known = states.iter().map(|&id| scope[id].name.as_str());
            let message = if states.is_empty() {
                format!("`{class}` has no state machine, so no state `{name}`")
            } else if known.clone().any(|known| known == name) {
                let outer = names[..names.len() - 1].join("::");
                format!("the state `{name}` does not lie in `{outer}`")
            } else {
                format!("`{class}` has no state `{name}`")
            };
            let nearest = nearest_name(&name, known);
            self.unknown(Code::UnknownState, last, message, nearest);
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
