use std::fmt::Write;

use expect_test::expect;
use ocl_core::{Connective, Truth};
use ocl_semantics::{LogicOp, Op};

#[test]
fn the_connectives_have_these_tables() {
    let ops = [
        Op::Logic(LogicOp::And),
        Op::Logic(LogicOp::Implies),
        Op::TwoValuedLogic(LogicOp::Or),
    ];

    let mut shown = String::new();
    for op in ops {
        let connective = Connective::of(op).unwrap();
        for left in Truth::ALL {
            let row = Truth::ALL.map(|right| connective.apply(left, right));
            writeln!(shown, "{op:?} {left:?}: {row:?}").unwrap();
        }
    }

    expect![[r#"
        Logic(And) False: [False, False, False, False]
        Logic(And) True: [False, True, Null, Invalid]
        Logic(And) Null: [False, Null, Null, Invalid]
        Logic(And) Invalid: [False, Invalid, Invalid, Invalid]
        Logic(Implies) False: [True, True, True, True]
        Logic(Implies) True: [False, True, Null, Invalid]
        Logic(Implies) Null: [Null, True, Null, Invalid]
        Logic(Implies) Invalid: [Invalid, True, Invalid, Invalid]
        TwoValuedLogic(Or) False: [False, True, Invalid, Invalid]
        TwoValuedLogic(Or) True: [True, True, True, True]
        TwoValuedLogic(Or) Null: [Invalid, Invalid, Invalid, Invalid]
        TwoValuedLogic(Or) Invalid: [Invalid, Invalid, Invalid, Invalid]
    "#]]
    .assert_eq(&shown);
}
