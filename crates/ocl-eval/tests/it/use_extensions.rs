//! The operations that USE loads as extensions, beyond their examples in the library.

use expect_test::expect;

use crate::{check_values, in_dialect};

#[test]
fn values_at_the_edges() {
    check_values(
        in_dialect("use"),
        expect![[r#"
            0.1 + 0.2 = 0.3 ~> true
            0.3 <> 0.300001 ~> true
            0.log() ~> null
            2.asin() ~> null
            (-1.5).ceil() ~> -1
            1.bitShiftLeftN(40) ~> 0
            (-8).bitShiftLeftN(-2) ~> -2
            (-5).int2Bin() ~> '..1011'
            12.bin2Int() ~> null
            ' a  b '.splitR(' ') ~> Sequence{'a', 'b'}
            ',a,,'.splitR(',') ~> Sequence{'', 'a'}
            Sequence{1, 2}->sum(Sequence{1}) ~> null
            Sequence{1, 2}->sum() ~> 3
            Sequence{1}->stdDev() ~> null
            Set{1}->excluding(1)->avg() ~> null
            1.pdf(0, 0) ~> null
            ((-3).cdf01() * 100000).round() ~> 135
            20.cdf01() = 1 ~> true
        "#]],
    );
}

#[test]
fn random_numbers_vary_and_follow_their_seed() {
    check_values(
        in_dialect("use"),
        expect![[r#"
            Sequence{1..100}->collect(i | Sequence{1.rand()})->asSet()->size() ~> 100
            let a = 7.srand() in let x = 1.rand() in let b = 7.srand() in x = 1.rand() ~> true
            Sequence{1..4000}->collect(i | 10.normalDistr(2))->avg().round() ~> 10
            Sequence{1..4000}->collect(i | 10.normalDistr(2))->stdDev().round() ~> 2
            Sequence{1..4000}->collect(i | 3.expDistr())->avg().round() ~> 3
        "#]],
    );
}
