//! One state of the search: the gateway's, and the truth.

use std::rc::Rc;

use super::landmark::Landmark;
use super::stage::Stage;
use super::track::Spot;
use super::train::{Position, Train};
use crate::rules::{Code, Moment, Phrase, SiteState, State, Steady};

#[derive(Debug, Clone)]
pub struct World {
    pub state: Rc<State>,
    pub now: Moment,
    pub trains: Vec<Train>,
    pub correction: Option<Correction>,
    pub release: Option<Release>,
}

/// A `UNIT` whose code the controller has yet to send.
#[derive(Debug, Clone)]
pub struct Correction {
    pub train: usize,
    /// Where the train stood. `None` for a number that is `GONE`.
    pub position: Option<Position>,
    pub question: Phrase,
}

/// A `RELEASE` whose seconder has a code, and has yet to send it.
#[derive(Debug, Clone)]
pub struct Release {
    pub train: usize,
    /// Where those two know the train to have been.
    pub last_seen: Position,
    /// Its crew has reported a stop or a passing since.
    pub is_overtaken: bool,
    pub code: Code,
}

impl World {
    pub fn new(stage: &Stage, starts: &[String]) -> Self {
        let (site, starts) = (stage.site(), starts.iter().enumerate());
        let morning = stage.setting.date.at(8, 0, 0, 0);
        let morning = site.time_zone.to_timestamp(morning).unwrap_or_default();
        Self {
            state: Rc::default(),
            now: Moment { at: morning, steady: Steady(0) },
            trains: starts
                .map(|(index, start)| Train::new(site, index, start, stage.cast.numbering))
                .collect(),
            correction: None,
            release: None,
        }
    }

    pub fn here(&self, stage: &Stage) -> &SiteState {
        self.state.site(&stage.site().id)
    }

    /// Tells whether a train has set out from where another did, which is still on that trip.
    pub fn has_follower(&self, stage: &Stage) -> bool {
        let out = || self.here(stage).permits.iter().filter(|permit| permit.is_out());
        let mut whole_trips =
            out().filter_map(|permit| Some((permit, permit.whole_trip.as_ref()?)));
        whole_trips.any(|(ahead, whole)| {
            out().any(|other| other.number > ahead.number && other.request.from == whole.from)
        })
    }

    /// Finds each section of line that a train may run over, and that its permit leaves to others.
    pub fn unheld_runs(&self, stage: &Stage) -> Vec<Landmark> {
        let (site, mut found) = (stage.site(), Vec::new());
        for train in self.trains.iter().filter(|train| train.is_running()) {
            let Some(permit) =
                train.held.as_ref().and_then(|held| self.here(stage).permit(held.permit))
            else {
                continue;
            };
            let Some(kind) = site.kinds.iter().position(|kind| kind.id == permit.kind) else {
                continue;
            };
            for position in &train.positions {
                if let Spot::Between(id, _) = &position.spot
                    && let Some(section) = site.sections.iter().position(|it| it.id.as_str() == id)
                    && !permit.needs(&site.sections[section].id)
                {
                    found.push(Landmark::RunsUnheld { kind, section });
                }
            }
        }
        found
    }

    /// The numbers on record that no train goes by any longer.
    pub fn stale_numbers(&self, stage: &Stage, train: &Train) -> Vec<String> {
        train
            .numbers()
            .take(train.changes.into())
            .filter(|old| self.here(stage).unit(&old.as_str().into()).is_some())
            .collect()
    }
}
