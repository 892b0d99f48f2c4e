//! What a keyword means.

use ocl_syntax::{SyntaxKind, TextSize, ast};
use ocl_workspace::{Db, File, document};

use super::{Hover, Paragraph};
use crate::support::enclosing::TokenInTree;

pub(super) fn hover(db: &dyn Db, file: File, offset: TextSize) -> Option<Hover> {
    let item = document(db, file).parse()?.item_at(offset)?;
    let spot = TokenInTree::at(item.node(), offset)?;
    let token = spot.token;

    let meaning = match token.kind {
        SyntaxKind::PRE_KW if spot.is_in(0, ast::AtPre::cast) => {
            "In a postcondition, `name@pre` is the value that the feature had before the call."
        }
        kind => meaning(kind)?,
    };
    Some(Hover {
        range: token.range(),
        code: format!("{} : keyword", token.text),
        paragraphs: vec![Paragraph::Markdown(meaning.to_owned())],
    })
}

fn meaning(keyword: SyntaxKind) -> Option<&'static str> {
    use SyntaxKind as K;

    Some(match keyword {
        K::CONTEXT_KW => {
            "Names the class, operation or property that the constraints below are about. In them, `self` is one object of that class."
        }
        K::INV_KW | K::INVARIANT_KW => {
            "An invariant: a condition that every object of the class must meet, as in `inv adult: age >= 18`."
        }
        K::EXISTENTIAL_KW => "This invariant holds if at least one object meets it.",
        K::PRE_KW | K::PRECONDITION_KW => {
            "A precondition: what must be true when the operation is called."
        }
        K::POST_KW | K::POSTCONDITION_KW => {
            "A postcondition: what must be true when the operation returns. It can use `result` and `@pre`."
        }
        K::BODY_KW => "Gives the result of an operation that changes nothing.",
        K::DEF_KW | K::DEFINITION_KW => {
            "Defines a property or an operation for other constraints to use, as in `def: isAdult : Boolean = age >= 18`."
        }
        K::INIT_KW | K::INITIAL_KW => {
            "Gives the value, or the state, that a new object starts with."
        }
        K::DERIVE_KW | K::DERIVED_KW | K::DERIVATION_KW => {
            "The property is not stored: an expression works out its value."
        }
        K::STATIC_KW => "The feature belongs to the class, not to one of its objects.",
        K::LET_KW | K::IN_KW => {
            "`let name = value in expression` names a value for use in the expression. In a script, `for name in collection` visits each element."
        }
        K::IF_KW | K::THEN_KW | K::ELSE_KW | K::ELSEIF_KW | K::ENDIF_KW => {
            "`if condition then a else b endif` is `a` if the condition is true, and `b` if it is false."
        }
        K::IMPORT_KW | K::INCLUDE_KW => {
            "Makes the classes or definitions of another file visible here. A path starts at this file's folder."
        }
        K::PACKAGE_KW | K::ENDPACKAGE_KW => {
            "Within a package, its classes can be named without the package's name."
        }
        K::MODEL_KW => "Gives the model its name.",
        K::CLASS_KW => "Declares a kind of object, with its attributes and operations.",
        K::ABSTRACT_KW => "Only the subclasses of this class can have objects.",
        K::ENUM_KW => "Declares a type with a fixed list of values, each written `Type::value`.",
        K::DATA_TYPE_KW | K::DATATYPE_KW => "Declares a type of values, which have no identity.",
        K::ATTRIBUTES_KW | K::ATTRIBUTE_KW => "An attribute is a value that each object holds.",
        K::OPERATIONS_KW | K::OPERATION_KW => "An operation is what can be called on an object.",
        K::PROPERTY_KW => "Declares a reference from each object of this class to other objects.",
        K::CONSTRAINTS_KW => "Starts the invariants, preconditions and postconditions.",
        K::ASSOCIATION_KW | K::BETWEEN_KW => {
            "An association links objects. Each end has a class, a multiplicity such as `[0..1]` or `[*]`, and a role."
        }
        K::AGGREGATION_KW => {
            "An association from a whole, its first end, to parts that may be shared."
        }
        K::COMPOSITION_KW => {
            "An association from a whole, its first end, to its parts. A part has at most one whole, and cannot contain itself."
        }
        K::ASSOCIATIONCLASS_KW | K::ASSOCIATION_CLASS_KW => {
            "An association whose links are objects with attributes of their own."
        }
        K::ROLE_KW => "The name by which constraints reach the objects at this end.",
        K::ORDERED_KW => "The objects at this end keep their order.",
        K::SUBSETS_KW => "Each object at this end is also at the end that is named.",
        K::REDEFINES_KW => "For this class, this end takes the place of the one that is named.",
        K::UNION_KW => "This end holds just the objects of the ends that subset it.",
        K::QUALIFIER_KW => "A key that selects among the linked objects, as in `self.seat[12]`.",
        K::CREATE_KW | K::NEW_KW => "Makes an object, as in `!create ada : Person`.",
        K::SET_KW => "Gives a property its value, as in `!set ada.age := 36`.",
        K::INSERT_KW | K::INTO_KW => "Links objects, as in `!insert (ada, lab) into WorksAt`.",
        K::DELETE_KW => "Removes a link, as in `!delete (ada, lab) from WorksAt`.",
        K::DESTROY_KW => "Removes objects, with their links.",
        K::OPENTER_KW => "Starts a call of an operation, and checks its preconditions.",
        K::OPEXIT_KW => "Ends the call that `openter` started, and checks its postconditions.",
        _ => return None,
    })
}
