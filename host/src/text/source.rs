//! The one place that reads files and decodes their text.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::limits::{Limit, Limits};
use super::{Failure, Result};
use crate::failure::Position;

thread_local! {
    static STAND_INS: RefCell<HashMap<PathBuf, String>> = RefCell::default();
}

/// A file's text: without a byte-order mark, with `\n` line ends, and composed (NFC).
pub struct Source {
    path: PathBuf,
    text: String,
}

/// A point in a file, kept so that a later check can still point at it.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(crate) source: Arc<Source>,
    pub(crate) offset: usize,
}

impl Origin {
    pub(crate) fn start_of(source: Source) -> Self {
        let source = Arc::new(source);
        Self { source, offset: 0 }
    }

    /// The point so many bytes further on.
    pub(crate) fn after(&self, bytes: usize) -> Self {
        Self {
            source: Arc::clone(&self.source),
            offset: self.offset + bytes,
        }
    }

    /// An error at this point.
    pub fn error(&self, cause: impl Into<String>) -> Failure {
        self.source.error(self.offset, cause)
    }

    /// Places `error` at this point.
    pub fn locate(&self, error: Failure) -> Failure {
        self.source.locate(self.offset, error)
    }
}

impl fmt::Debug for Source {
    /// The text may be private, so it is left out.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Source({})", self.path.display())
    }
}

impl Source {
    pub fn load(path: &Path, limits: &Limits) -> Result<Self> {
        let stand_in = STAND_INS.with_borrow(|texts| texts.get(path).cloned());
        let bytes = stand_in.map_or_else(|| read_bytes(path, limits), |it| Ok(it.into_bytes()))?;
        Self::from_bytes(path, bytes, limits)
    }

    /// Runs `work`, in which this thread finds `texts` in place of the files with those paths. So what a
    /// Python program makes in code never touches the disk.
    pub fn with_texts<T>(texts: HashMap<PathBuf, String>, work: impl FnOnce() -> T) -> T {
        let before = STAND_INS.replace(texts);
        let result = work();
        STAND_INS.set(before);
        result
    }

    /// As [`load`](Self::load), but bytes in a legacy code page become U+FFFD. It is for files whose
    /// words are ASCII, and in whose comments other readers let anything stand.
    pub(crate) fn load_lossy(path: &Path, limits: &Limits) -> Result<Self> {
        let bytes = read_bytes(path, limits)?;
        let lossy = String::from_utf8_lossy(&bytes).into_owned();
        Self::from_bytes(path, bytes, limits)
            .or_else(|error| Self::from_bytes(path, lossy.into(), limits).map_err(|_| error))
    }

    /// Decodes `bytes` as if they had been read from `path`.
    pub fn from_bytes(path: &Path, bytes: Vec<u8>, limits: &Limits) -> Result<Self> {
        let within_limit = limits.check(Limit::FileSize, bytes.len(), "bytes in the file");
        within_limit.map_err(|error| error.in_file(path))?;
        let text = match utf16_byte_order(&bytes) {
            Some(unit) => decode_utf16(path, &bytes, unit)?,
            None => decode_utf8(path, bytes)?,
        };
        if let Some((before, _)) = text.split_once('\0') {
            let cause = "the file holds a zero byte: it is in UTF-32, or is not text";
            return Err(undecodable(path, before, "", cause));
        }
        Ok(Self::new(path, text))
    }

    fn new(path: &Path, text: String) -> Self {
        let (path, text) = (path.to_owned(), tidy(text));
        Self { path, text }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error at a byte of the text.
    pub fn error(&self, offset: usize, cause: impl Into<String>) -> Failure {
        self.locate(offset, Failure::input(cause))
    }

    /// Places `error` at a byte of the text, unless it names a file already.
    pub fn locate(&self, offset: usize, mut error: Failure) -> Failure {
        if error.file.is_none() {
            error.position = Some(Box::new(Position::of(&self.text, offset)));
        }
        error.in_file(&self.path)
    }

    /// Where `part`, which is a slice of the text, starts.
    pub(crate) fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text().as_ptr().addr()
    }

