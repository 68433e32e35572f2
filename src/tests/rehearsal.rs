//! Plays scripts (see `sim::script`) against the rules, under a clock that the script moves.

use jiff::SignedDuration;

use crate::gateway::snapshot::Snapshot;
use crate::gateway::view::LinkStatus;
use crate::gateway::{Caller, CommittedState, recent::Recent};
use crate::input::Source;
use crate::journal::{Delivery, Entry, Record};
use crate::language::{Codes, Understood, beside_quotation, for_journal, render, understand};
use crate::rules::{
    self, Command, Event, Input, Moment, Notice, Outcome, Sender, Sensed, State, Steady, Trust,
};
use crate::sim::script::{Cue, Memory, cues};
use crate::site::{People, PersonId, Railway, Reading, Sensor, Site, builtin, day};

/// Beside the shipped sample people.
const MORE_PEOPLE: &str = "\
Controller2,,controller,olli-porvoo,en,,
Driver3,,driver,olli-porvoo,en,,
Driver4,,driver,maardu,en,,
Leader3,,shunting-leader,maardu,en,,
Shunter2,,shunting-leader,turi,en,,
TwoHats,,supervisor carrier,maardu,en,,
Roamer,,driver shunting-leader,olli-porvoo maardu,en,,
Chief,,controller,olli-porvoo maardu,en,,
Kuljettaja,,driver shunting-leader,olli-porvoo maardu,fi,,
Vedurijuht,,driver shunting-leader,olli-porvoo maardu,et,,
Lokführer,,driver shunting-leader,olli-porvoo maardu,de,,
";

pub fn railway(ids: &[&str]) -> Railway {
    let builtins: Vec<_> = ids.iter().map(|id| builtin::find(id).unwrap()).collect();
    let sites: Vec<_> =
        builtins.iter().map(|site| Site::parse(Source::new(site.id, site.file)).unwrap()).collect();
    let people = Source::new("people.csv", &(builtin::people_of(&builtins) + MORE_PEOPLE));
    Railway { people: People::parse(&people, &sites).unwrap(), sites }
}

pub fn play(site: &str, script: &str) -> Rehearsal {
    let mut rehearsal = Rehearsal::new(railway(&[site]));
    rehearsal.play(script);
    rehearsal
}

pub struct Rehearsal {
    pub railway: Railway,
    pub state: State,
    pub now: Moment,
    pub history: Vec<(Event, Moment)>,
    /// What the last cue brought and the script has not named yet.
    pub unclaimed: Vec<(Notice, String)>,
    pub memory: Memory,
    /// The network's time stamp on the texts that follow.
    pub sent_at: Option<jiff::Timestamp>,
    recent: Recent,
}

impl Rehearsal {
    /// The day is 21 December 2026, and the time 08:00.
    pub fn new(railway: Railway) -> Self {
        let now = Moment { at: "2026-12-21T06:00:00Z".parse().unwrap(), steady: Steady(0) };
        let memory = Memory::at(&railway);
        Self {
            railway,
            state: State::default(),
            now,
            history: vec![],
            unclaimed: vec![],
            memory,
            sent_at: None,
            recent: Recent::default(),
        }
    }

    /// Besides the script's own lines, `Name< nothing` says that nothing more came for Name. An
    /// offer or an `IN FORCE` that the script does not name fails it.
    #[track_caller]
    pub fn play(&mut self, script: &str) -> &mut Self {
        for cue in cues(script).unwrap() {
            if !matches!(cue, Cue::Gets { .. } | Cue::Remark(_)) {
                self.forget_unclaimed();
            }
            match cue {
                Cue::Remark(_) => {}
                Cue::Texts { person, text } => self.say(person, text, Trust::Claimed, None),
                Cue::Types { person, text } => self.say(person, text, Trust::Proven, None),
                Cue::Gets { person, pattern } => self.valid_while(person, pattern),
                Cue::PublishesSampleDay { person } => {
                    self.publish(
                        person,
                        builtin::find(&self.railway.sites[0].id).unwrap().sample_day.unwrap(),
                    );
                }
                Cue::Senses { sensor, word } => {
                    self.sense(
                        sensor,
                        self.railway.sites[0].sensors[sensor].watches.reading(word).unwrap(),
                    );
                }
                Cue::Passes(span) => self.wait(span),
                Cue::Until(time) => {
                    let site = &self.railway.sites[0];
                    self.wait(
                        site.instant(site.date_at(self.now.at), time)
                            .unwrap()
                            .duration_since(self.now.at),
                    );
                }
            }
        }
        self.forget_unclaimed();
        self.assert_replays();
        self
    }

