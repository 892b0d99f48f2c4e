//! The commonest steps, with no copy and no call into the library: reading a slot, comparing, and logic.

use ocl_core::{Access, Constant, NodeId, NodeKind, Source};
use ocl_objects::Value;
use ocl_semantics::{CompareOp, LogicOp, Op, Type};

use super::Machine;

/// How many navigations a shortcut follows. A chain that fails is tried again at each of its links.
const MAX_CHAIN: u32 = 3;

impl Machine<'_> {
    /// The node's value, if it is one that needs no more than a look.
    #[inline]
    pub(super) fn shortcut(&self, kind: &NodeKind, ty: &Type) -> Option<Value> {
        match kind {
            NodeKind::Property { .. } => self.peek_kind(kind, ty, MAX_CHAIN).cloned(),
            NodeKind::Library {
                op: Op::Compare(op),
                source,
                arguments,
                access,
                ..
            } if !access.is_safe => {
                let right = *arguments.first()?;
                let left = self.peek(*source, MAX_CHAIN)?;
                match self.body[right].kind {
                    NodeKind::Constant(Constant::Integer(number)) => {
                        compare(*op, left, &Value::Integer(number))
                    }
                    _ => compare(*op, left, self.peek(right, MAX_CHAIN)?),
                }
            }
            _ => None,
        }
    }

    #[inline]
    fn peek(&self, id: NodeId, chain: u32) -> Option<&Value> {
        let node = &self.body[id];
        match node.kind {
            NodeKind::Variable(slot) => Some(self.variable(slot)),
            _ if chain == 0 => None,
            _ => self.peek_kind(&node.kind, &node.ty, chain),
        }
    }

    /// A slot that holds the property's value as it is.
    fn peek_kind(&self, kind: &NodeKind, ty: &Type, chain: u32) -> Option<&Value> {
        let NodeKind::Property {
            source: Some(source),
            property,
            qualifiers,
            from: None,
            access,
        } = kind
        else {
            return None;
        };
        let is_plain = *access == Access::default() && qualifiers.is_empty();
        if !is_plain || matches!(ty, Type::Map(_)) {
            return None;
        }

        let store = &*self.store;
        if self.is_in_past || store.has_destroyed() || !self.assumptions.is_empty() {
            return None;
        }

        let id = self.peek(*source, chain - 1)?.as_object()?;
        let object = store.get(id)?;
        let value = object.slot(*property)?;
        let source = self.program.source(Some(object.class), *property)?;
        (matches!(source, Source::Stored) && !store.is_unknown(id, *property)).then_some(value)
    }
}

/// The result of an operation on values so simple that every dialect agrees on it.
#[inline]
pub(super) fn apply(op: Op, left: &Value, right: &Value) -> Option<Value> {
    match (op, left, right) {
        (Op::Compare(op), ..) => compare(op, left, right),
        (Op::Logic(LogicOp::Not), Value::Boolean(truth), _) => Some(Value::Boolean(!truth)),
        (Op::Logic(op), &Value::Boolean(a), &Value::Boolean(b)) => Some(Value::Boolean(match op {
            LogicOp::And => a && b,
            LogicOp::Or => a || b,
            LogicOp::Implies => !a || b,
            LogicOp::Xor => a != b,
            LogicOp::Not => !a,
        })),
        _ => None,
    }
}

#[inline]
fn compare(op: CompareOp, left: &Value, right: &Value) -> Option<Value> {
    let is_equal = match (left, right) {
        (Value::Integer(a), Value::Integer(b)) => return Some(op.holds(a.cmp(b)).into()),
        (Value::Object(a), Value::Object(b)) => a == b,
        // The library charges for long texts.
        (Value::String(a), Value::String(b)) if b.len() < 64 => a == b,
        (Value::Object(_), Value::Null) => false,
        _ => return None,
    };

    match op {
        CompareOp::Equal => Some(Value::Boolean(is_equal)),
        CompareOp::NotEqual => Some(Value::Boolean(!is_equal)),
        _ => None,
    }
}
