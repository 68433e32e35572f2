//! What there is on each section and at each place: permits, units and doubts.

use std::collections::HashMap;

use ratatui::style::Style;

use super::canvas::{Concern, Label};
use super::network::Network;
use crate::gateway::view::{PermitStatus, SiteStatus, UnitStatus};
use crate::rules::Phase;
use crate::site::{Reading, Verb};
use crate::tui::app::Target;
use crate::tui::theme::{CAUTION, FAINT, NOTE, PLAIN, STOP, STRONG, fit};

/// More units than this at one spot are only counted. The list below the plan names them.
const MAX_UNITS_NAMED: usize = 3;
const MAX_UNIT_WIDTH: usize = 16;

/// Where several are true of one track, the last of them is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    #[default]
    Free,
    KeptClear,
    /// A unit may be there, by the record or by a sensor.
    Doubted,
    /// A unit was left there.
    Occupied,
    Offered,
    /// It is held, with no authority to move.
    Stopped,
    Held,
}

impl Look {
    pub fn of(permit: &PermitStatus) -> Self {
        match permit.state {
            Phase::Requested | Phase::Offered => Self::Offered,
            Phase::Held if !permit.standing => Self::Held,
            Phase::Held | Phase::Revoking => Self::Stopped,
        }
    }

    pub fn word_for(permit: &PermitStatus) -> &'static str {
        match permit.state {
            Phase::Requested | Phase::Offered => "OFFERED",
            Phase::Held if permit.standing => "STANDING",
            Phase::Held => "HELD",
            Phase::Revoking => "REVOKED",
        }
    }

    pub fn pattern(self) -> &'static str {
        match self {
            Self::Free => "─",
            Self::KeptClear => "┄",
            Self::Doubted => "?─",
            Self::Offered => "□",
            Self::Occupied | Self::Stopped => "▒",
            Self::Held => "■",
        }
    }

    pub fn style(self) -> Style {
        match self {
            Self::Free => PLAIN,
            Self::KeptClear => NOTE,
            Self::Doubted | Self::Occupied | Self::Offered => CAUTION,
            Self::Stopped | Self::Held => STOP,
        }
    }
}

/// The ways in which a unit may run over a leg, as that is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Heading {
    pub left: bool,
    pub right: bool,
    /// The permit is for a trip, and the trip does not use this leg.
    pub is_off_the_way: bool,
}

impl Heading {
    pub fn arrows(self) -> (&'static str, &'static str) {
        (if self.left { "◀" } else { "" }, if self.right { "▶" } else { "" })
    }
}

/// All that bears on one section.
#[derive(Default)]
pub struct Track<'a> {
    pub look: Look,
    /// The permits that reserve it.
    pub permits: Vec<&'a PermitStatus>,
    /// Whatever else is to be written on it.
    pub labels: Vec<Label>,
}

pub struct Tracks<'a> {
    pub site: &'a SiteStatus,
    /// The units that stand at each place or section.
    standing: HashMap<&'a str, Vec<&'a UnitStatus>>,
    /// The units that are unplaced or sighted, by each place or section where they may be.
    doubted: HashMap<&'a str, Vec<&'a UnitStatus>>,
    /// For each trip, by its permit: how many legs each place is from each of its stops.
    trips: HashMap<u32, Vec<Vec<Option<usize>>>>,
}

