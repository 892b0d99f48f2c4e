//! How the dialects' type systems differ. The grammar's table is in `ocl-syntax`.

use ocl_syntax::Dialect;

#[derive(Debug, PartialEq, Eq)]
pub struct Rules {
    /// Collections and maps conform to `OclAny`.
    pub collections_are_any: bool,
    /// `OclInvalid`, `OclElement`, `OclType` and the other types of OCL 2 exist.
    pub has_ocl2_types: bool,
    /// A navigation from null gives `invalid`, which a comparison with `null` does not catch.
    pub has_invalid: bool,
    /// `->size` and `#red` get a `legacy-syntax` warning.
    pub warns_of_legacy_syntax: bool,
    /// `Float` is a name for Real.
    pub has_float: bool,
    /// `oclType` is reported as removed.
    pub removed_ocl_type: bool,
    /// `self.A::x` reaches a redefined feature.
    pub has_redefined_paths: bool,
    /// `->` takes any single value as a set. Otherwise it takes only a navigation to one object.
    pub wraps_any_value: bool,
    /// `.` before an iterator on a collection is read as `->`, with a warning.
    pub tolerates_dot_iterators: bool,
    /// A bare name may be a feature of an outer implicit source.
    pub searches_outer_sources: bool,
    /// An iterator takes an undefined condition as false.
    pub undefined_conditions_fail: bool,
    /// The dialect's own tool mistypes some `let`s that have no written type.
    pub lets_need_types: bool,
    /// `collect` and `flatten` remove all levels of nesting, not just one.
    pub flattens_deeply: bool,
    pub allows_upcasts: bool,
    /// `self` is still there in `context c : C`.
    pub keeps_self_when_named: bool,
    /// An operation's context must repeat the parameters' names and the result type.
    pub repeats_signatures: bool,
    /// Only an operation that an expression defines may be called.
    pub calls_need_a_body: bool,
    /// A qualified role without its qualifier may hold an object twice.
    pub qualified_roles_are_bags: bool,
    /// Wrong qualifier values in a navigation are an error, not a warning.
    pub checks_qualifiers: bool,
    /// A role that the source's class redefines leads to the narrower class under its old name too.
    pub narrows_redefined_roles: bool,
    /// Arithmetic on an Integer and the literal `null` gives a Real.
    pub null_operands_are_real: bool,
    /// `oclUndefined(T)`, `oclEmpty(T)` and `Undefined` exist.
    pub has_typed_literals: bool,
    /// Integers have no bound unless this gives one for literals.
    pub largest_integer: Option<u64>,
    /// A model's plain private and protected visibility binds constraints.
    pub enforces_visibility: bool,
    /// Two constraints with one name are an error, not a warning.
    pub rejects_duplicate_constraints: bool,
    /// Even `name = name.trim()` defines `name`, rather than checking a stored value. An equation
    /// that defines a Set compares as sets.
    pub equations_define: bool,
    /// A leading underscore lets a name be a keyword.
    pub has_underscore_escapes: bool,
    /// `T.name` may read a static feature of `T`.
    pub has_static_features: bool,
    /// `T::allInstances()` means `T.allInstances()`.
    pub has_qualified_type_calls: bool,
    /// An operation's body may be written `result = ...`.
    pub has_result_equations: bool,
    /// `allInstances` does not apply to an enumeration or a library type.
    pub instances_need_a_class: bool,
    /// `@pre` after a variable is ignored, and no error.
    pub allows_pre_on_variables: bool,
    /// The literal `null` may not be ordered, divided or concatenated.
    pub refuses_null_operands: bool,
    /// `iterate` must name its iterator and give its accumulator a type.
    pub iterate_needs_declarations: bool,
    /// An operation's preconditions and postconditions must differ in name from each other too.
    pub conditions_share_names: bool,
}

const OCL2: Rules = Rules {
    collections_are_any: true,
    has_ocl2_types: true,
    has_invalid: true,
    warns_of_legacy_syntax: true,
    has_float: false,
    removed_ocl_type: false,
    has_redefined_paths: true,
    wraps_any_value: true,
    tolerates_dot_iterators: false,
    searches_outer_sources: true,
    undefined_conditions_fail: false,
    lets_need_types: false,
    flattens_deeply: true,
    allows_upcasts: true,
    keeps_self_when_named: true,
    repeats_signatures: false,
    calls_need_a_body: false,
    qualified_roles_are_bags: false,
    checks_qualifiers: true,
    narrows_redefined_roles: false,
    null_operands_are_real: false,
    has_typed_literals: false,
    largest_integer: None,
    rejects_duplicate_constraints: false,
    has_underscore_escapes: true,
    has_static_features: true,
    has_qualified_type_calls: true,
    has_result_equations: true,
    instances_need_a_class: false,
    allows_pre_on_variables: false,
    refuses_null_operands: false,
    iterate_needs_declarations: false,
    conditions_share_names: false,
    equations_define: false,
    enforces_visibility: false,
};

const USE: Rules = Rules {
    collections_are_any: false,
    has_ocl2_types: false,
    has_invalid: false,
    warns_of_legacy_syntax: false,
    has_float: false,
    removed_ocl_type: false,
    has_redefined_paths: false,
    wraps_any_value: false,
    tolerates_dot_iterators: true,
    searches_outer_sources: false,
    undefined_conditions_fail: true,
    lets_need_types: true,
    flattens_deeply: false,
    allows_upcasts: false,
    keeps_self_when_named: false,
    repeats_signatures: true,
    calls_need_a_body: true,
    qualified_roles_are_bags: true,
    checks_qualifiers: false,
    narrows_redefined_roles: true,
    null_operands_are_real: true,
    has_typed_literals: true,
    largest_integer: Some(i32::MAX as u64),
    rejects_duplicate_constraints: true,
    has_underscore_escapes: false,
    has_static_features: false,
    has_qualified_type_calls: false,
    has_result_equations: false,
    instances_need_a_class: true,
    allows_pre_on_variables: true,
    refuses_null_operands: true,
    iterate_needs_declarations: true,
    conditions_share_names: true,
    equations_define: false,
    enforces_visibility: false,
};

const MANIFESTO: Rules = Rules {
    has_invalid: false,
    collections_are_any: false,
    warns_of_legacy_syntax: false,
    has_float: true,
    removed_ocl_type: true,
    has_redefined_paths: false,
    enforces_visibility: true,
    equations_define: true,
    ..OCL2
};

impl Rules {
    pub fn of(dialect: Dialect) -> &'static Rules {
        match dialect {
            Dialect::Ocl2 => &OCL2,
            Dialect::Use => &USE,
            Dialect::Manifesto => &MANIFESTO,
        }
    }
}
