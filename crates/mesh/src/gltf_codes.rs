//! Constants from the glTF 2.0 specification, shared by the reader and the writer.

/// The types of an accessor's components.
pub mod component {
    pub const BYTE: u32 = 5120;
    pub const UNSIGNED_BYTE: u32 = 5121;
    pub const SHORT: u32 = 5122;
    pub const UNSIGNED_SHORT: u32 = 5123;
    pub const UNSIGNED_INT: u32 = 5125;
    pub const FLOAT: u32 = 5126;
}

/// Primitive topologies. Modes 1 to 3 are lines.
pub mod mode {
    pub const POINTS: u32 = 0;
    pub const TRIANGLES: u32 = 4;
    pub const TRIANGLE_STRIP: u32 = 5;
    pub const TRIANGLE_FAN: u32 = 6;
}

/// Sampler wrap modes.
pub mod wrap {
    pub const REPEAT: u32 = 10497;
    pub const CLAMP_TO_EDGE: u32 = 33071;
    pub const MIRRORED_REPEAT: u32 = 33648;
}

/// Sampler magnification filters.
pub mod filter {
    pub const NEAREST: u32 = 9728;
}

/// The binary container: a header, a JSON chunk, and an optional binary chunk.
pub mod glb {
    pub const MAGIC: &[u8; 4] = b"glTF";
    pub const VERSION: u32 = 2;
    /// The header holds the magic, the version and the file's length.
    pub const HEADER_BYTES: usize = 12;
    /// A chunk's header holds its length and its type.
    pub const CHUNK_HEADER_BYTES: usize = 8;
    pub const JSON_CHUNK: &[u8; 4] = b"JSON";
    pub const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
    /// Chunks and buffer views begin at multiples of this many bytes.
    pub const ALIGNMENT: usize = 4;
}
