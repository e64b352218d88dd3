//! Turns bytes into text with `\n` line endings, or refuses a file that is not text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::{TableError, notes::Notes};

const OLD_EXCEL_SIGNATURE: &[u8] = b"\xD0\xCF\x11\xE0";
const DOS_END_OF_FILE: char = '\x1A';

pub fn decode(bytes: &[u8], notes: &mut Notes) -> Result<String, TableError> {
    if bytes.starts_with(OLD_EXCEL_SIGNATURE) {
        return Err(TableError::OldWorkbook);
    }
    let decoded = match (utf16_variant(bytes), str::from_utf8(bytes)) {
        (Some(utf16), _) => {
            String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| utf16(pair)).collect::<Vec<_>>())
        }
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            let encoding = guess_code_page(bytes);
            notes.add(format!(
                "The file is not UTF-8, so its names and labels were read as {}, which is a guess.",
                encoding.name()
            ));
            encoding.decode_without_bom_handling(bytes).0.into()
        }
    };
    let text = without_colours(decoded.trim_end_matches(['\0', DOS_END_OF_FILE]));
    if text.starts_with("%PDF-") || text.chars().any(|c| c.is_ascii_control() && !c.is_whitespace()) {
        return Err(TableError::Binary);
    }
    Ok(normalise(&text))
}

/// A terminal's log keeps the codes that coloured it.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1B[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain.push_str(rest),
            None => plain.extend(["\x1B[", piece]),
        }
    }
    plain
}

/// Code pages agree on digits and separators, so a wrong guess can only garble words.
fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 1 << 16;
    // These cannot be told from letters by their neighbours, which are digits: £, €, °, µ, ², ³, dashes, a hard space.
    const WESTERN_SIGNS: &[u8] = b"\xA3\x80\xB0\xB5\xB2\xB3\x96\x97\xA0";
    let mut runs = bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    if runs.all(|run| {
        run.iter().all(|byte| WESTERN_SIGNS.contains(byte)) && (run.len() == 1 || run.contains(&0xA0))
    }) {
        return encoding_rs::WINDOWS_1252;
    }
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// Without a byte-order mark, UTF-16 shows itself by the zero half of each ASCII character.
fn utf16_variant(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let start = &bytes[..bytes.len().min(1024)];
    let mostly_zero =
        |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4;
    if bytes.starts_with(b"\xFF\xFE") {
        Some(u16::from_le_bytes)
    } else if bytes.starts_with(b"\xFE\xFF") || mostly_zero(0) {
        Some(u16::from_be_bytes)
    } else {
        mostly_zero(1).then_some(u16::from_le_bytes)
    }
}

/// Unifies line endings, and drops byte-order marks and the invisible characters that pasting leaves behind.
fn normalise(text: &str) -> String {
    // Writing "\r\n" in text mode on Windows gives "\r\r\n", which is still one line ending.
    let mut text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.retain(
        |c| !matches!(c, '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'),
    );
    text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}
