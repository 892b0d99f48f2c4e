//! The tree of each construct.

use expect_test::{Expect, expect};
use ocl_syntax::{Dialect, Language, Node, SyntaxKind, uses_manifesto_keywords};

use crate::samples::SAMPLES;
use crate::{ECORE, EXPRESSION, MANIFESTO, Mode, OCL, SCRIPT, USE, parse, tree};

fn check(mode: Mode, texts: &[&str], expected: Expect) {
    let mut trees = String::new();
    for text in texts {
        let parse = parse(mode, text);
        assert_eq!(parse.problems().next(), None, "{text}");
        trees += &tree(&parse);
    }
    expected.assert_eq(&trees);
}

fn grouping(node: Node<'_>) -> String {
    let part = |part: ocl_syntax::Element<'_>| match part.as_node() {
        Some(&child) => grouping(child),
        None => part.into_token().unwrap().text.to_owned(),
    };
    let text: String = node.elements().map(part).collect();
    if matches!(
        node.kind(),
        SyntaxKind::BINARY_EXPR | SyntaxKind::PREFIX_EXPR
    ) {
        format!("({text})")
    } else {
        text
    }
}

#[test]
fn precedence_follows_the_dialect() {
    let group =
        |dialect, text| grouping(parse((Language::Expression, dialect), text).items()[0].node());
    let logic = "a xor b or c and d";
    assert_eq!(group(Dialect::Ocl2, logic), "(a xor (b or (c and d)))");
    assert_eq!(group(Dialect::Use, logic), "((a xor b) or (c and d))");
    assert_eq!(group(Dialect::Manifesto, logic), "(((a xor b) or c) and d)");
    assert_eq!(
        group(Dialect::Ocl2, "a implies b implies not c = d"),
        "((a implies b) implies ((not c) = d))"
    );
    assert_eq!(
        group(Dialect::Ocl2, "a = b < c - d - -e.f div 2"),
        "(a = (b < ((c - d) - ((-e.f) div 2))))"
    );
    assert_eq!(
        group(Dialect::Ocl2, "a and let b = 1 in c or d"),
        "(a and let b = 1 in (c or d))"
    );
}

