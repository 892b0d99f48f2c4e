//! Imports that resolve into libraries, and the names that Eclipse and the OMG give to files.

use ocl_workspace::fixture::Fixture;
use ocl_workspace::{dependencies, linked_file};

use crate::{describe, ecore};

/// A project in `/p` whose library is `/lib`, with these further files.
fn project(files: &[(&str, &str)]) -> Fixture {
    let mut fixture = Fixture::new("//- /p/a.ocl\n//- /p/ocl.toml\nlibraries = ['../lib']");
    for (path, text) in files {
        fixture.write(path, Some(text));
    }
    fixture.db.add_projects(&[fixture.files[0]]);
    fixture
}

#[track_caller]
fn assert_resolves(fixture: &Fixture, uri: &str, expected: &str) {
    let found = linked_file(&fixture.db, fixture.files[0], uri);
    let path = found.map(|file| file.path(&fixture.db));
    assert_eq!(path, Some(expected.as_ref()), "{uri}");
}

#[test]
fn a_library_comes_after_the_workspace_for_every_kind_of_uri() {
    let zoo = ecore("zoo", &["Cage"]);
    let uris = [
        "urn:zoo",
        "platform:/plugin/org.zoo/model/zoo.ecore",
        "platform:/resource/org.zoo/model/zoo.ecore",
        "../../org.zoo/model/zoo.ecore",
        "pathmap://ZOO/zoo.ecore",
        "https://example.org/spec/2024/zoo.ecore",
    ];
    for path in ["/lib/org.zoo/model/zoo.ecore", "/p/model/zoo.ecore"] {
        let fixture = project(&[("/lib/org.zoo/model/zoo.ecore", &zoo), (path, &zoo)]);
        for uri in uris {
            assert_resolves(&fixture, uri, path);
        }
    }
}

#[test]
fn a_file_that_names_no_model_finds_one_in_a_library() {
    let fixture = project(&[
        ("/p/a.ocl", "context Cage inv: true"),
        ("/lib/m/zoo.use", "model Zoo class Cage end"),
    ]);
    assert_eq!(describe(&fixture), "/lib/m/zoo.use");
}

#[test]
fn a_bundle_is_found_by_its_name_in_the_newest_version_or_the_one_asked_for() {
    let manifest = "Bundle-SymbolicName: org.exam\r\n ple.farm;singleton:=true\r\n";
    let fixture = project(&[
        ("/p/m.ecore", ""),
        ("/lib/aaa/model/m.ecore", ""),
        ("/lib/org.zoo_1.9.0.v1/model/m.ecore", ""),
        ("/lib/org.zoo_1.10.0.v1/model/m.ecore", ""),
        ("/lib/checkout/model/m.ecore", ""),
        ("/lib/checkout/META-INF/MANIFEST.MF", manifest),
        ("/lib/other/model/m.ecore", ""),
        (
            "/lib/other/.project",
            "<projectDescription><name>Pond</name>",
        ),
    ]);
    for (bundle, folder) in [
        ("org.zoo", "org.zoo_1.10.0.v1"),
        ("org.zoo_1.9.0.v1", "org.zoo_1.9.0.v1"),
        ("org.zoo_0.1.0", "org.zoo_1.10.0.v1"),
        ("org.example.farm", "checkout"),
        ("Pond", "other"),
    ] {
        let uri = format!("platform:/plugin/{bundle}/model/m.ecore");
        assert_resolves(&fixture, &uri, &format!("/lib/{folder}/model/m.ecore"));
    }
}

#[test]
fn plugin_xml_maps_uris_and_registers_packages() {
    let plugin = r#"<plugin>
        <extension point="org.eclipse.emf.ecore.uri_mapping">
          <!-- <mapping source="pathmap://UNITS/" target="old/"/> -->
          <mapping source="pathmap://UNITS/" target="platform:/plugin/org.units/new/"/>
          <mapping source="pathmap://UNITS/old/" target="old/"/>
          <mapping source="pathmap://LOOP/" target="pathmap://LOOP/"/>
        </extension>
        <extension point="org.eclipse.emf.ecore.generated_package">
          <package uri = "urn:units:1" genModel="model/units.genmodel"/>
        </extension>
        <extension point="org.eclipse.uml2.uml.generated_package">
          <profile uri="urn:profile" location="pathmap://UNITS/si.uml#_0"/>
        </extension></plugin>"#;
    for place in ["/lib", "/p"] {
        let path = |rest| format!("{place}/org.units/{rest}");
        let fixture = project(&[
            ("/lib/readme.txt", ""),
            (&path("plugin.xml"), plugin),
            (&path("a/si.uml"), ""),
            (&path("new/si.uml"), ""),
            (&path("old/si.uml"), ""),
            (&path("model/units.ecore"), &ecore("units", &["Unit"])),
        ]);
        assert_resolves(&fixture, "pathmap://UNITS/si.uml#x", &path("new/si.uml"));
        assert_resolves(&fixture, "pathmap://UNITS/old/si.uml", &path("old/si.uml"));
        assert_resolves(&fixture, "urn:units:1", &path("model/units.ecore"));
        assert_resolves(&fixture, "urn:profile", &path("new/si.uml"));
        let circular = linked_file(&fixture.db, fixture.files[0], "pathmap://LOOP/x.uml");
        assert_eq!(circular, None);
    }
}

#[test]
fn each_name_of_uml_finds_whichever_form_is_at_hand() {
    let uml = ecore(
        "uml",
        &["Stereotype", "OpaqueExpression", "RedefinableElement"],
    );
    for name in ["UML.ecore", "UML.metamodel.uml", "UML.xmi"] {
        let path = format!("/lib/x/{name}");
        let toy = ecore("uml", &["Class"]);
        let fixture = project(&[(&path, &uml), ("/p/toy/UML.ecore", &toy)]);
        for uri in [
            "http://www.eclipse.org/uml2/3.0.0/UML#/",
            "pathmap://UML_METAMODELS/UML.metamodel.uml",
            "http://www.omg.org/spec/UML/20110701/UML.xmi",
            "https://www.omg.org/spec/UML/20161101",
            "http://schema.omg.org/spec/UML/2.1/uml.xml",
        ] {
            assert_resolves(&fixture, uri, &path);
        }
    }
}

#[test]
fn the_links_of_a_library_resolve_through_the_settings_of_its_user() {
    let fixture = project(&[
        ("/p/a.ocl", "import 'platform:/resource/one/b.ocl'"),
        ("/lib/one/b.ocl", "import 'urn:zoo'"),
        ("/lib/two/zoo.ecore", &ecore("zoo", &["Cage"])),
    ]);
    assert_eq!(describe(&fixture), "/lib/one/b.ocl\n/lib/two/zoo.ecore");

    let seen = &dependencies(&fixture.db, fixture.files[0]).files;
    let read_only: Vec<bool> = seen.iter().map(|it| it.is_read_only(&fixture.db)).collect();
    assert_eq!(read_only, [false, true, true]);
}

#[test]
fn a_library_around_the_workspace_does_not_take_in_its_files() {
    let mut fixture = project(&[("/p/ocl.toml", "libraries = ['..']")]);
    fixture.db.set_options(Default::default());
    assert!(!fixture.file("/p/a.ocl").is_library(&fixture.db));
    assert!(fixture.file("/sister/a.ocl").is_library(&fixture.db));
}