    /// Takes a permit, with every step confirmed, and names its code `{NAME}` after the person.
    #[track_caller]
    pub fn take(&mut self, person: &str, words: &str) -> &mut Self {
        self.say(person, words, Trust::Claimed, None);
        let asks =
            |(notice, _): &(Notice, String)| ["step", "offer"].contains(&&*notice.phrase.key);
        while let Some((notice, text)) = self.unclaimed.iter().rfind(|sent| asks(sent)).cloned() {
            let answer = text.rsplit_once("eply: ").unwrap().1.split(" or ").next().unwrap();
            self.unclaimed.clear();
            self.say(&notice.to, answer, Trust::Claimed, None);
        }
        self.memory.forget(person);
        self.play(&format!("{person}< …IN FORCE…BACK {{{person}}} CLEAR…"))
    }

    /// A whole trip, given back as its text says.
    #[track_caller]
    pub fn run(&mut self, person: &str, words: &str) -> &mut Self {
        self.take(person, words);
        let permits = self.state.sites.values().flat_map(|site| &site.permits);
        let items = permits.last().unwrap().terms.return_items.len();
        let items: String = (1..=items).map(|item| format!(" {item}")).collect();
        self.play(&format!("{person}> BACK {{{person}}} CLEAR{items}\n{person}< …ENDED…"))
    }

    /// Each unit and its place, as the JSON has them.
    pub fn units(&self) -> Vec<String> {
        let sites = self.snapshot(None).status.sites;
        let mut units: Vec<_> =
            sites.iter().flat_map(|site| &site.units).map(|unit| unit.words()).collect();
        units.sort();
        units
    }

    pub fn say(&mut self, name: &str, text: &str, trust: Trust, relayed_by: Option<&str>) {
        let text = self.memory.fill(name, text);
        println!("{name}> {text}");
        let hidden = for_journal(&text, &self.railway, &self.state);
        self.note(Record::Received {
            link: "gsm1".into(),
            from: name.into(),
            by: None,
            text: hidden,
        });
        let railway = self.railway.clone();
        let person = railway.people.named(name).unwrap();
        let text = beside_quotation(&railway, &text, self.recent.texts_to(name)).unwrap_or(text);
        let commands = match understand(&railway, &self.state, person, &text, self.now.at) {
            Understood::Commands(commands) => commands,
            Understood::Not(why) => return self.deliver(vec![Notice::plain(&name.into(), why)]),
        };
        for (site, command) in commands {
            let relayer = relayed_by.map(PersonId::from);
            let sender =
                Sender { person, trust, relayed_by: relayer.as_ref(), sent_at: self.sent_at };
            self.input(Input::Said { site, sender, command });
        }
    }

    pub fn publish(&mut self, name: &str, table: &str) {
        let railway = self.railway.clone();
        let (site, person) = (&railway.sites[0], railway.people.named(name).unwrap());
        let date = site.date_at(self.now.at);
        let plans = day::read(&Source::new("day.csv", table), site, &railway.people, date).unwrap();
        let sender = Sender::new(person, Trust::Proven);
        self.input(Input::Said { site, sender, command: Command::Publish { date, plans } });
    }

    /// It begins with a good reading.
    pub fn add_sensor(&mut self, id: &str, watches: &str) {
        let sensor = Sensor::new(id, watches, &self.railway.sites[0]).unwrap();
        self.railway.sites[0].sensors.insert(id.to_owned(), sensor);
        self.sense(id, Reading::Good);
    }

    fn sense(&mut self, sensor: &str, reading: Reading) {
        let site = self.railway.sites[0].id.to_string();
        self.input(Input::Sensed(vec![Sensed {
            site: site.as_str().into(),
            sensor: sensor.into(),
            reading,
            ..Sensed::default()
        }]));
    }

    pub fn wait(&mut self, span: SignedDuration) {
        assert!(!span.is_negative());
        self.now = self.now + span;
        self.input(Input::Tick);
        assert!(
            rules::next_deadline(&self.railway, &self.state)
                .is_none_or(|due| due > self.now.steady)
        );
    }

