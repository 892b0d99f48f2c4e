//! Turns a file's bytes into text, and edited text back into bytes of the same kind.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ocl_syntax::{TextRange, TextSize};

const UTF_8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// Other encodings form valid UTF-8 only by accident, so one valid character outweighs this many stray bytes.
const STRAYS_PER_CHARACTER: usize = 4;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Decoded {
    /// Without a byte order mark, and with the file's own line ends.
    pub text: String,
    pub encoding: FileEncoding,
}

/// How a file spells its text. The default is UTF-8 without a byte order mark.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileEncoding {
    charset: &'static Encoding,
    bom: &'static [u8],
    repertoire: Repertoire,
    is_guessed: bool,
    doubt: Option<(TextRange, String)>,
}

/// Which of the charset's characters may be written.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Repertoire {
    All,
    /// The file declares ASCII or Latin-1, which `encoding_rs` widens to Windows-1252.
    UpTo(char),
    /// The reading is in doubt, so beyond ASCII only the file's own characters may be written, in their order.
    Unchanged(Vec<Spelling>),
    /// Decoding lost bytes, so writing the text back would damage the file.
    Nothing,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Spelling {
    character: char,
    /// `None` for UTF-8.
    byte: Option<u8>,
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
            is_guessed: false,
            doubt: None,
        }
    }

    pub fn name(&self) -> &'static str {
        match self.repertoire {
            Repertoire::UpTo('\x7F') => "ASCII",
            Repertoire::UpTo(_) => "ISO-8859-1",
            _ => self.charset.name(),
        }
    }

    /// The first sign that the text is not the one that its author saw, and what that sign is.
    pub fn doubt(&self) -> Option<(TextRange, &str)> {
        let (range, finding) = self.doubt.as_ref()?;
        Some((*range, finding))
    }

    /// Whether an editor may count other characters beyond ASCII than we do. Few heed an XML declaration.
    pub fn is_ambiguous(&self) -> bool {
        let is_unicode = self.charset.output_encoding() == UTF_8;
        self.is_guessed || !(is_unicode || self.charset.is_single_byte())
    }

    /// `None` if a character cannot be written, or if the file had bytes that its text does not keep.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        match &self.repertoire {
            Repertoire::Nothing => return None,
            Repertoire::UpTo(last) if text.chars().any(|c| c > *last) => return None,
            Repertoire::Unchanged(spellings) => return self.encode_as_before(text, spellings),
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

    fn encode_as_before(&self, text: &str, spellings: &[Spelling]) -> Option<Vec<u8>> {
        let mut bytes = self.bom.to_vec();
        let mut spellings = spellings.iter();
        for character in text.chars() {
            if character.is_ascii() {
                bytes.push(character as u8);
                continue;
            }

            let spelling = spellings.next().filter(|it| it.character == character)?;
            match spelling.byte {
                Some(byte) => bytes.push(byte),
                None => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        spellings.next().is_none().then_some(bytes)
    }
}

/// Never fails: bytes that fit nothing else are Windows-1252.
pub fn decode(bytes: &[u8]) -> Decoded {
    let mut encoding = detect(bytes);
    let content = &bytes[encoding.bom.len()..];
    if encoding.is_guessed {
        return decode_guessed(content, encoding);
    }

    let (text, is_malformed) = encoding.charset.decode_without_bom_handling(content);
    if is_malformed {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let finding = format!("this is not valid {}", encoding.name());
        encoding.doubt = Some((character_at(&text, offset), finding));
    }
    if encoding.charset != UTF_8 && encoding.encode(&text).as_deref() != Some(bytes) {
        // A file that breaks its own declaration may still be written as Windows-1252.
        encoding.repertoire = if encoding.charset == WINDOWS_1252 {
            Repertoire::All
        } else {
            Repertoire::Nothing
        };
    }

    Decoded {
        text: text.into_owned(),
        encoding,
    }
}

/// Reads Windows-1252, or UTF-8 with stray bytes of it.
fn decode_guessed(bytes: &[u8], mut encoding: FileEncoding) -> Decoded {
    let mut text = String::with_capacity(bytes.len());
    let mut spellings = Vec::new();
    let mut first_stray = None;
    let mut add = |character: char, byte: Option<u8>| {
        if !character.is_ascii() {
            spellings.push(Spelling { character, byte });
            first_stray = first_stray.or(byte.map(|byte| (text.len(), byte)));
        }
        text.push(character);
    };

    if encoding.charset == UTF_8 {
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                add(character, None);
            }
            for &byte in chunk.invalid() {
                add(western_character(byte), Some(byte));
            }
        }
    } else {
        for &byte in bytes {
            add(western_character(byte), Some(byte));
        }
    }

    if encoding.charset == UTF_8
        && let Some((offset, byte)) = first_stray
    {
        let finding = format!(
            "the byte 0x{byte:02X} is not UTF-8, unlike other text in this file, so it is read as Windows-1252"
        );
        encoding.doubt = Some((character_at(&text, offset), finding));
    } else if let Some(offset) = first_oddity(&text) {
        let finding = "this file is not UTF-8, so it is read as Windows-1252, but this text suggests another encoding";
        encoding.doubt = Some((character_at(&text, offset), finding.to_owned()));
    }
    if encoding.doubt.is_some() {
        encoding.repertoire = Repertoire::Unchanged(spellings);
    }
    Decoded { text, encoding }
}

