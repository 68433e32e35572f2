//! Kinds of permit: who may ask, what is held, and what must be confirmed first.

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{CONTROLLER, Clause, Condition, Conditions, Name, SectionId, SpeedKey, Test, Wording};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Verb {
    #[default]
    Take,
    Work,
    /// Someone goes by road over a level crossing.
    Cross,
}

/// A request is of the first kind whose `verb` and `when` it meets.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Kind {
    pub id: Name,
    pub verb: Verb,
    #[serde(default)]
    pub when: Conditions,
    /// Who may ask.
    pub roles: Vec<Name>,
    /// Who else may take it over from its holder.
    #[serde(default)]
    pub relief_roles: Vec<Name>,
    /// Details that the request must give.
    #[serde(default)]
    pub needs: Vec<Name>,
    /// Section ids, or [`Kind::ROUTE`].
    pub holds: Vec<Name>,
    /// Whether it takes the place of a permit that the asker holds on some of its sections.
    #[serde(default)]
    pub extends: bool,
    pub shares: Option<Sharing>,
    /// Occupied track is what it is for, so no sensor stands in its way.
    #[serde(default)]
    pub despite_occupied: bool,
    pub stop_report: Option<StopReport>,
    pub form: Option<Form>,
    /// These are said before all else, in the offer and again once in force.
    #[serde(default)]
    pub cautions: Vec<Clause>,
    /// A detail that says when the permit is to be given back.
    pub ends_at: Option<Name>,
    #[serde(default, rename = "step")]
    pub steps: Vec<Step>,
    /// Either holds in place of the site's speed.
    pub(super) speed: SpeedKey,
    pub(super) speed_kmh: SpeedKey,
    #[serde(default)]
    pub notices: Vec<Clause>,
    /// What the read-back must state.
    #[serde(default)]
    pub read_back_items: Vec<Clause>,
    #[serde(default)]
    pub return_items: Vec<Clause>,
    #[serde(default = "two_hours")]
    pub overdue_after: SignedDuration,
}

/// The one exception to one holder: beside a unit whose crew has read back "do not move".
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sharing {
    pub once: Once,
    /// What the other permit must meet.
    #[serde(default)]
    pub with: Conditions,
    /// It may join every such permit, and not just one.
    #[serde(default)]
    pub all: bool,
    /// They must stand before the first step is asked.
    #[serde(default)]
    pub first: bool,
}

/// A unit under this kind of permit stands only once a second member of its crew has reported too.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StopReport {
    /// The detail that names them.
    pub by: Name,
    pub role: Name,
    pub items: Vec<Wording>,
}

/// The paper form that a permit of this kind prints as.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Form {
    pub id: String,
    pub title: String,
    /// Its colour, as `#rrggbb`.
    pub paper: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Once {
    /// The other crew has reported where it stands. Without such a crew the request is refused.
    Stopped,
    /// The other crew, if there is one, is ordered to stand.
    Ordered,
}

/// What makes a confirmation fall, beside a new yellow card or danger.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Invalidator {
    /// Work starts anywhere on the site.
    Work,
    Warning,
    /// A sensor says that a gate has tripped, or no longer knows.
    Gate,
    /// A sensor says that a level crossing has failed, or no longer knows.
    Crossing,
}

/// One person's confirmation. A kind's steps are taken in order, each by someone else.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    pub role: Name,
    #[serde(default)]
    pub when: Conditions,
    #[serde(default)]
    pub items: Vec<Clause>,
    #[serde(default = "half_an_hour")]
    pub lasts: SignedDuration,
    /// Whether someone in this role may confirm their own request.
    #[serde(default)]
    pub own: bool,
    /// If anyone has shared the section with the asker, only the last who did may confirm.
    #[serde(default)]
    pub by_partner: bool,
    /// Details of the request that the confirmation must say again.
    #[serde(default)]
    pub repeats: Vec<Name>,
    #[serde(default)]
    pub falls_on: Vec<Invalidator>,
}

impl Kind {
    /// In `holds`, this means the sections that the trip runs over, or that the work site lies in.
    pub const ROUTE: &str = "route";

    pub fn holds_route(&self) -> bool {
        self.holds.iter().any(|id| *id == Self::ROUTE)
    }

    /// Tells whether `holds` names this section outright.
    pub fn names_section(&self, id: &SectionId) -> bool {
        self.holds.iter().any(|named| named.as_str() == id.as_ref())
    }

    /// Under a yellow card every request waits for the controller, whatever its kind.
    pub(super) fn ensure_controller_step(&mut self) {
        if self.steps.iter().any(|step| step.role == CONTROLLER) {
            return;
        }
        let restricted = Condition { wanted: true, test: Test::Restricted };
        self.steps.push(Step {
            role: Name::new(CONTROLLER, self.id.offset()),
            when: vec![Spanned::new(0..0, restricted)],
            items: Vec::new(),
            lasts: half_an_hour(),
            own: false,
            by_partner: false,
            repeats: Vec::new(),
            falls_on: Vec::new(),
        });
    }
}

fn two_hours() -> SignedDuration {
    SignedDuration::from_hours(2)
}

fn half_an_hour() -> SignedDuration {
    SignedDuration::from_mins(30)
}
