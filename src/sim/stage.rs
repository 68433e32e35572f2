//! The real gateway and modem driver in a temporary folder, with simulated crews around them.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use jiff::civil::Time;
use tokio::task::JoinHandle;

use super::field::{self, Field};
use super::modem::SimModem;
use super::phones::Phones;
use super::script::{Cue, Memory, cues};
use crate::config::{self, Config};
use crate::control::Client;
use crate::daemon::Daemon;
use crate::gateway::{Clock, DayFile, TerminalRequest};
use crate::input::Source;
use crate::site::builtin::{Builtin, SAMPLE_DAY_FILE};
use crate::site::{CONTROLLER, Railway, Site};

const MODEM: &str = "\n[[modem]]\nname = \"gsm1\"\nport = \"modem\"\n";
const MORNING: Time = Time::constant(8, 0, 0, 0);
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Stage {
    pub site: Site,
    pub socket: PathBuf,
    pub phones: Phones,
    builtin: Option<Builtin>,
    gateway: Daemon,
    field: Option<Field>,
    clock: Clock,
    receiving: JoinHandle<()>,
    _folder: tempfile::TempDir,
}

/// How far a play has come.
#[derive(Default)]
struct Play {
    memory: Memory,
    last_printed: u64,
    /// Texts that have come, and that the script has not named yet.
    unclaimed: Vec<(String, String)>,
}

impl Stage {
    pub async fn open(builtin: Builtin) -> Result<Self> {
        let folder = temporary_folder()?;
        config::write_example(
            folder.path(),
            &[builtin],
            &format!("{MODEM}{}", field::configuration(builtin)),
        )?;
        let config = Config::read(&folder.path().join(config::FILE_NAME))?;
        let railway = config.railway()?;
        Self::start(folder, &config, railway, Some(builtin)).await
    }

    /// Opens a user's own site, which has no sensors here.
    pub async fn open_own(railway: Railway) -> Result<Self> {
        let folder = temporary_folder()?;
        let config = Config::parse(Source::new(folder.path().join(config::FILE_NAME), MODEM))?;
        Self::start(folder, &config, railway, None).await
    }

    /// The clock is set to this morning, so that a day's timetable lies ahead.
    async fn start(
        folder: tempfile::TempDir,
        config: &Config,
        railway: Railway,
        builtin: Option<Builtin>,
    ) -> Result<Self> {
        let site = railway.sites.first().context("the demo has no site")?.clone();
        let modem = SimModem::start(&folder.path().join("modem")).context("no pseudo-terminal")?;
        let clock = Clock::default();
        set_clock(&clock, &site, MORNING);
        // At night the machine's time would make every text look hours old.
        modem.follow(clock.clone());
        let phones = Phones::new(modem, &railway);
        let gateway = Daemon::start(config, railway, clock.clone()).await?;
        let field = gateway
            .broker_port
            .zip(builtin)
            .map(|(port, builtin)| Field::connect(port, &config.units_file(), builtin))
            .transpose()?;
        if let Some((field, builtin)) = field.as_ref().zip(builtin) {
            tokio::time::timeout(PATIENCE, all_well(&gateway, field, builtin))
                .await
                .context("the sensors never came up")??;
        }
        Ok(Self {
            gateway,
            field,
            receiving: tokio::spawn(phones.clone().receive()),
            socket: config.socket(),
            _folder: folder,
            builtin,
            site,
            phones,
            clock,
        })
    }

    /// Whom the user plays at the dashboard.
    pub fn controller(&self) -> Option<String> {
        let committed = self.gateway.handle.latest();
        committed
            .railway
            .people
            .in_role(&self.site.id, CONTROLLER)
            .next()
            .map(|person| person.name.to_string())
    }

    pub async fn close(self) {
        self.receiving.abort();
        self.gateway.stop().await;
    }

