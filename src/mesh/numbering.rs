//! Gives equal things one number.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

/// Numbers distinct keys 0, 1, 2 … in the order in which they first come.
pub struct Numbering<Key> {
    keys: Vec<Key>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<Key: Copy + Eq + Hash> Numbering<Key> {
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            keys: Vec::with_capacity(capacity),
            numbers: HashTable::with_capacity(capacity),
            hasher: Default::default(),
        }
    }

    #[inline]
    pub fn number(&mut self, key: Key) -> u32 {
        let Self { keys, numbers, hasher } = self;
        let hash = hasher.hash_one(key);
        if let Some(&number) = numbers.find(hash, |&number| keys[number as usize] == key) {
            return number;
        }
        let number = keys.len() as u32;
        keys.push(key);
        numbers.insert_unique(hash, number, |&number| hasher.hash_one(keys[number as usize]));
        number
    }

    /// The keys, each at its number.
    pub fn into_keys(self) -> Vec<Key> {
        self.keys
    }
}
