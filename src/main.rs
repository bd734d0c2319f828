//! x
#![allow(dead_code, unused_imports)]
mod detail; mod files; mod mesh; mod progress; mod render; mod report; mod figures; mod state; mod store; mod log; mod picture;
fn main(){}
