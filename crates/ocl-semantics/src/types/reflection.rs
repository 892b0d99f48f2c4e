//! Eclipse's library also holds the types of its own metamodel, so that a constraint can inspect a type.
//!
//! Only the names are known here. Whatever is done with them is counted as unchecked.

use super::Type;

/// The library's own, which need no `ocl::`.
const LIBRARY_TYPES: &str = "OclEnumeration OclLambda OclSelf OclState OclStereotype OclTuple";

const METAMODEL_TYPES: &str = "Annotation AnyType AssociationClass BagType CallExp CollectionLiteralExp CollectionType Comment \
    Constraint DataType Detail Element Enumeration EnumerationLiteral ExpressionInOCL Feature IfExp Import InvalidType IterateExp \
    Iteration IteratorExp LambdaType LetExp Library LiteralExp LoopExp MapType MessageType Model NamedElement Namespace \
    OCLExpression Operation OperationCallExp OrderedSetType Package Parameter Precedence PrimitiveType Profile Property \
    PropertyCallExp SelfType SequenceType SetType Signal State StateMachine Stereotype TemplateBinding TemplateParameter \
    TemplateSignature TupleType TypeExp TypedElement ValueSpecification Variable VariableDeclaration VariableExp VoidType";

const FEATURES_OF_TYPES: &str = "extenders instanceClassName isAbstract isActive isInterface isNullFree isSerializable lower \
    ownedAnnotations ownedBehaviors ownedBindings ownedComments ownedConstraints ownedExtensions ownedInvariants ownedLiterals \
    ownedOperations ownedProperties ownedSignature owningPackage superClasses upper";

fn lists(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|listed| listed == name)
}

impl Type {
    /// `is_qualified` if `ocl::` stands before the name.
    pub(crate) fn of_metamodel(name: &str, is_qualified: bool) -> Option<Type> {
        if is_qualified && matches!(name, "Class" | "Type") {
            return Some(Type::meta(Type::Any));
        }

        let is_known = lists(LIBRARY_TYPES, name) || is_qualified && lists(METAMODEL_TYPES, name);
        is_known.then_some(Type::Error)
    }
}

pub(crate) fn is_feature_of_types(name: &str) -> bool {
    lists(FEATURES_OF_TYPES, name)
}
