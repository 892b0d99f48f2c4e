use ocl_objects::{Link, StoreBuilder, Value};
use ocl_semantics::{AssociationId, Type, scope};
use ocl_workspace::fixture::Fixture;

const TREE: &str = "
//- /tree.oclinecore
package tree : t = 'http://example.org/tree' {
  class Twig {
    property parent#children : Twig[?];
    property children#parent : Twig[*] { ordered };
  }
}
";

const FRIENDS: &str = "
//- /friends.use
model Friends
class Person end
association Likes between Person[*] role fans Person[*] role idols end
";

#[test]
fn the_way_back_along_a_reference_is_filled_in() {
    let Fixture { db, files, .. } = &Fixture::new(TREE);
    let scope = scope(db, files[0]);
    let twig = scope.model.classes_named("Twig")[0];
    let property = |name| scope.property_named(&Type::class(twig), name).unwrap();

    let mut builder = StoreBuilder::new(scope);
    let [root, left, right] = ["root", "left", "right"].map(|name| builder.object(name, twig));
    builder.set(left, property("parent"), Value::Object(root));
    builder.set(right, property("parent"), Value::Object(root));
    let store = builder.finish();

    let children = store[root].slot(property("children")).unwrap();
    assert_eq!(Vec::from_iter(children.objects()), [left, right]);
}

#[test]
fn a_checkpoint_keeps_what_a_destroyed_object_takes_along() {
    let Fixture { db, files, .. } = &Fixture::new(FRIENDS);
    let scope = scope(db, files[0]);
    let person = scope.model.classes_named("Person")[0];
    let likes = AssociationId(0);

    let mut builder = StoreBuilder::new(scope);
    let [ada, bob, cy] = ["ada", "bob", "cy"].map(|name| builder.object(name, person));
    builder.link(Link::new(likes, [ada, bob]));
    builder.link(Link::new(likes, [ada, cy]));
    let mut store = builder.finish();

    store.push_checkpoint();
    store.destroy(bob);

    let ends: Vec<_> = store.links().map(|link| link.ends.to_vec()).collect();
    assert_eq!(ends, [[ada, cy]]);
    assert!(store.get(bob).is_none());

    let before = store.get_at_checkpoint(ada).unwrap();
    assert_eq!(before.links_at(likes, 0).len(), 2);
    assert!(store.get_at_checkpoint(bob).is_some());
}

#[test]
fn rolling_back_restores_objects_links_and_names() {
    let Fixture { db, files, .. } = &Fixture::new(FRIENDS);
    let scope = scope(db, files[0]);
    let person = scope.model.classes_named("Person")[0];
    let likes = AssociationId(0);

    let mut builder = StoreBuilder::new(scope);
    let [ada, bob] = ["ada", "bob"].map(|name| builder.object(name, person));
    builder.link(Link::new(likes, [ada, bob]));
    let mut store = builder.finish();

    store.push_savepoint();
    store.destroy(bob);
    let other_bob = store.create("bob".into(), person, Default::default());
    store.create("cy".into(), person, Default::default());
    store.insert(Link::new(likes, [other_bob, ada]));
    store.roll_back();

    let ends: Vec<_> = store.links().map(|link| link.ends.to_vec()).collect();
    assert_eq!(ends, [[ada, bob]]);
    assert_eq!(store.count(), 2);
    assert_eq!(store.named("bob"), Some(bob));
    assert_eq!(store.named("cy"), None);
}
