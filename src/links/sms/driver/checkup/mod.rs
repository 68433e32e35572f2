//! Examines a modem for whoever sets it up. It touches no message and sends no PIN.

mod holders;

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::{fmt, fs};

use super::modem::Modem;
use super::outage::Outage;
use super::timing::Timing;
use super::{network, sim_card};
use crate::links::serial::OpenError;
use crate::links::sms::at::{ChannelError, Refusal};

const WEAK_BELOW_DBM: i16 = -93;
const USELESS_BELOW_DBM: i16 = -103;
const GROUP_READS_AND_WRITES: u32 = 0o060;

/// One thing learnt about a modem. Unless it is good, it says what to do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Finding {
    Good(String),
    Doubt(String),
    /// The modem cannot serve until this is mended.
    Fault(String),
}

impl Finding {
    pub fn is_fault(&self) -> bool {
        matches!(self, Self::Fault(_))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Good(words) => write!(f, "ok: {words}"),
            Self::Doubt(words) => write!(f, "warning: {words}"),
            Self::Fault(words) => write!(f, "FAULT: {words}"),
        }
    }
}

/// Examines the modem on `port`, as far as its faults allow.
pub async fn check(port: &Path, baud: u32) -> Vec<Finding> {
    // This comes before opening: root can open a port that is in use, and would take its user's
    // answers.
    let holders = holders::of(port);
    let mut findings: Vec<_> = holders.iter().map(|it| Finding::Fault(it.advice(port))).collect();
    if findings.is_empty()
        && let Err(outage) = examine(port, baud, &mut findings).await
    {
        findings.push(Finding::Fault(explain(&outage)));
    }
    findings
}

async fn examine(port: &Path, baud: u32, findings: &mut Vec<Finding>) -> Result<(), Outage> {
    let mut passed = |words: &str| findings.push(Finding::Good(words.to_owned()));
    let mut modem = Modem::open(port, baud, Timing::default()).await?;
    passed("the port opens");
    modem.wake().await?;
    passed("the modem answers");
    sim_card::check(&mut modem).await?;
    passed("the SIM reports no fault and wants no PIN");
    modem.choose_pdu_mode().await?;
    passed("the modem has PDU mode");

    let health = network::health(&mut modem).await?;
    let registration = if health.up { Finding::Good } else { Finding::Fault };
    findings.extend([registration(health.detail), signal(health.signal_dbm)]);
    findings.push(centre(&mut modem).await?);
    Ok(())
}

fn signal(dbm: Option<i16>) -> Finding {
    let remedy = "move the antenna higher or outdoors";
    match dbm {
        None => Finding::Doubt("the modem does not tell its signal; check the antenna".to_owned()),
        Some(dbm @ ..USELESS_BELOW_DBM) => {
            Finding::Fault(format!("the signal is too weak, {dbm} dBm; {remedy}"))
        }
        Some(dbm @ ..WEAK_BELOW_DBM) => {
            Finding::Doubt(format!("the signal is weak, {dbm} dBm; {remedy}"))
        }
        Some(dbm) => Finding::Good(format!("the signal is good, {dbm} dBm")),
    }
}

async fn centre(modem: &mut Modem) -> Result<Finding, Outage> {
    let missing = || Finding::Fault(Refusal::NO_CENTRE.advice().to_owned());
    let reply = match modem.slow_command("AT+CSCA?").await? {
        Err(Refusal::NO_CENTRE) => return Ok(missing()),
        answer => answer.unwrap_or_default(),
    };
    let number = reply.values("+CSCA").find_map(|fields| fields.split(',').next());
    Ok(match number.map(|number| number.trim_matches(['"', ' '])) {
        Some("" | "+") => missing(),
        Some(number) => Finding::Good(format!("the SMS centre is {number}")),
        None => Finding::Doubt("the modem does not tell its SMS centre; try a text".to_owned()),
    })
}

/// Gives the driver's words, with what only someone at the keyboard can use.
fn explain(outage: &Outage) -> String {
    match outage {
        Outage::Port(OpenError::Missing { port, .. }) => format!(
            "{} does not exist; plug in the modem, and look for it under /dev/serial/by-id",
            port.display()
        ),
        Outage::Port(OpenError::Forbidden(port)) => {
            forbidden(port).unwrap_or_else(|| outage.to_string())
        }
        Outage::Port(OpenError::Busy(_)) => format!("{outage}; as root, this check can name it"),
        Outage::Channel(ChannelError::Silent) => {
            format!("{outage}. A USB modem has several ports and not all answer, so try the others")
        }
        Outage::PinWanted => format!("{outage}. This check sends no PIN, so it can see no further"),
        _ => outage.to_string(),
    }
}

fn forbidden(port: &Path) -> Option<String> {
    let file = fs::metadata(port).ok()?;
    let name = uzers::get_group_by_gid(file.gid()).map(|it| it.name().display().to_string());
    let group = name.unwrap_or_else(|| file.gid().to_string());
    let remedy = if file.mode() & GROUP_READS_AND_WRITES == GROUP_READS_AND_WRITES {
        format!("add the user to the group {group} (usermod -aG {group} USER) and log in again")
    } else {
        format!("even its group {group} may not use it, so give it mode 0660 with a udev rule")
    };
    Some(format!("no permission to open {}; {remedy}", port.display()))
}
