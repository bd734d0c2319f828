//! Damages files at random, to see that no reader panics.

use proptest::prelude::*;

/// These bits of text mean something in one format or another, so they lead a reader further than random bytes do.
const SCRAPS: &[&str] =
    &["", "\n", " ", "-1", "0", "9", "4294967295", "1e308", "-1e308", "nan", "/", "\"", "\\", ",", ";", "[", "é"];

/// One change to a file of any length.
#[derive(Clone, Debug)]
pub struct Mutation {
    place: prop::sample::Index,
    removed_count: usize,
    inserted: Vec<u8>,
}

/// Gives one to three mutations. Most remove a few bytes at most, and some remove hundreds.
pub fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let place = any::<prop::sample::Index>();
    let removed_count = prop_oneof![8 => 0..3_usize, 1 => 0..400_usize];
    let scrap = prop::sample::select(SCRAPS).prop_map(Vec::from);
    let inserted = prop_oneof![scrap, prop::collection::vec(any::<u8>(), 1..3)];
    let mutation = (place, removed_count, inserted).prop_map(|(place, removed_count, inserted)| Mutation {
        place,
        removed_count,
        inserted,
    });
    prop::collection::vec(mutation, 1..4)
}

pub fn mutated(bytes: &[u8], mutations: &[Mutation]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for mutation in mutations {
        let start = mutation.place.index(bytes.len() + 1);
        let end = bytes.len().min(start + mutation.removed_count);
        bytes.splice(start..end, mutation.inserted.iter().copied());
    }
    bytes
}
