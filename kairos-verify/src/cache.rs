//! A store of small entries, keyed by content. It is safe under parallel runs, and an entry that is
//! damaged, or that cannot be written, is simply absent.
//!
//! Entries are trusted, so the store reads nothing that another user could have written.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rustix::fs::{Access, Mode, OFlags};
use sha2::{Digest, Sha256};

use crate::process;

const ENTRY_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug)]
pub struct Cache {
    /// Absent if it cannot be made, or is not private.
    folder: Option<PathBuf>,
    scope: String,
}

/// A digest of the tool's own version and build, and of `parts`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Key(String);

/// Tells this executable from every other build, also of the same version.
static BUILD: LazyLock<Option<String>> =
    LazyLock::new(|| stamp(Path::new("/proc/self/exe")).or_else(|| stamp(&std::env::current_exe().ok()?)));

impl Key {
    pub fn of(parts: &[&str]) -> Key {
        Key(digest(&[&[env!("CARGO_PKG_VERSION"), BUILD.as_deref().unwrap_or_default()], parts].concat()))
    }
}

impl Cache {
    pub fn at(folder: PathBuf) -> Cache {
        let usable = BUILD.is_some() && make_private(&folder);
        Cache { folder: usable.then_some(folder), scope: String::new() }
    }

    /// The same store, apart from the entries of every other scope.
    pub fn scoped(&self, scope: String) -> Cache {
        Cache { folder: self.folder.clone(), scope }
    }

    pub fn get<T: serde::de::DeserializeOwned>(&self, key: &Key) -> Option<T> {
        let name = self.name(key);
        let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(self.folder.as_ref()?.join(&name), flags, Mode::empty()).ok()?);
        file.metadata().ok().filter(|metadata| metadata.is_file() && is_private(metadata))?;
        let text = io::read_to_string(file.take(ENTRY_BYTES)).ok()?;
        let (checksum, json) = text.split_once('\n')?;
        (checksum == digest(&[&name, json])).then(|| serde_json::from_str(json).ok())?
    }

    pub fn put<T: serde::Serialize>(&self, key: &Key, entry: &T) {
        let (Some(folder), Ok(json)) = (&self.folder, serde_json::to_string(entry)) else { return };
        let name = self.name(key);
        let text = format!("{}\n{json}", digest(&[&name, &json]));
        let _ = process::uninterrupted(|| -> io::Result<File> {
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(text.as_bytes())?;
            Ok(file.persist(folder.join(name))?)
        });
    }

    fn name(&self, key: &Key) -> String {
        digest(&[&self.scope, &key.0])
    }
}

/// Makes `folder` if need be. Says whether this user, and no other, can write to it.
pub fn make_private(folder: &Path) -> bool {
    let _ = folder.parent().map(fs::create_dir_all);
    let _ = fs::DirBuilder::new().mode(0o700).create(folder);
    fs::symlink_metadata(folder).is_ok_and(|metadata| metadata.is_dir() && is_private(&metadata)) && is_writable(folder)
}

/// A folder without write permission counts as read-only even for the superuser.
pub fn is_writable(folder: &Path) -> bool {
    fs::metadata(folder).is_ok_and(|metadata| !metadata.permissions().readonly())
        && rustix::fs::access(folder, Access::WRITE_OK).is_ok()
}

fn is_private(metadata: &Metadata) -> bool {
    metadata.uid() == rustix::process::geteuid().as_raw() && metadata.mode() & 0o022 == 0
}

/// Changes whenever the file at `path` is rewritten or replaced.
pub fn stamp(path: &Path) -> Option<String> {
    let file = fs::metadata(path).ok()?;
    Some(format!("{} {} {} {}.{}", file.dev(), file.ino(), file.len(), file.mtime(), file.mtime_nsec()))
}

fn digest(parts: &[&str]) -> String {
    let hasher = parts
        .iter()
        .fold(Sha256::new(), |hasher, part| hasher.chain_update((part.len() as u64).to_le_bytes()).chain_update(part));
    format!("{:x}", hasher.finalize())
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    fn filled() -> (tempfile::TempDir, Cache, Key, PathBuf) {
        let home = tempfile::tempdir().unwrap();
        let (cache, key) = (Cache::at(home.path().join("cache")), Key::of(&["ab", "c"]));
        cache.put(&key, &41);
        assert_eq!(cache.get(&key), Some(41));
        let entry = home.path().join("cache").join(cache.name(&key));
        (home, cache, key, entry)
    }

    #[test]
    fn an_entry_answers_only_to_its_own_key_and_scope() {
        let (_home, cache, key, entry) = filled();
        assert_eq!(cache.scoped("other".to_owned()).get::<u32>(&key), None);
        let other = Key::of(&["a", "bc"]);
        fs::copy(&entry, entry.with_file_name(cache.name(&other))).unwrap();
        assert_eq!(cache.get::<u32>(&other), None);
    }

    #[test]
    fn any_damage_makes_an_entry_absent() {
        let (_home, cache, key, entry) = filled();
        let whole = fs::read(&entry).unwrap();
        for at in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 1;
            for damaged in [&flipped, &whole[..at]] {
                fs::write(&entry, damaged).unwrap();
                assert_eq!(cache.get::<u32>(&key), None);
            }
        }
    }

    #[test]
    fn what_others_can_write_is_not_read() {
        let (home, cache, key, entry) = filled();
        let folder = home.path().join("cache");
        fs::set_permissions(&folder, fs::Permissions::from_mode(0o777)).unwrap();
        assert_eq!(Cache::at(folder).get::<u32>(&key), None);
        fs::set_permissions(entry, fs::Permissions::from_mode(0o666)).unwrap();
        assert_eq!(cache.get::<u32>(&key), None);
    }
}
