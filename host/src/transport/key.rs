//! Key files. No error quotes one.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use nashveil_core::link::{KEY_BYTES, Key};
use zeroize::Zeroizing;

use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files;
use crate::input::{Limits, Source};

/// The first word of a key file. Its number is the format's version.
const LABEL: &str = "nashveil-key-1";
/// The label, a space, the digits and a line feed.
const LINE_BYTES: usize = LABEL.len() + 1 + 2 * KEY_BYTES + 1;

/// Writes a new key that only its owner can read. An existing file is left alone.
pub fn generate(path: &Path) -> Result<()> {
    let mut key = Zeroizing::new([0; KEY_BYTES]);
    super::randomise(&mut key[..])?;
    let digits = Zeroizing::new(u128::from_be_bytes(*key));
    // A string that grows would leave copies behind that nothing wipes.
    let mut line = Zeroizing::new([0; LINE_BYTES]);
    writeln!(&mut line[..], "{LABEL} {:032x}", *digits).map_err(Failure::internal)?;
    files::create_private(path, &line[..])
}

pub fn load(path: &Path, limits: &Limits, console: &mut Console) -> Result<Zeroizing<Key>> {
    let source = Source::load(path, limits).map_err(|mut error| {
        error.position = None;
        error
    })?;
    let hint = "`nashveil keygen FILE` writes a key";
    let key = parse(source.text()).map_err(|error| error.in_file(path).with_hint(hint))?;
    if fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o077 != 0) {
        let path = path.display();
        console.warn(format!(
            "other users can read the key {path}; `chmod 600` it"
        ));
    }
    Ok(Zeroizing::new(key))
}

/// The key in a file's text.
pub fn parse(text: &str) -> Result<Key> {
    let is_whole = |digits: &str| {
        digits.len() == 2 * KEY_BYTES && digits.bytes().all(|it| it.is_ascii_hexdigit())
    };
    let number = match text.split_whitespace().take(3).collect::<Vec<_>>()[..] {
        [LABEL, digits] if is_whole(digits) => u128::from_str_radix(digits, 16).ok(),
        [label, ..] if label != LABEL && label.starts_with("nashveil-key-") => {
            let cause = "the key is in a format that this release does not know";
            return Err(Failure::input(cause));
        }
        _ => None,
    };
    let cause = format!("this is not a key: expected `{LABEL}` and 32 hexadecimal digits");
    number.map(u128::to_be_bytes).ok_or(Failure::input(cause))
}
