//! A vehicle's ledger in a file that one process uses at a time.
//!
//! The lock is on the ledger itself, so it holds for every path that leads there, and the system
//! lifts it when the process dies. Each new version is locked before it is renamed into place.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use nashveil_core::store::{Store, StoreError};

use super::disk::{Disk, RealDisk};
use super::{Access, draft_beside, folder_of, is_same_file, resolve};
use crate::failure::{Failure, Result};

/// A [`Store`] that keeps its file locked for as long as it lives.
pub struct LedgerFile<D = RealDisk> {
    /// What messages call the file: a vehicle's progress is kept in the same way.
    what: &'static str,
    /// As the user wrote it, for messages.
    path: PathBuf,
    target: PathBuf,
    /// The current version, locked. A new ledger has none until its first save.
    held: Option<File>,
    disk: D,
    error: Option<io::Error>,
}

impl LedgerFile {
    /// Locks the ledger, and gives its bytes; none if there is no such file. In that case the first
    /// save takes the lock, and fails if another process was quicker.
    pub fn open(what: &'static str, path: &Path) -> Result<(Self, Option<Vec<u8>>)> {
        Self::open_on(RealDisk, what, path)
    }
}

impl<D: Disk> LedgerFile<D> {
    /// As [`open`](LedgerFile::open), with the steps of each save going through `disk`.
    pub fn open_on(
        mut disk: D,
        what: &'static str,
        path: &Path,
    ) -> Result<(Self, Option<Vec<u8>>)> {
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(Failure::input(format!("a {what} must be a regular file")).in_file(path));
        }
        let unusable = |error: io::Error| failure(what, path, &format!("open the {what}"), &error);
        let target = resolve(path).map_err(unusable)?;
        let held = lock(&target).map_err(unusable)?;
        let mut stored = None;
        if let Some(file) = &held {
            stored = Some(read(what, file, path)?);
            // A process that died before its last sync left a version that is not yet safe, and
            // what that version covers is answered without another save.
            disk.sync(file).map_err(unusable)?;
            disk.sync_folder(folder_of(&target)).map_err(unusable)?;
        }
        let ledger = Self {
            what,
            path: path.to_owned(),
            target,
            held,
            disk,
            error: None,
        };
        Ok((ledger, stored))
    }

    /// Whether the file is yet to be written.
    pub fn is_new(&self) -> bool {
        self.held.is_none()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Why the last save failed. A [`StoreError`] itself does not say.
    pub fn failure(&self) -> Failure {
        let unknown = io::Error::other(StoreError);
        let error = self.error.as_ref().unwrap_or(&unknown);
        let action = format!("store the {}, so no reply is given", self.what);
        failure(self.what, &self.path, &action, error)
    }

    fn write(&mut self, ledger: &[u8]) -> io::Result<()> {
        let (file, draft) = draft_beside(&self.target, Access::Private)?.into_parts();
        file.try_lock()?;
        self.disk.write(&file, ledger)?;
        self.disk.sync(&file)?;
        self.disk.rename(draft, &self.target, self.held.is_some())?;
        self.held = Some(file);
        self.disk.sync_folder(folder_of(&self.target))
    }
}

impl<D: Disk> Store for LedgerFile<D> {
    fn save(&mut self, ledger: &[u8]) -> std::result::Result<(), StoreError> {
        self.write(ledger).map_err(|error| {
            self.error = Some(error);
            StoreError
        })
    }
}

/// Opens and locks the file that has the name `target`, if there is one.
fn lock(target: &Path) -> io::Result<Option<File>> {
    loop {
        let file = match File::options().read(true).write(true).open(target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        file.try_lock()?;
        // Between the two calls, its holder may have put a newer version in its place.
        if is_same_file(&file.metadata()?, &fs::metadata(target)?) {
            return Ok(Some(file));
        }
    }
}

fn read(what: &str, file: &File, path: &Path) -> Result<Vec<u8>> {
    /// Enough for 60 secrets over 4,096 outcomes. A larger file is refused as damaged.
    const MOST_BYTES: u64 = 1 << 28;

    let unreadable = |error: io::Error| failure(what, path, &format!("read the {what}"), &error);
    if file.metadata().map_err(unreadable)?.nlink() > 1 {
        let cause =
            format!("the {what} has a second hard link, which would not learn of new answers");
        return Err(Failure::input(cause)
            .in_file(path)
            .with_hint("remove the other name, or make it a symbolic link"));
    }
    let mut bytes = Vec::new();
    let mut bounded = file.take(MOST_BYTES);
    bounded.read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn failure(what: &str, path: &Path, action: &str, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::WouldBlock | io::ErrorKind::AlreadyExists => {
            let cause = format!("the {what} is locked: it is in use by another process");
            let hint = "wait for that process to end, and try again";
            Failure::machine(cause).in_file(path).with_hint(hint)
        }
        _ => Failure::io(path, action, error),
    }
}