    pub fn input(&mut self, input: Input) {
        let entropy = blake3::hash(&self.history.len().to_le_bytes()).into();
        let Outcome { events, notices, refused, state } =
            rules::decide(&self.railway, &self.state, input, self.now, entropy);
        let is_held = |state: &State, number| {
            state
                .sites
                .values()
                .filter_map(|site| site.permit(number))
                .any(|permit| permit.is_out())
        };
        for event in events {
            let is_harmless =
                !super::needs_code(&event.change, |number| is_held(&self.state, number));
            assert!(!refused || is_harmless, "a refused command brought {event:?}");
            self.history.push((event, self.now));
        }
        if let Some(state) = state {
            self.state = state;
        }
        self.deliver(notices);
    }

    fn deliver(&mut self, notices: Vec<Notice>) {
        for notice in notices {
            let voice = self.railway.voice_for(&notice.to, notice.site.as_ref());
            let text = render(&notice.phrase, voice, Codes::Shown);
            println!("{}< {text}", notice.to);
            let hidden = render(&notice.phrase, voice, Codes::Hidden);
            let delivery =
                [Delivery::Delivered, Delivery::Sent, Delivery::Queued, Delivery::Failed]
                    [self.recent.messages.len() % 4];
            self.note(Record::Message { to: notice.to.clone(), text: hidden, delivery });
            self.memory.read(&notice.to, &text);
            self.unclaimed.push((notice, text));
        }
    }

    #[track_caller]
    fn valid_while(&mut self, person: &str, pattern: &str) {
        let mut theirs =
            self.unclaimed.iter().enumerate().filter(|(_, (notice, _))| notice.to == person);
        if pattern == "nothing" {
            return assert_eq!(theirs.next().map(|(_, (_, text))| text), None);
        }
        let found = theirs.find(|(_, (_, text))| self.memory.recognises(pattern, text));
        let Some((at, _)) = found else { panic!("{person} did not get: {pattern}") };
        self.unclaimed.remove(at);
    }

    #[track_caller]
    fn forget_unclaimed(&mut self) {
        // A reminder is an offer that the script has named before.
        let chased: Vec<_> = self
            .state
            .sites
            .values()
            .flat_map(|site| &site.issued_codes)
            .filter(|t| t.chased > 0)
            .map(|t| Some(t.id))
            .collect();
        for (notice, text) in self.unclaimed.drain(..).filter(|(l, _)| {
            l.phrase.key != "offer" || !chased.contains(&l.valid_while.issued_code)
        }) {
            assert!(
                !["offer", "in_force"].contains(&&*notice.phrase.key),
                "not in the script: {}< {text}",
                notice.to
            );
        }
    }

    fn note(&mut self, record: Record) {
        self.recent.observe(&Entry { seq: 0, now: self.now, record });
    }

    /// With two made-up links, and messages in every state of delivery.
    pub fn committed(&self) -> CommittedState {
        let link = |name: &str, signal_dbm: Option<i16>, detail: &str| LinkStatus {
            name: name.into(),
            up: signal_dbm.is_some(),
            detail: detail.into(),
            signal_dbm,
        };
        CommittedState {
            railway: self.railway.clone().into(),
            state: self.state.clone().into(),
            recent: self.recent.clone(),
            links: vec![link("gsm1", Some(-83), "registered"), link("gsm2", None, "no SIM")],
            now: self.now,
            store_failed: false,
        }
    }

    /// What that person, or else the gateway's owner, would be shown.
    pub fn snapshot(&self, seat: Option<&str>) -> Snapshot {
        let (committed, caller) = (
            self.committed(),
            Caller { login: "root".into(), is_owner: true, seat: seat.map(String::from) },
        );
        committed.snapshot(committed.viewer(&caller).unwrap(), self.now.at)
    }

    /// The stored events alone must give the same state, and so must a stored snapshot.
    pub fn assert_replays(&self) {
        let mut replayed = State::default();
        for (event, at) in &self.history {
            replayed
                .apply(&serde_json::from_str(&serde_json::to_string(event).unwrap()).unwrap(), *at);
        }
        assert_eq!(replayed, self.state);
        assert_eq!(
            serde_json::from_str::<State>(&serde_json::to_string(&replayed).unwrap()).unwrap(),
            replayed
        );
    }
}
