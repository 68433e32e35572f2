//! Drivers who compete for the line, by SMS and at terminals, and believe what they are told.

use std::path::PathBuf;

use futures_util::FutureExt;
use lineclear::harness::modem::{SentText, SimModem};
use tokio::task::JoinSet;

use crate::common::dice::Dice;
use crate::common::{Install, PATIENCE, code, socket};
use crate::witness::Witness;

const CREWS: usize = 8;
/// So many commands are kept under way, so that a crash finds the gateway at work.
const CALLS_AT_ONCE: usize = 3;
const TEXTS_AT_ONCE: usize = 2;
/// A holder keeps the line while up to so many answers go to others.
const LONGEST_TRIP: usize = 12;

#[derive(Default)]
struct Crew {
    name: String,
    /// Without one, they use a terminal.
    phone: Option<String>,
    is_asking: bool,
    /// The latest permit that came to each stage. A restart may repeat a text.
    offered: u64,
    in_force: u64,
    ended: u64,
}

pub struct Traffic {
    pub witness: Witness,
    pub modem: SimModem,
    pub answers: usize,
    pub permits_ended: usize,
    crews: Vec<Crew>,
    socket: PathBuf,
    dice: Dice,
    calls: JoinSet<(usize, String, Option<String>)>,
    to_say: Vec<(usize, String)>,
    /// After how many answers the holder says what.
    giving_back: Option<(usize, usize, String)>,
    reports: usize,
}

impl Traffic {
    /// Lists the crews and adds the modem.
    pub fn new(install: &Install, seed: u64) -> Self {
        let crew = |n: usize| Crew {
            name: format!("Crew{n}"),
            phone: n.is_multiple_of(2).then(|| format!("+3584001000{n:02}")),
            ..Crew::default()
        };
        let crews: Vec<_> = (0..CREWS).map(crew).collect();
        let rows = crews.iter().map(|Crew { name, phone, .. }| {
            format!("{name},{},driver,olli-porvoo\n", phone.as_deref().unwrap_or_default())
        });
        // A controller with a phone would be texted every report.
        let rows: String = rows.collect();
        install.edit("people.csv", |text| text.replace("+358 40 000 0001", "") + &rows);
        install.add_modem("gsm1");
        Self {
            witness: Witness::default(),
            modem: install.plug_in("gsm1").modem,
            answers: 0,
            permits_ended: 0,
            crews,
            socket: install.socket(),
            dice: Dice::new(seed),
            calls: JoinSet::new(),
            to_say: Vec::new(),
            giving_back: None,
            reports: 0,
        }
    }

    pub async fn book(&self, install: &Install) {
        for crew in &self.crews {
            install.book(&crew.name).await;
        }
    }

    /// Cancel-safe.
    pub async fn run_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let run = async {
            while !is_done(self) {
                self.speak();
                tokio::select! {
                    sent = self.modem.next_sent() => self.read(&sent),
                    Some(call) = self.calls.join_next() => self.hang_up(call.unwrap()),
                }
            }
        };
        assert!(tokio::time::timeout(PATIENCE, run).await.is_ok(), "the traffic is stuck");
    }

    /// Takes in what a gateway got out before it died.
    pub async fn hear_the_rest(&mut self) {
        while let Some(call) = self.calls.join_next().await {
            self.hang_up(call.unwrap());
        }
        while let Some(sent) = self.modem.next_sent().now_or_never() {
            self.read(&sent);
        }
    }

    fn speak(&mut self) {
        if let Some((_, crew, words)) = self.giving_back.take_if(|(due, ..)| *due <= self.answers) {
            self.witness.holder = None;
            self.to_say.push((crew, words));
        }
        for (crew, words) in std::mem::take(&mut self.to_say) {
            self.say(crew, words);
        }
        while self.calls.len() < CALLS_AT_ONCE {
            let crew = self.dice.below(CREWS / 2) * 2 + 1;
            self.begin_something(crew);
        }
        if self.modem.stored() < TEXTS_AT_ONCE {
            let crew = self.dice.below(CREWS / 2) * 2;
            self.begin_something(crew);
        }
    }

    fn begin_something(&mut self, at: usize) {
        let crew = &mut self.crews[at];
        // Terminals are quicker, and would otherwise win the line every time.
        let odds = if crew.phone.is_some() { 1 } else { 4 };
        if !crew.is_asking && self.dice.below(odds) == 0 {
            crew.is_asking = true;
            return self.say(at, format!("TAKE U{at} Porvoo FROM Porvoo VIA Hinthaara"));
        }
        // Nearly 8 kB. Alarms keep a part, so that snapshots grow large too.
        let is_large = crew.phone.is_none() && self.dice.below(2) == 0;
        let story = "🌲".repeat(if is_large { 1900 } else { 1 });
        self.reports += 1;
        self.say(at, format!("REPORT {:06} {story}", self.reports));
    }

    fn say(&mut self, at: usize, words: String) {
        let Crew { name, phone, .. } = &self.crews[at];
        if let Some(phone) = phone {
            self.modem.text(phone, &words);
            return self.witness.said(name, &words);
        }
        let (path, name) = (self.socket.clone(), name.clone());
        self.calls.spawn(async move {
            let reply = socket::say(&path, &name, &words).await;
            (at, words, reply)
        });
    }

    fn hang_up(&mut self, (at, words, reply): (usize, String, Option<String>)) {
        match reply {
            Some(reply) => {
                self.witness.said(&self.crews[at].name, &words);
                self.hear(at, &reply);
            }
            // Said again, it would be a second report.
            None if words.starts_with("REPORT") => {}
            None => self.to_say.push((at, words)),
        }
    }

    fn read(&mut self, sent: &SentText) {
        let at = self.crews.iter().position(|crew| crew.phone.as_ref() == Some(&sent.to));
        self.hear(at.unwrap(), &sent.text);
    }

    fn hear(&mut self, at: usize, text: &str) {
        let crew = &mut self.crews[at];
        self.answers += 1;
        self.witness.told(&crew.name, text);
        let (first, news) = text.split_once(' ').unwrap();
        let permit = first.strip_prefix('P').and_then(|it| it.parse().ok()).unwrap_or(0);
        let is_new = |latest: &mut u64| std::mem::replace(latest, permit.max(*latest)) < permit;
        if news.starts_with("NOT YET VALID") {
            if is_new(&mut crew.offered) {
                self.to_say.push((at, format!("OK {} Porvoo", code(text, "OK"))));
            }
        } else if news.starts_with("IN FORCE") {
            if is_new(&mut crew.in_force) {
                self.witness.holds(&crew.name, permit);
                let due = self.answers + 1 + self.dice.below(LONGEST_TRIP);
                self.giving_back = Some((due, at, format!("BACK {} CLEAR", code(text, "BACK"))));
            }
        } else if news.starts_with("ENDED") {
            if is_new(&mut crew.ended) {
                crew.is_asking = false;
                self.permits_ended += 1;
            }
        } else if text.starts_with("REFUSED. P") {
            crew.is_asking = crew.offered > crew.ended;
        } else {
            assert!(text.starts_with("Your report goes"), "{}< {text}", crew.name);
        }
    }
}
