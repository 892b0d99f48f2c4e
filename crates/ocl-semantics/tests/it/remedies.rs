//! Each habit costs one message, whose fix gives the OCL that was meant.

use ocl_semantics::diagnostics;
use ocl_syntax::TextEdit;
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Diagnostic, Severity};

const MODEL: &str = "
model Orchard
enum Kind { apple, pear }
class Farm attributes acres : Integer  name : String  open : Boolean
operations plant(t : Tree)  sell(kilos : Real) : Real end
abstract class Plant end
class Tree < Plant attributes age : Integer  crop : Real  kind : Kind  ripe : Boolean end
class Sapling < Tree end
association Grows between Farm[1] role farm Tree[*] role trees ordered end
association Shades between Tree[0..1] role shade Tree[*] role shaded end
";

fn found(path: &str, text: &str) -> Vec<Diagnostic> {
    let settings = "models = ['m.use']\n[lints]\nall-instances = 'allow'";
    let project = Fixture::new(&match path {
        "/main.ocl" => format!("//- /ocl.toml\n{settings}\n//- /m.use{MODEL}//- {path}\n{text}"),
        _ => format!("//- {path}\n{text}"),
    });
    let mut found = diagnostics(&project.db, project.file(path));
    found.retain(|it| it.severity >= Severity::Warning);
    found
}

