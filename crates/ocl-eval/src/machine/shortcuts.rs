//! The commonest steps, with no copy and no call into the library: reading a slot, comparing, and logic.

use ocl_core::{Access, Constant, Iteration, NodeId, NodeKind, Slot, Source};
use ocl_objects::Value;
use ocl_semantics::{CompareOp, LogicOp, Op, PropertyId, Type};

use super::{Machine, SLOT_HINTS};
use crate::library::Comparison;

/// How many navigations a shortcut follows. A chain that fails is tried again at each of its links.
const MAX_CHAIN: u32 = 3;

impl Machine<'_> {
    /// The node's value, if it is one that needs no more than a look.
    #[inline]
    pub(super) fn shortcut(&self, kind: &NodeKind, ty: &Type) -> Option<Value> {
        if let NodeKind::Property { .. } = kind {
            return self.peek_kind(kind, ty, MAX_CHAIN).cloned();
        }

        let (op, left, right) = plain_comparison(kind)?;
        let left = self.peek(left, MAX_CHAIN)?;
        let truth = match self.body[right].kind {
            NodeKind::Constant(Constant::Integer(number)) => {
                compare(op, left, &Value::Integer(number))
            }
            _ => compare(op, left, self.peek(right, MAX_CHAIN)?),
        };
        truth.map(Value::Boolean)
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
        let (source, property) = plain_read(kind, ty)?;
        if !self.reads_slots_as_they_are() {
            return None;
        }
        self.peek_slot(self.peek(source, chain - 1)?, property)
    }

    #[inline]
    fn reads_slots_as_they_are(&self) -> bool {
        !self.is_in_past && !self.store.has_destroyed() && self.assumptions.is_empty()
    }

    #[inline]
    fn peek_slot(&self, object: &Value, property: PropertyId) -> Option<&Value> {
        let store = &*self.store;
        let id = object.as_object()?;
        let object = store.get(id)?;

        let hint = &self.slot_hints[property.0 as usize % SLOT_HINTS];
        let value = object.slot_near(property, hint)?;
        let source = self.program.source(Some(object.class), property)?;
        (matches!(source, Source::Stored) && !store.is_unknown(id, property)).then_some(value)
    }

    /// See [`Runtime::comparison`](crate::library::Runtime::comparison).
    pub(super) fn prepare_comparison(&self, iteration: &Iteration) -> Option<Comparison> {
        let ([(element, None)], None) = (&*iteration.iterators, iteration.accumulator) else {
            return None;
        };
        if !self.uses_plans || self.observer.is_some() || !self.reads_slots_as_they_are() {
            return None;
        }

        let (op, left, right) = plain_comparison(&self.body[iteration.body].kind)?;
        let is_element_first = self.start_of(left) == Some(*element);
        let (own, other) = if is_element_first {
            (left, right)
        } else {
            (right, left)
        };

        let (source, property) = plain_read(&self.body[own].kind, &self.body[own].ty)?;
        let is_of_element = self.body[source].kind == NodeKind::Variable(*element);
        if !is_of_element || self.start_of(other) == Some(*element) {
            return None;
        }

        let other = match &self.body[other].kind {
            NodeKind::Constant(constant) => Value::from(constant),
            _ => self.peek(other, MAX_CHAIN)?.clone(),
        };
        Some(Comparison {
            op,
            property,
            other,
            is_element_first,
        })
    }

    /// The variable at the start of a navigation.
    fn start_of(&self, mut id: NodeId) -> Option<Slot> {
        while let Some(source) = self.body[id].kind.source() {
            id = source;
        }
        match self.body[id].kind {
            NodeKind::Variable(slot) => Some(slot),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn compare_slot(&self, comparison: &Comparison, element: &Value) -> Option<bool> {
        let own = self.peek_slot(element, comparison.property)?;
        if comparison.is_element_first {
            compare(comparison.op, own, &comparison.other)
        } else {
            compare(comparison.op, &comparison.other, own)
        }
    }
}

/// The source and the property of a node that reads one with no qualifier, `@pre` or the like.
#[inline]
fn plain_read(kind: &NodeKind, ty: &Type) -> Option<(NodeId, PropertyId)> {
    match kind {
        NodeKind::Property {
            source: Some(source),
            property,
            qualifiers,
            from: None,
            access,
        } if *access == Access::default()
            && qualifiers.is_empty()
            && !matches!(ty, Type::Map(_)) =>
        {
            Some((*source, *property))
        }
        _ => None,
    }
}

#[inline]
fn plain_comparison(kind: &NodeKind) -> Option<(CompareOp, NodeId, NodeId)> {
    match kind {
        NodeKind::Library {
            op: Op::Compare(op),
            source,
            arguments,
            access,
            ..
        } if !access.is_safe => Some((*op, *source, *arguments.first()?)),
        _ => None,
    }
}

/// The result of an operation on values so simple that every dialect agrees on it.
#[inline]
pub(super) fn apply(op: Op, left: &Value, right: &Value) -> Option<Value> {
    match (op, left, right) {
        (Op::Compare(op), ..) => compare(op, left, right).map(Value::Boolean),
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
fn compare(op: CompareOp, left: &Value, right: &Value) -> Option<bool> {
    let is_equal = match (left, right) {
        (Value::Integer(a), Value::Integer(b)) => return Some(op.holds(a.cmp(b))),
        (Value::Object(a), Value::Object(b)) => a == b,
        // The library charges for long texts.
        (Value::String(a), Value::String(b)) if b.len() < 64 => a == b,
        (Value::Object(_), Value::Null) => false,
        _ => return None,
    };

    match op {
        CompareOp::Equal => Some(is_equal),
        CompareOp::NotEqual => Some(!is_equal),
        _ => None,
    }
}
