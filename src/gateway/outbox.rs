//! Texts that wait for a link: which goes next, by which link, and when to try again.

use std::collections::{BTreeMap, HashSet, VecDeque};

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;

use super::self_test::SelfTest;
use crate::links::port::{Fault, Health, Outgoing};
use crate::rules::{State, Steady, ValidWhile};
use crate::site::{Medium, People, PersonId};

const MAX_TEXTS_A_PERSON: usize = 200;
const MAX_REPORTS_AWAITED: usize = 512;
const FIRST_RETRY: SignedDuration = SignedDuration::from_secs(2);
const LONGEST_RETRY: SignedDuration = SignedDuration::from_mins(5);
/// After so many failures the controller is told, though the tries go on.
const FAILURES_TO_ALARM: u32 = 4;
const GIVE_UP_AFTER: SignedDuration = SignedDuration::from_hours(12);

/// A text as it is stored until it has left.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Queued {
    pub id: u64,
    pub to: PersonId,
    pub text: String,
    pub urgent: bool,
    #[serde(rename = "claim")]
    pub valid_while: ValidWhile,
    #[serde(default)]
    pub medium: Medium,
    /// The link that the question came in on.
    pub via: Option<String>,
    pub since: Steady,
}

#[derive(Debug)]
struct Waiting {
    text: Queued,
    failures: u32,
    not_before: Steady,
}

#[derive(Debug)]
pub struct Link {
    pub name: String,
    medium: Medium,
    /// `None` until the link has said.
    pub health: Option<Health>,
    pub self_test: Option<SelfTest>,
    outgoing: mpsc::Sender<Outgoing>,
    /// The text that it is sending, and to whom.
    busy: Option<(u64, PersonId)>,
}

#[derive(Debug)]
struct Awaited {
    id: u64,
    link: String,
    person: PersonId,
    references: Vec<u8>,
}

/// What a failed send led to.
#[derive(Debug, PartialEq, Eq)]
pub enum Setback {
    WillRetry,
    KeepsFailing { person: PersonId },
    GivenUp { person: PersonId },
}

#[derive(Debug, Default)]
pub struct Outbox {
    pub links: Vec<Link>,
    waiting: BTreeMap<u64, Waiting>,
    awaited: VecDeque<Awaited>,
}

impl Link {
    pub fn is_up(&self) -> bool {
        self.health.as_ref().is_some_and(|health| health.up)
    }

    pub fn has_failed_self_test(&self) -> bool {
        self.self_test.as_ref().is_some_and(|test| test.has_failed)
    }

    fn hand_over(&mut self, text: Outgoing, person: &PersonId) {
        let id = text.id;
        if self.outgoing.try_send(text).is_ok() {
            self.busy = Some((id, person.to_owned()));
        }
    }
}

impl Outbox {
    pub fn add_link(
        &mut self,
        name: &str,
        medium: Medium,
        self_test: Option<SelfTest>,
    ) -> mpsc::Receiver<Outgoing> {
        let (outgoing, receiver) = mpsc::channel(1);
        self.links.push(Link {
            name: name.to_owned(),
            medium,
            health: None,
            self_test,
            outgoing,
            busy: None,
        });
        receiver
    }

    pub fn medium_of(&self, name: &str) -> Option<Medium> {
        self.links.iter().find(|link| link.name == name).map(|link| link.medium)
    }

    pub fn carries(&self, medium: Medium) -> bool {
        self.links.iter().any(|link| link.medium == medium)
    }

    pub fn works(&self, medium: Medium) -> bool {
        self.links
            .iter()
            .any(|link| link.medium == medium && link.is_up() && !link.has_failed_self_test())
    }

    /// Whether that very text still waits for a link.
    pub fn has(&self, to: &PersonId, medium: Medium, text: &str) -> bool {
        let is_idle = |id| {
            self.links.iter().all(|link| link.busy.as_ref().is_none_or(|(busy, _)| busy != id))
        };
        self.waiting.iter().any(|(id, w)| {
            w.text.to == to && w.text.medium == medium && w.text.text == text && is_idle(id)
        })
    }

    pub fn link(&mut self, name: &str) -> Option<&mut Link> {
        self.links.iter_mut().find(|link| link.name == name)
    }

    /// Queues a text. If the person has too many, the oldest of the least urgent makes way.
    pub fn push(&mut self, text: Queued) -> Option<u64> {
        let to = text.to.clone();
        self.waiting.insert(text.id, Waiting { text, failures: 0, not_before: Steady(0) });
        let theirs = || self.waiting.values().map(|w| &w.text).filter(|other| other.to == to);
        theirs().nth(MAX_TEXTS_A_PERSON)?;
        let displaced = theirs().min_by_key(|text| text.urgent)?.id;
        self.waiting.remove(&displaced).map(|_| displaced)
    }

    pub fn is_sending(&self) -> bool {
        self.links.iter().any(|link| link.busy.is_some())
    }

    /// Takes out texts that no link is sending just now.
    pub fn take_idle(&mut self, which: impl Fn(&Queued) -> bool) -> Vec<Queued> {
        let in_flight: Vec<_> =
            self.links.iter().filter_map(|link| Some(link.busy.as_ref()?.0)).collect();
        let taken = self
            .waiting
            .extract_if(.., |id, waiting| !in_flight.contains(id) && which(&waiting.text));
        taken.map(|(_, waiting)| waiting.text).collect()
    }

    pub fn take_untrue(&mut self, state: &State) -> Vec<Queued> {
        self.take_idle(|text| !text.valid_while.holds(state))
    }

    pub fn take_hopeless(&mut self, people: &People, now: Steady) -> Vec<Queued> {
        self.take_idle(|text| text.since + GIVE_UP_AFTER <= now || address(people, text).is_none())
    }

