//! The SIM's state and its PIN. Three wrong tries lock a SIM, so no PIN gets a second.

use std::io;
use std::path::Path;

use tokio::fs::{self, File, OpenOptions};
use tokio::io::AsyncWriteExt;

use super::ModemSettings;
use super::modem::Modem;
use super::outage::Outage;
use crate::links::sms::at::Refusal::{Equipment, Service};

const CHECKS_AFTER_PIN: u32 = 20;

/// Fails only on a definite fault: a modem that will not say gets the benefit of the doubt.
pub(super) async fn check(modem: &mut Modem) -> Result<(), Outage> {
    match modem.command("AT+CPIN?").await? {
        Ok(reply) => match reply.values("+CPIN").last().map(|it| it.trim_matches('"')) {
            Some("SIM PIN") => Err(Outage::PinWanted),
            Some("NOT INSERTED" | "SIM REMOVED") => Err(Outage::SimMissing),
            Some("NOT READY") => Err(Outage::SimBusy),
            // The second PIN guards nothing that SMS needs.
            Some("SIM PIN2" | "SIM PUK2") => Ok(()),
            Some(code) if code.ends_with("PIN") || code.ends_with("PUK") => Err(Outage::SimBlocked),
            _ => Ok(()),
        },
        Err(Equipment(10) | Service(310)) => Err(Outage::SimMissing),
        Err(Equipment(11) | Service(311)) => Err(Outage::PinWanted),
        Err(Equipment(12) | Service(316)) => Err(Outage::SimBlocked),
        Err(Equipment(13 | 15) | Service(313 | 315)) => Err(Outage::SimFailed),
        Err(Equipment(14) | Service(314)) => Err(Outage::SimBusy),
        Err(_) => Ok(()),
    }
}

pub(super) async fn unlock(modem: &mut Modem, settings: &ModemSettings) -> Result<(), Outage> {
    match (check(modem).await, &settings.pin) {
        (Err(Outage::PinWanted), Some(pin)) => enter_pin(modem, pin, &settings.pin_guard).await,
        (state, _) => state,
    }
}

async fn enter_pin(modem: &mut Modem, pin: &str, guard: &Path) -> Result<(), Outage> {
    if !(4..=8).contains(&pin.len()) || !pin.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Outage::PinMalformed);
    }
    let guard_failed = |error| Outage::PinGuard(guard.to_owned(), error);
    let refused = Outage::PinRefused(guard.to_owned());
    let is_first_try = record_try(guard, pin).await.map_err(guard_failed)?;
    if !is_first_try || modem.slow_command(&format!(r#"AT+CPIN="{pin}""#)).await?.is_err() {
        return Err(refused);
    }
    // An OK alone is not proof enough to allow another try.
    for _ in 0..CHECKS_AFTER_PIN {
        match check(modem).await {
            Ok(()) => return fs::remove_file(guard).await.map_err(guard_failed),
            Err(Outage::PinWanted | Outage::SimBusy) => {}
            Err(outage) => return Err(outage),
        }
        tokio::time::sleep(modem.timing.recheck).await;
    }
    Err(refused)
}

/// Puts the try on disk before it is made, and says whether it is this PIN's first.
async fn record_try(guard: &Path, pin: &str) -> io::Result<bool> {
    let hash = blake3::hash(pin.as_bytes()).to_hex();
    match fs::read_to_string(guard).await {
        Ok(tried) if tried.contains(hash.as_str()) => return Ok(false),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    // The file is private, since so short a secret is soon found from its hash.
    let mut file = OpenOptions::new().create(true).append(true).mode(0o600).open(guard).await?;
    file.write_all(format!("{hash}\n").as_bytes()).await?;
    // Only `flush` reports a failure of the write, which tokio does in the background.
    file.flush().await?;
    file.sync_all().await?;
    let folder = guard.parent().filter(|folder| !folder.as_os_str().is_empty());
    File::open(folder.unwrap_or(Path::new("."))).await?.sync_all().await?;
    Ok(true)
}
