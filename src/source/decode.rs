//! From bytes to text.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::Source;

/// Why a source holds no program at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Defect {
    TooLarge,
    Binary,
    /// The bytes are not in the encoding that their byte-order mark names.
    Malformed,
}

impl Defect {
    pub(super) fn of(text: &str) -> Option<Self> {
        if text.len() > Source::SIZE_LIMIT {
            Some(Self::TooLarge)
        } else {
            text.contains('\0').then_some(Self::Binary)
        }
    }
}

pub(super) fn text(bytes: &[u8]) -> Result<String, Defect> {
    if bytes.len() > Source::FILE_LIMIT {
        return Err(Defect::TooLarge);
    }
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or(Defect::Malformed)?,
        None => match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    Ok(text.into_owned())
}