    /// Plays a script and prints what really passed. It fails if an awaited text does not come.
    pub async fn play(&self, script: &str, out: &mut impl Write) -> Result<()> {
        let memory = Memory::at(&self.gateway.handle.latest().railway);
        let mut play = Play { memory, ..Play::default() };
        for cue in cues(script)? {
            match cue {
                Cue::Remark(remark) => writeln!(out, "\n# {remark}")?,
                Cue::Texts { person, text } => {
                    self.phones.send(person, &play.memory.fill(person, text))
                }
                Cue::Types { person, text } => {
                    let text = play.memory.fill(person, text);
                    self.print(out, person, '$', &text)?;
                    self.ask(&mut play, person, TerminalRequest::Say(text), out).await?;
                }
                Cue::PublishesSampleDay { person } => {
                    self.print(out, person, '$', &format!("lineclear day {SAMPLE_DAY_FILE}"))?;
                    let sample_day = self.builtin.and_then(|site| site.sample_day);
                    let text = sample_day.context("this site has no sample day")?.to_owned();
                    let file =
                        DayFile { name: SAMPLE_DAY_FILE.to_owned(), text, site: None, date: None };
                    self.ask(&mut play, person, TerminalRequest::Day(file), out).await?;
                }
                Cue::Gets { person, pattern } => {
                    let waiting = tokio::time::timeout(
                        PATIENCE,
                        self.await_text(&mut play, person, pattern, out),
                    );
                    waiting.await.with_context(|| format!("{person} never got `{pattern}`"))??;
                }
                Cue::Senses { sensor, word } => {
                    self.print(out, sensor, '=', word)?;
                    self.field
                        .as_ref()
                        .context("this site has no sensors")?
                        .say(sensor, word)
                        .await?;
                }
                Cue::Passes(span) => self.clock.shift(span),
                Cue::Until(time) => set_clock(&self.clock, &self.site, time),
            }
            self.gateway.handle.catch_up().await;
        }
        Ok(())
    }

    async fn ask(
        &self,
        play: &mut Play,
        person: &str,
        request: TerminalRequest,
        out: &mut impl Write,
    ) -> Result<()> {
        for reply in Client::ask(&self.socket, Some(person.to_owned()), request).await?.replies {
            self.print(out, person, '<', &reply)?;
            play.got(person, reply);
        }
        Ok(())
    }

    async fn await_text(
        &self,
        play: &mut Play,
        person: &str,
        pattern: &str,
        out: &mut impl Write,
    ) -> Result<()> {
        let mut texts = self.phones.texts();
        loop {
            let last_printed = play.last_printed;
            for new in texts.borrow_and_update().iter().filter(|text| text.number > last_printed) {
                play.last_printed = new.number;
                self.print(out, &new.person, if new.from_gateway { '<' } else { '>' }, &new.text)?;
                if new.from_gateway {
                    play.got(&new.person, new.text.clone());
                }
            }
            let Play { memory, unclaimed, .. } = play;
            if let Some(found) = unclaimed
                .iter()
                .position(|(to, text)| to == person && memory.recognises(pattern, text))
            {
                unclaimed.remove(found);
                return Ok(());
            }
            texts.changed().await?;
        }
    }

    fn print(
        &self,
        out: &mut impl Write,
        person: &str,
        mark: char,
        text: &str,
    ) -> std::io::Result<()> {
        writeln!(out, "{} {person:>15}{mark} {text}", self.site.clock(self.clock.wall()))
    }
}

impl Play {
    fn got(&mut self, person: &str, text: String) {
        self.memory.read(person, &text);
        self.unclaimed.push((person.to_owned(), text));
    }
}

fn temporary_folder() -> Result<tempfile::TempDir> {
    tempfile::Builder::new().prefix("lineclear-demo-").tempdir().context("no temporary folder")
}

/// Waits for the links, and then until the gateway has heard a good reading from each sensor.
async fn all_well(gateway: &Daemon, field: &Field, site: Builtin) -> Result<()> {
    let mut committed = gateway.handle.committed.clone();
    committed.wait_for(|committed| committed.links.iter().all(|link| link.up)).await?;
    for (sensor, _, word) in field::sensors_of(site) {
        field.say(sensor, word).await?;
        committed
            .wait_for(|committed| {
                committed.state.site(&site.id.into()).sensors.contains_key(*sensor)
            })
            .await?;
    }
    Ok(())
}

fn set_clock(clock: &Clock, site: &Site, time: Time) {
    let now = clock.wall();
    if let Some(then) = site.instant(site.date_at(now), time) {
        // A second more, so that rounding cannot leave the clock just short of the minute.
        clock.shift(then.duration_since(now) + jiff::SignedDuration::from_secs(1));
    }
}
