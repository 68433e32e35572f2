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

/// `Err` is a bare reason, which its caller may turn into a refusal or into the end of a request.
pub type Check<T = ()> = Result<T, Phrase>;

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

    /// Gives a listed permit. The refusal says what has become of any other.
    pub fn permit(&self, number: PermitNumber) -> Ruling<Permit> {
        match self.here().permit(number) {
            Some(permit) => Ok(permit.clone()),
            None => Err(Refusal(describe::present_state(self, number))),
        }
    }

    /// Gives copies, so that the state can change while they are gone through.
    pub fn permits(&self, which: impl Fn(&Permit) -> bool) -> Vec<Permit> {
        self.here().permits.iter().filter(|permit| which(permit)).cloned().collect()
    }

    pub fn issued_codes(&self, which: impl Fn(&IssuedCode) -> bool) -> Vec<IssuedCode> {
        self.here().issued_codes.iter().filter(|issued_code| which(issued_code)).cloned().collect()
    }

    /// Finds the permit that is to end as this one comes into force.
    pub fn permit_to_replace(&self, permit: &Permit) -> Option<&Permit> {
        self.here().permit(permit.ties.replaces?)
    }

    pub fn next_permit_number(&self) -> PermitNumber {
        PermitNumber(self.state.last.permit.saturating_add(1))
    }

    pub fn spend(&mut self, issued_code: &IssuedCode) {
        self.emit(Change::CodeSpent { issued_code: issued_code.id });
    }

    pub fn controllers(&self) -> impl Iterator<Item = &'a Person> + use<'a> {
        self.railway.people.in_role(&self.site.id, CONTROLLER)
    }

    pub fn post(&mut self, to: &PersonId, phrase: Phrase, urgent: bool, valid_while: ValidWhile) {
        let site = Some(self.site.id.cloned());
        let notice = Notice { to: to.clone(), phrase, site, urgent, every_way: false, valid_while };
        if !self.notices.iter().any(|posted| notice.repeats(posted)) {
            self.notices.push(notice);
        }
    }

    /// A text that quotes a code repeats that code's prompt, and is true no longer than it is.
    pub fn tell(&mut self, to: &PersonId, phrase: Phrase) {
        let valid_while = match phrase.code().and_then(|code| self.here().issued_code(to, code)) {
            // The code in an `ENDED` text is spent, and asks for nothing.
            Some(quoted) if quoted.life != Life::Spent => self.validity_of(quoted),
            _ => ValidWhile::default(),
        };
        self.post(to, phrase, false, valid_while);
    }

    pub fn tell_controllers(&mut self, phrase: Phrase) {
        for person in self.controllers() {
            self.tell(&person.name, phrase.clone());
        }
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

    /// Sends a text that is true only until the permit moves on.
    pub fn tell_for_now(&mut self, to: &PersonId, phrase: Phrase, about: PermitNumber) {
        self.post(to, phrase, false, self.as_it_stands(about));
    }

    pub fn as_it_stands(&self, number: PermitNumber) -> ValidWhile {
        let permit = self.here().permit(number).map(|permit| (number, permit.revision));
        ValidWhile { permit, ..ValidWhile::default() }
    }

    /// Says what an issued code's prompt takes for granted. A holder's code outlives the offer.
    pub fn validity_of(&self, issued_code: &IssuedCode) -> ValidWhile {
        let own_permit = match issued_code.purpose {
            Purpose::Holding { permit } => self.as_it_stands(permit),
            _ => ValidWhile::default(),
        };
        ValidWhile { issued_code: Some(issued_code.id), ..own_permit }
    }
}
