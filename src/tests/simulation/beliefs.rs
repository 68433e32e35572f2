//! The first promise, as crews see it. A belief begins with a text that reaches them. No later
//! text ends it, since that might be lost: only what "Left to the crews" in `docs/safety.md` asks.

use std::collections::BTreeMap;

use super::reading;
use super::stage::Stage;
use crate::rules::{Ending, Permit, PermitNumber, State, Steady};
use crate::site::{Railway, Site};

/// It only ever advances.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stance {
    Untold,
    Moving,
    /// Still on the line, but has read back "do not move" or handed over.
    Standing,
    Gone,
}

#[derive(Debug)]
struct Belief {
    site: String,
    /// As it came into force.
    permit: Permit,
    stance: Stance,
    /// The text that the crew started on.
    text: String,
    is_released: bool,
}

#[derive(Default)]
pub struct Beliefs(BTreeMap<PermitNumber, Belief>);

impl Beliefs {
    pub fn has_any(&self) -> bool {
        self.0.values().any(|belief| belief.stance == Stance::Moving)
    }

    pub fn came_into_force(&mut self, site: &str, permit: &Permit) {
        // A crew that takes a permit in the place of its own goes by the new one. After a
        // handover the standing unit is the receiver's.
        if let Some(old) = permit.ties.replaces {
            self.0.retain(|number, belief| {
                *number != old
                    || (belief.permit.holder != permit.holder && belief.stance < Stance::Standing)
            });
        }
        let (site, text) = (site.to_owned(), String::new());
        let belief = Belief {
            site,
            permit: permit.clone(),
            stance: Stance::Untold,
            text,
            is_released: false,
        };
        self.0.insert(permit.number, belief);
    }

    pub fn ended(&mut self, number: PermitNumber, ending: Ending) {
        if let Some(belief) = self.0.get_mut(&number) {
            belief.is_released = ending == Ending::Released;
        }
    }

    /// Those who release a permit have seen to its crew, all but a start on a text under way.
    pub fn time_passes(&mut self, now: Steady) {
        self.0.retain(|_, belief| {
            !belief.is_released || belief.permit.start_by.is_some_and(|by| by.steady >= now)
        });
    }

    pub fn stance(&self, number: PermitNumber) -> Stance {
        self.0.get(&number).map_or(Stance::Gone, |belief| belief.stance)
    }

    /// The permits that may yet move a vehicle, though the gateway may have released them.
    pub fn live(&self) -> impl Iterator<Item = PermitNumber> {
        self.0
            .iter()
            .filter(|(_, belief)| belief.stance <= Stance::Moving)
            .map(|(&number, _)| number)
    }

    /// Gives the permit that its reader now believes in.
    pub fn read(
        &mut self,
        person: &str,
        text: &str,
        site: &Site,
        stage: &mut Stage,
    ) -> Option<PermitNumber> {
        let in_force = reading::named_before(text, "IN FORCE");
        let number =
            in_force.or_else(|| reading::named_before(text, "is recorded as given to you"))?;
        let belief = self.0.get_mut(&number).filter(|belief| belief.stance == Stance::Untold)?;
        assert_eq!(belief.permit.holder, person, "{number} went to someone else");
        if in_force.is_some() && reading::is_too_late(text, site, stage.now) {
            stage.note("IN FORCE came too late");
            return None;
        }
        (belief.stance, belief.text) = (Stance::Moving, text.to_owned());
        stage.note(&format!("believed at {}", site.id));
        if text.contains("OCCUPIED by") {
            stage.note("moved beside a standing unit");
        }
        Some(number)
    }

    pub fn pledge(&mut self, person: &str, number: PermitNumber, stance: Stance) {
        if let Some(belief) = self.0.get_mut(&number).filter(|b| b.permit.holder == person) {
            belief.stance = belief.stance.max(stance);
        }
        self.0.retain(|_, belief| belief.stance != Stance::Gone);
    }

    pub fn check_one_holder(&self, railway: &Railway) {
        for mover in self.0.values().filter(|belief| belief.stance == Stance::Moving) {
            let is_neighbour = |other: &&Belief| {
                other.site == mover.site && other.permit.holder != mover.permit.holder
            };
            for other in self.0.values().filter(is_neighbour) {
                let is_safe = match other.stance {
                    Stance::Moving => {
                        !other.permit.sections.iter().any(|id| mover.permit.needs(id))
                    }
                    Stance::Standing => {
                        !mover.permit.overlaps(&other.permit) || mover.may_join(other, railway)
                    }
                    Stance::Untold | Stance::Gone => true,
                };
                assert!(is_safe, "two crews hold one section:\n{mover:?}\n{other:?}");
            }
        }
    }

    /// Only its crew, or two people by force, can take a permit off the gateway's list.
    pub fn check_none_forgotten(&self, state: &State) {
        for belief in self.0.values().filter(|belief| !belief.is_released) {
            let listed = state.site(&belief.site.as_str().into()).permit(belief.permit.number);
            let is_kept = listed.is_some_and(|listed| {
                listed.is_out()
                    && listed.holder == belief.permit.holder
                    && listed.sections == belief.permit.sections
            });
            assert!(is_kept, "the gateway has forgotten {belief:?}");
        }
    }
}

impl Belief {
    /// The site names the exception or the crew asked to `JOIN`, and this crew was told of that very unit.
    fn may_join(&self, standing: &Self, railway: &Railway) -> bool {
        let kind =
            railway.site(&self.site.as_str().into()).unwrap().kind(&self.permit.kind).unwrap();
        let Permit { number, request, .. } = &standing.permit;
        (kind.shares.is_some() || self.permit.ties.joins)
            && self.text.contains(&format!("OCCUPIED by {} ({number})", request.unit))
    }
}
