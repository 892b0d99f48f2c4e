//! The table of the library's operations: an enum for each family, with each variant's names and properties.
//!
//! A variant stands for one meaning: overloads and older names share it, and `-` on numbers and on sets do not.

use std::cmp::Ordering;

/// One row of the tables below.
pub(super) struct Row {
    /// The usual name comes first.
    pub(super) names: &'static [&'static str],
    /// How many arguments it takes, where that tells it from a namesake.
    arity: &'static [usize],
    pub(super) properties: u8,
}

// The methods of `Op` that read these say what each means.
pub(super) const TOTAL: u8 = 1;
pub(super) const SUBSET: u8 = 1 << 1;
pub(super) const ELEMENT: u8 = 1 << 2;
pub(super) const ORDER: u8 = 1 << 3;
pub(super) const CHOICE: u8 = 1 << 4;
pub(super) const DEFINEDNESS: u8 = 1 << 5;
pub(super) const NO_NULL: u8 = 1 << 6;
pub(super) const STATE: u8 = 1 << 7;

/// Each row is `Variant = names / arity [properties];`.
macro_rules! families {
    ($(
        $(#[$family_doc:meta])*
        $family:ident {$(
            $(#[$doc:meta])*
            $variant:ident = $($name:literal),+ $(/ $arity:literal)? [$($property:ident)*];
        )+}
    )+) => {$(
        $(#[$family_doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $family {
            $($(#[$doc])* $variant,)+
        }

        impl $family {
            pub(super) const ALL: &[$family] = &[$($family::$variant),+];

            /// The usual spelling.
            pub fn name(self) -> &'static str {
                self.row().names[0]
            }

            pub(super) fn row(self) -> Row {
                match self {
                    $($family::$variant => Row {
                        names: &[$($name),+],
                        arity: &[$($arity)?],
                        properties: 0 $(| $property)*,
                    },)+
                }
            }

            pub(super) fn find(name: &str, arity: usize) -> Option<$family> {
                $family::ALL.iter().copied().find(|op| op.row().fits(name, arity))
            }
        }
    )+};
}

families! {
    LogicOp {
        And = "and" [TOTAL];
        Or = "or" [TOTAL];
        Xor = "xor" [TOTAL];
        Implies = "implies" [TOTAL];
        Not = "not" [TOTAL];
    }

    /// The equalities take any values, and the others any that have an order.
    CompareOp {
        Equal = "=" [TOTAL];
        NotEqual = "<>" [TOTAL];
        /// Undefined when either side is.
        WeakEqual = "==" [TOTAL];
        Less = "<" [TOTAL];
        LessOrEqual = "<=" [TOTAL];
        Greater = ">" [TOTAL];
        GreaterOrEqual = ">=" [TOTAL];
    }

    /// Of two numbers, texts or other values that have an order.
    OrderOp {
        Max = "max" [TOTAL];
        Min = "min" [TOTAL];
        CompareTo = "compareTo" [TOTAL];
    }

    /// Of Integers, Reals and UnlimitedNaturals alike. The call's type says which.
    NumberOp {
        Add = "+" / 1 [TOTAL];
        Subtract = "-" / 1 [TOTAL];
        Multiply = "*" [TOTAL];
        Divide = "/" [];
        Div = "div" [];
        Mod = "mod" [];
        Negate = "-" / 0 [TOTAL];
        UnaryPlus = "+" / 0 [TOTAL];
        Abs = "abs" [TOTAL];
        Floor = "floor" [TOTAL];
        Round = "round" [TOTAL];
        Pow = "pow", "power" [];
        Sqrt = "sqrt" [];
        ToInteger = "toInteger" [];
        ToUnlimitedNatural = "toUnlimitedNatural" [];
    }

    StringOp {
        Concat = "concat", "+" [TOTAL];
        Size = "size" [TOTAL];
        Substring = "substring" [];
        At = "at" [];
        Characters = "characters" [TOTAL NO_NULL];
        IndexOf = "indexOf" [TOTAL];
        LastIndexOf = "lastIndexOf" [TOTAL];
        StartsWith = "startsWith" [TOTAL];
        EndsWith = "endsWith" [TOTAL];
        EqualsIgnoreCase = "equalsIgnoreCase" [TOTAL];
        ToUpperCase = "toUpperCase", "toUpper" [TOTAL];
        ToLowerCase = "toLowerCase", "toLower" [TOTAL];
        Trim = "trim" [TOTAL];
        ToInteger = "toInteger" [];
        ToReal = "toReal" [];
        ToBoolean = "toBoolean" [];
        Matches = "matches" [];
        ReplaceAll = "replaceAll" [];
        ReplaceFirst = "replaceFirst" [];
        SubstituteAll = "substituteAll", "replace" [];
        SubstituteFirst = "substituteFirst" [];
        /// With up to two arguments.
        Tokenize = "tokenize" [TOTAL NO_NULL];
        Split = "split" [NO_NULL];
    }

    /// The first seven also take a map, as the set of its keys.
    CollectionOp {
        Size = "size" [TOTAL];
        IsEmpty = "isEmpty" [TOTAL];
        NotEmpty = "notEmpty" [TOTAL];
        Includes = "includes" [TOTAL];
        Excludes = "excludes" [TOTAL];
        IncludesAll = "includesAll" [TOTAL];
        ExcludesAll = "excludesAll" [TOTAL];
        Count = "count" [TOTAL];
        Sum = "sum" / 0 [];
        Max = "max" [ELEMENT];
        Min = "min" [ELEMENT];
        Single = "single" [ELEMENT];
        First = "first" [ELEMENT ORDER];
        Last = "last" [ELEMENT ORDER];
        At = "at" [ELEMENT ORDER];
        IndexOf = "indexOf" [ORDER];
        Including = "including" [TOTAL];
        IncludingAll = "includingAll" [TOTAL];
        Union = "union" [TOTAL];
        Excluding = "excluding" [TOTAL SUBSET];
        ExcludingAll = "excludingAll", "-" [TOTAL SUBSET];
        Intersection = "intersection" [TOTAL SUBSET];
        SymmetricDifference = "symmetricDifference" [TOTAL];
        Append = "append" [TOTAL ORDER];
        Prepend = "prepend" [TOTAL ORDER];
        AppendAll = "appendAll" [TOTAL ORDER];
        PrependAll = "prependAll" [TOTAL ORDER];
        InsertAt = "insertAt" [ORDER];
        SubSequence = "subSequence", "subOrderedSet" [SUBSET ORDER];
        Reverse = "reverse" [TOTAL SUBSET ORDER];
        Shuffle = "shuffle" [TOTAL SUBSET ORDER CHOICE];
        Product = "product" [TOTAL NO_NULL];
        SelectByKind = "selectByKind" [TOTAL SUBSET NO_NULL];
        SelectByType = "selectByType" [TOTAL SUBSET NO_NULL];
        Flatten = "flatten" [TOTAL];
        AsSet = "asSet" [TOTAL SUBSET];
        AsBag = "asBag" [TOTAL SUBSET];
        AsOrderedSet = "asOrderedSet" [TOTAL SUBSET ORDER];
        AsSequence = "asSequence" [TOTAL SUBSET ORDER];
    }

    /// A map's elements are its keys.
    MapOp {
        At = "at" [];
        Keys = "keys" [TOTAL SUBSET];
        Values = "values" [TOTAL];
        IncludesEntry = "includes" / 2 [TOTAL];
        ExcludesEntry = "excludes" / 2 [TOTAL];
        IncludesValue = "includesValue" [TOTAL];
        ExcludesValue = "excludesValue" [TOTAL];
        IncludesMap = "includesMap" [TOTAL];
        ExcludesMap = "excludesMap" [TOTAL];
        Including = "including" [TOTAL];
        IncludingMap = "includingMap" [TOTAL];
        ExcludingKey = "excluding" / 1 [TOTAL SUBSET];
        ExcludingEntry = "excluding" / 2 [TOTAL SUBSET];
        ExcludingAll = "excludingAll" [TOTAL SUBSET];
        ExcludingMap = "excludingMap" [TOTAL SUBSET];
    }

    /// Over a collection's elements or a map's keys. The body counts as an operand.
    IteratorOp {
        ForAll = "forAll" [TOTAL];
        Exists = "exists" [TOTAL];
        One = "one" [TOTAL];
        IsUnique = "isUnique" [TOTAL];
        Select = "select" [TOTAL SUBSET];
        Reject = "reject" [TOTAL SUBSET];
        Any = "any" [ELEMENT ORDER CHOICE];
        SortedBy = "sortedBy" [TOTAL SUBSET ORDER];
        Collect = "collect" [TOTAL];
        CollectNested = "collectNested" [TOTAL];
        CollectBy = "collectBy" [TOTAL];
        Closure = "closure" [];
        Iterate = "iterate" [ORDER];
    }

    /// Of every value.
    AnyOp {
        IsUndefined = "oclIsUndefined", "isUndefined" [TOTAL DEFINEDNESS];
        IsDefined = "isDefined" [TOTAL DEFINEDNESS];
        IsInvalid = "oclIsInvalid" [TOTAL DEFINEDNESS];
        IsKindOf = "oclIsKindOf" [TOTAL];
        IsTypeOf = "oclIsTypeOf" [TOTAL];
        AsType = "oclAsType" [];
        AsSet = "oclAsSet" [TOTAL NO_NULL];
        Type = "oclType" [TOTAL];
        Types = "oclTypes" [TOTAL NO_NULL];
        ToString = "toString" [TOTAL];
        /// With or without a message.
        Log = "oclLog" [TOTAL];
        Locale = "oclLocale" [TOTAL];
    }

    ObjectOp {
        IsNew = "oclIsNew" [STATE];
        IsInState = "oclIsInState", "oclInState" [TOTAL STATE];
        Container = "oclContainer" [STATE];
        Contents = "oclContents" [TOTAL NO_NULL STATE];
    }

    /// Of a type that is used as a value.
    TypeOp {
        AllInstances = "allInstances" [TOTAL NO_NULL STATE];
        AllLiterals = "allLiterals" [NO_NULL];
        ByUseId = "byUseId" [STATE];
        Name = "name" [TOTAL];
        QualifiedName = "qualifiedName" [TOTAL];
        ElementType = "elementType" [];
        KeyType = "keyType" [];
        ValueType = "valueType" [];
        ConformsTo = "conformsTo" [TOTAL];
    }

    MessageOp {
        HasReturned = "hasReturned" [STATE];
        Result = "result" [STATE];
        IsSignalSent = "isSignalSent" [STATE];
        IsOperationCall = "isOperationCall" [STATE];
    }

    /// Of UML's instance specifications and stereotype applications.
    UmlOp {
        AsModelType = "oclAsModelType" [STATE];
        IsModelKindOf = "oclIsModelKindOf" [STATE];
        ModelType = "oclModelType" [STATE];
        ModelTypes = "oclModelTypes" [STATE];
        /// With or without a type.
        Base = "oclBase" [STATE];
        Extension = "oclExtension" [STATE];
        Extensions = "oclExtensions" [STATE];
    }

    /// Those that USE's release loads from its folder of extensions.
    ExtensionOp {
        Sin = "sin" [TOTAL];
        Cos = "cos" [TOTAL];
        Tan = "tan" [TOTAL];
        Asin = "asin" [];
        Acos = "acos" [];
        Atan = "atan" [TOTAL];
        Log = "log" [];
        Ceil = "ceil" [TOTAL];
        Rand = "rand" [TOTAL CHOICE];
        NormalDistr = "normalDistr" [TOTAL CHOICE];
        ExpDistr = "expDistr" [TOTAL CHOICE];
        Pdf = "pdf" [];
        Pdf01 = "pdf01" [TOTAL];
        Cdf = "cdf" [];
        Cdf01 = "cdf01" [TOTAL];
        Srand = "srand" [TOTAL CHOICE];
        Sleep = "sleep" [TOTAL];
        BitNot = "bitNot" [TOTAL];
        BitAnd = "bitAnd" [TOTAL];
        BitOr = "bitOr" [TOTAL];
        BitXor = "bitXor" [TOTAL];
        BitShiftLeft = "bitShiftLeft" [TOTAL];
        BitShiftLeftN = "bitShiftLeftN" [TOTAL];
        /// Of an Integer or a String.
        Bin2Int = "bin2Int" [];
        Int2Bin = "int2Bin" [TOTAL];
        SplitR = "splitR" [TOTAL NO_NULL];
        MatchesEr = "matchesER" [];
        Sum = "sum" / 1 [ORDER];
        Minus = "minus" [ORDER];
        Mult = "mult" [ORDER];
        Avg = "avg" [];
        StdDev = "stdDev" [];
    }
}

impl Row {
    fn fits(&self, name: &str, arity: usize) -> bool {
        self.names.contains(&name) && self.arity.iter().all(|&own| own == arity)
    }
}

impl CompareOp {
    /// Whether it asks only if the two values are the same, and so needs no order.
    pub fn is_equality(self) -> bool {
        matches!(
            self,
            CompareOp::Equal | CompareOp::NotEqual | CompareOp::WeakEqual
        )
    }

    /// The outcome for two defined values that are in this order.
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            CompareOp::Equal | CompareOp::WeakEqual => ordering.is_eq(),
            CompareOp::NotEqual => ordering.is_ne(),
            CompareOp::Less => ordering.is_lt(),
            CompareOp::LessOrEqual => ordering.is_le(),
            CompareOp::Greater => ordering.is_gt(),
            CompareOp::GreaterOrEqual => ordering.is_ge(),
        }
    }
}
