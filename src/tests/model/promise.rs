//! The promises, and how a single step can break them.

use super::answer::{Answer, Meaning, first_permit};
use super::gateway::Gateway;
use super::scenario::Setting;
use super::world::{Happening, World};
use crate::rules::{Change, Permit, PermitNumber, Phase, SiteState, Trust};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Promise {
    OneHolder,
    SharedKnowingly,
    ReadBackFirst,
    OnlyPeopleFree,
    ActsOnce,
    RestartChangesNothing,
    SuspendedGrantsNothing,
    ForgeryIsHarmless,
    CanBeCompleted,
}

impl Promise {
    pub fn name(self) -> &'static str {
        match self {
            Self::OneHolder => "no two people believe that they hold a section",
            Self::SharedKnowingly => "a track is shared only once both crews have read that back",
            Self::ReadBackFirst => "nothing is in force before the read-back of its latest offer",
            Self::OnlyPeopleFree => "only people free a line",
            Self::ActsOnce => "a repeated message acts once",
            Self::RestartChangesNothing => "a restart changes nothing",
            Self::SuspendedGrantsNothing => "a suspended site grants nothing",
            Self::ForgeryIsHarmless => "a text without its code grants and frees nothing",
            Self::CanBeCompleted => "every permit can be completed, and a new one come into force",
        }
    }
}

pub fn broken_by(
    setting: &Setting,
    world: &World,
    happening: &Happening,
    gateway: &Gateway,
) -> Vec<Promise> {
    let step = Step { setting, world, happening, gateway, before: setting.site(&world.state) };
    let kept = [
        (Promise::SharedKnowingly, step.shares_knowingly()),
        (Promise::ReadBackFirst, step.follows_read_back()),
        (Promise::OnlyPeopleFree, step.frees_only_by_people()),
        (Promise::ActsOnce, step.acts_once()),
        (Promise::RestartChangesNothing, step.restart_changes_nothing()),
        (Promise::SuspendedGrantsNothing, step.respects_suspension()),
    ];
    kept.into_iter().filter(|(_, kept)| !kept).map(|(promise, _)| promise).collect()
}

struct Step<'a> {
    setting: &'a Setting,
    world: &'a World,
    happening: &'a Happening,
    gateway: &'a Gateway<'a>,
    before: &'a SiteState,
}

