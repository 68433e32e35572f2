//! Texts that wait for a link: which goes next, by which link, and when to try again.

use std::collections::{BTreeMap, HashSet, VecDeque};

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;

use super::link::Link;
use super::self_test::SelfTest;
use crate::links::port::{Fault, Outgoing};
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

/// A text that has left, and the parts of it that the network has yet to report on.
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
    links: Vec<Link>,
    waiting: BTreeMap<u64, Waiting>,
    awaited: VecDeque<Awaited>,
}

impl Outbox {
    pub fn add_link(
        &mut self,
        name: &str,
        medium: Medium,
        self_test: Option<SelfTest>,
    ) -> mpsc::Receiver<Outgoing> {
        let (link, outgoing) = Link::new(name, medium, self_test);
        self.links.push(link);
        outgoing
    }

    pub fn links(&self) -> &[Link] {
        &self.links
    }

    pub fn links_mut(&mut self) -> &mut [Link] {
        &mut self.links
    }

    pub fn link_mut(&mut self, name: &str) -> Option<&mut Link> {
        self.links.iter_mut().find(|link| link.name == name)
    }

    pub fn medium_of(&self, name: &str) -> Option<Medium> {
        self.links.iter().find(|link| link.name == name).map(|link| link.medium)
    }

    /// Anyone can listen and forge on an open link.
    pub fn is_open(&self, name: &str) -> bool {
        self.medium_of(name) == Some(Medium::Packet)
    }

    pub fn carries(&self, medium: Medium) -> bool {
        self.links.iter().any(|link| link.medium == medium)
    }

    pub fn works(&self, medium: Medium) -> bool {
        has_working_link(&self.links, medium)
    }

    pub fn is_sending(&self) -> bool {
        !self.links.iter().all(Link::is_idle)
    }

    /// Says whether that very text still waits for a link.
    pub fn has(&self, to: &PersonId, medium: Medium, words: &str) -> bool {
        self.waiting.values().any(|Waiting { text, .. }| {
            let is_same = text.to == to && text.medium == medium && text.text == words;
            is_same && !is_under_way(&self.links, text.id)
        })
    }

    /// Queues a text. If the person has too many, the oldest of the least urgent makes way, and the
    /// result is its id.
    pub fn push(&mut self, text: Queued) -> Option<u64> {
        let to = text.to.clone();
        self.waiting.insert(text.id, Waiting { text, failures: 0, not_before: Steady(0) });
        let texts = self.waiting.values().map(|waiting| &waiting.text);
        let theirs = texts.filter(|other| other.to == to);
        if theirs.clone().count() <= MAX_TEXTS_A_PERSON {
            return None;
        }
        let displaced = theirs.min_by_key(|text| text.urgent)?.id;
        self.waiting.remove(&displaced);
        Some(displaced)
    }

    /// Takes out the chosen texts, but for those that a link is sending just now.
    pub fn take_idle(&mut self, is_chosen: impl Fn(&Queued) -> bool) -> Vec<Queued> {
        let taken = self.waiting.extract_if(.., |&id, waiting| {
            !is_under_way(&self.links, id) && is_chosen(&waiting.text)
        });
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
        let urgent = self.waiting.values().filter(|waiting| waiting.text.urgent);
        let routine = self.waiting.values().filter(|waiting| !waiting.text.urgent);
        for Waiting { text, failures, not_before } in urgent.chain(routine) {
            let is_persons_next = passed.insert((&text.to, text.medium));
            if !is_persons_next || *not_before > now {
                continue;
            }
            let is_busy_with_them =
                |link: &Link| link.medium == text.medium && link.is_sending_to(&text.to);
            if self.links.iter().any(is_busy_with_them) {
                continue;
            }
            if let Some(to) = address(people, text)
                && let Some(link) = choose_link(&mut self.links, text, *failures)
            {
                link.hand_over(Outgoing { id: text.id, to, text: text.text.clone() }, &text.to);
            }
        }
        for link in &mut self.links {
            link.begin_self_test_if_due(now);
        }
    }

