//! Writing files so that a failure loses nothing.

pub mod disk;
pub mod ledger;

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Result};
use disk::{Disk, RealDisk};

/// Who may read a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Whoever could read the old file, or whoever the umask allows.
    Public,
    /// Its owner alone: mode 0600.
    Private,
}

/// Replaces the file at `path` with what `write` writes, or leaves it as it was.
///
/// A symbolic link is followed. A device or a pipe, such as `/dev/stdout`, is written to in place.
pub fn replace(
    path: &Path,
    access: Access,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let old = fs::metadata(path).ok();
    let written = match old.as_ref().and_then(|old| open_in_place(path, old)) {
        Some(file) => file.and_then(|file| buffered(&file, write)),
        None => swap(path, old.as_ref(), access, write),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::io(path, "write the file", &error))
        }
        _ => Ok(()),
    }
}

/// Writes a new file with mode 0600, whole or not at all. An existing file is an error.
pub fn create_private(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = draft_beside(path, Access::Private).and_then(|mut draft| {
        draft.write_all(bytes)?;
        install(&mut RealDisk, draft, path, false)
    });
    written.map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => Failure::input("the file exists, and is left as it is")
            .in_file(path)
            .with_hint("choose another name, or remove it first"),
        _ => Failure::io(path, "write the file", &error),
    })
}

/// Creates a folder and its parents, unless they exist.
pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| Failure::io(path, "create the folder", &error))
}

/// Refuses an `output` that is one of the `others` that the command reads or writes, however either
/// is spelt, and whether or not it exists yet.
pub fn refuse_clash(output: &Path, others: &[PathBuf]) -> Result<()> {
    if fs::metadata(output).is_ok_and(|old| !old.is_file()) {
        return Ok(());
    }
    let target = resolve(output).ok();
    if target.is_some() && others.iter().any(|it| resolve(it).ok() == target) {
        let cause = "this command uses the file for something else, and would overwrite it";
        return Err(Failure::input(cause)
            .in_file(output)
            .with_hint("choose another name for the output"));
    }
    Ok(())
}

/// Opens an existing file that a rename must not replace.
fn open_in_place(path: &Path, old: &Metadata) -> Option<io::Result<File>> {
    // Standard output may be a regular file. Sharing its descriptor keeps both outputs in order.
    for stream in [io::stdout().as_fd(), io::stderr().as_fd()] {
        if let Ok(stream) = stream.try_clone_to_owned().map(File::from)
            && stream.metadata().is_ok_and(|it| is_same_file(&it, old))
        {
            return Some(Ok(stream));
        }
    }
    (!old.is_file()).then(|| File::options().write(true).open(path))
}

fn swap(
    path: &Path,
    old: Option<&Metadata>,
    access: Access,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let target = resolve(path)?;
    let draft = draft_beside(&target, access)?;
    if let (Some(old), Access::Public) = (old, access) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    buffered(draft.as_file(), write)?;
    install(&mut RealDisk, draft, &target, true)
}

/// Gives a finished draft its name, so that a power cut cannot take back the content or the name.
fn install(
    disk: &mut impl Disk,
    draft: NamedTempFile,
    target: &Path,
    replace: bool,
) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied};

    let (file, draft) = draft.into_parts();
    disk.sync(&file)?;
    disk.rename(draft, target, replace)?;
    match disk.sync_folder(folder_of(target)) {
        // A folder that cannot be listed, or a file system without this call, has no way to do it.
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput) => Ok(()),
        synced => synced,
    }
}

fn buffered(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    out.flush()
}

/// A new file in the folder of `target`, removed again unless it is persisted.
fn draft_beside(target: &Path, access: Access) -> io::Result<NamedTempFile> {
    let mode = match access {
        Access::Public => 0o666,
        Access::Private => 0o600,
    };
    tempfile::Builder::new()
        .prefix(".nashveil-")
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder_of(target))
        // The draft's random name would only confuse.
        .map_err(|error| error.kind().into())
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The absolute name of the file that `path` leads to. Unlike `canonicalize`, it follows a link to a
/// file that does not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;

    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize()?;
        let name = path.file_name().ok_or(io::ErrorKind::IsADirectory)?;
        let absolute = folder.join(name);
        match fs::read_link(&absolute) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(absolute),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Notes each step, and fails to sync a folder.
    struct Noting(Vec<String>, io::ErrorKind);

    impl Disk for Noting {
        fn sync(&mut self, _: &File) -> io::Result<()> {
            self.0.push("sync".into());
            Ok(())
        }

        fn rename(&mut self, draft: tempfile::TempPath, to: &Path, over: bool) -> io::Result<()> {
            self.0.push("rename".into());
            RealDisk.rename(draft, to, over)
        }

        fn sync_folder(&mut self, folder: &Path) -> io::Result<()> {
            self.0.push(folder.display().to_string());
            Err(self.1.into())
        }
    }

    #[test]
    fn a_file_counts_as_written_only_once_its_folder_is_synced() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("plan.json");
        for (error, is_written) in [
            (io::ErrorKind::Other, false),
            (io::ErrorKind::InvalidInput, true),
        ] {
            let mut disk = Noting(Vec::new(), error);
            let draft = draft_beside(&target, Access::Public).unwrap();
            assert_eq!(install(&mut disk, draft, &target, true).is_ok(), is_written);
            assert_eq!(disk.0, ["sync", "rename", folder.path().to_str().unwrap()]);
        }
    }
}
