//! A store of small entries, keyed by content. It is safe under parallel runs, and an entry that is
//! damaged, or that cannot be written, is simply absent.

use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Cache;

/// A digest of the tool's own version and of `parts`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key;

impl Key {
    pub fn of(_parts: &[&str]) -> Key {
        todo!()
    }
}

impl Cache {
    pub fn at(_folder: PathBuf) -> Cache {
        todo!()
    }

    pub fn get<T: serde::de::DeserializeOwned>(&self, _key: &Key) -> Option<T> {
        todo!()
    }

    pub fn put<T: serde::Serialize>(&self, _key: &Key, _entry: &T) {
        todo!()
    }
}
