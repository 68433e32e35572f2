//! Cuts the bytes of an AT dialogue into lines and prompts, in whatever pieces they come.

const MAX_LINE_BYTES: usize = 64 * 1024;

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    /// A line is trimmed and never empty. The excess of an endless line is dropped.
    Line(String),
    Prompt,
}

#[derive(Default)]
pub struct Lines {
    unfinished: Vec<u8>,
}

impl Lines {
    pub fn push(&mut self, byte: u8) -> Option<Frame> {
        match byte {
            b'\r' | b'\n' if !self.unfinished.is_empty() => {
                let line = std::mem::take(&mut self.unfinished);
                let line = String::from_utf8_lossy(line.trim_ascii_end());
                return Some(Frame::Line(line.into_owned()));
            }
            // A prompt need not be followed by anything.
            b'>' if self.unfinished.is_empty() => return Some(Frame::Prompt),
            // This drops such things as the space after a prompt, or the noise of a modem powering
            // up.
            _ if self.unfinished.is_empty() && !byte.is_ascii_graphic() => {}
            _ if self.unfinished.len() < MAX_LINE_BYTES => self.unfinished.push(byte),
            _ => {}
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(bytes: &[u8]) -> Vec<Frame> {
        let mut lines = Lines::default();
        bytes.iter().filter_map(|&byte| lines.push(byte)).collect()
    }

    #[test]
    fn both_prompts_are_found_and_leave_nothing_behind() {
        for bytes in [&b"\r\n> OK\r\n"[..], b"\r\n>\r\nOK\n", b"\0\xFF>OK \r"] {
            assert_eq!(frames(bytes), [Frame::Prompt, Frame::Line("OK".into())]);
        }
    }

    #[test]
    fn an_endless_line_is_cut_and_the_next_is_whole() {
        let bytes = "x".repeat(3 * MAX_LINE_BYTES) + "\r\nOK\r\n";
        let expected = ["x".repeat(MAX_LINE_BYTES), "OK".into()].map(Frame::Line);
        assert_eq!(frames(bytes.as_bytes()), expected);
    }
}
