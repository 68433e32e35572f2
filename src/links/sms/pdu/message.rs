//! The three kinds of PDU that pass through a modem (3GPP TS 23.040, 9.2.2).

use super::octets::Octets;
use super::{Address, PduError, TimeStamp, UserData};

// Fields of the first octet.
const KIND: u8 = 0x03;
const DELIVER: u8 = 0x00;
const SUBMIT: u8 = 0x01;
const REPORT: u8 = 0x02;
const NO_MORE_MESSAGES: u8 = 0x04;
const VALIDITY_FORMAT: u8 = 0x18;
const RELATIVE_VALIDITY: u8 = 0x10;
const WANTS_REPORT: u8 = 0x20;
const HAS_HEADER: u8 = 0x40;

const SMS_CENTRE_FROM_SIM: u8 = 0x00;
const REFERENCE_FROM_MODEM: u8 = 0x00;
const PLAIN_PROTOCOL: u8 = 0x00;
const VALID_FOR_A_DAY: u8 = 167;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Pdu {
    Deliver(Deliver),
    Submit(Submit),
    Report(Report),
}

/// A message from the network.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Deliver {
    pub from: Address,
    pub sent_at: TimeStamp,
    pub data: UserData,
}

/// A message to the network.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Submit {
    pub to: Address,
    pub wants_report: bool,
    pub data: UserData,
}

/// What became of a `Submit`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Report {
    pub reference: u8,
    pub to: Address,
    pub sent_at: TimeStamp,
    pub status_at: TimeStamp,
    pub status: u8,
}

impl Pdu {
    /// Ignores what follows the last field, such as the `FF` that fills a SIM's record.
    pub fn from_hex(hex: &str) -> Result<Self, PduError> {
        let digits: String = hex.split_whitespace().collect();
        let octets = hex::decode(digits).map_err(|_| PduError::NotHex)?;
        let octets = &mut Octets::new(&octets);
        octets.counted("SMS centre's address")?;
        let first = octets.one("first octet")?;
        match first & KIND {
            SUBMIT => Submit::read(first, octets).map(Self::Submit),
            REPORT => Report::read(octets).map(Self::Report),
            // The reserved kind counts as a delivery too (9.2.3.1).
            _ => Deliver::read(first, octets).map(Self::Deliver),
        }
    }

    pub fn to_hex(&self) -> String {
        let mut out = vec![SMS_CENTRE_FROM_SIM];
        match self {
            Self::Deliver(deliver) => deliver.write(&mut out),
            Self::Submit(submit) => submit.write(&mut out),
            Self::Report(report) => report.write(&mut out),
        }
        hex::encode_upper(out)
    }

    /// Gives the length that AT commands quote for a PDU in hex: its octets after the SMS centre's.
    pub fn quoted_length(hex: &str) -> usize {
        let centre = hex.get(..2).and_then(|count| usize::from_str_radix(count, 16).ok());
        (hex.len() / 2).saturating_sub(1 + centre.unwrap_or(0))
    }
}

impl Deliver {
    fn read(first: u8, octets: &mut Octets) -> Result<Self, PduError> {
        let from = Address::read(octets)?;
        let [_protocol, coding_scheme] = octets.array("coding scheme")?;
        let sent_at = TimeStamp(octets.array("time stamp")?);
        let data = UserData::read(octets, coding_scheme, first & HAS_HEADER != 0)?;
        Ok(Self { from, sent_at, data })
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.push(DELIVER | NO_MORE_MESSAGES | flag(HAS_HEADER, self.data.concat.is_some()));
        self.from.write(out);
        out.extend([PLAIN_PROTOCOL, self.data.body.coding_scheme()]);
        out.extend(self.sent_at.0);
        self.data.write(out);
    }
}

impl Submit {
    fn read(first: u8, octets: &mut Octets) -> Result<Self, PduError> {
        octets.one("reference")?;
        let to = Address::read(octets)?;
        let [_protocol, coding_scheme] = octets.array("coding scheme")?;
        let validity_octets = match first & VALIDITY_FORMAT {
            0 => 0,
            RELATIVE_VALIDITY => 1,
            _ => 7,
        };
        octets.take(validity_octets, "validity period")?;
        Ok(Self {
            to,
            wants_report: first & WANTS_REPORT != 0,
            data: UserData::read(octets, coding_scheme, first & HAS_HEADER != 0)?,
        })
    }

    fn write(&self, out: &mut Vec<u8>) {
        let report = flag(WANTS_REPORT, self.wants_report);
        let header = flag(HAS_HEADER, self.data.concat.is_some());
        out.extend([SUBMIT | RELATIVE_VALIDITY | report | header, REFERENCE_FROM_MODEM]);
        self.to.write(out);
        out.extend([PLAIN_PROTOCOL, self.data.body.coding_scheme(), VALID_FOR_A_DAY]);
        self.data.write(out);
    }
}

impl Report {
    /// Says whether the phone got the message, or `None` while the SMS centre keeps trying
    /// (9.2.3.15).
    pub fn delivered(&self) -> Option<bool> {
        match self.status {
            0x00 => Some(true),
            0x20..=0x3F => None,
            _ => Some(false),
        }
    }

    fn read(octets: &mut Octets) -> Result<Self, PduError> {
        Ok(Self {
            reference: octets.one("reference")?,
            to: Address::read(octets)?,
            sent_at: TimeStamp(octets.array("time stamp")?),
            status_at: TimeStamp(octets.array("discharge time")?),
            status: octets.one("status")?,
        })
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.extend([REPORT | NO_MORE_MESSAGES, self.reference]);
        self.to.write(out);
        out.extend(self.sent_at.0);
        out.extend(self.status_at.0);
        out.push(self.status);
    }
}

fn flag(bit: u8, set: bool) -> u8 {
    if set { bit } else { 0 }
}
