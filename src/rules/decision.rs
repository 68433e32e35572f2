//! One decision in the making: the state as it stands so far, and what has been decided.

use std::borrow::Cow;

use super::texts::describe;
use super::{
    Change, Entropy, Event, IssuedCode, Life, Moment, Notice, Permit, PermitNumber, Phrase,
    Purpose, SiteState, State, ValidWhile, say,
};
use crate::site::{CONTROLLER, Name, Person, PersonId, Railway, Site, SiteId};

pub struct Decision<'a> {
    pub railway: &'a Railway,
    pub site: &'a Site,
    pub state: Cow<'a, State>,
    pub now: Moment,
    pub entropy: Entropy,
    pub events: Vec<Event>,
    pub notices: Vec<Notice>,
}

/// Why a command was not carried out, in the words that its sender gets.
#[derive(Debug)]
pub struct Refusal(pub Phrase);

pub type Ruling<T = ()> = Result<T, Refusal>;

pub fn refusal(why: Phrase) -> Refusal {
    Refusal(say::refused(why))
}

pub fn require(holds: bool, why: impl FnOnce() -> Phrase) -> Ruling {
    if holds { Ok(()) } else { Err(refusal(why())) }
}

impl<'a> Decision<'a> {
    pub fn new(
        railway: &'a Railway,
        site: &'a Site,
        state: &'a State,
        now: Moment,
        entropy: Entropy,
    ) -> Self {
        let state = Cow::Borrowed(state);
        Self { railway, site, state, now, entropy, events: Vec::new(), notices: Vec::new() }
    }

    pub fn at_every_site(&mut self, mut work: impl FnMut(&mut Self)) {
        for site in &self.railway.sites {
            self.site = site;
            work(self);
        }
    }

    pub fn here(&self) -> &SiteState {
        self.state.site(&self.site.id)
    }

    /// Records a change and applies it at once, so that what follows sees it.
    pub fn emit(&mut self, change: Change) {
        self.emit_at(Some(self.site.id.cloned()), change);
    }

    pub fn emit_at(&mut self, site: Option<SiteId>, change: Change) {
        let event = Event { site, change };
        self.state.to_mut().apply(&event, self.now);
        self.events.push(event);
    }

    pub fn permit(&self, number: PermitNumber) -> Ruling<Permit> {
        let permit = self.here().permit(number).cloned();
        permit.ok_or_else(|| Refusal(describe::present_state(self, number)))
    }

    pub fn permits(&self, which: impl Fn(&Permit) -> bool) -> Vec<Permit> {
        self.here().permits.iter().filter(|permit| which(permit)).cloned().collect()
    }

    pub fn controllers(&self) -> impl Iterator<Item = &'a Person> + use<'a> {
        self.railway.people.in_role(&self.site.id, CONTROLLER)
    }

    pub fn post(&mut self, to: &PersonId, phrase: Phrase, urgent: bool, valid_while: ValidWhile) {
        let notice = Notice { to: to.to_owned(), phrase, urgent, every_way: false, valid_while };
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    /// A text that quotes a code repeats that code's prompt, and is true no longer than it is.
    pub fn tell(&mut self, to: &PersonId, phrase: Phrase) {
        let quoted = phrase.code().and_then(|code| self.here().issued_code(to, code));
        // The code in an `ENDED` text is spent, and asks for nothing.
        let quoted = quoted.filter(|issued_code| issued_code.life != Life::Spent);
        let valid_while =
            quoted.map(|issued_code| self.validity_of(issued_code)).unwrap_or_default();
        self.post(to, phrase, false, valid_while);
    }

    pub fn tell_controllers(&mut self, phrase: Phrase) {
        self.controllers().for_each(|person| self.tell(&person.name, phrase.clone()));
    }

    /// Tells everyone at the site who has one of these roles, but for `except`.
    pub fn tell_roles(
        &mut self,
        roles: &[Name],
        except: Option<&PersonId>,
        phrase: &Phrase,
        urgent: bool,
    ) {
        for role in roles {
            for person in self.railway.people.iter().filter(|person| Some(&person.name) != except) {
                if person.works_at(&self.site.id) && person.has_role(role) {
                    self.post(&person.name, phrase.clone(), urgent, ValidWhile::default());
                }
            }
        }
    }

    pub fn tell_urgently(&mut self, to: &PersonId, phrase: Phrase) {
        self.post(to, phrase, true, ValidWhile::default());
    }

    /// For a text that is true only until the permit moves on.
    pub fn tell_for_now(&mut self, to: &PersonId, phrase: Phrase, about: PermitNumber) {
        self.post(to, phrase, false, self.as_it_stands(about));
    }

    pub fn as_it_stands(&self, number: PermitNumber) -> ValidWhile {
        let permit = self.here().permit(number).map(|permit| (number, permit.revision));
        ValidWhile { permit, ..ValidWhile::default() }
    }

    /// What an issued code's prompt takes for granted. A holder's code outlives the offer.
    pub fn validity_of(&self, issued_code: &IssuedCode) -> ValidWhile {
        let own_permit = match issued_code.purpose {
            Purpose::Holding { permit } => self.as_it_stands(permit),
            _ => ValidWhile::default(),
        };
        ValidWhile { issued_code: Some(issued_code.id), ..own_permit }
    }
}
