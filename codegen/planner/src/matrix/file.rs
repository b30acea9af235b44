//! From a file to text.

use crate::collecting::Collecting;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::{Matrix, table};

/// Several times what the largest matrix takes, with every digit and in UTF-16.
const MOST_BYTES: u64 = 16 << 20;

/// The matrix in a file, or one line that says why there is none.
pub(crate) fn read(path: &Path) -> Result<Matrix, String> {
    parse(&load(path).map_err(|error| format!("cannot read it: {error}"))?)
}

pub fn parse(bytes: &[u8]) -> Result<Matrix, String> {
    let text = decode(bytes);
    if text.contains('\0') {
        return Err("this is not text; save the matrix as CSV, in UTF-8 or UTF-16".into());
    }
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    table::parse(&text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn load(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe could wait for ever.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(io::Error::other(format!("it is larger than {} MiB", MOST_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Numbers are ASCII, so a title in some code page does no harm.
fn decode(bytes: &[u8]) -> String {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs.iter().copied().map(unit).collect_vec();
    String::from_utf16_lossy(&units) + if odd.is_empty() { "" } else { "\u{fffd}" }
}
