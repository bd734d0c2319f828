//! Decompresses a part on another thread, while its XML is being parsed.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};

const BLOCK_BYTES: u64 = 1 << 18;
const BLOCKS_AHEAD: usize = 4;

pub struct ReadAhead {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
}

/// Calls `work` with a reader of the same bytes as `source`. The other thread stops when that reader is dropped.
pub fn with_read_ahead<T>(mut source: impl Read + Send, work: impl FnOnce(ReadAhead) -> T) -> T {
    let (sender, blocks) = sync_channel(BLOCKS_AHEAD);
    std::thread::scope(|scope| {
        scope.spawn(move || {
            loop {
                let mut block = Vec::with_capacity(BLOCK_BYTES as usize);
                let outcome = source.by_ref().take(BLOCK_BYTES).read_to_end(&mut block);
                let is_last = !matches!(outcome, Ok(1..));
                if sender.send(outcome.map(|_| block)).is_err() || is_last {
                    return;
                }
            }
        });
        work(ReadAhead { blocks, block: Cursor::default() })
    })
}

impl Read for ReadAhead {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64
            && let Ok(next) = self.blocks.recv()
        {
            self.block = Cursor::new(next?);
        }
        self.block.read(into)
    }
}
