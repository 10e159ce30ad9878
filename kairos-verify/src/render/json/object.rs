//! A JSON object whose keys stay in the order of the source.

use serde::{Serialize, Serializer};

pub struct Object<'a, V>(pub Vec<(&'a str, V)>);

impl<V> Object<'_, V> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<V: Serialize> Serialize for Object<'_, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}
