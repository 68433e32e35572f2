//! Tells a command's reply from what a modem says unasked.

use super::Refusal;
use super::reply::{may_be_pdu, value};

/// A place where a modem keeps messages (3GPP TS 27.005, 3.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Store {
    Sim,
    Modem,
    Both,
    Reports,
}

impl Store {
    pub const ALL: [Self; 4] = [Self::Sim, Self::Modem, Self::Both, Self::Reports];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sim => "SM",
            Self::Modem => "ME",
            Self::Both => "MT",
            Self::Reports => "SR",
        }
    }
}

/// Word of a message or delivery report.
#[derive(Debug, PartialEq, Eq)]
pub enum Notice {
    /// `+CMTI` or `+CDSI`. The store is `None` if its name is a vendor's own.
    Stored { store: Option<Store>, index: u32 },
    /// `+CMT` or `+CDS`: the modem keeps no copy.
    Pushed { pdu: String },
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Sorted {
    Notice(Notice),
    /// The modem has started afresh and lost its settings.
    Restarted,
    /// The last line of a reply.
    End(Result<(), Refusal>),
    Other(String),
}

#[derive(Default)]
pub(super) struct Sorter {
    /// The length that a pushed message's header quoted, until its PDU has come.
    pushed_octets: Option<usize>,
}

impl Sorter {
    pub fn sort(&mut self, line: String) -> Option<Sorted> {
        if let Some(octets) = self.pushed_octets.take()
            && may_be_pdu(&line)
        {
            // Some modems leave out the SMS centre's address here.
            let centre = if line.len() / 2 == octets { "00" } else { "" };
            let pdu = format!("{centre}{line}");
            return Some(Sorted::Notice(Notice::Pushed { pdu }));
        }
        if let Some(fields) = value(&line, "+CMT").or(value(&line, "+CDS")) {
            let length = fields.rsplit(',').next().and_then(|it| it.trim().parse().ok());
            self.pushed_octets = Some(length.unwrap_or(0));
            return None;
        }
        if let Some(fields) = value(&line, "+CMTI").or(value(&line, "+CDSI")) {
            return stored(fields).map(Sorted::Notice);
        }
        Some(match line.as_str() {
            "OK" => Sorted::End(Ok(())),
            "RDY" | "^SYSSTART" => Sorted::Restarted,
            _ => match Refusal::parse(&line) {
                Some(refusal) => Sorted::End(Err(refusal)),
                None => Sorted::Other(line),
            },
        })
    }
}

fn stored(fields: &str) -> Option<Notice> {
    let mut fields = fields.split(',').map(|field| field.trim_matches([' ', '"']));
    let name = fields.next()?;
    Some(Notice::Stored {
        store: Store::ALL.into_iter().find(|store| store.name() == name),
        index: fields.next()?.parse().ok()?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted(lines: &str) -> Vec<Sorted> {
        let mut sorter = Sorter::default();
        lines.split('|').filter_map(|line| sorter.sort(line.into())).collect()
    }

    #[test]
    fn notices_are_lifted_out_of_a_reply() {
        assert_eq!(
            sorted("+CSQ: 9,0|+CMTI: \"ME\", 0|+CDS: 2|06AA|+CMT: ,1|0004|+CMS ERROR: 42"),
            [
                Sorted::Other("+CSQ: 9,0".into()),
                Sorted::Notice(Notice::Stored { store: Some(Store::Modem), index: 0 }),
                Sorted::Notice(Notice::Pushed { pdu: "0006AA".into() }),
                Sorted::Notice(Notice::Pushed { pdu: "0004".into() }),
                Sorted::End(Err(Refusal::Service(42))),
            ]
        );
    }

    #[test]
    fn a_header_without_its_pdu_does_not_swallow_the_end_of_a_reply() {
        assert_eq!(sorted("+CDS: 25|OK"), [Sorted::End(Ok(()))]);
    }
}
