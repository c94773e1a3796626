//! Replaces a file's content, and nothing else about it.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

/// Linux gives up after as many.
const MOST_LINKS: usize = 40;

/// Writes beside the file and renames, so that a failure leaves the old one whole. Where that would
/// split a hard link or change the owner, it writes into the file itself.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|it| !it.is_file()) {
        return fs::write(path, bytes);
    }
    if old.as_ref().is_some_and(|it| it.permissions().readonly()) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    let path = behind_links(path)?;
    let new = (tempfile::Builder::new().prefix(".memsyn-"))
        .make_in(path.parent().unwrap_or(&path), |name| File::create_new(name));
    let mut new = match (new, &old) {
        (Ok(new), Some(old)) if !can_stand_in(new.as_file(), old) => {
            return overwrite(&path, bytes);
        }
        (Err(error), Some(_)) if error.kind() == ErrorKind::PermissionDenied => {
            return overwrite(&path, bytes);
        }
        (new, _) => new?,
    };
    old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
    new.write_all(bytes)?;
    new.as_file().sync_data()?;
    new.persist(&path).map(drop).map_err(|failed| failed.error)
}

/// Where symbolic links lead, whether or not a file is there.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(&path).join(target);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

/// The file grows first, so a full disk is noticed while the old text is still all there.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let length = file.seek(io::SeekFrom::End(0))?;
    let (head, tail) = bytes.split_at(bytes.len().min(length as usize));
    if let Err(error) = file.write_all(tail).and_then(|()| file.sync_data()) {
        return file.set_len(length).and(Err(error));
    }
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_data()
}

/// Gives the new file the old one's owner, if the old one has no other name.
#[cfg(unix)]
fn can_stand_in(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let has_owner = new.metadata().is_ok_and(|it| (it.uid(), it.gid()) == (old.uid(), old.gid()));
    old.nlink() == 1 && (has_owner || fchown(new, Some(old.uid()), Some(old.gid())).is_ok())
}

/// Links and owners cannot be asked for here, so no new file is trusted to keep them.
#[cfg(not(unix))]
fn can_stand_in(_: &File, _: &Metadata) -> bool {
    false
}

/// By any name or link.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}
