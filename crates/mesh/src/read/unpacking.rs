//! The limit on what a file may unpack to, so that a small one cannot use up the memory.

/// Real meshes shrink 5 to 30 times. A file that unpacks to more than this many times its size is a bomb.
pub const MAX_RATIO: u64 = 200;

/// Any file may unpack to this much more, because a small one can be very regular.
pub const ALLOWANCE_BYTES: u64 = 64 << 20;

/// The most that so many bytes may unpack to.
pub fn limit_for(packed_bytes: u64) -> u64 {
    MAX_RATIO.saturating_mul(packed_bytes).saturating_add(ALLOWANCE_BYTES)
}