    /// Forgets texts that never reached the disk.
    pub fn forget_after(&mut self, id: u64) {
        self.waiting.retain(|&known, _| known <= id);
    }

    /// Gives each idle link its next text: urgent ones first, and each person's in order.
    pub fn dispatch(&mut self, people: &People, now: Steady) {
        let mut passed: HashSet<(&PersonId, Medium)> = HashSet::new();
        let in_order = |urgent| self.waiting.values().filter(move |w| w.text.urgent == urgent);
        for Waiting { text, failures, not_before } in in_order(true).chain(in_order(false)) {
            let is_under_way = |link: &Link| {
                link.medium == text.medium
                    && link.busy.as_ref().is_some_and(|(_, to)| *to == text.to)
            };
            if !passed.insert((&text.to, text.medium))
                || *not_before > now
                || self.links.iter().any(is_under_way)
            {
                continue;
            }
            if let (Some(to), Some(link)) =
                (address(people, text), choose(&mut self.links, text, *failures))
            {
                link.hand_over(Outgoing { id: text.id, to, text: text.text.clone() }, &text.to);
            }
        }
        for link in self.links.iter_mut().filter(|link| link.is_up() && link.busy.is_none()) {
            if let Some(text) = link.self_test.as_mut().and_then(|test| test.begin_if_due(now)) {
                link.hand_over(text, &PersonId::default());
            }
        }
    }

    pub fn sent(&mut self, link: &str, id: u64, references: Vec<u8>) {
        self.release(link);
        if let Some(Waiting { text, .. }) = self.waiting.remove(&id) {
            self.awaited.truncate(MAX_REPORTS_AWAITED - 1);
            self.awaited.push_front(Awaited {
                id,
                link: link.to_owned(),
                person: text.to,
                references,
            });
        }
    }

    /// A lasting fault is believed once every link has had its try.
    pub fn not_sent(&mut self, link: &str, id: u64, fault: Fault, now: Steady) -> Setback {
        self.release(link);
        let Some(waiting) = self.waiting.get_mut(&id) else { return Setback::WillRetry };
        let person = waiting.text.to.clone();
        waiting.not_before =
            now + (FIRST_RETRY * (1 << waiting.failures.min(10))).min(LONGEST_RETRY);
        waiting.failures += 1;
        waiting.text.via = Some(link.to_owned());
        if fault == Fault::Lasting
            && waiting.failures as usize
                >= self.links.iter().filter(|link| link.medium == waiting.text.medium).count()
        {
            self.waiting.remove(&id);
            Setback::GivenUp { person }
        } else if waiting.failures == FAILURES_TO_ALARM {
            Setback::KeepsFailing { person }
        } else {
            Setback::WillRetry
        }
    }

    pub fn release(&mut self, link: &str) {
        if let Some(link) = self.link(link) {
            link.busy = None;
        }
    }

    /// The message that a delivery report settles: at its last part, or at the first that failed.
    pub fn reported(
        &mut self,
        link: &str,
        person: &PersonId,
        reference: u8,
        delivered: bool,
    ) -> Option<u64> {
        let is_it =
            |a: &Awaited| a.link == link && a.person == person && a.references.contains(&reference);
        let position = self.awaited.iter().position(is_it)?;
        let references = &mut self.awaited.get_mut(position)?.references;
        references.retain(|&other| other != reference);
        (references.is_empty() || !delivered).then(|| self.awaited.remove(position))?.map(|a| a.id)
    }

    /// The first retry after `now`. Those due already wait for a link, whose news wakes the gateway.
    pub fn next_deadline(&self, now: Steady) -> Option<Steady> {
        let times =
            self.waiting.values().flat_map(|w| [w.not_before, w.text.since + GIVE_UP_AFTER]);
        let tests = self
            .links
            .iter()
            .filter_map(|link| link.self_test.as_ref())
            .map(SelfTest::next_deadline);
        times.chain(tests).filter(|&at| at > now).min()
    }
}

fn address(people: &People, text: &Queued) -> Option<String> {
    people.named(&text.to)?.address(text.medium)
}

/// A reply waits for the link that its question came in on while that works. After a failure the
/// links take turns. One that has failed its self-test is the last resort.
fn choose<'a>(links: &'a mut [Link], text: &Queued, failures: u32) -> Option<&'a mut Link> {
    let is_able = |link: &Link| link.medium == text.medium && link.is_up();
    let has_sound_one = links.iter().any(|link| is_able(link) && !link.has_failed_self_test());
    let is_fit = |link: &Link| is_able(link) && !(has_sound_one && link.has_failed_self_test());
    let last = links.iter().position(|link| Some(&link.name) == text.via.as_ref());
    let is_bound =
        failures == 0 && !text.urgent && last.and_then(|at| links.get(at)).is_some_and(is_fit);
    let (before, from) =
        links.split_at_mut_checked(last.map_or(0, |at| at + usize::from(failures > 0)))?;
    let candidates = if is_bound { 1 } else { usize::MAX };
    from.iter_mut().chain(before).take(candidates).find(|link| is_fit(link) && link.busy.is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_routine_text_never_displaces_an_urgent_one() {
        let text = |id, urgent| Queued {
            id,
            to: "Driver1".into(),
            text: String::new(),
            urgent,
            valid_while: ValidWhile::default(),
            medium: Medium::Sms,
            via: None,
            since: Steady(0),
        };
        let mut outbox = Outbox::default();
        assert!((1..=200).all(|id| outbox.push(text(id, id != 7)).is_none()));
        assert_eq!(outbox.push(text(201, true)), Some(7));
        assert_eq!(outbox.push(text(202, false)), Some(202));
        assert_eq!(outbox.push(text(203, true)), Some(1));
    }
}