    /// Each line's offset, and its text without the line end.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.text.lines().map(|line| (self.offset_of(line), line))
    }

    /// The file that this one refers to as `written`.
    pub(crate) fn neighbour(&self, written: &str) -> Result<PathBuf> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        // Decoding composed the accents, which the name on the disk may keep apart.
        let spellings = [
            written.to_owned(),
            written.replace('\\', "/"),
            written.nfd().collect(),
        ];
        let exists =
            |path: &PathBuf| path.is_file() || STAND_INS.with_borrow(|it| it.contains_key(path));
        let mut paths = spellings.iter().map(|spelling| folder.join(spelling));
        paths.find(exists).ok_or_else(|| {
            let cause = format!("there is no file `{}`", folder.join(written).display());
            Failure::input(cause).with_hint("a path is relative to the file that holds it")
        })
    }
}

/// Reads a whole file, but never more than the limit: a pipe does not tell its size.
pub fn read_bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| {
        Failure::input(format!("cannot read the file: {error}")).in_file(path)
    };
    let most = limits.get(Limit::FileSize) as u64;
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    let mut bytes = Vec::new();
    if size <= most {
        bytes.reserve_exact(size as usize);
        let mut bounded = file.take(most + 1);
        bounded.read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if size.max(bytes.len() as u64) > most {
        let finding = format!("the file has more than {most} bytes");
        let error = limits.exceeded(Limit::FileSize, &finding);
        return Err(error.in_file(path));
    }
    Ok(bytes)
}

/// `text` with its accents composed and no-break spaces made plain, so that names that look the
/// same compare equal.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    const NO_BREAK_SPACE: char = '\u{a0}';

    let settled = || is_nfc_quick(text.chars()) == IsNormalized::Yes;
    if text.is_ascii() || (settled() && !text.contains(NO_BREAK_SPACE)) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.replace(NO_BREAK_SPACE, " ").nfc().collect())
    }
}

fn tidy(mut text: String) -> String {
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    match composed(&text) {
        Cow::Owned(changed) => changed,
        Cow::Borrowed(_) => text,
    }
}

/// The error between the text `before` and `after` the first thing that cannot be decoded.
fn undecodable(path: &Path, before: &str, after: &str, cause: &str) -> Failure {
    let source = Source::new(path, [before, after].concat());
    let error = source.error(tidy(before.to_owned()).len(), cause);
    error.with_hint("save the file as UTF-8")
}

fn decode_utf8(path: &Path, bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes).map_err(|error| {
        let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let [before, after] = [good, &bad[..bad.len().min(256)]].map(String::from_utf8_lossy);
        let cause = format!(
            "byte 0x{:02X} is not UTF-8: the file is in a legacy code page, such as \
             Windows-1252, or is not text",
            bad[0]
        );
        undecodable(path, &before, &after, &cause)
    })
}

/// Without a byte-order mark, UTF-16 shows in the zero bytes of its ASCII characters, which every
/// format here has and no UTF-8 text does.
fn utf16_byte_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let zeros = |parity: usize| {
        let half = bytes.iter().take(512).skip(parity).step_by(2);
        half.filter(|&&byte| byte == 0).count()
    };
    let enough = bytes.len().min(512) / 16;
    match bytes {
        [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
        _ if zeros(1) > enough + 2 * zeros(0) => Some(u16::from_le_bytes),
        _ if zeros(0) > enough + 2 * zeros(1) => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn decode_utf16(path: &Path, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let cause = "the file starts as UTF-16, but breaks off in the middle of a character";
    let (pairs, rest) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| undecodable(path, &text, "", cause))?);
    }
    match rest {
        [] => Ok(text),
        _ => Err(undecodable(path, &text, "", cause)),
    }
}
