//! A PDU in plain words or JSON, for whoever is finding out what a modem said.

use std::fmt;

use serde::Serialize;

use super::{Address, Pdu, PduError, TimeStamp, UserData};

/// What one PDU holds.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Description {
    kind: &'static str,
    number: String,
    text: Option<String>,
    /// Reference, total and index.
    part: Option<(u16, u8, u8)>,
    sent_at: Option<String>,
    #[serde(flatten)]
    outcome: Option<Outcome>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
struct Outcome {
    reference: u8,
    status: u8,
    #[serde(skip)]
    meaning: &'static str,
}

/// Reads one PDU that begins with the SMS centre's address. Spaces and case do not matter.
pub fn describe(hex: &str) -> Result<Description, PduError> {
    Ok(match Pdu::from_hex(hex)? {
        Pdu::Deliver(it) => Description::new("deliver", &it.from, Some(it.sent_at), Some(&it.data)),
        Pdu::Submit(it) => Description::new("submit", &it.to, None, Some(&it.data)),
        Pdu::Report(it) => Description {
            outcome: Some(Outcome {
                reference: it.reference,
                status: it.status,
                meaning: match it.delivered() {
                    Some(true) => "delivered",
                    Some(false) => "not known to be delivered",
                    None => "still trying",
                },
            }),
            ..Description::new("status-report", &it.to, Some(it.sent_at), None)
        },
    })
}

impl Description {
    fn new(
        kind: &'static str,
        number: &Address,
        sent_at: Option<TimeStamp>,
        data: Option<&UserData>,
    ) -> Self {
        let units = data.and_then(|data| data.body.units());
        let concat = data.and_then(|data| data.concat);
        let moment = sent_at.and_then(TimeStamp::moment);
        Self {
            kind,
            number: number.to_string(),
            text: units.as_deref().map(String::from_utf16_lossy),
            part: concat.map(|concat| (concat.reference, concat.total, concat.index)),
            sent_at: moment.map(|at| at.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()),
            outcome: None,
        }
    }
}

/// Writes a field to a line, with a stranger's control characters escaped for the terminal's sake.
impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "kind       {}", self.kind)?;
        writeln!(f, "number     {}", self.number.escape_debug())?;
        if let Some(sent_at) = &self.sent_at {
            writeln!(f, "sent at    {sent_at}")?;
        }
        if let Some((reference, total, index)) = self.part {
            writeln!(f, "part       {index} of {total}, reference {reference}")?;
        }
        match (&self.outcome, &self.text) {
            (Some(outcome), _) => {
                writeln!(f, "reference  {}", outcome.reference)?;
                write!(f, "status     {} ({})", outcome.status, outcome.meaning)
            }
            (None, Some(text)) => write!(f, "text       {text:?}"),
            (None, None) => write!(f, "text       none: the message holds binary data"),
        }
    }
}