fn western_character(byte: u8) -> char {
    if byte.is_ascii() {
        return char::from(byte);
    }

    let bytes = [byte];
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(&bytes);
    text.chars().next().unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Where Windows-1252 has no character, or three different ones beyond ASCII stand in a row, as in other scripts.
fn first_oddity(text: &str) -> Option<usize> {
    let mut run: Vec<(usize, char)> = Vec::new();
    for (offset, character) in text.char_indices() {
        if character.is_ascii() {
            run.clear();
            continue;
        }

        if run.iter().all(|&(_, earlier)| earlier != character) {
            run.push((offset, character));
        }
        if character.is_control() || run.len() == 3 {
            return Some(run[0].0);
        }
    }
    None
}

fn character_at(text: &str, offset: usize) -> TextRange {
    let end = text.ceil_char_boundary(offset + 1);
    TextRange::new(TextSize::of(&text[..offset]), TextSize::of(&text[..end]))
}

fn detect(bytes: &[u8]) -> FileEncoding {
    match bytes {
        [0xFF, 0xFE, ..] => return FileEncoding::new(UTF_16LE, b"\xFF\xFE"),
        [0xFE, 0xFF, ..] => return FileEncoding::new(UTF_16BE, b"\xFE\xFF"),
        _ => {}
    }
    let has_mark = bytes.starts_with(UTF_8_BOM);
    if !has_mark && let Some(charset) = unmarked_utf16(bytes) {
        return FileEncoding::new(charset, b"");
    }

    let is_utf8 = str::from_utf8(bytes).is_ok();
    if let Some(declared) = declared(bytes) {
        // Editors save as UTF-8 without touching the declaration, and other text is not UTF-8 by accident.
        let is_resaved = is_utf8 && declared.charset.is_single_byte() && !bytes.is_ascii();
        if !is_resaved {
            return declared;
        }
    }

    let charset = if is_utf8 || has_mark || is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    };
    FileEncoding {
        is_guessed: !is_utf8,
        ..FileEncoding::new(charset, if has_mark { UTF_8_BOM } else { b"" })
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut characters = 0;
    let mut strays = 0;
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    characters * STRAYS_PER_CHARACTER >= strays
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
    if charset.output_encoding() == UTF_8 {
        return None;
    }

    Some(FileEncoding {
        repertoire,
        ..FileEncoding::new(charset, b"")
    })
}
