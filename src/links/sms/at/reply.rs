//! The lines with which a modem answers one command.

use super::Refusal;

/// Room for a full store of 255 messages, twice over.
const MAX_REPLY_BYTES: usize = 256 * 1024;

pub type Answer = Result<Reply, Refusal>;

/// It may also hold the command's echo and a vendor's chatter, so lines are picked by name.
#[derive(Default)]
pub struct Reply {
    lines: Vec<String>,
    bytes: usize,
}

impl Reply {
    /// Once one line is dropped so are all the rest, or a PDU could land under another's header.
    pub(super) fn push(&mut self, line: String) {
        self.bytes = self.bytes.saturating_add(line.len() + size_of::<String>());
        if self.bytes <= MAX_REPLY_BYTES {
            self.lines.push(line);
        }
    }

    /// Gives what follows the colon in each line called `name`.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.lines.iter().filter_map(move |line| value(line, name))
    }

    /// Gives the first field of the first line called `name`, as a number.
    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.values(name).find_map(first_number)
    }

    /// Gives each header called `name` that has a PDU under it, as its first number and that PDU.
    pub fn pdus(&self, name: &str) -> Vec<(Option<u32>, &str)> {
        let entries = self.lines.chunk_by(|_, next| value(next, name).is_none());
        let pdus = entries.filter_map(|entry| {
            let (header, lines) = entry.split_first()?;
            let number = first_number(value(header, name)?);
            // Chatter must not be taken for a broken PDU while the real one is there.
            let hex = lines.iter().find(|line| is_hex(line));
            let pdu = hex.or_else(|| lines.iter().find(|line| may_be_pdu(line)))?;
            Some((number, pdu.as_str()))
        });
        pdus.collect()
    }
}

pub(super) fn value<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    Some(line.strip_prefix(name)?.strip_prefix(':')?.trim())
}

/// This is true of a garbled PDU as well as of a sound one.
pub(super) fn may_be_pdu(line: &str) -> bool {
    line.starts_with(char::is_alphanumeric) && !matches!(line, "OK" | "ERROR" | "RING")
}

fn is_hex(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn first_number<T: std::str::FromStr>(fields: &str) -> Option<T> {
    fields.split(',').next()?.trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pdu_stays_with_its_own_header() {
        let mut reply = Reply::default();
        let listing = "AT+CMGL=4|+CMGL: 0,1,,2|Call Ready|00AA|+CMGL: 1,1,,0|^RSSI: 9|\
                       +CMGL:7,0,\"Anna\",2|00?B";
        listing.split('|').for_each(|line| reply.push(line.into()));
        assert_eq!(reply.pdus("+CMGL"), [(Some(0), "00AA"), (Some(7), "00?B")]);
    }

    #[test]
    fn an_endless_reply_keeps_only_its_beginning() {
        let mut reply = Reply::default();
        reply.push("+CMGL: 1,0,,2".into());
        reply.push("A".repeat(MAX_REPLY_BYTES));
        reply.push("00BB".into());
        assert_eq!(reply.lines, ["+CMGL: 1,0,,2"]);
    }
}
