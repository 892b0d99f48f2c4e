//! Typed views of the nodes. Any part may be absent, and none holds a type or a resolved name.

/// Declares a view for each kind of node.
macro_rules! views {
    ($($(#[$doc:meta])* $view:ident = $kind:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy)]
        pub struct $view<'a> {
            pub node: crate::Node<'a>,
        }

        impl<'a> $view<'a> {
            pub fn cast(node: crate::Node<'a>) -> Option<$view<'a>> {
                (node.kind() == crate::SyntaxKind::$kind).then_some($view { node })
            }

            /// Those among the children of `parent`.
            pub fn all_in(parent: crate::Node<'a>) -> impl Iterator<Item = $view<'a>> + Clone {
                parent.children().filter_map($view::cast)
            }
        }
    )*};
}

mod calls;
mod comments;
mod constraints;
mod declarations;
mod editing;
mod expressions;
mod extents;
mod oclinecore;
mod roles;
mod shell;
mod statements;
mod variables;

pub(crate) use self::calls::intended_operator;
pub use self::calls::{Call, Operation};
pub use self::comments::Commented;
pub use self::constraints::{BodyPart, constraint_keyword};
pub use self::declarations::{
    AttributeDecl, ClassDecl, ConstraintDecl, ContextDecl, EndDecl, ImportDecl, OperationDecl,
    StateDecl, TransitionDecl, ValueDecl,
};
pub use self::editing::{
    ArgumentList, Association, AtPre, Command, ConstantList, FlagList, ModuleHeader, PackageEnd,
    PackageStart, Skipped, StateMachine, Trigger, TypeName, is_in_braces, skipped_parts,
};
pub use self::expressions::{
    Arm, CollectionItem, CollectionLiteral, Expr, If, Let, Literal, MapLiteral, MessageList,
    Shadow, TupleLiteral,
};
pub use self::extents::{Compound, comment_runs, list_contents};
pub use self::oclinecore::{
    EcoreClass, EcoreFeature, EcoreLiteral, EcoreOperation, EcorePackage, Flags,
};
pub use self::roles::{NameRole, OpenPart, TypeRole, ends_expression};
pub use self::shell::ShellCommand;
pub use self::statements::{Creation, LinkEnd, LinkEnds, Statement};
pub use self::variables::Variable;
