//! The real binary in a folder of its own, with a simulated modem on a pseudo-terminal.

#![allow(dead_code, reason = "each test file uses a part of this")]
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

pub mod dice;
pub mod mqtt;
pub mod socket;
pub mod tmux;

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use lineclear::harness::modem::SimModem;
use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, prlimit};
use serde_json::Value;
use tokio::process::{Child, Command};

pub const BINARY: &str = env!("CARGO_BIN_EXE_lineclear");
pub const CONTROLLER1: &str = "+358400000001";
pub const DRIVER1: &str = "+358400000011";
pub const DRIVER2: &str = "+358400000012";

/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(90);

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub struct Install {
    folder: tempfile::TempDir,
    gateway: Option<Child>,
}

impl Install {
    pub async fn new(sites: &[&str]) -> Self {
        let install = Self { folder: tempfile::tempdir().unwrap(), gateway: None };
        let sites = sites.iter().flat_map(|site| ["--site", site]);
        install.ok(&["init", "."].into_iter().chain(sites).collect::<Vec<_>>()).await;
        install
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn socket(&self) -> PathBuf {
        self.path("data/control.sock")
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, change: impl FnOnce(String) -> String) {
        fs::write(self.path(name), change(self.read(name))).unwrap();
    }

    pub fn add_modem(&self, name: &str) {
        self.edit("gateway.toml", |text| {
            format!("{text}\n[[modem]]\nname = \"{name}\"\nport = \"{name}\"\n")
        });
    }

    pub fn plug_in(&self, name: &str) -> Network {
        Network { modem: SimModem::start(&self.path(name)).unwrap(), unread: VecDeque::new() }
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command
            .current_dir(self.folder.path())
            .env_remove("LINECLEAR_CONFIG")
            .stdin(Stdio::null())
            .kill_on_drop(true);
        command
    }

    pub async fn run(&self, args: &[&str]) -> Output {
        output(self.command(BINARY).args(args)).await
    }

    pub async fn ok(&self, args: &[&str]) -> String {
        let output = self.run(args).await;
        assert_eq!(output.status, 0, "{args:?}: {}{}", output.out, output.err);
        output.out
    }

    pub async fn say(&self, person: &str, words: &str) -> String {
        self.ok(&["ctl", "--as", person, words]).await
    }

    /// Starts the gateway with one modem, and two drivers booked.
    pub async fn on_the_air(mut self) -> (Self, Network) {
        self.add_modem("gsm1");
        let network = self.plug_in("gsm1");
        self.start().await;
        self.book("Driver1").await;
        self.book("Driver2").await;
        (self, network)
    }

    /// Books a person for today and tomorrow, so that midnight cannot fail a test.
    pub async fn book(&self, person: &str) {
        for day in ["today", "tomorrow"] {
            self.run(&["ctl", "--as", "Controller1", "BOOK", person, day, "00:00", "24:00"]).await;
        }
    }

    pub async fn status(&self) -> Value {
        serde_json::from_str(&self.ok(&["status", "--json"]).await).unwrap()
    }

    pub async fn start(&mut self) {
        let mut command = self.command(BINARY);
        command.arg("run");
        self.start_with(command).await;
    }

    /// With this signal ignored, a write past the size limit fails as on a full disk.
    pub async fn start_fallible(&mut self) {
        let mut command = self.command("sh");
        command.args(["-c", "trap '' XFSZ; exec \"$0\" run", BINARY]);
        self.start_with(command).await;
    }

    pub fn fail_writes_past(&self, bytes: u64) {
        let limit = Rlimit { current: Some(bytes), maximum: Some(bytes) };
        prlimit(Some(self.pid()), Resource::Fsize, limit).unwrap();
    }

    pub async fn start_with(&mut self, command: Command) {
        self.launch(command);
        until("the gateway answers", async || {
            let ended = self.gateway.as_mut().unwrap().try_wait().unwrap();
            assert!(ended.is_none(), "the gateway ended: {}", self.read("gateway.log"));
            self.run(&["status"]).await.status == 0
        })
        .await;
    }

    /// Does not wait for the gateway to answer.
    pub fn launch(&mut self, mut command: Command) {
        let log =
            fs::File::options().create(true).append(true).open(self.path("gateway.log")).unwrap();
        self.gateway = Some(command.stderr(log).spawn().unwrap());
    }

    /// Does not wait for it to answer.
    pub fn spawn(&mut self) {
        self.gateway = Some(self.command(BINARY).arg("run").stderr(Stdio::null()).spawn().unwrap());
    }

    pub fn pid(&self) -> Pid {
        Pid::from_raw(self.gateway.as_ref().unwrap().id().unwrap().try_into().unwrap()).unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    pub async fn stop(&mut self, signal: Signal) -> Option<i32> {
        self.signal(signal);
        self.gateway.take().unwrap().wait().await.unwrap().code()
    }
}

pub async fn output(command: &mut Command) -> Output {
    let output = tokio::time::timeout(PATIENCE, command.output()).await.unwrap().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub async fn until(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds().await {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

/// The mobile network, as the crews see it.
pub struct Network {
    pub modem: SimModem,
    pub unread: VecDeque<(String, String)>,
}

impl Network {
    /// The next text that comes to this phone.
    pub async fn next(&mut self, phone: &str) -> String {
        loop {
            if let Some(at) = self.unread.iter().position(|(to, _)| to == phone) {
                return self.unread.remove(at).unwrap().1;
            }
            let sent = tokio::time::timeout(PATIENCE, self.modem.next_sent()).await;
            let sent = sent.unwrap_or_else(|_| panic!("no text came to {phone}"));
            self.unread.push_back((sent.to, sent.text));
        }
    }

    /// Passes over earlier texts, such as one that a restart has repeated.
    pub async fn next_with(&mut self, phone: &str, words: &str) -> String {
        loop {
            let text = self.next(phone).await;
            if text.contains(words) {
                return text;
            }
        }
    }

    pub async fn ask(&mut self, phone: &str, text: &str) -> String {
        self.modem.text(phone, text);
        self.next(phone).await
    }
}

/// The code that follows `verb` in a text.
pub fn code(text: &str, verb: &str) -> String {
    let (_, rest) =
        text.split_once(&format!("{verb} ")).unwrap_or_else(|| panic!("no {verb} in: {text}"));
    rest[..4].to_owned()
}

/// For benchmarks: prints the spread, and gives the median.
pub fn report(name: &str, times: Vec<Duration>) -> f64 {
    let [median, p99] = [50, 99].map(|percent| percentile_ms(&times, percent));
    println!("{name:<16} {} times: median {median:.2} ms, p99 {p99:.2} ms", times.len());
    median
}

pub fn percentile_ms(times: &[Duration], percent: usize) -> f64 {
    let mut times = times.to_vec();
    times.sort();
    times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3
}

/// For benchmarks: enough booked drivers for each to stay under the limit of commands a minute.
pub struct Drivers {
    turn: usize,
}

impl Drivers {
    const COUNT: usize = 40;

    fn phone(driver: usize) -> String {
        format!("+3584001000{:02}", driver % Self::COUNT)
    }

    /// Lists them, and starts the gateway with the modem `gsm1`.
    pub async fn start(install: &mut Install) -> Self {
        let rows =
            (0..Self::COUNT).map(|n| format!("Bench{n},{},driver,olli-porvoo\n", Self::phone(n)));
        install.edit("people.csv", |text| text + &rows.collect::<String>());
        install.add_modem("gsm1");
        install.start().await;
        for driver in 0..Self::COUNT {
            install.book(&format!("Bench{driver}")).await;
        }
        Self { turn: 0 }
    }

    /// Takes and returns a permit on the last network, sending each text to the others too. Gives
    /// each network's three reply times.
    pub async fn permit(&mut self, networks: &[&Network]) -> Vec<Vec<Duration>> {
        self.permit_pausing(networks, async || {}).await
    }

    /// The same, with an untimed `pause` before each text.
    pub async fn permit_pausing(
        &mut self,
        networks: &[&Network],
        pause: impl AsyncFn(),
    ) -> Vec<Vec<Duration>> {
        self.turn += 1;
        let (mut times, mut reply) = (vec![Vec::new(); networks.len()], String::new());
        for words in ["TAKE 1910 Hinthaara", "OK # Hinthaara", "BACK # CLEAR"] {
            let verb = words.split(' ').next().unwrap();
            let text = if words.contains('#') {
                words.replace('#', &code(&reply, verb))
            } else {
                words.to_owned()
            };
            for (network, times) in networks.iter().zip(&mut times) {
                pause().await;
                let began = Instant::now();
                network.modem.text(&Self::phone(self.turn), &text);
                let sent = network.modem.next_sent().await;
                times.push(sent.at - began);
                reply = sent.text;
                until("the SIM is empty", async || network.modem.stored() == 0).await;
            }
        }
        assert!(reply.contains("ENDED"), "{reply}");
        times
    }
}
