//! The limit on the memory that a document may decode to, in proportion to the size of its files.
//!
//! A document can refer to the same bytes any number of times, and can declare counts with no data behind them. Any
//! code that copies or decompresses data therefore charges this budget first.

use std::cell::Cell;

use crate::ModelError;
use crate::read::unpacking::{self, MAX_RATIO};

pub struct Budget {
    /// The size of the document and of the distinct files that have been read for it.
    file_bytes: Cell<u64>,
    spent_bytes: Cell<u64>,
}

impl Budget {
    pub fn for_file(bytes: usize) -> Self {
        Self { file_bytes: Cell::new(bytes as u64), spent_bytes: Cell::new(0) }
    }

    /// Raises the limit to allow for another of the document's files.
    pub fn add_file(&self, bytes: usize) {
        self.file_bytes.update(|before| before + bytes as u64);
    }

    pub fn remaining_bytes(&self) -> u64 {
        unpacking::limit_for(self.file_bytes.get()) - self.spent_bytes.get()
    }

    /// Charges the budget for `count` items, or fails if too little is left.
    pub fn spend(&self, count: usize, bytes_each: usize) -> Result<(), ModelError> {
        let bytes = (count as u64).saturating_mul(bytes_each as u64);
        if bytes > self.remaining_bytes() {
            let total = self.spent_bytes.get().saturating_add(bytes);
            let cause =
                format!("the data unpacks to {total} bytes, past the limit of {MAX_RATIO} times the files' size");
            return Err(ModelError::whole(cause));
        }
        self.spent_bytes.update(|before| before + bytes);
        Ok(())
    }
}
