use std::hash::{BuildHasher, RandomState};

use ocl_model::CollectionKind;
use ocl_objects::Value;
use proptest::prelude::{Just, Strategy, prop, prop_assert_eq};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Long enough to pass from scanning a collection to indexing it.
#[test]
fn order_and_the_spelling_of_numbers_change_neither_equality_nor_hash() {
    let numbers = prop::collection::vec(-20..20i64, 0..40);
    let pairs = numbers.prop_flat_map(|it| (Just(it.clone()), Just(it).prop_shuffle()));
    let hasher = RandomState::new();

    let check = |(numbers, shuffled): (Vec<i64>, Vec<i64>)| {
        for kind in [CollectionKind::Set, CollectionKind::Bag] {
            let integers = numbers.iter().map(|&it| Value::Integer(it));
            let reals = shuffled.iter().map(|&it| Value::Real(it as f64));
            let left = Value::collection(kind, integers.collect());
            let right = Value::collection(kind, reals.collect());

            prop_assert_eq!(hasher.hash_one(&left), hasher.hash_one(&right));
            prop_assert_eq!(left, right);
        }
        Ok(())
    };

    let config = Config {
        cases: 500,
        failure_persistence: None,
        ..Config::default()
    };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut runner = TestRunner::new_with_rng(config, random);
    runner.run(&pairs, check).unwrap();
}
