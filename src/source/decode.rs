//! From the bytes of a file to clean text.

use super::error::Fault;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Text has fewer control characters than one in this many.
const CONTROL_RARITY: usize = 16;

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    let text = if is_padded_narrow(bytes) { Some(narrow(bytes)) } else { wide(bytes) };
    text.filter(|text| is_text(text)).ok_or_else(|| {
        Fault::new(0..0, "this is binary or damaged data, not text").with_hint(
            "save it as plain text in UTF-8; packed binary lambda calculus needs a name in .blc8",
        )
    })
}

/// Every wide encoding of a program has a zero byte, or a mark, before its end.
fn is_padded_narrow(bytes: &[u8]) -> bool {
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let is_marked = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    !is_marked && !bytes[..end].contains(&0)
}

/// UTF-8, with Windows-1252 for each line that is not: files get pasted together from both.
fn narrow(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let line = |line| match str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => bytes
            .split_inclusive(|byte| b"\r\n".contains(byte))
            .map(line)
            .collect::<String>()
            .into(),
    }
}

fn wide(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let utf32 = |word: fn([u8; 4]) -> u32| -> Option<String> {
        let (words, rest) = bytes.as_chunks();
        rest.is_empty().then(|| words.iter().map(|&w| char::from_u32(word(w))).collect())?
    };
    if let Some(text) = utf32(u32::from_le_bytes).or_else(|| utf32(u32::from_be_bytes)) {
        return Some(text.into());
    }
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match (Encoding::for_bom(bytes), zeros(0), zeros(1)) {
        (Some((marked, _)), ..) => marked,
        // Without a mark, a fair share of the text must be ASCII, as a program's signs are.
        (None, even, odd) if even.abs_diff(odd) * 8 < bytes.len() => return None,
        (None, even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    };
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

fn is_text(text: &str) -> bool {
    let text = without_end_marks(text);
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    let controls = text.bytes().filter(is_control).count();
    !text.contains('\0') && (controls < 2 || controls * CONTROL_RARITY < text.len())
}

/// Old tools end a file with Ctrl-Z, or pad it with zeros.
fn without_end_marks(text: &str) -> &str {
    text.trim_end_matches(['\0', '\x1a'])
}

/// Makes text that looks the same be the same.
pub(crate) fn clean(text: &str) -> String {
    let text = without_end_marks(text);
    if text.is_ascii() && !text.contains('\r') {
        return text.to_owned();
    }
    let plain: String = text.replace("\r\n", "\n").chars().filter_map(plain_form).collect();
    if is_nfc(&plain) { plain } else { plain.nfc().collect() }
}

fn plain_form(c: char) -> Option<char> {
    match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        // Soft hyphens, zero-width marks, marks of direction and variation selectors.
        '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => {
            None
        }
        '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' => None,
        '’' | '′' => Some('\''),
        'µ' | '𝜇' => Some('μ'),
        '𝜆' => Some('λ'),
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}

#[cfg(test)]
mod tests {
    use crate::source::Source;

    const TEXT: &str = "-- résumé\nλx. x'\n";

    fn text(bytes: &[u8]) -> String {
        Source::decode("t", bytes).unwrap().text
    }

    #[test]
    fn every_unicode_encoding_reads_with_and_without_its_mark() {
        for saved in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
            let (units, points) = (|| saved.encode_utf16(), || saved.chars().map(u32::from));
            let files: [Vec<u8>; 5] = [
                saved.bytes().collect(),
                units().flat_map(u16::to_le_bytes).collect(),
                units().flat_map(u16::to_be_bytes).collect(),
                points().flat_map(u32::to_le_bytes).collect(),
                points().flat_map(u32::to_be_bytes).collect(),
            ];
            files.iter().for_each(|file| assert_eq!(text(file), TEXT));
        }
    }

    #[test]
    fn windows_1252_reads_alone_and_among_utf8() {
        assert_eq!(text(b"caf\xe9\xa0x"), "café x");
        assert_eq!(text(b"-- r\xe9sum\xe9\r\n\xce\xbbx. x'\r\n\x1a"), TEXT);
    }

    #[test]
    fn what_looks_the_same_is_the_same() {
        assert_eq!(text("-- re\u{301}sume\u{301}\rλ\u{200b}x.\u{a0}x’\u{2028}".as_bytes()), TEXT);
    }

    #[test]
    fn binary_data_is_refused() {
        let mut rng = fastrand::Rng::with_seed(1);
        let noise: Vec<u8> = std::iter::repeat_with(|| rng.u8(..)).take(4096).collect();
        for bytes in [&noise[..], b"\x7fELF\x02\x01\x01\0\0\0\0\0\x03\0>", b"\xff\xfea\0b"] {
            assert!(Source::decode("t", bytes).unwrap_err().message().contains("not text"));
        }
    }
}
