//! Gives equal things one number.
//!
//! Every corner of a model passes through here twice. This plain open-addressing table welds a binary STL faster
//! than hashbrown's does, and welding is the largest part of loading one.

use std::hash::{BuildHasher, Hash, Hasher, RandomState};

const EMPTY: u32 = u32::MAX;

/// Numbers distinct keys 0, 1, 2 … in the order in which they first come.
pub struct Numbering<Key> {
    keys: Vec<Key>,
    /// A power of two long, and at most half full.
    slots: Vec<u32>,
    /// Random, so that no file can be made to collide.
    seed: u64,
}

/// One folded multiplication for each eight bytes.
struct Mixer(u64);

impl Hasher for Mixer {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        if !rest.is_empty() {
            self.write_u64(rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9E37_79B9_7F4A_7C15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

impl<Key: Copy + Eq + Hash> Numbering<Key> {
    pub fn with_capacity(capacity: usize) -> Self {
        let slots = vec![EMPTY; (2 * capacity + 16).next_power_of_two()];
        Self { keys: Vec::with_capacity(capacity), slots, seed: RandomState::new().hash_one(0) }
    }

    /// The slot that has a key's number, or the empty one where it belongs.
    #[inline]
    fn slot(&self, key: Key) -> usize {
        let mut mixer = Mixer(self.seed);
        key.hash(&mut mixer);
        let mask = self.slots.len() - 1;
        let mut slot = mixer.finish() as usize & mask;
        while self.keys.get(self.slots[slot] as usize).is_some_and(|other| *other != key) {
            slot = (slot + 1) & mask;
        }
        slot
    }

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

    /// The keys, each at its number.
    pub fn into_keys(self) -> Vec<Key> {
        self.keys
    }
}