    pub fn sent(&mut self, link: &str, id: u64, references: Vec<u8>) {
        self.release(link);
        let Some(Waiting { text, .. }) = self.waiting.remove(&id) else { return };
        self.awaited.truncate(MAX_REPORTS_AWAITED - 1);
        self.awaited.push_front(Awaited { id, link: link.to_owned(), person: text.to, references });
    }

    /// A lasting fault is believed once every link has had its try.
    pub fn not_sent(&mut self, link: &str, id: u64, fault: Fault, now: Steady) -> Setback {
        self.release(link);
        let Some(waiting) = self.waiting.get_mut(&id) else { return Setback::WillRetry };
        let person = waiting.text.to.clone();
        let pause = FIRST_RETRY * (1 << waiting.failures.min(10));
        waiting.not_before = now + pause.min(LONGEST_RETRY);
        waiting.failures += 1;
        waiting.text.via = Some(link.to_owned());
        let links = self.links.iter().filter(|link| link.medium == waiting.text.medium);
        let have_all_tried = waiting.failures as usize >= links.count();
        if fault == Fault::Lasting && have_all_tried {
            self.waiting.remove(&id);
            Setback::GivenUp { person }
        } else if waiting.failures == FAILURES_TO_ALARM {
            Setback::KeepsFailing { person }
        } else {
            Setback::WillRetry
        }
    }

    pub fn release(&mut self, link: &str) {
        if let Some(link) = self.link_mut(link) {
            link.release();
        }
    }

    /// Gives the message that a delivery report settles: at its last part, or at the first that
    /// failed.
    pub fn reported(
        &mut self,
        link: &str,
        person: &PersonId,
        reference: u8,
        delivered: bool,
    ) -> Option<u64> {
        let position = self.awaited.iter().position(|text| {
            text.link == link && text.person == person && text.references.contains(&reference)
        })?;
        let references = &mut self.awaited.get_mut(position)?.references;
        references.retain(|&other| other != reference);
        if delivered && !references.is_empty() {
            return None;
        }
        Some(self.awaited.remove(position)?.id)
    }

    /// Gives the first retry after `now`. Those due already wait for a link, whose news wakes the
    /// gateway.
    pub fn next_deadline(&self, now: Steady) -> Option<Steady> {
        let texts = self.waiting.values();
        let times =
            texts.flat_map(|waiting| [waiting.not_before, waiting.text.since + GIVE_UP_AFTER]);
        let tests = self.links.iter().filter_map(Link::self_test_deadline);
        times.chain(tests).filter(|&at| at > now).min()
    }
}

fn address(people: &People, text: &Queued) -> Option<String> {
    people.named(&text.to)?.address(text.medium)
}

fn is_under_way(links: &[Link], id: u64) -> bool {
    links.iter().any(|link| link.is_sending(id))
}

fn has_working_link(links: &[Link], medium: Medium) -> bool {
    links.iter().any(|link| link.medium == medium && link.works())
}

/// Finds an idle link for a text. The result is `None` where the text has to wait.
fn choose_link<'a>(links: &'a mut [Link], text: &Queued, failures: u32) -> Option<&'a mut Link> {
    // A link that has failed its self-test is the last resort.
    let has_working_one = has_working_link(links, text.medium);
    let is_fit = |link: &Link| {
        link.medium == text.medium && if has_working_one { link.works() } else { link.is_up() }
    };
    let last_used = links.iter().position(|link| Some(&link.name) == text.via.as_ref());
    let first_to_try = match last_used {
        // After a failure the links take turns.
        Some(at) if failures > 0 => at + 1,
        // A routine reply waits for the link that its question came in on, while that is fit.
        Some(at) if !text.urgent && links.get(at).is_some_and(is_fit) => {
            return links.get_mut(at).filter(|link| link.is_idle());
        }
        Some(at) => at,
        None => 0,
    };
    let (earlier, later) = links.split_at_mut_checked(first_to_try)?;
    later.iter_mut().chain(earlier).find(|link| is_fit(link) && link.is_idle())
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
