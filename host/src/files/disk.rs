//! The system calls that make a file outlast a power cut.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use tempfile::TempPath;

/// The steps of a save that a power cut can fall between. Tests override them to cut them short.
pub trait Disk {
    fn write(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<()> {
        file.write_all(bytes)
    }

    fn sync(&mut self, file: &File) -> io::Result<()> {
        file.sync_all()
    }

    /// Gives `draft` the name `target`. Unless `replace`, it fails if that name is taken.
    fn rename(&mut self, draft: TempPath, target: &Path, replace: bool) -> io::Result<()> {
        match replace {
            true => Ok(draft.persist(target)?),
            false => Ok(draft.persist_noclobber(target)?),
        }
    }

    fn sync_folder(&mut self, folder: &Path) -> io::Result<()> {
        File::open(folder)?.sync_all()
    }
}

/// The system's own calls.
pub struct RealDisk;

impl Disk for RealDisk {}