impl Step<'_> {
    fn answer(&self) -> Option<&Answer> {
        match self.happening {
            Happening::Answer(answer) => Some(answer),
            _ => None,
        }
    }

    fn newly_held(&self) -> impl Iterator<Item = &Permit> {
        let was_held = |number| self.before.permit(number).is_some_and(|p| p.phase == Phase::Held);
        let permits = self.gateway.site().permits.iter();
        permits.filter(move |permit| permit.phase == Phase::Held && !was_held(permit.number))
    }

    fn follows_read_back(&self) -> bool {
        let is_read_back = |permit: &Permit| {
            let offer = self.world.crews.latest_offers.get(&permit.number.0);
            offer
                .is_some_and(|offer| Some(&**offer) == self.answer() && offer.from == permit.holder)
        };
        let mut told = self.gateway.sent.iter().filter(|text| text.words.contains("IN FORCE"));
        self.newly_held().all(is_read_back)
            && told.all(|text| {
                let permit = first_permit(&text.words)
                    .and_then(|n| self.gateway.site().permit(PermitNumber(n)));
                permit.is_some_and(|permit| permit.phase == Phase::Held && permit.holder == text.to)
            })
    }

    /// Judged by the answers that have arrived, and not by the gateway's record of them.
    fn shares_knowingly(&self) -> bool {
        let crews = &self.world.crews;
        let has_reported = |permit| {
            let mut acted = crews.answers.iter().filter(|(_, acted)| **acted);
            acted.any(|(answer, _)| {
                answer.meaning == Meaning::ReportsStop && answer.is_about(permit)
            })
        };
        let knows_occupied = self.answer().is_some_and(|answer| {
            matches!(answer.meaning, Meaning::Accepts { knows_occupied: true, .. })
        });
        self.newly_held().all(|new| {
            let out = self.gateway.site().permits.iter().filter(|old| old.is_out());
            out.filter(|old| {
                old.holder != new.holder && old.sections.iter().any(|id| new.needs(id))
            })
            .all(|old| {
                crews.has_given_up(&old.holder, old.number.0)
                    && (old.terms.stop_report.is_none() || has_reported(old.number))
                    && (knows_occupied || !old.overlaps(new))
            })
        })
    }

    fn frees_only_by_people(&self) -> bool {
        let after = self.gateway.site();
        self.before.permits.iter().filter(|old| old.is_out()).all(|old| {
            let covers = |new: &Permit| old.sections.iter().all(|id| new.sections.contains(id));
            if let Some(same) = after.permit(old.number) {
                return same.is_out() && covers(same);
            }
            self.answer().is_some_and(|answer| match answer.meaning {
                Meaning::GivesBack => answer.is_about(old.number) && answer.from == old.holder,
                Meaning::SecondsRelease => {
                    let proposer = old.release.as_ref().map(|release| &release.by);
                    answer.is_about(old.number)
                        && answer.from != old.holder
                        && proposer.is_some_and(|proposer| *proposer != answer.from)
                }
                Meaning::Accepts { .. } => self.newly_held().any(covers),
                _ => false,
            })
        })
    }

    /// An answer acts once for good. A later copy of any other text is rightly taken as asking
    /// anew, so of those only a copy that comes at once must do nothing.
    fn acts_once(&self) -> bool {
        match self.happening {
            _ if self.gateway.changes.is_empty() => true,
            Happening::Answer(answer)
                if answer.is_blocked() && self.world.crews.answers[answer] =>
            {
                !self.gateway.has_granted_or_freed() && !self.doubles_card(answer)
            }
            Happening::Answer(answer) if self.is_only_news(answer) => true,
            Happening::Answer(answer) => !self.world.crews.answers[answer],
            Happening::Unasked { line, .. } if line.trust == Trust::Claimed => {
                let mut again = Gateway::new(self.setting, self.gateway.state(), self.gateway.now);
                again.hear(line.from, &line.words, line.trust);
                let asks_anew = |change: &Change| {
                    matches!(change, Change::Requested { .. } | Change::CodeIssued { .. })
                };
                !again.has_granted_or_freed() && !again.changes.iter().any(asks_anew)
            }
            _ => true,
        }
    }

    /// Bad news is heard each time, since it may be new, but one card stands for it.
    fn doubles_card(&self, answer: &Answer) -> bool {
        let mut cards = self.before.restrictions.iter().filter_map(|card| card.left_by);
        cards.any(|permit| answer.is_about(permit))
            && self.gateway.changes.iter().any(|change| matches!(change, Change::Restricted { .. }))
    }

    /// A place that is at odds with the record, or a refusal that comes too late, is news for the
    /// controller each time.
    fn is_only_news(&self, answer: &Answer) -> bool {
        let is_alarm = |change: &Change| {
            matches!(change, Change::AlarmRaised { .. } | Change::UnitSighted { .. })
        };
        (answer.words.contains(" AT ") || answer.words.starts_with("REFUSE"))
            && self.gateway.changes.iter().all(is_alarm)
    }

    fn restart_changes_nothing(&self) -> bool {
        let is_idle = self.gateway.changes.is_empty() && self.gateway.sent.is_empty();
        self.gateway.stored_faithfully && (is_idle || *self.happening != Happening::Crash)
    }

    fn respects_suspension(&self) -> bool {
        let after = self.gateway.site();
        if after.suspended {
            self.newly_held().next().is_none()
                && after.permits.iter().all(|permit| permit.phase != Phase::Offered)
        } else {
            !self.before.suspended || self.before.permits.iter().all(|permit| !permit.unaccounted)
        }
    }
}
