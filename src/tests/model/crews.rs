//! What people have cause to believe, and every answer that their texts have asked for.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::answer::{Answer, Meaning, first_permit};
use super::gateway::Text;
use super::scenario::Scenario;
use crate::rules::{Ending, PermitNumber, SiteState, Steady};
use crate::site::SectionId;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Crews {
    /// Each may arrive at any time, and again and again. The value says whether it has acted.
    pub answers: BTreeMap<Arc<Answer>, bool>,
    /// The answer to each permit's latest offer.
    pub latest_offers: BTreeMap<u32, Arc<Answer>>,
    pub beliefs: BTreeMap<(String, u32), Belief>,
    given_up: BTreeSet<(String, u32)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Belief {
    sections: Vec<SectionId>,
    kept_clear: Vec<SectionId>,
    pub start_by_ms: u64,
}

impl Crews {
    pub fn receive(&mut self, text: &Text, scenario: &Scenario, site: &SiteState) {
        for answer in scenario.answers_to(text).map(Arc::new) {
            if let (Meaning::Accepts { .. }, Some(permit)) = (answer.meaning, answer.about) {
                self.latest_offers.insert(permit, answer.clone());
            }
            self.answers.entry(answer).or_default();
        }
        if text.words.contains("IN FORCE") {
            let whose = (text.to.clone(), first_permit(&text.words).unwrap());
            let permit = site.permit(PermitNumber(whose.1)).unwrap();
            if !self.given_up.contains(&whose) {
                let belief = Belief {
                    sections: permit.sections.clone(),
                    kept_clear: permit.ties.keeps_clear.clone(),
                    start_by_ms: permit.start_by.unwrap().steady.0,
                };
                self.beliefs.insert(whose, belief);
            }
        }
    }

    /// "You never move under that number again, whatever text comes later."
    pub fn give_up(&mut self, person: &str, permit: u32) {
        self.beliefs.remove(&(person.to_owned(), permit));
        self.given_up.insert((person.to_owned(), permit));
    }

    pub fn has_given_up(&self, person: &str, permit: u32) -> bool {
        self.given_up.contains(&(person.to_owned(), permit))
    }

    /// "Nobody moves on a released permit", and a late text "is no authority to start". Those who
    /// release it see to the first, but cannot stop a text that may still come in time.
    pub fn heed_releases(&mut self, site: &SiteState, now: Steady) {
        self.beliefs.retain(|(_, permit), belief| {
            let ending = site.past(PermitNumber(*permit)).map(|past| past.ending);
            ending != Some(Ending::Released) || now.0 <= belief.start_by_ms
        });
    }

    pub fn one_to_a_section(&self) -> bool {
        self.beliefs.iter().all(|((one, _), first)| {
            let mut others = self.beliefs.iter().filter(|((other, _), _)| other != one);
            others.all(|(_, second)| {
                let is_needed = |id| first.sections.contains(id) || first.kept_clear.contains(id);
                !second.sections.iter().any(is_needed)
            })
        })
    }
}
