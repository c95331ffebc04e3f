//! The five words that open every stored format: magic, version, checksum (two) and length.

use crate::{memory::Cells, watchdog::Watch};
use xxhash_rust::xxh64::xxh64;

/// A little-endian word at any alignment.
pub(crate) type Word = [u8; 4];

const VERSION: usize = 1;
const CHECKSUM: usize = 2;
const LENGTH: usize = 4;
/// The index of the first word after the envelope.
pub(crate) const BODY: usize = 5;

/// Why bytes are not an intact model, veil, ledger or plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The bytes do not start as this kind of data does.
    #[error("it is another kind of data, or its start is damaged")]
    Magic,
    /// The data is intact, but of a version that this release does not read.
    #[error("it has format version {found}, and this release reads up to {expected}")]
    Version {
        /// The newest version that this release reads.
        expected: u32,
        /// The version of the data.
        found: u32,
    },
    /// Bytes are missing, or there are too many.
    #[error("it has {found} bytes, where {expected} are expected")]
    Length {
        /// The length in bytes that the data states.
        expected: usize,
        /// The length in bytes that it has.
        found: usize,
    },
    /// The content does not match its checksum.
    #[error("it is damaged: the checksum does not match")]
    Checksum,
    /// The checksum fits, but the content makes no sense.
    #[error("it is inconsistent at byte {byte}")]
    Content {
        /// The offset of the first word at fault.
        byte: usize,
    },
}

impl FormatError {
    pub(crate) fn at_word(word: usize) -> FormatError {
        let byte = word.saturating_mul(4);
        FormatError::Content { byte }
    }
}

#[inline]
pub(crate) fn read(words: &[Word], index: usize) -> u32 {
    words.get(index).map_or(0, |word| u32::from_le_bytes(*word))
}

pub(crate) fn read_wide(words: &[Word], index: usize) -> u64 {
    u64::from(read(words, index)) | u64::from(read(words, index + 1)) << 32
}

#[inline]
pub(crate) fn write(words: &mut [Word], index: usize, value: u32) {
    words.put(index, value.to_le_bytes());
}

pub(crate) fn write_wide(words: &mut [Word], index: usize, value: u64) {
    write(words, index, value as u32);
    write(words, index + 1, (value >> 32) as u32);
}

pub(crate) fn as_bytes(words: &[u32]) -> &[u8] {
    bytemuck::try_cast_slice(words).unwrap_or_default()
}

pub(crate) fn as_words(words: &[u32]) -> &[Word] {
    as_bytes(words).as_chunks().0
}

pub(crate) fn as_words_mut(words: &mut [u32]) -> &mut [Word] {
    bytemuck::try_cast_slice_mut(words).unwrap_or_default()
}

/// XXH64 over blocks of 4 KiB, each seeded with the one before, so that a watchdog can be fed in
/// between. It detects accidents, not forgery.
#[inline(never)]
pub(crate) fn digest(bytes: &[u8], seed: u64, watch: Watch<'_>) -> u64 {
    bytes.chunks(4096).fold(seed, |seed, block| {
        watch.feed();
        xxh64(block, seed)
    })
}

fn checksum_of(words: &[Word], watch: Watch<'_>) -> u64 {
    let covered = words.part(LENGTH..).as_flattened();
    digest(covered, read_wide(words, 0), watch)
}

/// The checksum that finished data carries.
pub(crate) fn checksum(words: &[Word]) -> u64 {
    read_wide(words, CHECKSUM)
}

/// The version that finished data carries.
pub(crate) fn version(words: &[Word]) -> u32 {
    read(words, VERSION)
}

/// One kind of stored data, at the version to write. All versions up to that one are read.
pub(crate) struct Format {
    pub magic: Word,
    pub version: u32,
}

impl Format {
    /// Fills in the envelope of `words`, whose body is complete.
    pub fn finish(&self, words: &mut [Word], watch: Watch<'_>) {
        words.put(0, self.magic);
        write(words, VERSION, self.version);
        write(words, LENGTH, words.len() as u32);
        write_wide(words, CHECKSUM, checksum_of(words, watch));
    }

    /// The data at the front of `bytes`, if it is all there. Its checksum is not yet checked.
    pub fn front<'a>(&self, bytes: &'a [u8]) -> Result<&'a [Word], FormatError> {
        let words: &[Word] = bytes.as_chunks().0;
        if words.first() != Some(&self.magic) {
            return Err(FormatError::Magic);
        }
        let stated = read(words, LENGTH).max(BODY as u32);
        words.get(..stated as usize).ok_or(FormatError::Length {
            expected: (stated as usize).saturating_mul(4),
            found: bytes.len(),
        })
    }

    /// The intact data, of any version, at the front of `bytes`.
    pub fn intact<'a>(&self, bytes: &'a [u8], watch: Watch<'_>) -> Result<&'a [Word], FormatError> {
        let words = self.front(bytes)?;
        if checksum(words) != checksum_of(words, watch) {
            return Err(FormatError::Checksum);
        }
        Ok(words)
    }

    /// Checks that `bytes` is intact data of a known version with nothing after it.
    pub fn open<'a>(&self, bytes: &'a [u8], watch: Watch<'_>) -> Result<&'a [Word], FormatError> {
        let words = self.intact(bytes, watch)?;
        let (expected, found) = (self.version, version(words));
        if !(1..=expected).contains(&found) {
            return Err(FormatError::Version { expected, found });
        }
        let (expected, found) = (words.len() * 4, bytes.len());
        if found != expected {
            return Err(FormatError::Length { expected, found });
        }
        Ok(words)
    }
}
