//! From the rules' state to the status that a viewer is shown.

use std::cmp::Reverse;

use jiff::Timestamp;

use super::caller::Viewer;
use super::view::{
    AlarmStatus, BookingStatus, Openness, PermitStatus, RestrictionStatus, SensorStatus,
    SiteStatus, StepStatus, StretchStatus, UnitStatus, texts,
};
use crate::language::{Codes, render};
use crate::rules::{
    Alarm, Booking, PendingWork, Permit, Phrase, Purpose, Question, Restriction, Sighting,
    SiteState, State, Unit, Whereabouts,
};
use crate::site::{Mark, PersonId, Railway, Sensor, Shown, Site, SiteId, Stretch, Watch, Wording};
use crate::vocabulary::Language;

/// Gives the alarms of the sites that the viewer oversees, the most pressing first.
pub fn alarms(railway: &Railway, state: &State, viewer: Viewer) -> Vec<AlarmStatus> {
    let is_theirs = |alarm: &&Alarm| {
        railway.sites.iter().any(|site| alarm.concerns(&site.id) && viewer.oversees(&site.id))
    };
    let mut alarms: Vec<_> = state.alarms.iter().filter(is_theirs).map(alarm_status).collect();
    alarms.sort_by_key(|alarm| (alarm.acknowledged, Reverse(alarm.priority), Reverse(alarm.id)));
    alarms
}

pub fn site(
    site: &Site,
    here: &SiteState,
    pending_work: &PendingWork,
    viewer: Viewer,
    now: Timestamp,
) -> SiteStatus {
    let is_overseen = viewer.oversees(&site.id);
    let restrictions = here.strictest_first().map(|it| restriction_status(it, site, is_overseen));
    let permits = here.permits.iter().map(|permit| permit_status(permit, site, here, pending_work));
    let bookings = here.bookings.iter().filter(|booking| booking.end > now);
    let mut units: Vec<_> =
        here.units.iter().map(|unit| unit_status(unit, site, here, pending_work)).collect();
    units.sort_by_key(|unit| (unit.place.is_some(), unit.stabled));
    SiteStatus {
        units,
        sightings: here.sightings.iter().map(sighting_status).collect(),
        id: site.id.to_string(),
        name: site.name.clone(),
        time_zone: site.time_zone.iana_name().unwrap_or("UTC").to_owned(),
        speeds_in: site.speeds_in,
        dates: site.date_style(),
        emergency_number: site.emergency_number.clone(),
        state: openness(here),
        closed_for: here.closed_for(),
        restrictions: restrictions.collect(),
        permits: permits.collect(),
        bookings: bookings.map(|booking| booking_status(booking)).collect(),
        sensors: site.sensors.values().map(|sensor| sensor_status(sensor, here)).collect(),
        has_cards: site.has_cards(),
        red_card: here.red_card().is_some(),
        slots: here.day.iter().flat_map(|day| &day.slots).cloned().collect(),
        on_duty: pending_work.on_duty().map(PersonId::to_string),
        wagons: here.wagons.clone(),
    }
}

fn openness(here: &SiteState) -> Openness {
    if here.suspended {
        Openness::Suspended
    } else if here.closed.is_some() {
        Openness::Closed
    } else {
        Openness::Open
    }
}

/// The reason for a yellow card is for controllers alone.
fn restriction_status(
    restriction: &Restriction,
    site: &Site,
    is_overseen: bool,
) -> RestrictionStatus {
    let reason = if is_overseen || !restriction.card {
        render(&restriction.bare_reason(), Language::En, Codes::Hidden)
    } else {
        "ask the controller".to_owned()
    };
    RestrictionStatus {
        number: restriction.number,
        reason,
        yellow_card: restriction.card,
        speed_kmh: restriction.speed,
        crossing: restriction.crossing.clone(),
        stretch: restriction.stretch.as_ref().map(|stretch| stretch_status(stretch, site)),
    }
}

fn stretch_status(stretch: &Stretch, site: &Site) -> StretchStatus {
    let mut status = StretchStatus {
        from: site.write_mark(&stretch.from),
        to: site.write_mark(&stretch.to),
        sections: texts(site.sections.iter().map(|section| section.id.as_str())),
        places: None,
        metres: None,
    };
    let Some(sections) = site.sections_under(stretch) else { return status };
    status.sections = texts(sections);
    if let (Mark::Place(from), Mark::Place(to)) = (&stretch.from, &stretch.to) {
        status.places = Some(texts(site.way(&[from.location(), to.location()])));
    }
    if let Some(from) = site.position_of_mark(&stretch.from)
        && let Some(to) = site.position_of_mark(&stretch.to)
    {
        status.metres = Some((from.min(to).metres(), from.max(to).metres()));
    }
    status
}

fn booking_status(booking: &Booking) -> BookingStatus {
    BookingStatus {
        number: booking.number,
        person: booking.person.to_string(),
        start: booking.start,
        end: booking.end,
        work: booking.work,
    }
}

