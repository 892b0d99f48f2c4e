//! The library in each dialect, and the limits.

use expect_test::expect;

use crate::{check_values, in_dialect};

#[test]
fn numbers_are_unbounded_and_mix() {
    check_values(
        in_dialect("ocl2"),
        expect![[r#"
            9223372036854775807 + 1 ~> 9223372036854775808
            (9223372036854775807 + 1) - 1 = 9223372036854775807 ~> true
            (-9223372036854775807 - 1).abs() ~> 9223372036854775808
            100000000000000000000.mod(7) ~> 2
            Sequence{(-7).div(2), (-7).mod(2), 7 / 2} ~> Sequence{-3, -1, 3.5}
            Sequence{2.5.round(), (-2.5).round(), (-2.1).floor(), 0.49999999999999994.round()} ~> Sequence{3, -2, -3, 0}
            Set{2, 2.0, 1e20, 100000000000000000000}->size() ~> 2
            9007199254740993 > 9007199254740992.0 ~> true
            let big = Sequence{1..1100}->iterate(n; p = 1 | p * 2) in big * 3 / (big * 2) ~> 1.5
            Sequence{3.max(2.5), *.min(4)} ~> Sequence{3.0, 4}
            Set{}->sum() + 1 ~> 1
            Map{1 with 'a'}->oclType().valueType.name ~> 'String'
            1e308 * 10 ~> invalid
        "#]],
    );
}

#[test]
fn null_and_invalid_differ_in_ocl2() {
    check_values(
        in_dialect("ocl2"),
        expect![[r#"
            Sequence{null = null, null and false, null or false} ~> Sequence{true, false, null}
            1 / 0 = 1 / 0 ~> invalid
            Set{1, 1 / 0} ~> invalid
            Sequence{2, null}->forAll(n | n > 5) ~> false
            Sequence{7, null}->forAll(n | n > 5) ~> invalid
            Sequence{7, null}?->forAll(n | n > 5) ~> true
            let s : String = null in s?.size() ~> null
            let s : Set(String) = null in s->size() ~> invalid
            'seven'.toInteger() ~> null
        "#]],
    );
}

#[test]
fn use_has_one_null_and_small_integers() {
    check_values(
        in_dialect("use"),
        expect![[r#"
            2147483647 + 1 ~> -2147483648
            1 / 0 = null ~> true
            Sequence{7, null}->reject(n | n > 5) ~> Sequence{null}
            oclUndefined(Set(String))->includes('a') ~> false
            Set{3, null, 1}->asSequence() ~> Sequence{null, 1, 3}
            OrderedSet{5, 6}->append(5) ~> OrderedSet{5, 6}
            Sequence{5}->insertAt(1, null) ~> null
            Sequence{4, 2}->closure(n | if n > 2 then n - 1 else null endif) ~> OrderedSet{4, 2, 3, null}
            'tide'.substring(3, 9) ~> ''
            'a,,b,,'.split(',') ~> Sequence{'a', '', 'b'}
            12345678.9.toString() ~> '1.23456789E7'
            Set{Set{Set{1}}}->flatten() ~> Set{Set{1}}
        "#]],
    );
}

#[test]
fn the_manifesto_has_two_equalities_and_local_functions() {
    check_values(
        in_dialect("manifesto"),
        expect![[r#"
            Sequence{5 / 0 = 6 / 0, 5 / 0 == 6 / 0} ~> Sequence{true, undefined}
            let fib(n : Integer) : Integer = if n < 2 then n else let a = fib(n - 1) in fib(n - 2) + a endif in fib(15) ~> 610
            let down(n : Integer) : Integer = if n = 0 then 0 else 1 + down(n - 1) endif in down(10000) ~> 10000
        "#]],
    );
}

#[test]
fn texts_count_characters_and_take_java_patterns() {
    check_values(
        in_dialect("ocl2"),
        expect![[r#"
            Sequence{'fjørd'.size(), 'fjørd'.indexOf('r'), 'fjørd'.at(3), 'fjørd'.substring(3, 4)} ~> Sequence{5, 4, 'ø', 'ør'}
            'ebb tide'.replaceAll('(\\w+) (\\w+)', '$2x\\$$1') ~> 'tidex$ebb'
            Sequence{'ab'.matches('a|ab'), 'ø'.matches('\\w'), 'a.'.matches('\\p{Lower}\\Q.\\E')} ~> Sequence{true, false, true}
            'a'.matches('a)(b') ~> invalid
            'a'.matches('(?!b).') ~> not-evaluated: this cannot be evaluated: regular expressions with look-around are not supported
            'aa'.matches('a*+a') ~> not-evaluated: this cannot be evaluated: regular expressions with possessive quantifiers are not supported
            Sequence{'*+'.matches('[*+]+'), '**'.matches('\\*+'), 'ab'.matches('\\p{Lower}+')} ~> Sequence{true, true, true}
            'a, b'.tokenize(', ', true) ~> Sequence{'a', ',', ' ', 'b'}
        "#]],
    );
}

#[test]
fn collections_keep_their_kind() {
    check_values(
        in_dialect("ocl2"),
        expect![[r#"
            OrderedSet{5, 6, 7}->append(5)->insertAt(1, 7) ~> OrderedSet{7, 6, 5}
            Bag{2, 2, 3}->intersection(Bag{2, 2, 2}) ~> Bag{2, 2}
            Set{1..40} = Set{21..40, 1..20} ~> true
            Set{Set{1, 2}, Set{2, 1}, Bag{1, 2}} ~> Set{Set{1, 2}, Bag{1, 2}}
            Sequence{'bb', 'a', 'cc'}->sortedBy(size()) ~> Sequence{'a', 'bb', 'cc'}
            OrderedSet{1, 5}->closure(n | if n < 3 then n + 1 else null endif) ~> OrderedSet{1, 2, 3, 5}
            Sequence{'x', 'y'}->collectBy(s with i | i)->excluding('x', 1) ~> Map{'y' with 2}
            Tuple{b = 1, a = Set{'it\'s'}} ~> Tuple{a = Set{'it\'s'}, b = 1}
        "#]],
    );
}

#[test]
fn limits_are_named() {
    check_values(
        in_dialect("manifesto"),
        expect![[r#"
            Sequence{1..1000000000000} ~> limit-exceeded: this cannot be evaluated: a collection has more than 5,000,000 elements, which is the limit
            let loop(n : Integer) : Integer = loop(n + 1) in loop(0) ~> limit-exceeded: this cannot be evaluated: a recursion nests more than 100,000 expressions deep, which is the limit
            Sequence{1..99}->iterate(n; s = 'ab' | s + s) ~> limit-exceeded: this cannot be evaluated: a String has more than 10,000,000 bytes, which is the limit
            Sequence{1..99}->iterate(n; p = 3 | p * p) ~> limit-exceeded: this cannot be evaluated: an Integer has more than 100,000 digits, which is the limit
            let s = Sequence{1..9999} in s->product(s) ~> limit-exceeded: this cannot be evaluated: a collection has more than 5,000,000 elements, which is the limit
            let s = Sequence{1..9999} in s->collect(s) ~> limit-exceeded: this cannot be evaluated: a collection has more than 5,000,000 elements, which is the limit
        "#]],
    );
    check_values(
        in_dialect("ocl2"),
        expect![[r#"
            Sequence{1..999}->iterate(n; a : OclAny = 1 | Set{a}) ~> limit-exceeded: this cannot be evaluated: a value nests more than 250 levels deep, which is the limit
            Sequence{1..99}->iterate(n; a : OclAny = 1 | Sequence{a, a}) ~> limit-exceeded: this cannot be evaluated: a collection has more than 5,000,000 elements, which is the limit
            let s = Sequence{1..999999} in s->forAll(n | Set{n} <> s) ~> limit-exceeded: this cannot be evaluated: the evaluation takes more than 50,000,000 steps, which is the limit; `--max-steps` or `max-steps` in `ocl.toml` raises it
        "#]],
    );
}
