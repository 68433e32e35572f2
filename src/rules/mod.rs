//! The rules, as pure functions: [`decide`] turns an input into events and notices, and
//! [`State::apply`] turns events into state. There is no I/O, clock or wording here.

mod checks;
mod command;
mod decision;
mod model;
mod notice;
mod pending_work;
mod phrase;
mod procedures;
pub mod say;
mod speeds;
mod texts;
mod units;

use std::borrow::Cow;

use jiff::Timestamp;

pub use command::{
    Action, Addition, CUT, Command, DutyChange, LocatedWarning, Reference, RequestDraft, Return,
    Unread, UnverifiedAnswer,
};
use decision::Decision;
pub use model::*;
pub use notice::{Notice, ValidWhile};
pub use pending_work::PendingWork;
pub use phrase::{Arg, Phrase};
pub use procedures::sensing::Sensed;
pub use procedures::shoe_norm::norm_for;
pub use procedures::trouble::Trouble;
pub use texts::date_in_words;
pub use units::upgrade::LastTrips;

use crate::site::{Person, PersonId, Railway, Site};
use procedures::{advance, sensing, timers, trouble, waiting};

/// Secret random bytes, fresh for each decision.
pub type Entropy = [u8; 32];

#[derive(Debug, Clone)]
pub enum Input<'a> {
    Said {
        site: &'a Site,
        sender: Sender<'a>,
        command: Command,
    },
    /// Time has passed.
    Tick,
    Trouble(Trouble),
    Sensed(Vec<Sensed>),
}

#[derive(Debug, Clone, Copy)]
pub struct Sender<'a> {
    pub person: &'a Person,
    pub trust: Trust,
    /// The controller who typed what this person said by voice.
    pub relayed_by: Option<&'a PersonId>,
    /// The network's time stamp, where the link gives one.
    pub sent_at: Option<Timestamp>,
}

impl<'a> Sender<'a> {
    /// Makes a sender who speaks for themselves, now.
    pub fn new(person: &'a Person, trust: Trust) -> Self {
        Self { person, trust, relayed_by: None, sent_at: None }
    }
}

/// How far a link shows who is speaking.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// Anyone can listen and forge, so not even a code proves anything.
    Overheard,
    /// A sender's number can be forged, so whatever grants, frees or lifts needs a code.
    Claimed,
    /// The operating system vouches for the login.
    Proven,
}

#[derive(Debug, Default)]
pub struct Outcome {
    pub events: Vec<Event>,
    pub notices: Vec<Notice>,
    /// The command was not carried out. There may still be events, such as a wrong code counted.
    pub refused: bool,
    /// The state with `events` applied, where there are any.
    pub state: Option<State>,
}

/// Fires the timers that are due, obeys the input, and then takes every request as far as it can go.
pub fn decide(
    railway: &Railway,
    state: &State,
    input: Input,
    now: Moment,
    entropy: Entropy,
) -> Outcome {
    let Some(first_site) = railway.sites.first() else {
        return Outcome::default();
    };
    let mut decision = Decision::new(railway, first_site, state, now, entropy);
    // What has lapsed must do so before a command can lean on it.
    decision.at_every_site(timers::catch_up);
    let mut refused = false;
    match input {
        Input::Said { site, sender, command } => {
            decision.site = site;
            if let Err(refusal) = procedures::obey(&mut decision, sender, command) {
                refused = true;
                decision.tell(&sender.person.name, refusal.0);
            }
        }
        Input::Tick => {}
        Input::Sensed(changes) => {
            for change in changes {
                sensing::sense(&mut decision, change);
            }
        }
        Input::Trouble(trouble) => trouble::note_trouble(&mut decision, trouble),
    }
    decision.at_every_site(advance::advance_requests);
    decision.at_every_site(waiting::tell_of_free_ways);
    let mut notices = decision.notices;
    notices.retain(|notice| notice.valid_while.holds(&decision.state));
    let state = match decision.state {
        Cow::Owned(state) => Some(state),
        Cow::Borrowed(_) => None,
    };
    Outcome { events: decision.events, notices, refused, state }
}

/// Says when [`Input::Tick`] next has something to do.
pub fn next_deadline(railway: &Railway, state: &State) -> Option<Steady> {
    railway
        .sites
        .iter()
        .map(|site| state.site(&site.id))
        .flat_map(timers::timers)
        .map(|(due, _)| due)
        .min()
}
