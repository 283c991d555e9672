//! Turning the bytes that people save into text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use surmise_ide::MAX_FILE_BYTES;

/// Enough to decode to more than the limit even from UTF-16, which is all that is then reported.
const MAX_BYTES_READ: u64 = 2 * MAX_FILE_BYTES as u64 + 16;

/// The error says why, without the path.
pub fn read_source(path: &Path) -> Result<String, String> {
    decode(std::fs::File::open(path).map_err(describe)?)
}

/// Reads UTF-8, UTF-16 with or without a byte-order mark, Shift-JIS or Windows-1252. The mark is
/// dropped. Line ends stay as they are.
pub fn decode(input: impl Read) -> Result<String, String> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES_READ).read_to_end(&mut bytes).map_err(describe)?;
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("this file is in UTF-32; save it as UTF-8".to_owned());
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let mut text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| decode_legacy(error.as_bytes())),
    };
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    match is_binary(&text) {
        true => Err("this is a binary file, not source code".to_owned()),
        false => Ok(text),
    }
}

pub(crate) fn describe(error: std::io::Error) -> String {
    let message = error.to_string();
    let cause = message.split(" (os error").next().unwrap_or_default();
    format!("cannot be read: {}", cause.to_lowercase())
}

/// Code is mostly ASCII, which in UTF-16 leaves every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(2_048);
    let zeros = |half: usize| units().filter(|unit| unit[half] == 0).count();
    let mostly =
        |half: usize| zeros(half) * 2 > units().count() && zeros(1 - half) * 8 < zeros(half);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(half, _)| mostly(half)).map(|it| it.1)
}

/// Windows-1252 is what is left when the bytes are not Japanese. A file can be UTF-8 but for a
/// pasted byte or two, so what is valid as that stays so.
fn decode_legacy(bytes: &[u8]) -> String {
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    if let Some(text) = japanese.filter(|text| looks_japanese(text, bytes)) {
        return text.into_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// An accented letter and the ASCII letter after it can also be one kanji, so that alone is no sign.
/// A kanji that ends in the byte of a backslash is one: misread, it would escape a string's quote.
fn looks_japanese(text: &str, bytes: &[u8]) -> bool {
    let is_kana = |c: char| matches!(c, '\u{3040}'..='\u{30ff}');
    let is_wide = |c: char| matches!(c, '\u{3000}'..='\u{9fff}' | '\u{ff01}'..='\u{ff5e}');
    text.contains(is_kana)
        || text.chars().zip(text.chars().skip(1)).any(|(a, b)| is_wide(a) && is_wide(b))
        || bytes.windows(2).any(|pair| matches!(pair, [0x81..=0x9f, b'\\']))
}

fn is_binary(text: &str) -> bool {
    const SAMPLE: usize = 8_192;
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let is_odd = |byte: &&u8| byte.is_ascii_control() && !b"\t\n\r\x0c\x1b\x07\x08".contains(byte);
    let odd = sample.iter().filter(is_odd).count();
    // One NUL in a comment is a stray character; a binary file has many among its first bytes.
    odd * 25 > sample.len() && (odd >= 8 || sample.contains(&0) && odd >= 2)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn saved_forms_give_the_same_text() {
        let text = "let a = \"é\";\r\n";
        let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect()
        };
        for bytes in [
            text.as_bytes().to_vec(),
            format!("\u{feff}{text}\x1a").into_bytes(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, "\u{feff}"),
            utf16(u16::to_le_bytes, ""),
            utf16(u16::to_be_bytes, ""),
            b"let a = \"\xe9\";\r\n".to_vec(),
        ] {
            assert_eq!(decode(&bytes[..]).as_deref(), Ok(text), "{bytes:?}");
        }
    }

    #[test]
    fn shift_jis_is_told_from_windows_1252() {
        // The second byte of 表 is a backslash, which would escape the quote.
        assert_eq!(decode(&b"\"\x82\xcc\x95\x5c\""[..]).unwrap(), "\"の表\"");
        assert_eq!(decode(&b"\"\x95\x5c\""[..]).unwrap(), "\"表\"");
        assert_eq!(decode(&b"// r\xe9sultat"[..]).unwrap(), "// résultat");
        assert_eq!(decode(&b"// Zo\xeb, a\xc3\xb1o"[..]).unwrap(), "// Zoë, año");
    }

    #[test]
    fn binary_is_refused_and_empty_is_not() {
        assert!(decode(&b"\x7fELF\x02\x01\x01\0\0\0\0\0"[..]).unwrap_err().contains("binary"));
        assert_eq!(decode(&b""[..]).as_deref(), Ok(""));
    }
}
