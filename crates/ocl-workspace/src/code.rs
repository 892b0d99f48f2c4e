//! The diagnostic codes. Their names are public: scripts and `ocl.toml` files use them.

use ocl_model::Body;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Hint,
    Info,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Hint => "hint",
            Severity::Info => "info",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }

            pub fn default_severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    // Text and files
    SyntaxError "syntax-error" Error,
    MissingElse "missing-else" Error,
    OddSpace "odd-space" Warning,
    WrongDialect "wrong-dialect" Error,
    LegacySyntax "legacy-syntax" Warning,
    LimitExceeded "limit-exceeded" Error,
    UnreadableFile "unreadable-file" Error,
    UncertainEncoding "uncertain-encoding" Warning,
    UnsupportedFormat "unsupported-format" Error,
    InvalidSettings "invalid-settings" Error,
    NoModel "no-model" Error,
    UnresolvedImport "unresolved-import" Error,
    NotChecked "not-checked" Warning,
    InternalError "internal-error" Error,

    // Names and types
    UnknownName "unknown-name" Error,
    UnknownType "unknown-type" Error,
    UnknownProperty "unknown-property" Error,
    UnknownOperation "unknown-operation" Error,
    UnknownState "unknown-state" Error,
    TypeMismatch "type-mismatch" Error,
    ImplicitConversion "implicit-conversion" Warning,
    ArgumentCount "argument-count" Error,
    WrongNavigation "wrong-navigation" Warning,
    NotAQuery "not-a-query" Error,
    PostOnly "post-only" Error,
    MisplacedConstraint "misplaced-constraint" Error,

    // The model
    DuplicateName "duplicate-name" Error,
    InheritanceCycle "inheritance-cycle" Error,
    InvalidModel "invalid-model" Error,

    // The manifesto
    AllInstances "all-instances" Warning,
    InfiniteInstances "infinite-instances" Error,
    RemovedOclType "removed-ocl-type" Error,
    RedefinedPath "redefined-path" Error,
    AmbiguousIfType "ambiguous-if-type" Warning,
    ImpliesChain "implies-chain" Warning,
    MixedAndOr "mixed-and-or" Warning,
    PossiblyUndefined "possibly-undefined" Hint,
    RecursiveDefinition "recursive-definition" Info,
    InaccessibleProperty "inaccessible-property" Error,
    ReadOnlyProperty "read-only-property" Error,
    ConstantChanged "constant-changed" Error,
    NoSelf "no-self" Error,
    UnreachableReceiver "unreachable-receiver" Error,

    // Likely mistakes
    UnusedVariable "unused-variable" Hint,
    ShadowedVariable "shadowed-variable" Info,
    DuplicateConstraint "duplicate-constraint" Warning,
    UnrelatedComparison "unrelated-comparison" Warning,
    AmbiguousRole "ambiguous-role" Warning,
    ImpossibleCast "impossible-cast" Warning,
    MissingPre "missing-pre" Warning,
    PairedWithItself "paired-with-itself" Warning,
    CollectForSelect "collect-for-select" Warning,
    ImpliesInExists "implies-in-exists" Warning,
    IgnoredIterator "ignored-iterator" Warning,
    InvalidArgument "invalid-argument" Warning,
    UnknownCode "unknown-code" Warning,

    // Evaluation
    ConstraintViolated "constraint-violated" Error,
    RuleViolated "rule-violated" Error,
    MultiplicityViolated "multiplicity-violated" Error,
    InvalidSnapshot "invalid-snapshot" Error,
    NoFixpoint "no-fixpoint" Error,
    NotEvaluated "not-evaluated" Warning,

    // The solver
    ConstantCondition "constant-condition" Warning,
    Unsatisfiable "unsatisfiable" Warning,
    RedundantConstraint "redundant-constraint" Info,
}

impl Code {
    /// Whether an `ocl: allow(...)` comment silences the code in this body.
    pub fn is_allowed_in(self, body: &Body) -> bool {
        body.allowed.iter().any(|name| name == self.name())
    }

    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
