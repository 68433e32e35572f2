//! The ways in which a modem says no.

use std::fmt;

use crate::links::port::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// `ERROR`, or an error without a number.
    Plain,
    /// `+CME ERROR` (3GPP TS 27.007, 9.2).
    Equipment(u16),
    /// `+CMS ERROR` (3GPP TS 27.005, 3.2.5).
    Service(u16),
}

impl Refusal {
    /// What some modems answer in place of an empty listing.
    pub const NO_SUCH_MESSAGE: Self = Self::Service(321);
    pub const NO_CENTRE: Self = Self::Service(330);

    pub(super) fn parse(line: &str) -> Option<Self> {
        let (kind, code): (fn(u16) -> Self, _) = match line.split_once(':') {
            Some(("+CME ERROR", code)) => (Self::Equipment, code),
            Some(("+CMS ERROR", code)) => (Self::Service, code),
            _ => return matches!(line, "ERROR" | "COMMAND NOT SUPPORT").then_some(Self::Plain),
        };
        Some(code.trim().parse().map_or(Self::Plain, kind))
    }

    /// The fault is lasting only if the code blames the number or the message: giving up on a
    /// warning is worse than trying it once too often.
    pub fn fault(self) -> Fault {
        match self {
            Self::Service(1 | 30 | 95 | 96 | 195 | 196 | 304) => Fault::Lasting,
            _ => Fault::Passing,
        }
    }

    /// Gives the cause and remedy, when this is the answer to a send.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Service(1 | 30 | 195 | 196) => "the network cannot reach the number; check it",
            Self::Service(95 | 96 | 304) => "the message was found invalid; check the number",
            Self::Service(8 | 10 | 21 | 28 | 29 | 50) => {
                "the operator refused the text; check the SIM's credit and subscription"
            }
            Self::NO_CENTRE => "the SIM names no SMS centre; set one with AT+CSCA",
            Self::Service(331 | 332) | Self::Equipment(30 | 31) => {
                "the network is out of reach; check the antenna"
            }
            _ => {
                "the modem or network did not take the text; if this lasts, check signal and credit"
            }
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Plain => f.write_str("ERROR"),
            Self::Equipment(code) => write!(f, "+CME ERROR {code}"),
            Self::Service(code) => write!(f, "+CMS ERROR {code}"),
        }
    }
}