impl<'a> Tracks<'a> {
    pub fn of(site: &'a SiteStatus, network: &Network) -> Self {
        let (mut standing, mut doubted) =
            (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        let has_stopped = |unit: &&UnitStatus| {
            let is_its =
                |permit: &PermitStatus| permit.standing && Some(permit.number) == unit.permit;
            unit.place.is_some() && site.permits.iter().any(is_its)
        };
        for unit in site.standing_units().chain(site.units.iter().filter(has_stopped)) {
            if let Some(place) = &unit.place {
                standing.entry(place.as_str()).or_default().push(unit);
            }
            for location in &unit.may_be_on {
                doubted.entry(location.as_str()).or_default().push(unit);
            }
        }
        let mut trips = HashMap::new();
        for permit in &site.permits {
            let may_move = permit.state != Phase::Requested && Look::of(permit) != Look::Stopped;
            if permit.verb == Verb::Take && may_move {
                let from_stops = permit.way.iter().map(|stop| network.legs_from(stop));
                trips.insert(permit.number, from_stops.collect());
            }
        }
        Self { site, standing, doubted, trips }
    }

    pub fn standing_at(&self, location: &str) -> &[&'a UnitStatus] {
        self.standing.get(location).map(Vec::as_slice).unwrap_or_default()
    }

    pub fn doubted_at(&self, location: &str) -> &[&'a UnitStatus] {
        self.doubted.get(location).map(Vec::as_slice).unwrap_or_default()
    }

    pub fn section(&self, id: &str) -> Track<'a> {
        let users = self.site.permits.iter().filter(|permit| permit.needs(id));
        let (permits, keepers): (Vec<_>, Vec<_>) = users.partition(|permit| permit.reserves(id));
        let (standing, doubted) = (self.standing_at(id), self.doubted_at(id));
        let mut sensors = self.site.sensors.iter();
        let is_detected =
            sensors.any(|it| it.counts_as == Reading::Bad && it.section.as_deref() == Some(id));

        let mut look = Look::Free;
        let mut labels = unit_labels(&[doubted, standing].concat());
        if let Some(keeper) = keepers.first() {
            look = Look::KeptClear;
            let text = format!("for P{}", keeper.number);
            labels.push(Label::new(text, NOTE).warning(Concern::Taken, "kept clear"));
        }
        if is_detected || !doubted.is_empty() {
            look = Look::Doubted;
        }
        if !standing.is_empty() {
            look = Look::Occupied;
        }
        // Under a permit that is out, an occupied section is no news.
        if is_detected && permits.iter().all(|permit| permit.state == Phase::Offered) {
            labels.insert(0, Label::new("!OCCUPIED", STOP).warning(Concern::Wrong, "OCCUPIED"));
        }
        let look = permits.iter().map(|permit| Look::of(permit)).fold(look, Look::max);
        Track { look, permits, labels }
    }

    /// A unit runs from the end of a leg that is more on the side of its last stop, to the end that
    /// is more on the side of its next. A leg off its way has both ends alike, and so no heading.
    pub fn heading(&self, permit: &PermitStatus, left: usize, right: usize) -> Heading {
        let mut heading = Heading::default();
        let Some(from_stops) = self.trips.get(&permit.number) else { return heading };
        for (last, next) in from_stops.iter().zip(from_stops.iter().skip(1)) {
            let progress = |place: usize| Some(last[place]? as isize - next[place]? as isize);
            heading.right |= progress(left) < progress(right);
            heading.left |= progress(left) > progress(right);
        }
        let is_a_trip = permit.way.iter().any(|stop| *stop != permit.from);
        heading.is_off_the_way = is_a_trip && !heading.left && !heading.right;
        heading
    }
}

/// Gives a permit's label with these words.
pub fn permit_label(permit: &PermitStatus, text: String) -> Label {
    let words = format!("P{} {}", permit.number, Look::word_for(permit));
    let look = Look::of(permit);
    let concern = if look == Look::Stopped { Concern::Wrong } else { Concern::Taken };
    Label::new(text, look.style()).warning(concern, words).of(Target::Permit(permit.number))
}

pub fn unit_name(unit: &str) -> String {
    fit(unit, MAX_UNIT_WIDTH)
}

pub fn unit_label(unit: &UnitStatus) -> Label {
    let name = unit_name(&unit.unit);
    match unit.place {
        None => {
            Label::new(format!("[{name}?]"), STOP).warning(Concern::Unplaced, format!("[{name}?]"))
        }
        Some(_) if unit.stabled => Label::new(format!("[{name}]"), FAINT),
        Some(_) => {
            let style = if unit.void { CAUTION } else { STRONG };
            Label::new(format!("[{name}]"), style).warning(Concern::Unit, format!("[{name}]"))
        }
    }
}

pub fn unit_labels(units: &[&UnitStatus]) -> Vec<Label> {
    let mut labels: Vec<_> = units.iter().take(MAX_UNITS_NAMED).map(|it| unit_label(it)).collect();
    if units.len() > MAX_UNITS_NAMED {
        labels.push(Label::new(format!("[+{}]", units.len() - MAX_UNITS_NAMED), PLAIN));
    }
    labels
}
