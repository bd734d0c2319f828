//! Binary recordings from drones and robots. Each is read in one pass, and a truncated file yields the rows it has.

pub mod bag;
pub mod dataflash;
pub mod ulog;
mod window;