/// Each line of `cases` is a mistake, `=>>`, and what its fix gives. `¶` is a line break.
#[track_caller]
fn check_in(path: &str, start: &str, cases: &str) {
    let mut failures = Vec::new();
    for case in cases.trim().lines() {
        let (wrong, right) = case.split_once("=>>").unwrap();
        let [wrong, right] =
            [wrong, right].map(|it| format!("{start}{}\n", it.trim().replace('¶', "\n")));

        let before = found(path, &wrong);
        let fixed = match &before[..] {
            [only] => only
                .fixes
                .first()
                .map(|fix| TextEdit::apply_all(&fix.edits, &wrong)),
            _ => None,
        };
        let is_right = fixed
            .as_ref()
            .is_some_and(|it| it.split_whitespace().eq(right.split_whitespace()));
        if !is_right || !found(path, &right).is_empty() {
            let messages: Vec<_> = before.iter().map(|it| &it.message).collect();
            failures.push(format!("{wrong}  gave {fixed:?} with {messages:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[track_caller]
fn check(start: &str, cases: &str) {
    check_in("/main.ocl", start, cases);
}

#[test]
fn operators_of_other_languages() {
    check(
        "context Tree inv: ",
        "
        age =< 9                        =>> age <= 9
        ripe and age => 9               =>> ripe and age >= 9
        age === 9                       =>> age = 9
        ripe AND age > 1                =>> ripe and age > 1
        NOT ripe                        =>> not ripe
        shade is not null               =>> shade <> null
        age in (1, 2)                   =>> Set{1, 2}->includes(age)
        self not in shaded              =>> shaded->excludes(self)
        age + 1 between 2 and 9         =>> age + 1 >= 2 and age + 1 <= 9
        self instanceof Sapling         =>> self.oclIsKindOf(Sapling)
        ripe <=> age > 3                =>> ripe = (age > 3)
        crop = (ripe ? 1 : 0)           =>> crop = (if ripe then 1 else 0 endif)
        crop = (1 if ripe else 0)       =>> crop = (if ripe then 1 else 0 endif)
        crop = 1 if ripe else 0         =>> crop = if ripe then 1 else 0 endif
        crop > 1 if ripe else 0 or ripe =>> crop > if ripe then 1 else 0 endif or ripe
        age > 1 if ripe else age > 0    =>> if ripe then age > 1 else age > 0 endif
        crop = age > 3 ? 1 : 0          =>> crop = if age > 3 then 1 else 0 endif
        age = 3 ? ripe : true           =>> if age = 3 then ripe else true endif
        age in 1..9                     =>> age >= 1 and age <= 9
        age in range(1, 9)              =>> age >= 1 and age < 9
        2(age + 1) > 9                  =>> 2* (age + 1) > 9
        #shaded > 2                     =>> shaded->size() > 2
        no t in shaded : t.ripe         =>> not shaded->exists(t | t.ripe)
        shaded->includes(Sapling)       =>> shaded->exists(oclIsKindOf(Sapling))
        (age + 1) % 2 = 0               =>> (age + 1).mod(2) = 0
        age^2 > 4                       =>> age * age > 4
        ripe -> age > 3                 =>> ripe implies age > 3
        ripe -> not shade.ripe          =>> ripe implies not shade.ripe
        1 <= age < 9                    =>> 1 <= age and age < 9
        age > 1 and < 9                 =>> age > 1 and age < 9
        age = 1 or 2                    =>> age = 1 or age = 2
        age > 1, ripe                   =>> age > 1 and ripe
        crop > 2,5                      =>> crop > 2.5
        crop < 1,000                    =>> crop < 1000
        age > 3 years                   =>> age > 3
        if ripe then age > 1 else true end if =>> if ripe then age > 1 else true endif
        ",
    );
}

#[test]
fn quantifiers_lambdas_and_functions() {
    check(
        "context Farm inv: ",
        "
        ∀ t ∈ trees : t.ripe            =>> trees->forAll(t | t.ripe)
        there exists t in trees: t.ripe =>> trees->exists(t | t.ripe)
        forAll(t in trees | t.ripe)     =>> trees->forAll(t | t.ripe)
        trees->forAll(t -> t.ripe)      =>> trees->forAll(t | t.ripe)
        trees->forAll(t.age > t.crop)   =>> trees->forAll(t | t.age > t.crop)
        trees->sum(t | t.crop) > 1      =>> trees->collect(t | t.crop)->sum() > 1
        trees->sum(crop) > 1            =>> trees->collect(crop)->sum() > 1
        trees->not isEmpty()            =>> trees->notEmpty()
        trees size() > 1                =>> trees->size() > 1
        all(t.ripe for t in trees)      =>> trees->forAll(t | t.ripe)
        len(trees) > 1                  =>> trees->size() > 1
        Math.max(acres - 1, 2) > 3      =>> (acres - 1).max(2) > 3
        trees.length > 1                =>> trees->size() > 1
        name.contains('x')              =>> name.indexOf('x') > 0
        self.getAcres() > 1             =>> self.acres > 1
        ",
    );
}

#[test]
fn collections_classes_and_roles() {
    check(
        "context Farm inv: ",
        "
        trees < acres                   =>> trees->size() < acres
        trees.age > 1                   =>> trees.age->forAll(x | x > 1)
        trees[0].age > 1                =>> trees->at(1).age > 1
        this.open                       =>> self.open
        Farm.open                       =>> self.open
        Tree->forAll(t | t.ripe)        =>> Tree.allInstances()->forAll(t | t.ripe)
        self.Grows->notEmpty()          =>> self.trees->notEmpty()
        trees->forAll(kind <> 'pear')   =>> trees->forAll(kind <> Kind::pear)
        let s : Set<Real> = Set{1} in s->notEmpty() =>> let s : Set(Real) = Set{1} in s->notEmpty()
        ",
    );
}

#[test]
fn contracts_written_as_statements() {
    check(
        "context Farm::plant(t : Tree) post: ",
        "
        acres := 1                      =>> acres = 1
        acres += 2                      =>> acres = acres@pre + 2
        acres := acres + 1              =>> acres = acres@pre + 1
        acres = pre(acres) + 1          =>> acres = acres@pre + 1
        acres = acres.old + 1           =>> acres = acres@pre + 1
        acres++                         =>> acres = acres@pre + 1
        acres = old(acres) + 1          =>> acres = acres@pre + 1
        self.setAcres(3)                =>> self.acres = 3
        trees->add(t)                   =>> trees = trees@pre->including(t)
        trees->exists(t)                =>> trees->includes(t)
        trees->includesAll(t)           =>> trees->includes(t)
        self.t.ripe                     =>> t.ripe
        ",
    );
}

#[test]
fn headers() {
    check(
        "",
        "
        context Farm: acres > 0             =>> context Farm inv: acres > 0
        context Farm¶acres > 0              =>> context Farm inv: acres > 0
        context Farm {¶inv: open¶inv: acres > 0¶} =>> context Farm inv: open inv: acres > 0
        context Farm inv a { open }         =>> context Farm inv a : open
        Farm inv: open                      =>> context Farm inv: open
        context Farm::acres : Integer derive: name = 'a' ? 1 : 2 =>> context Farm::acres : Integer derive: if name = 'a' then 1 else 2 endif
        context: Farm inv: open             =>> context Farm inv: open
        context Farm: inv: open             =>> context Farm inv: open
        context Farm inv acres > 0          =>> context Farm inv: acres > 0
        context Farm Inv a: open            =>> context Farm inv a: open
        context Farm inv is-open: open      =>> context Farm inv is_open: open
        context Farm def f() : Real = 1     =>> context Farm def: f() : Real = 1
        context Farm inv 1: open            =>> context Farm inv rule_1: open
        context Farm inv a: open¶b: acres > 0 =>> context Farm inv a: open inv b: acres > 0
        context Farm:plant(t : Tree) pre: open =>> context Farm::plant(t : Tree) pre: open
        context Farm.plant(t : Tree) pre: open =>> context Farm::plant(t : Tree) pre: open
        context Farm::plant(t) pre: t.ripe  =>> context Farm::plant(t : Tree) pre: t.ripe
        context Farm::plant(Tree t) pre: t.ripe =>> context Farm::plant(t : Tree) pre: t.ripe
        context Farm::plant(t : Tree) requires: open =>> context Farm::plant(t : Tree) pre: open
        context Farm def: f() : Boolean body: open =>> context Farm def: f() : Boolean = open
        context Farm::acres : Integer derive: acres = 3 =>> context Farm::acres : Integer derive: 3
        ",
    );
}

#[test]
fn use_declarations() {
    check_in(
        "/main.use",
        "model M\nclass B end\n",
        "
        Class A end                         =>> class A end
        class A extends B end               =>> class A < B end
        class A { attributes n : Integer }  =>> class A attributes n : Integer end
        class A {¶n : Integer¶}             =>> class A attributes n : Integer end
        class A¶end class¶class C end       =>> class A end class C end
        class A attributes first name : String end =>> class A attributes first_name : String end
        class A¶attributes:¶n : Integer end =>> class A attributes n : Integer end
        class A¶attributes¶int n¶end        =>> class A attributes n : Integer end
        class A¶attributes¶- n : Real¶end   =>> class A attributes n : Real end
        class A¶attributes¶n : Real = 1¶end =>> class A attributes n : Real init = 1 end
        class A¶methods¶f()¶end             =>> class A operations f() end
        class A¶operations¶Real f(b : B)¶end =>> class A operations f(b : B) : Real end
        enum E (a, b)                       =>> enum E {a, b}
        association R between B[0..n] role a B[1] role b end =>> association R between B[0..*] role a B[1] role b end
        association R between B[*] a B[1] role b end =>> association R between B[*] role a B[1] role b end
        ",
    );
}

#[test]
fn pasted_text_is_read_as_what_it_stands_for() {
    check(
        "context Farm inv: ",
        "
        acres ≥ 1                       =>> acres >= 1
        trees− >notEmpty()              =>> trees->notEmpty()
        trees-&gt;notEmpty()            =>> trees->notEmpty()
        open∧acres > 1                  =>> open and acres > 1
        acres \\neq 1                   =>> acres <> 1
        acres×2 > 1                     =>> acres*2 > 1
        ac\u{ad}res > 1                 =>> acres > 1
        𝑜𝑝𝑒𝑛                            =>> open
        trees->ﬁrst().ripe              =>> trees->first().ripe
        name <> „x“                     =>> name <> 'x'
        acres\u{a0}> 1                  =>> acres > 1
        open – shut farms fail          =>> open -- shut farms fail
        ",
    );

    let both = found("/main.ocl", "context Farm inv: trees→size() ≤ acers");
    let codes: Vec<_> = both.iter().map(|it| it.code.name()).collect();
    assert_eq!(codes, ["syntax-error", "syntax-error", "unknown-name"]);
}

#[test]
fn an_unfinished_line_leaves_the_next_declaration_alone() {
    let class = "model M\nclass A\noperations\nf() : Real = self.\ng(n : Real) : Real = n\nconstraints inv: g(1) > 0\nend";
    assert_eq!(found("/main.use", class).len(), 1);

    let definitions = "context Farm\ndef:\ndef: half : Real = acres / 2\ninv: half > 0";
    assert_eq!(found("/main.ocl", definitions).len(), 1);

    let open = "context Farm inv: (open\n\n-- next\ninv: open";
    let end = found("/main.ocl", open)[0].range.end();
    assert!(usize::from(end) < open.find("--").unwrap());
}

#[test]
fn constraints_that_say_the_wrong_thing() {
    check(
        "context Farm inv: ",
        "
        trees->forAll(a, b | a.age <> b.age) =>> trees->forAll(a, b | a <> b implies a.age <> b.age)
        trees->forAll(a, b | a <> b and a.ripe) =>> trees->forAll(a, b | a <> b implies a.ripe)
        trees->exists(a | trees->exists(b | a.age = b.age)) =>> trees->exists(a | trees->exists(b | a <> b and a.age = b.age))
        trees->collect(t | t.age > 1)->size() > 2 =>> trees->select(t | t.age > 1)->size() > 2
        trees->exists(t | t.ripe implies t.age > 1 or open) =>> trees->exists(t | t.ripe and (t.age > 1 or open))
        trees->at(0).ripe               =>> trees->at(1).ripe
        trees->one(oclIsTypeOf(Plant))  =>> trees->one(oclIsKindOf(Plant))
        trees <> null                   =>> trees->notEmpty()
        trees->first() = Sapling        =>> trees->first().oclIsKindOf(Sapling)
        Tree->size() > 1                =>> Tree.allInstances()->size() > 1
        ",
    );
    check(
        "context Tree inv: ",
        "
        shaded->forAll(t | self.age > 1) =>> shaded->forAll(t | t.age > 1)
        shaded->forAll(age < age)        =>> shaded->forAll(age < self.age)
        ",
    );
    check(
        "context Farm::plant(t : Tree) post: ",
        "
        acres = 1 + acres               =>> acres = 1 + acres@pre
        trees = trees->including(t)     =>> trees = trees@pre->including(t)
        trees->size() > trees->size()@pre =>> trees->size() > trees@pre->size()
        ",
    );

    for wrong in [
        "name.matches('*.txt')",
        "name.matches('(a')",
        "trees->exists(ripe)->notEmpty()",
    ] {
        let found = found("/main.ocl", &format!("context Farm inv: {wrong}"));
        assert_eq!(found.len(), 1, "{wrong}");
    }
}

#[test]
fn what_only_looks_like_a_mistake_is_left_alone() {
    for right in [
        "inv: trees->forAll(a, b | a.age = b.age implies a = b)",
        "inv: trees->forAll(a, b | a = b or a.age <> b.age)",
        "inv: trees->forAll(a | a.shaded->forAll(b | a.age > b.age))",
        "inv: trees->forAll(a, b | a.age <> b.shade.age)",
        "inv: trees->collect(t | t.ripe)->includes(true)",
        "inv: trees->forAll(p : Plant | p.oclIsTypeOf(p.oclType()))",
        "inv: trees->forAll(_t | open)",
        "inv: trees->first().shaded <> null",
        "inv: name.matches('(?<=a)b++\\\\Q(') and name.matches('[(*]')",
        "inv: let is = 1, like = is in like + +1 > 0",
        "inv: let n = acres in (n) > 0",
        "::sell(kilos : Real) : Real post: acres = acres.max(1) and result = kilos",
    ] {
        let found = found("/main.ocl", &format!("context Farm {right}"));
        assert!(found.is_empty(), "{right}: {found:?}");
    }
}

#[test]
fn a_feature_of_self_inside_an_iterator_gets_self() {
    check_in(
        "/main.use",
        "model M class A attributes n : Integer end class B attributes w : Integer end association R between A[1] B[*] end constraints context A inv: ",
        "b->forAll(w > n) =>> b->forAll(w > self.n)",
    );
}
