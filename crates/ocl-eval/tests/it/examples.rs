//! The examples in the library's documentation.

use ocl_semantics::{Library, library};
use ocl_syntax::Dialect;
use ocl_workspace::fixture::Fixture;

use crate::value_of;

#[test]
fn each_example_has_the_value_that_it_states() {
    let dialects = [
        (Dialect::Ocl2, "ocl2"),
        (Dialect::Use, "use"),
        (Dialect::Manifesto, "manifesto"),
    ];
    let mut wrong = Vec::new();
    let mut evaluated = 0;

    for (dialect, name) in dialects {
        let mut fixture = Fixture::new(&format!(
            "//- /ocl.toml\ndialect = '{name}'\nmodels = ['model.use']\nobjects = ['objects.soil']\n\
             //- /model.use\n{}\n//- /objects.soil\n{}",
            Library::EXAMPLE_MODEL,
            Library::EXAMPLE_OBJECTS,
        ));

        for example in library().operations.iter().map(|it| &it.example) {
            let Some(stated) = example.value.filter(|_| example.dialect == dialect) else {
                continue;
            };
            let actual = value_of(&mut fixture, example.expression);
            if actual != stated {
                wrong.push(format!("{} is {actual}, not {stated}", example.expression));
            }
            evaluated += 1;
        }
    }

    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(evaluated > 150, "only {evaluated} examples have a value");
}
