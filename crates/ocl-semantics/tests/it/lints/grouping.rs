//! `implies-chain` and `mixed-and-or`.

use ocl_workspace::Code;

use super::Cases;

const CHAIN: Cases = Cases {
    code: Code::ImpliesChain,
    dialect: "ocl2",
    start: "context Vessel inv: let a = afloat, b = afloat, c = afloat, d = afloat in",
};
const MIXED: Cases = Cases {
    code: Code::MixedAndOr,
    dialect: "manifesto",
    ..CHAIN
};

#[test]
fn a_chain_is_reported_once() {
    CHAIN.fire(&[
        "a implies b and c implies d",
        "a implies b implies c",
        "(a implies b or c implies d and a implies b)",
    ]);
    CHAIN.stay_silent(&[
        "(a implies b) and (c implies d)",
        "(a implies b) implies c",
        "a implies (b implies c)",
        "a and b implies c or d",
    ]);
}

#[test]
fn a_chain_is_split_where_the_layout_breaks() {
    CHAIN.fix(
        "a implies b\nand\n  c and a implies d",
        &[
            "(a implies b)\nand\n  (c and a implies d)",
            "(a implies b\nand\n  c and a) implies d",
        ],
    );
    CHAIN.fix(
        "a implies b\n    and a and\nc implies d",
        &[
            "(a implies b\n    and a) and\n(c implies d)",
            "(a implies b\n    and a and\nc) implies d",
        ],
    );
    CHAIN.fix(
        "a implies b implies c and d implies a",
        &[
            "(a implies (b implies c)) and (d implies a)",
            "((a implies b) implies c and d) implies a",
        ],
    );
}

#[test]
fn mixing_is_reported_only_where_the_dialects_disagree() {
    MIXED.fire(&[
        "a or b and c",
        "a xor b and c",
        "a xor b or c",
        "a or b and c and d",
    ]);
    MIXED.stay_silent(&[
        "a and b or c",
        "a or b xor c",
        "(a or b) and c",
        "a or (b and c)",
        "a or b implies c and d",
    ]);
    Cases {
        dialect: "ocl2",
        ..MIXED
    }
    .stay_silent(&["a or b and c"]);
    MIXED.fix(
        "a or b and c and d or a",
        &["(a or b) and c and d or a", "a or (b and c and d) or a"],
    );
}
