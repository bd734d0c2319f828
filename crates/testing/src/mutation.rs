//! Corrupts files at random, to check that no reader panics.

use proptest::prelude::*;

/// Fragments that are meaningful in some format, and so reach deeper into a parser than random bytes do.
const FRAGMENTS: &[&str] =
    &["", "\n", " ", "-1", "0", "9", "4294967295", "1e308", "-1e308", "nan", "/", "\"", "\\", ",", ";", "[", "é"];

/// One change to a file of any length.
#[derive(Clone, Debug)]
pub struct Mutation {
    position: prop::sample::Index,
    removed_count: usize,
    inserted: Vec<u8>,
}

/// Generates one to three mutations. Most remove no more than a few bytes, and some remove hundreds.
pub fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let position = any::<prop::sample::Index>();
    let removed_count = prop_oneof![8 => 0..3_usize, 1 => 0..400_usize];
    let fragment = prop::sample::select(FRAGMENTS).prop_map(Vec::from);
    let inserted = prop_oneof![fragment, prop::collection::vec(any::<u8>(), 1..3)];
    let mutation = (position, removed_count, inserted).prop_map(|(position, removed_count, inserted)| Mutation {
        position,
        removed_count,
        inserted,
    });
    prop::collection::vec(mutation, 1..4)
}

pub fn mutated(bytes: &[u8], mutations: &[Mutation]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for mutation in mutations {
        let start = mutation.position.index(bytes.len() + 1);
        let end = bytes.len().min(start + mutation.removed_count);
        bytes.splice(start..end, mutation.inserted.iter().copied());
    }
    bytes
}
