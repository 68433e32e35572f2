//! KISS, which marks where frames begin and end in the bytes to and from a TNC.

use std::mem;

const END: u8 = 0xC0;
const ESCAPE: u8 = 0xDB;
const ESCAPED_END: u8 = 0xDC;
const ESCAPED_ESCAPE: u8 = 0xDD;
/// A data frame on the TNC's first radio port.
const DATA: u8 = 0x00;
/// This is well above the longest AX.25 frame.
const MAX_FRAME_BYTES: usize = 1024;

pub fn wrap(frame: &[u8]) -> Vec<u8> {
    let mut bytes = vec![END, DATA];
    for &byte in frame {
        match byte {
            END => bytes.extend([ESCAPE, ESCAPED_END]),
            ESCAPE => bytes.extend([ESCAPE, ESCAPED_ESCAPE]),
            _ => bytes.push(byte),
        }
    }
    bytes.push(END);
    bytes
}

#[derive(Default)]
pub struct Frames {
    unfinished: Vec<u8>,
    escaped: bool,
    /// An endless or wrongly escaped frame is dropped whole: a part could mean something else.
    spoilt: bool,
}

impl Frames {
    pub fn push(&mut self, byte: u8) -> Option<Vec<u8>> {
        if byte == END {
            let Self { unfinished, escaped, spoilt } = mem::take(self);
            if escaped || spoilt {
                return None;
            }
            return unfinished.strip_prefix(&[DATA]).map(Vec::from);
        }
        match (mem::take(&mut self.escaped), byte) {
            _ if self.unfinished.len() >= MAX_FRAME_BYTES => self.spoilt = true,
            (false, ESCAPE) => self.escaped = true,
            (false, _) => self.unfinished.push(byte),
            (true, ESCAPED_END) => self.unfinished.push(END),
            (true, ESCAPED_ESCAPE) => self.unfinished.push(ESCAPE),
            (true, _) => self.spoilt = true,
        }
        None
    }
}
