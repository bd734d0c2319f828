//! Deduplicates keys, and gives each distinct one an index.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

/// Numbers distinct keys 0, 1, 2 … in order of first appearance.
pub struct Interner<Key> {
    keys: Vec<Key>,
    /// Indices into `keys`.
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<Key: Copy + Eq + Hash> Interner<Key> {
    pub fn with_capacity(capacity: usize) -> Self {
        let table = HashTable::with_capacity(capacity);
        Self { keys: Vec::with_capacity(capacity), table, hasher: DefaultHashBuilder::default() }
    }

    /// The index of a key. A new key gets the next index.
    #[inline]
    pub fn number(&mut self, key: Key) -> u32 {
        let Self { keys, table, hasher } = self;
        let hash = hasher.hash_one(key);
        if let Some(&index) = table.find(hash, |&index| keys[index as usize] == key) {
            return index;
        }
        let index = keys.len() as u32;
        keys.push(key);
        table.insert_unique(hash, index, |&index| hasher.hash_one(keys[index as usize]));
        index
    }

    /// The distinct keys, in index order.
    pub fn into_keys(self) -> Vec<Key> {
        self.keys
    }
}

/// An [`Interner`] for indices into a list, of which some or all are used.
pub enum Renumbering {
    /// A table with an entry for each index, which is much faster than hashing.
    Dense { numbers: Vec<u32>, indices: Vec<u32> },
    /// Many small parts may share one long list. A table for each of them would take quadratic time.
    Sparse(Interner<u32>),
}

impl Renumbering {
    const UNUSED: u32 = u32::MAX;

    /// `use_count` is about how many calls of [`Self::number`] will follow.
    pub fn new(list_length: usize, use_count: usize) -> Self {
        if list_length <= 4 * use_count {
            Self::Dense { numbers: vec![Self::UNUSED; list_length], indices: Vec::with_capacity(list_length) }
        } else {
            Self::Sparse(Interner::with_capacity(use_count))
        }
    }

    /// The new number of an index, or `None` if the index is known to be outside the list.
    #[inline]
    pub fn number(&mut self, index: u32) -> Option<u32> {
        match self {
            Self::Dense { numbers, indices } => {
                let number = numbers.get_mut(index as usize)?;
                if *number == Self::UNUSED {
                    *number = indices.len() as u32;
                    indices.push(index);
                }
                Some(*number)
            }
            Self::Sparse(interner) => Some(interner.number(index)),
        }
    }

    /// The indices that were used, in the order of their new numbers.
    pub fn into_indices(self) -> Vec<u32> {
        match self {
            Self::Dense { indices, .. } => indices,
            Self::Sparse(interner) => interner.into_keys(),
        }
    }
}
