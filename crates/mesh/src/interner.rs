//! Deduplicates keys, and gives each distinct one an index.
//!
//! Every corner of a model passes through here twice. This plain open-addressing table welds a binary STL faster than
//! hashbrown's does, and welding takes most of the loading time.

use std::hash::{BuildHasher, Hash, Hasher, RandomState};

/// Marks an empty slot. It is never a valid index into the keys.
const EMPTY: u32 = u32::MAX;

const MIN_SLOTS: usize = 16;

/// 2⁶⁴ divided by the golden ratio, whose multiples spread evenly.
const MULTIPLIER: u128 = 0x9E37_79B9_7F4A_7C15;

/// Numbers distinct keys 0, 1, 2 … in order of first appearance.
pub struct Interner<Key> {
    keys: Vec<Key>,
    /// Indices into `keys`. The table's length is a power of two, and it is at most half full.
    slots: Vec<u32>,
    /// Random, so that no file can be crafted to cause collisions.
    seed: u64,
}

/// A hasher that takes one folded multiplication for each eight bytes.
struct Mixer {
    state: u64,
}

impl Hasher for Mixer {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        for &word in words {
            self.write_u64(u64::from_le_bytes(word));
        }
        if !rest.is_empty() {
            let mut last_word = 0;
            for &byte in rest.iter().rev() {
                last_word = last_word << 8 | u64::from(byte);
            }
            self.write_u64(last_word);
        }
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.state ^ word) * MULTIPLIER;
        self.state = product as u64 ^ (product >> 64) as u64;
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.state
    }
}

impl<Key: Copy + Eq + Hash> Interner<Key> {
    pub fn with_capacity(capacity: usize) -> Self {
        let slots = vec![EMPTY; (2 * capacity + MIN_SLOTS).next_power_of_two()];
        Self { keys: Vec::with_capacity(capacity), slots, seed: RandomState::new().hash_one(0) }
    }

    /// The slot that holds a key's index, or the empty slot where that belongs.
    #[inline]
    fn slot(&self, key: Key) -> usize {
        let mut mixer = Mixer { state: self.seed };
        key.hash(&mut mixer);
        let mask = self.slots.len() - 1;
        let mut slot = mixer.finish() as usize & mask;
        while self.keys.get(self.slots[slot] as usize).is_some_and(|other| *other != key) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    /// The index of a key. A new key gets the next index.
    #[inline]
    pub fn number(&mut self, key: Key) -> u32 {
        let slot = self.slot(key);
        if self.slots[slot] != EMPTY {
            return self.slots[slot];
        }
        self.slots[slot] = self.keys.len() as u32;
        self.keys.push(key);
        if 2 * self.keys.len() > self.slots.len() {
            self.grow();
        }
        self.keys.len() as u32 - 1
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![EMPTY; 2 * self.slots.len()];
        for number in 0..self.keys.len() {
            let slot = self.slot(self.keys[number]);
            self.slots[slot] = number as u32;
        }
    }

    /// The distinct keys, in index order.
    pub fn into_keys(self) -> Vec<Key> {
        self.keys
    }
}