#[test]
fn literals() {
    let texts = [
        "Sequence{1..3, 2.5e3, 'a' 'b', *, null, invalid}",
        "Set(Integer){}",
        "Tuple{a : Integer = 1, b = #red}",
        "Map{1 <- a, 2 with b}",
        "z::Cage{size = 1}",
        "Map(String, Tuple(a : Bag(Real[1])))",
    ];
    check(
        EXPRESSION,
        &texts,
        expect![[r#"
        EXPR_ROOT[COLLECTION_LITERAL[TYPE[Sequence] { RANGE[LITERAL[1] .. LITERAL[3]] , LITERAL[2.5e3] , LITERAL['a' 'b'] , LITERAL[*] , LITERAL[null] , LITERAL[invalid] }]]
        EXPR_ROOT[COLLECTION_LITERAL[TYPE[Set ( TYPE[Integer] )] { }]]
        EXPR_ROOT[TUPLE_LITERAL[TYPE[Tuple] { VARIABLE[a : TYPE[Integer] = LITERAL[1]] , VARIABLE[b = HASH_LITERAL[# red]] }]]
        EXPR_ROOT[MAP_LITERAL[TYPE[Map] { MAP_ENTRY[LITERAL[1] < - NAME_EXPR[a]] , MAP_ENTRY[LITERAL[2] with NAME_EXPR[b]] }]]
        EXPR_ROOT[SHADOW_EXPR[TYPE[z :: Cage] { VARIABLE[size = LITERAL[1]] }]]
        EXPR_ROOT[TYPE_EXPR[TYPE[Map ( TYPE[String] , TYPE[Tuple ( VARIABLE[a : TYPE[Bag ( TYPE[Real MULTIPLICITY[[ 1 ]]] )]] )] )]]]
    "#]],
    );
    check(
        (Language::Expression, Dialect::Use),
        &["Tuple{a : @rex, b : null(Integer)} // c"],
        expect![[r#"
        EXPR_ROOT[TUPLE_LITERAL[TYPE[Tuple] { VARIABLE[a : OBJECT_EXPR[@ rex]] , VARIABLE[b : NAME_EXPR[null ARG_LIST[( NAME_EXPR[Integer] )]]] }]]
    "#]],
    );
}

#[test]
fn calls() {
    let texts = [
        "a.b[1]@pre?.c(2)->size",
        "a.A::b._'c d'.if",
        "a->forAll(x, y : T | x)",
        "a->iterate(x; sum : Real = 0 | sum)",
        "a->iterate(sum = 0 | sum)",
        "a->any(k <- v | f(k < -v, 1))",
        "a^ring(?, ? : T)",
    ];
    check(
        EXPRESSION,
        &texts,
        expect![[r#"
        EXPR_ROOT[NAV_EXPR[NAV_EXPR[NAV_EXPR[NAME_EXPR[a] . b QUALIFIERS[[ LITERAL[1] ]] AT_PRE[@ pre]] ?. c ARG_LIST[( LITERAL[2] )]] -> size]]
        EXPR_ROOT[NAV_EXPR[NAV_EXPR[NAV_EXPR[NAME_EXPR[a] . A :: b] . _'c d'] . if]]
        EXPR_ROOT[NAV_EXPR[NAME_EXPR[a] -> forAll ARG_LIST[( VARIABLE[x] , VARIABLE[y : TYPE[T]] | NAME_EXPR[x] )]]]
        EXPR_ROOT[NAV_EXPR[NAME_EXPR[a] -> iterate ARG_LIST[( VARIABLE[x] ; ACCUMULATOR[sum : TYPE[Real] = LITERAL[0]] | NAME_EXPR[sum] )]]]
        EXPR_ROOT[NAV_EXPR[NAME_EXPR[a] -> iterate ARG_LIST[( ACCUMULATOR[sum = LITERAL[0]] | NAME_EXPR[sum] )]]]
        EXPR_ROOT[NAV_EXPR[NAME_EXPR[a] -> any ARG_LIST[( VARIABLE[k < - VARIABLE[v]] | NAME_EXPR[f ARG_LIST[( BINARY_EXPR[NAME_EXPR[k] < PREFIX_EXPR[- NAME_EXPR[v]]] , LITERAL[1] )]] )]]]
        EXPR_ROOT[NAV_EXPR[NAME_EXPR[a] ^ ring ARG_LIST[( LITERAL[?] , LITERAL[? : TYPE[T]] )]]]
    "#]],
    );
}

#[test]
fn if_and_let() {
    check(
        EXPRESSION,
        &[
            "if a then 1 elseif b then 2 else 3 endif",
            "let a : T = 1, b = 2 in a",
        ],
        expect![[r#"
        EXPR_ROOT[IF_EXPR[if NAME_EXPR[a] then LITERAL[1] elseif NAME_EXPR[b] then LITERAL[2] else LITERAL[3] endif]]
        EXPR_ROOT[LET_EXPR[let VARIABLE[a : TYPE[T] = LITERAL[1]] , VARIABLE[b = LITERAL[2]] in NAME_EXPR[a]]]
    "#]],
    );
}

#[test]
fn constraint_files() {
    let texts = [
        "import z : 'zoo.ecore' import a::b::* package a::b inv: true endpackage",
        "context c : z::Cage inv Small('full'): a static def: f(n : T) : T = n",
        "context Cage::add(in a : T, U) : T pre: a post Done: b body: c",
        "context Cage::size : T init: 1 derive: 2",
        "context Cage def: attr a : T = 1 oper b() : T = 2",
    ];
    check(
        OCL,
        &texts,
        expect![[r#"
        IMPORT[import z : 'zoo.ecore']
        IMPORT[import PATH[a :: b] :: *]
        PACKAGE_START[package PATH[a :: b]]
        CONTEXT[CONSTRAINT[inv : LITERAL[true]]]
        PACKAGE_END[endpackage]
        CONTEXT[context VARIABLE[c] : TYPE[z :: Cage] CONSTRAINT[inv Small MESSAGE[( LITERAL['full'] )] : NAME_EXPR[a]] CONSTRAINT[static def : VARIABLE[f PARAM_LIST[( VARIABLE[n : TYPE[T]] )] : TYPE[T] = NAME_EXPR[n]]]]
        CONTEXT[context TYPE[Cage] :: add PARAM_LIST[( VARIABLE[in a : TYPE[T]] , VARIABLE[TYPE[U]] )] RESULT_TYPE[: TYPE[T]] CONSTRAINT[pre : NAME_EXPR[a]] CONSTRAINT[post Done : NAME_EXPR[b]] CONSTRAINT[body : NAME_EXPR[c]]]
        CONTEXT[context TYPE[Cage] :: size RESULT_TYPE[: TYPE[T]] CONSTRAINT[init : LITERAL[1]] CONSTRAINT[derive : LITERAL[2]]]
        CONTEXT[context TYPE[Cage] CONSTRAINT[def : attr VARIABLE[a : TYPE[T] = LITERAL[1]] oper VARIABLE[b PARAM_LIST[( )] : TYPE[T] = LITERAL[2]]]]
    "#]],
    );
}

#[test]
fn most_keywords_are_also_names() {
    for text in [
        "self.body + def.init",
        "class.package = end",
        "\nmodel div 2 = 1",
        "\nlibrary.size > event",
        "action",
    ] {
        let parse = parse(OCL, &format!("context A inv: {text}"));
        assert_eq!(
            (parse.items().len(), parse.problems().next()),
            (1, None),
            "{text}"
        );
    }
    assert!(!uses_manifesto_keywords(
        "context A inv: self.invariant and constant = action -- called:"
    ));
    assert!(uses_manifesto_keywords("context A invariant: true"));
}

#[test]
fn the_manifesto() {
    let texts = [
        "context A loose invariant: a == b; c constant d, e",
        "operations A.f() pre: post: let g(n : T) = n let b = 2 in b",
        "context A::f() called: a.b(), if c then d.e() endif",
        "context A action: on a do b.c()",
        "action (a : A)::f() pre: a event e(n : T) post: n",
        "class A attributes public read protected write a : T end",
    ];
    check(
        MANIFESTO,
        &texts,
        expect![[r#"
        CONTEXT[context TYPE[A] CONSTRAINT[loose invariant : BINARY_EXPR[NAME_EXPR[a] == NAME_EXPR[b]] ; NAME_EXPR[c] CONSTANT[constant NAME_EXPR[d] , NAME_EXPR[e]]]]
        CONTEXT[operations TYPE[A] . f PARAM_LIST[( )] CONSTRAINT[pre :] CONSTRAINT[post : LET_EXPR[let VARIABLE[g PARAM_LIST[( VARIABLE[n : TYPE[T]] )] = NAME_EXPR[n]] let VARIABLE[b = LITERAL[2]] in NAME_EXPR[b]]]]
        CONTEXT[context TYPE[A] :: f PARAM_LIST[( )] CONSTRAINT[called : MESSAGE_LIST[NAV_EXPR[NAME_EXPR[a] . b ARG_LIST[( )]] , IF_EXPR[if NAME_EXPR[c] then MESSAGE_LIST[NAV_EXPR[NAME_EXPR[d] . e ARG_LIST[( )]]] endif]]]]
        CONTEXT[context TYPE[A] CONSTRAINT[action : TRIGGER[on NAME_EXPR[a] do MESSAGE_LIST[NAV_EXPR[NAME_EXPR[b] . c ARG_LIST[( )]]]]]]
        CONTEXT[action PARTICIPANTS[( VARIABLE[a : TYPE[A]] )] :: f PARAM_LIST[( )] CONSTRAINT[pre : NAME_EXPR[a]]]
        CONTEXT[event e PARAM_LIST[( VARIABLE[n : TYPE[T]] )] CONSTRAINT[post : NAME_EXPR[n]]]
        CLASS[class A attributes ATTRIBUTE[public read protected write a : TYPE[T]] end]
    "#]],
    );
}

#[test]
fn use_declarations() {
    let texts = [
        "import { A, B } from \"m.use\" model M @Doc(a = \"b\") enum E { a, b }",
        "abstract class A < B, C attributes a : T derive = 1\ninit : T operations f() : T = 1 pre: a end",
        "dataType D < E operations D(a : T)(a) constraints inv: a end",
        "composition C between A[1, 3..*] role a ordered qualifier (k : T) B[*] subsets b derived = c end",
        "associationclass C between A[1] B[*] attributes a : T end",
        "class A statemachines psm P states a : initial b [c] transitions a -> b { [d] f(x) [e] } end end",
        "constraints context a, b : A existential inv: a",
    ];
    check(
        USE,
        &texts,
        expect![[r#"
        IMPORT[import { PATH[A] , PATH[B] } from "m.use"]
        MODEL_HEADER[model M]
        ENUM[ANNOTATION[@ Doc ( a = "b" )] enum E { ENUM_MEMBER[a] , ENUM_MEMBER[b] }]
        CLASS[abstract class A SUPERTYPES[< TYPE[B] , TYPE[C]] attributes ATTRIBUTE[a : TYPE[T] VALUE[derive = LITERAL[1]]] ATTRIBUTE[init : TYPE[T]] operations OPERATION[f PARAM_LIST[( )] RESULT_TYPE[: TYPE[T]] VALUE[= LITERAL[1]] CONSTRAINT[pre : NAME_EXPR[a]]] end]
        CLASS[dataType D SUPERTYPES[< TYPE[E]] operations OPERATION[D PARAM_LIST[( VARIABLE[a : TYPE[T]] )] SUPER_ARGUMENTS[( a )]] constraints CONSTRAINT[inv : NAME_EXPR[a]] end]
        ASSOCIATION[composition C between ASSOCIATION_END[TYPE[A] MULTIPLICITY[[ 1 , 3 .. * ]] END_OPTION[role a] ordered END_OPTION[qualifier PARAM_LIST[( VARIABLE[k : TYPE[T]] )]]] ASSOCIATION_END[TYPE[B] MULTIPLICITY[[ * ]] END_OPTION[subsets b] VALUE[derived = NAME_EXPR[c]]] end]
        CLASS[associationclass C between ASSOCIATION_END[TYPE[A] MULTIPLICITY[[ 1 ]]] ASSOCIATION_END[TYPE[B] MULTIPLICITY[[ * ]]] attributes ATTRIBUTE[a : TYPE[T]] end]
        CLASS[class A statemachines STATE_MACHINE[psm P states STATE[a : initial] STATE[b CONDITION[[ NAME_EXPR[c] ]]] transitions TRANSITION[a -> b { CONDITION[[ NAME_EXPR[d] ]] TRANSITION_EVENT[f PARAM_LIST[( VARIABLE[x] )]] CONDITION[[ NAME_EXPR[e] ]] }] end] end]
        CONSTRAINTS_HEADER[constraints]
        CONTEXT[context VARIABLE[a] , VARIABLE[b] : TYPE[A] CONSTRAINT[existential inv : NAME_EXPR[a]]]
    "#]],
    );
}

#[test]
fn statements() {
    let texts = [
        "check -v",
        "!create a, b : A between (c, d)",
        "!set a.b := new B('b'); a.f()",
        "!insert (a, {1}, b) into C",
        "!if a then destroy b else delete (a, b) from C end",
        "!begin declare a : T; for b in c do while d do e.f() end end end",
        "!let a = 1\n!openter a f(1)\n!opexit 2",
    ];
    check(
        SCRIPT,
        &texts,
        expect![[r#"
        SHELL_LINE[check - v]
        COMMAND[! CREATE_STMT[create VARIABLE[a] , VARIABLE[b] : TYPE[A] between LINK_ENDS[( NAME_EXPR[c] , NAME_EXPR[d] )]]]
        COMMAND[! ASSIGN_STMT[set NAV_EXPR[NAME_EXPR[a] . b] := NEW_EXPR[new TYPE[B] ( LITERAL['b'] )]] ; EXPR_STMT[NAV_EXPR[NAME_EXPR[a] . f ARG_LIST[( )]]]]
        COMMAND[! LINK_STMT[insert LINK_ENDS[( NAME_EXPR[a] , QUALIFIER_VALUES[{ LITERAL[1] }] , NAME_EXPR[b] )] into PATH[C]]]
        COMMAND[! IF_STMT[if NAME_EXPR[a] then BLOCK[DESTROY_STMT[destroy NAME_EXPR[b]]] else BLOCK[LINK_STMT[delete LINK_ENDS[( NAME_EXPR[a] , NAME_EXPR[b] )] from PATH[C]]] end]]
        COMMAND[! BLOCK[begin DECLARE_STMT[declare VARIABLE[a : TYPE[T]]] ; FOR_STMT[for VARIABLE[b] in NAME_EXPR[c] do BLOCK[WHILE_STMT[while NAME_EXPR[d] do BLOCK[EXPR_STMT[NAV_EXPR[NAME_EXPR[e] . f ARG_LIST[( )]]]] end]] end] end]]
        COMMAND[! LET_STMT[let VARIABLE[a = LITERAL[1]]]]
        COMMAND[! ENTER_STMT[openter NAME_EXPR[a] NAME_EXPR[f ARG_LIST[( LITERAL[1] )]]]]
        COMMAND[! EXIT_STMT[opexit LITERAL[2]]]
    "#]],
    );
}

#[test]
fn oclinecore() {
    let texts = [
        "module m package p : q = 'u' { package r; datatype D : 'java.D' { serializable }; enum E { id; literal b = -1; } }",
        "package p { abstract class A<T extends B> extends C<?> { interface } { callable invariant I('m'): a; } }",
        "package p { class A { static property a#b : A[+] { !unique, ordered } { key c; initial: d; } } }",
        "package p { class A { operation <T> f(a : T[*] { ordered }) : T throws E { annotation 's' { x; } body: a; } } }",
    ];
    check(
        ECORE,
        &texts,
        expect![[r#"
        MODULE_HEADER[module m]
        ECORE_PACKAGE[package p : q = 'u' { ECORE_PACKAGE[package r ;] ECORE_CLASS[datatype D : 'java.D' FLAGS[{ serializable }] ;] ECORE_CLASS[enum E { ECORE_LITERAL[id ;] ECORE_LITERAL[literal b = - 1 ;] }] }]
        ECORE_PACKAGE[package p { ECORE_CLASS[abstract class A TYPE_PARAMS[< VARIABLE[T extends TYPE[B]] >] SUPERTYPES[extends TYPE[C < TYPE[?] >]] FLAGS[{ interface }] { CONSTRAINT[callable invariant I MESSAGE[( LITERAL['m'] )] : NAME_EXPR[a] ;] }] }]
        ECORE_PACKAGE[package p { ECORE_CLASS[class A { ECORE_FEATURE[static property a # b : TYPE[A MULTIPLICITY[[ + ]]] FLAGS[{ ! unique , ordered }] { ECORE_KEYS[key c ;] CONSTRAINT[initial : NAME_EXPR[d] ;] }] }] }]
        ECORE_PACKAGE[package p { ECORE_CLASS[class A { ECORE_OPERATION[operation TYPE_PARAMS[< VARIABLE[T] >] f PARAM_LIST[( VARIABLE[a : TYPE[T MULTIPLICITY[[ * ]]] FLAGS[{ ordered }]] )] RESULT_TYPE[: TYPE[T]] THROWS[throws TYPE[E]] { ECORE_ANNOTATION[annotation 's' { x ; }] CONSTRAINT[body : NAME_EXPR[a] ;] }] }] }]
    "#]],
    );
}

#[test]
fn the_samples_are_valid() {
    for (mode, text) in SAMPLES {
        assert_eq!(parse(mode, text).problems().next(), None, "{mode:?}");
    }
}