fn permit_status(
    permit: &Permit,
    site: &Site,
    here: &SiteState,
    pending_work: &PendingWork,
) -> PermitStatus {
    let english = |texts: &[Wording]| texts.iter().map(|text| text.en.clone()).collect::<Vec<_>>();
    let step = |question: &Question, by| StepStatus {
        role: question.role.clone(),
        items: english(&question.items),
        by,
    };
    let mut details = permit.request.details.clone();
    details.retain(|id, _| site.detail(id).is_none_or(|detail| detail.shown() != Shown::Never));
    let confirmed =
        permit.confirmations.iter().map(|done| step(&done.question, Some(done.by.to_string())));
    let asked = here
        .issued_codes
        .iter()
        .filter(|issued_code| issued_code.purpose == Purpose::Step { permit: permit.number });
    let in_english = |phrase: &Phrase| render(phrase, Language::En, Codes::Hidden);
    let beside = permit.terms.beside.iter().map(in_english);
    PermitStatus {
        number: permit.number.0,
        state: permit.phase,
        holder: permit.holder.to_string(),
        unit: permit.request.unit.to_string(),
        sections: texts(&permit.sections),
        keeps_clear: texts(&permit.ties.keeps_clear),
        standing: permit.stand.is_some(),
        kind: permit.kind.clone(),
        from: permit.request.from.to_string(),
        to: permit.request.to.to_string(),
        way: texts(permit.request.stops()),
        verb: permit.request.verb,
        places: texts(permit.way()),
        origin: permit.whole_trip.as_deref().unwrap_or(&permit.request).from.to_string(),
        passed: permit.passed.as_ref().map(ToString::to_string),
        stretch: permit.request.stretch.as_ref().map(|stretch| stretch_status(stretch, site)),
        details,
        form: site.kind(&permit.kind).and_then(|kind| kind.form.clone()),
        asked_at: permit.asked_at,
        since: permit.since.at,
        start_by: permit.start_by.map(|moment| moment.at),
        speed_kmh: pending_work.speed(permit),
        notices: english(&permit.terms.cautions)
            .into_iter()
            .chain(beside)
            .chain(english(&permit.terms.orders))
            .chain(english(&permit.terms.notices))
            .collect(),
        units_ahead: pending_work.units_ahead(permit).iter().map(in_english).collect(),
        return_items: english(&permit.terms.return_items),
        asked: asked.map(|issued_code| issued_code.person.to_string()).collect(),
        chain: confirmed
            .chain(pending_work.steps_left(permit).iter().map(|question| step(question, None)))
            .collect(),
        waits_for: permit.asking.as_ref().map(|question| question.role.clone()),
    }
}

fn unit_status(
    unit: &Unit,
    site: &Site,
    here: &SiteState,
    pending_work: &PendingWork,
) -> UnitStatus {
    let (place, permit) = (pending_work.place_of(unit), here.permits_of(&unit.name).last());
    let may_be_on = match (&unit.whereabouts, permit) {
        _ if place.is_some() => Vec::new(),
        (_, Some(permit)) => permit.sections.clone(),
        (Whereabouts::Unplaced(reach), None) => reach.sections.clone(),
        (Whereabouts::At(_), None) => Vec::new(),
    };
    UnitStatus {
        unit: unit.name.to_string(),
        stabled: permit.is_none() && place.is_some_and(|place| site.is_stabling(place)),
        place: place.map(ToString::to_string),
        since: unit.since,
        may_be_on: texts(&may_be_on),
        void: unit.is_void,
        permit: permit.map(|permit| permit.number.0),
    }
}

fn sighting_status(sighting: &Sighting) -> UnitStatus {
    UnitStatus {
        unit: sighting.unit.to_string(),
        place: None,
        since: sighting.since,
        may_be_on: vec![sighting.at.to_string()],
        void: false,
        stabled: false,
        permit: None,
    }
}

fn sensor_status(sensor: &Sensor, here: &SiteState) -> SensorStatus {
    let state = here.sensors.get(&sensor.id).copied().unwrap_or_default();
    SensorStatus {
        id: sensor.id.clone(),
        state: sensor.watches.word(state.reading).to_owned(),
        counts_as: state.counts_as(),
        overridden: state.overridden,
        aspect: here.aspects.get(&sensor.id).cloned(),
        section: if sensor.watches == Watch::Section { Some(sensor.subject.clone()) } else { None },
    }
}

fn alarm_status(alarm: &Alarm) -> AlarmStatus {
    AlarmStatus {
        id: alarm.id,
        text: render(&alarm.text, Language::En, Codes::Hidden),
        acknowledged: alarm.acknowledged,
        priority: alarm.cause.priority(),
        site: alarm.site.as_ref().map(SiteId::to_string),
        at: alarm.at,
        count: alarm.count,
    }
}
