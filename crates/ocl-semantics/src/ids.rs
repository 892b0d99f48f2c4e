//! The positions of a model's elements. They hold within one scope.

macro_rules! ids {
    ($($id:ident)*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);
    )*};
}

ids!(PackageId ClassId PropertyId OperationId AssociationId StateId);
