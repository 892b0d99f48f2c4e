//! Turns a file's bytes into text, and edited text back into bytes of the same kind.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const UTF_8_BOM: &[u8] = b"\xEF\xBB\xBF";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Decoded {
    /// Without a byte order mark, and with the file's own line ends.
    pub text: String,
    pub encoding: FileEncoding,
}

/// How a file spells its text. The default is UTF-8 without a byte order mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileEncoding {
    charset: &'static Encoding,
    bom: &'static [u8],
    repertoire: Repertoire,
}

/// Which of the charset's characters may be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Repertoire {
    All,
    /// The file declares ASCII or Latin-1, which `encoding_rs` widens to Windows-1252.
    UpTo(char),
    /// Decoding lost bytes, so writing the text back would damage the file.
    Nothing,
}

impl Default for FileEncoding {
    fn default() -> FileEncoding {
        FileEncoding::new(UTF_8, b"")
    }
}

impl FileEncoding {
    fn new(charset: &'static Encoding, bom: &'static [u8]) -> FileEncoding {
        FileEncoding {
            charset,
            bom,
            repertoire: Repertoire::All,
        }
    }

    pub fn name(&self) -> &'static str {
        match self.repertoire {
            Repertoire::UpTo('\x7F') => "ASCII",
            Repertoire::UpTo(_) => "ISO-8859-1",
            _ => self.charset.name(),
        }
    }

    /// `None` if a character cannot be written, or if the file had bytes that its text does not keep.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        match self.repertoire {
            Repertoire::Nothing => return None,
            Repertoire::UpTo(last) if text.chars().any(|c| c > last) => return None,
            _ => {}
        }
        let mut bytes = self.bom.to_vec();
        if self.charset == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.charset == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            let (encoded, _, has_unmappable) = self.charset.encode(text);
            if has_unmappable {
                return None;
            }
            bytes.extend_from_slice(&encoded);
        }
        Some(bytes)
    }
}

/// Never fails: bytes that fit nothing else are Windows-1252.
pub fn decode(bytes: &[u8]) -> Decoded {
    let mut encoding = detect(bytes);
    let text = encoding
        .charset
        .decode_without_bom_handling(&bytes[encoding.bom.len()..])
        .0
        .into_owned();
    if encoding.charset != UTF_8 && encoding.encode(&text).as_deref() != Some(bytes) {
        // A file that breaks its own declaration may still be written as Windows-1252.
        encoding.repertoire = if encoding.charset == WINDOWS_1252 {
            Repertoire::All
        } else {
            Repertoire::Nothing
        };
    }
    Decoded { text, encoding }
}

fn detect(bytes: &[u8]) -> FileEncoding {
    let guess = |is_utf8, bom| FileEncoding::new(if is_utf8 { UTF_8 } else { WINDOWS_1252 }, bom);
    match bytes {
        [0xFF, 0xFE, ..] => return FileEncoding::new(UTF_16LE, b"\xFF\xFE"),
        [0xFE, 0xFF, ..] => return FileEncoding::new(UTF_16BE, b"\xFE\xFF"),
        [0xEF, 0xBB, 0xBF, ..] => return guess(str::from_utf8(bytes).is_ok(), UTF_8_BOM),
        _ => {}
    }
    if let Some(charset) = unmarked_utf16(bytes) {
        return FileEncoding::new(charset, b"");
    }
    let is_utf8 = str::from_utf8(bytes).is_ok();
    // Editors save as UTF-8 without touching the declaration, and other text is not UTF-8 by accident.
    let is_resaved =
        |declared: &FileEncoding| is_utf8 && declared.charset.is_single_byte() && !bytes.is_ascii();
    declared(bytes)
        .filter(|declared| !is_resaved(declared))
        .unwrap_or_else(|| guess(is_utf8, b""))
}

/// Source text is largely ASCII, so in UTF-16 many of its high bytes are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.as_chunks::<2>().0.iter().take(512);
    let zeros = |side: usize| units().filter(|unit| unit[side] == 0).count();
    let is_high =
        |side: usize| zeros(side) * 4 > units().count() && zeros(side) > zeros(1 - side) * 4;
    if is_high(1) {
        Some(UTF_16LE)
    } else {
        is_high(0).then_some(UTF_16BE)
    }
}

/// The encoding that an XML declaration names, unless it is one that the bytes themselves show.
fn declared(bytes: &[u8]) -> Option<FileEncoding> {
    let head = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let end = head.iter().take(200).position(|&byte| byte == b'>')?;
    let (_, value) = str::from_utf8(&head[..end]).ok()?.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?.to_ascii_lowercase();
    let charset = Encoding::for_label_no_replacement(label.as_bytes())?;
    let repertoire = match label.as_str() {
        "ascii" | "us-ascii" => Repertoire::UpTo('\x7F'),
        "iso-8859-1" | "latin1" => Repertoire::UpTo('\u{FF}'),
        _ => Repertoire::All,
    };
    (charset.output_encoding() != UTF_8).then_some(FileEncoding {
        charset,
        bom: b"",
        repertoire,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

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
}
