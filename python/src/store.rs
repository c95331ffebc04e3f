//! A vehicle's stores, as locked files.

use std::cell::RefCell;
use std::path::Path;

use nashveil::failure::{Failure, Result};
use nashveil::files::ledger::LedgerFile;
use nashveil_core::store::{Load, LoadError, Store, StoreError};

pub struct FileStore<'a> {
    file: LedgerFile,
    /// What the file holds, if it exists.
    content: Option<Vec<u8>>,
    /// Why a store last failed, which the core does not pass on.
    fault: &'a RefCell<Option<Failure>>,
}

impl<'a> FileStore<'a> {
    /// Messages call the file `what`.
    pub fn open(
        path: &Path,
        what: &'static str,
        fault: &'a RefCell<Option<Failure>>,
    ) -> Result<Self> {
        let (file, content) = LedgerFile::open(what, path)?;
        Ok(Self {
            file,
            content,
            fault,
        })
    }

    pub fn is_blank(&self) -> bool {
        self.content.is_none()
    }
}

impl Store for FileStore<'_> {
    fn save(&mut self, bytes: &[u8]) -> std::result::Result<(), StoreError> {
        let saved = self.file.save(bytes);
        match saved {
            Ok(()) => self.content = Some(bytes.to_vec()),
            Err(_) => *self.fault.borrow_mut() = Some(self.file.failure()),
        }
        saved
    }
}

impl Load for FileStore<'_> {
    /// Of a file that is too long it gives the front, whose checksum then fails.
    fn load(&mut self, buffer: &mut [u8]) -> std::result::Result<usize, LoadError> {
        let content = self.content.as_deref().ok_or(LoadError::Blank)?;
        let len = content.len().min(buffer.len());
        buffer[..len].copy_from_slice(&content[..len]);
        Ok(len)
    }
}
