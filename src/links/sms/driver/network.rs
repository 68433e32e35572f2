//! Whether the modem can reach the network, and how well (3GPP TS 27.007, 7.2, 8.5 and 10.1.22).

use super::modem::Modem;
use super::outage::Outage;
use super::sim_card;
use crate::links::port::Health;
use crate::links::sms::at::Reply;

/// The best comes first, since either of a modem's two registrations is enough.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Registration {
    Home,
    Roaming,
    Denied,
    Absent,
}

pub(super) async fn health(modem: &mut Modem) -> Result<Health, Outage> {
    sim_card::check(modem).await?;
    let circuit = registration(&modem.optional("AT+CREG?").await?, "+CREG");
    let lte = registration(&modem.optional("AT+CEREG?").await?, "+CEREG");
    let (up, detail) = match circuit.into_iter().chain(lte).min() {
        Some(Registration::Home) => (true, "registered on the home network"),
        Some(Registration::Roaming) => (true, "registered, roaming"),
        Some(Registration::Denied) => {
            (false, "not registered: the network refuses the SIM; ask the operator")
        }
        Some(Registration::Absent) => {
            (false, "not registered on a network; check the antenna and the coverage")
        }
        None => (true, "the modem does not tell its registration"),
    };
    let signal_dbm = signal_dbm(&modem.optional("AT+CSQ").await?);
    Ok(Health { up, detail: detail.to_owned(), signal_dbm })
}

/// The status is the second field. In an unsolicited line of the same name that field is missing
/// or is a four-digit area code.
fn registration(reply: &Reply, name: &str) -> Option<Registration> {
    let status = reply
        .values(name)
        .filter_map(|fields| Some(fields.split(',').nth(1)?.trim()))
        .filter(|field| field.len() <= 2)
        .find_map(|field| field.parse::<u8>().ok())?;
    Some(match status {
        1 | 6 | 9 => Registration::Home,
        5 | 7 | 10 => Registration::Roaming,
        3 => Registration::Denied,
        _ => Registration::Absent,
    })
}

fn signal_dbm(reply: &Reply) -> Option<i16> {
    let level = reply.number("+CSQ").filter(|level| (0..=31).contains(level));
    level.map(|level: i16| -113 + 2 * level)
}
