//! STL, which lists every triangle's corners in full. Its readers weld equal corners into one vertex.

pub mod binary;
pub mod preview;
pub mod record;
pub mod text;
mod weld;
