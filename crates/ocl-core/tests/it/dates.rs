use ocl_core::instant;

#[test]
fn a_moment_has_one_spelling() {
    for (text, wanted) in [
        ("2024-03-01", Some("2024-03-01")),
        ("2024-03-01T00:30:00.000+0100", Some("2024-02-29T23:30")),
        ("2023-12-31T19:00-05:00", Some("2024-01-01")),
        ("2024-05-06T00:00:00.250Z", Some("2024-05-06T00:00:00.25")),
        ("2023-02-29", None),
        ("2024-03-01 and later", None),
    ] {
        assert_eq!(instant(text).as_deref(), wanted, "{text}");
    }
}
