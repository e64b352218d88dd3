//! Turns bytes into text with `\n` line endings, or refuses a file that is not text.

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
            // Code pages agree on digits and separators, so a wrong guess can only garble names.
            notes.add("The file is not UTF-8, so its names and labels were read as Windows-1252.");
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes))
                .0
                .into()
        }
    };
    let text = decoded.trim_end_matches(['\0', DOS_END_OF_FILE]);
    if text.starts_with("%PDF-") || text.chars().any(|c| c.is_ascii_control() && !c.is_whitespace()) {
        return Err(TableError::Binary);
    }
    Ok(normalise(text))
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
