//! The recordings that drones and robots write. Each is read in one pass, and gives what it has if it is cut short.

pub mod bag;
pub mod dataflash;
pub mod ulog;
mod window;
