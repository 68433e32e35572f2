//! The SMS commands of a modem in PDU mode (3GPP TS 27.005).

use std::path::Path;

use super::arrival::Arrival;
use super::inbox::Fetch;
use super::outage::Outage;
use super::timing::Timing;
use super::{ModemSettings, sim_card};
use crate::links::serial;
use crate::links::sms::at::{Answer, Channel, ChannelError, Refusal, Reply, Store};
use crate::links::sms::pdu::Pdu;

const GREETING_TRIES: u32 = 3;

/// The best comes first. All have messages stored and announced; they differ in how reports come.
const NOTICE_MODES: [&str; 4] = ["2,1,0,1,0", "1,1,0,1,0", "2,1,0,2,0", "2,1,0,0,0"];

/// Settings that a restart undoes.
const MODES: [&str; 2] = ["+CMGF", "+CNMI"];

pub(super) struct Modem {
    pub channel: Channel,
    pub timing: Timing,
    /// The stores to sweep; none if the modem does not name its stores.
    stores: Vec<Store>,
    selected: Option<Store>,
    /// What the modem said of each of `MODES` once it was set up.
    modes: [Option<String>; MODES.len()],
}

impl Modem {
    pub async fn open(port: &Path, baud: u32, timing: Timing) -> Result<Self, Outage> {
        let serial = serial::open(port, baud, "modem").await?;
        Ok(Self {
            channel: Channel::new(serial),
            timing,
            stores: Vec::new(),
            selected: None,
            modes: Default::default(),
        })
    }

    pub async fn start(&mut self, settings: &ModemSettings) -> Result<(), Outage> {
        self.wake().await?;
        sim_card::unlock(self, settings).await?;
        self.configure().await
    }

    /// Does as much of the start-up as leaves the SIM alone.
    pub async fn wake(&mut self) -> Result<(), Outage> {
        self.greet().await?;
        self.optional("ATE0").await?;
        self.optional("AT+CMEE=1").await.map(drop)
    }

    pub async fn choose_pdu_mode(&mut self) -> Result<(), Outage> {
        self.command("AT+CMGF=0").await?.map(drop).map_err(Outage::NoPduMode)
    }

    /// Many modems restart without a word, and then only their settings show it.
    pub async fn check_modes(&mut self) -> Result<(), Outage> {
        let modes = self.read_modes().await?;
        if modes
            .iter()
            .zip(&self.modes)
            .any(|pair| matches!(pair, (Some(now), Some(set)) if now != set))
        {
            return Err(ChannelError::Restarted.into());
        }
        Ok(())
    }

    pub fn stores(&self) -> &[Store] {
        &self.stores
    }

    /// Gives a command that the driver can do without: a refusal counts as an empty reply.
    pub async fn optional(&mut self, line: &str) -> Result<Reply, Outage> {
        Ok(self.command(line).await?.unwrap_or_default())
    }

    pub async fn command(&mut self, line: &str) -> Result<Answer, Outage> {
        Ok(self.channel.command(line, self.timing.command).await?)
    }

    pub async fn slow_command(&mut self, line: &str) -> Result<Answer, Outage> {
        Ok(self.channel.command(line, self.timing.sim).await?)
    }

    /// Leaves the store selected, for `delete`.
    pub async fn fetch(&mut self, fetch: Fetch) -> Result<Vec<Arrival>, Outage> {
        match fetch {
            Fetch::One(store, index) => self.read(store, index).await,
            Fetch::All(store) => self.list(store).await,
        }
    }

    pub async fn delete(&mut self, index: u32) -> Result<(), Outage> {
        if let Err(refusal) = self.slow_command(&format!("AT+CMGD={index}")).await? {
            tracing::warn!(index, %refusal, "a message stays in the modem until the next sweep");
        }
        Ok(())
    }

    /// Sends the parts of one text, and gives the references that the modem chose for them.
    pub async fn send(&mut self, pdus: &[String]) -> Result<Result<Vec<u8>, Refusal>, Outage> {
        let Timing { command, send, .. } = self.timing;
        let mut references = Vec::new();
        for pdu in pdus {
            let line = format!("AT+CMGS={}", Pdu::quoted_length(pdu));
            match self.channel.submit(&line, pdu, command, send).await? {
                Ok(reply) => references.extend(reply.number::<u8>("+CMGS")),
                Err(refusal) => return Ok(Err(refusal)),
            }
        }
        Ok(Ok(references))
    }

