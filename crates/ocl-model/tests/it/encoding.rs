//! Decoding a file, and writing it back.

use ocl_model::decode;

#[track_caller]
fn check(bytes: &[u8], text: &str, name: &str) {
    let decoded = decode(bytes);
    assert_eq!(
        (decoded.text.as_str(), decoded.encoding.name()),
        (text, name)
    );
    assert_eq!(decoded.encoding.encode(text).as_deref(), Some(bytes));
}

#[test]
fn unicode_round_trips_with_and_without_a_mark() {
    let text = "inv: 'é𝄞'\r\n";
    for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
        check(marked.as_bytes(), text, "UTF-8");
        check(
            &marked
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>(),
            text,
            "UTF-16LE",
        );
        check(
            &marked
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect::<Vec<_>>(),
            text,
            "UTF-16BE",
        );
    }
    check(b"", "", "UTF-8");
}

#[test]
fn other_bytes_are_windows_1252() {
    check(b"caf\xE9 \x80 \x81", "café € \u{81}", "windows-1252");
    check(
        b"<?xml encoding='UTF-8'?>\xE9",
        "<?xml encoding='UTF-8'?>é",
        "windows-1252",
    );
    assert_eq!(decode(b"\xE9").encoding.encode("λ"), None);
}

#[test]
fn a_declaration_holds_unless_the_bytes_refute_it() {
    check(
        b"\n<?xml encoding=\"KOI8-R\"?>\xC4",
        "\n<?xml encoding=\"KOI8-R\"?>д",
        "KOI8-R",
    );
    check(
        "<?xml encoding='latin1'?>é".as_bytes(),
        "<?xml encoding='latin1'?>é",
        "UTF-8",
    );
    check(
        b"<?xml encoding='UTF-16'?>",
        "<?xml encoding='UTF-16'?>",
        "UTF-8",
    );
    assert_eq!(
        decode(b"<?xml encoding='ASCII'?>").encoding.encode("é"),
        None
    );
}

#[test]
fn a_damaged_file_is_read_but_not_written_back() {
    let decoded = decode(b"\xFF\xFEa\0\0\xD8");
    assert_eq!(decoded.text, "a\u{FFFD}");
    assert_eq!(decoded.encoding.encode(&decoded.text), None);
}

/// The character that raises a doubt.
fn doubt(bytes: &[u8]) -> Option<char> {
    let decoded = decode(bytes);
    let (range, _) = decoded.encoding.doubt()?;
    decoded.text[range].chars().next()
}

#[test]
fn a_stray_byte_leaves_the_rest_utf_8() {
    let bytes = b"s\xC3\xBC\xC3\x9F gr\xFCn";
    check(bytes, "süß grün", "UTF-8");
    check(b"\xEF\xBB\xBFgr\xFCn", "grün", "UTF-8");
    assert_eq!(doubt(bytes), Some('ü'));

    let encoding = decode(bytes).encoding;
    assert_eq!(
        encoding.encode("süß\ngrün").unwrap(),
        b"s\xC3\xBC\xC3\x9F\ngr\xFCn"
    );
    assert_eq!(encoding.encode("süß"), None);
}

#[test]
fn only_what_no_western_language_writes_is_in_doubt() {
    assert_eq!(doubt(b"Gr\xF6\xDFe, a\xE7\xE3o, \xB0\xB0\xB0\xB0"), None);
    assert_eq!(doubt(b"-- \xE2\xE8\xED\xEE"), Some('â'));
    assert_eq!(doubt(b"-- \x8F\x64"), Some('\u{8F}'));
    assert_eq!(doubt(b"\xFF\xFEa\0\0\xD8"), Some('\u{FFFD}'));
}