    async fn greet(&mut self) -> Result<(), ChannelError> {
        for _ in 0..GREETING_TRIES {
            match self.channel.greet(self.timing.greeting).await {
                Err(ChannelError::Silent | ChannelError::Restarted) => {}
                outcome => return outcome,
            }
        }
        Err(ChannelError::Silent)
    }

    async fn configure(&mut self) -> Result<(), Outage> {
        self.choose_pdu_mode().await?;
        // Under service 0 the modem itself acknowledges what it pushes.
        self.optional("AT+CSMS=0").await?;
        self.choose_stores().await?;
        self.choose_notices().await?;
        self.modes = self.read_modes().await?;
        Ok(())
    }

    async fn read_modes(&mut self) -> Result<[Option<String>; MODES.len()], Outage> {
        let mut modes = [const { None }; MODES.len()];
        for (mode, name) in modes.iter_mut().zip(MODES) {
            let reply = self.optional(&format!("AT{name}?")).await?;
            *mode = reply.values(name).next().map(str::to_owned);
        }
        Ok(modes)
    }

    async fn choose_notices(&mut self) -> Result<(), Outage> {
        for mode in NOTICE_MODES {
            if self.command(&format!("AT+CNMI={mode}")).await?.is_ok() {
                return Ok(());
            }
        }
        tracing::warn!("the modem will not announce messages, so they wait for the sweep");
        Ok(())
    }

    async fn choose_stores(&mut self) -> Result<(), Outage> {
        let reply = self.slow_command("AT+CPMS=?").await?.unwrap_or_default();
        let offer = reply.values("+CPMS").next().unwrap_or_default();
        let readable = offer.split(')').next().unwrap_or_default();
        let is_readable = |store: &Store| readable.contains(store.name());
        self.stores = Store::ALL.into_iter().filter(is_readable).collect();
        self.selected = None;

        for store in self.stores.clone().into_iter().filter(|&store| store != Store::Reports) {
            let line = format!(r#"AT+CPMS="{0}","{0}","{0}""#, store.name());
            if self.slow_command(&line).await?.is_ok() {
                self.selected = Some(store);
                break;
            }
        }
        if self.stores.contains(&Store::Sim) && self.stores.contains(&Store::Modem) {
            self.stores.retain(|&store| store != Store::Both);
        }
        Ok(())
    }

    /// A refusal does no harm: reading and deleting then both go to the store selected before.
    async fn select(&mut self, store: Option<Store>) -> Result<(), Outage> {
        if let Some(name) = store.map(Store::name) {
            let answer = self.slow_command(&format!(r#"AT+CPMS="{name}""#)).await?;
            self.selected = if answer.is_ok() { store } else { None };
        }
        Ok(())
    }

    async fn read(&mut self, store: Option<Store>, index: u32) -> Result<Vec<Arrival>, Outage> {
        if store != self.selected {
            self.select(store).await?;
        }
        // A sweep may have been there first, so an empty place is no fault.
        let reply = self.slow_command(&format!("AT+CMGR={index}")).await?.unwrap_or_default();
        // A status in words means text mode: the message would pass for a broken PDU and be deleted.
        let pdus = reply.pdus("+CMGR").into_iter().filter(|(status, _)| status.is_some());
        Ok(pdus.map(|(_status, pdu)| Arrival::new(Some(index), pdu)).collect())
    }

    async fn list(&mut self, store: Option<Store>) -> Result<Vec<Arrival>, Outage> {
        self.select(store).await?;
        let reply = match self.slow_command("AT+CMGL=4").await? {
            Ok(reply) => reply,
            Err(refusal)
                if refusal == Refusal::NO_SUCH_MESSAGE || store == Some(Store::Reports) =>
            {
                Reply::default()
            }
            Err(refusal) => {
                // A modem that has restarted without a word may be back in text mode.
                tracing::warn!(%refusal, "the modem would not list its messages");
                self.configure().await?;
                Reply::default()
            }
        };
        let arrival = |(index, pdu): (Option<u32>, _)| Some(Arrival::new(Some(index?), pdu));
        let pdus = reply.pdus("+CMGL");
        Ok(pdus.into_iter().filter_map(arrival).collect())
    }
}
