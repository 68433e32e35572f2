//! Raising, acknowledging and clearing alarms.

use super::duty;
use crate::rules::decision::{Decision, Ruling, refusal};
use crate::rules::{Alarm, Arg, Cause, Change, PermitNumber, Phrase, Sender, ValidWhile, say};
use crate::site::{CONTROLLER, PersonId, Site, SiteId};

/// Controllers get a text once; while the alarm stands unacknowledged, a repeat only counts.
pub fn raise(decision: &mut Decision, cause: Cause, text: Phrase) {
    let is_repeat = standing_alarm(decision, &cause)
        .is_some_and(|alarm| !alarm.acknowledged && alarm.text == text);
    if !is_repeat {
        send_to_controllers(decision, &cause, &text);
    }
    raise_unsent(decision, cause, text);
}

fn send_to_controllers(decision: &mut Decision, cause: &Cause, text: &Phrase) {
    let id = alarm_id(decision, cause);
    let mut valid_while = ValidWhile::default();
    if cause.can_pass() {
        valid_while.alarm = Some(id);
    }
    for person in decision.railway.people.iter().filter(|person| person.has_role(CONTROLLER)) {
        if cause.is_gateway_wide() || person.works_at(&decision.site.id) {
            let phrase = say::alarm(text.clone(), id);
            decision.post(&person.name, phrase, cause.is_from_the_line(), valid_while);
        }
    }
}

/// The alarm rings at the dashboard, and no text goes out for it.
pub fn raise_unsent(decision: &mut Decision, cause: Cause, text: Phrase) {
    let (site, alarm) = (site_of(decision.site, &cause), alarm_id(decision, &cause));
    decision.emit_at(site, Change::AlarmRaised { alarm, cause, text });
}

/// Gives the number that an alarm for this cause has, or would get.
pub fn alarm_id(decision: &Decision, cause: &Cause) -> u32 {
    match standing_alarm(decision, cause) {
        Some(alarm) => alarm.id,
        None => next_id(decision),
    }
}

pub fn next_id(decision: &Decision) -> u32 {
    decision.state.last.alarm.saturating_add(1)
}

pub fn standing_alarm<'d>(decision: &'d Decision, cause: &Cause) -> Option<&'d Alarm> {
    let site = site_of(decision.site, cause);
    decision.state.alarms.iter().find(|alarm| alarm.cause == *cause && alarm.site == site)
}

fn site_of(site: &Site, cause: &Cause) -> Option<SiteId> {
    if cause.is_gateway_wide() { None } else { Some(site.id.cloned()) }
}

/// Tells one person's report from another's: by its words, and by its sender where someone else has
/// said the same. The same person's repeat keeps its alarm.
pub fn subject_of(
    decision: &Decision,
    person: &PersonId,
    text: String,
    cause: fn(String) -> Cause,
) -> String {
    let with_name = format!("{person}: {text}");
    let is_anothers = standing_alarm(decision, &cause(text.clone()))
        .is_some_and(|alarm| alarm.text.parts("person") != [Arg::from(person)]);
    if is_anothers || standing_alarm(decision, &cause(with_name.clone())).is_some() {
        return with_name;
    }
    text
}

/// Finds a cause that has no alarm yet, for a stop or a blocked line. Even a repeat gets an alarm of
/// its own, so that it does not write over the first, nor fall to a late `ACK` for that.
pub fn unused_cause(
    decision: &Decision,
    first: Option<Cause>,
    person: &PersonId,
    words: &str,
) -> Cause {
    for cause in first.into_iter().chain([Cause::BadNews(format!("{person} {words}"))]) {
        if standing_alarm(decision, &cause).is_none() {
            return cause;
        }
    }
    Cause::BadNews(format!("{person} {words} {}", next_id(decision)))
}

pub fn clear_alarms(decision: &mut Decision, is_gone: impl Fn(&Cause) -> bool) {
    let cleared: Vec<_> =
        alarms_here(decision).filter(|alarm| is_gone(&alarm.cause)).cloned().collect();
    for alarm in cleared {
        decision.emit_at(alarm.site, Change::AlarmCleared { alarm: alarm.id });
    }
}

/// Nobody need chase the holder of a permit that has ended. What they reported stays until it has been seen.
pub fn clear_alarms_about(decision: &mut Decision, number: PermitNumber) {
    clear_alarms(decision, |cause| {
        *cause == Cause::Overdue(number) || *cause == Cause::Unanswered(number)
    });
}

pub fn alarms_here<'d>(decision: &'d Decision) -> impl Iterator<Item = &'d Alarm> {
    decision.state.alarms.iter().filter(|alarm| alarm.concerns(&decision.site.id))
}

/// Lists the unread texts that an alarm has gathered.
pub fn texts_of(alarm: &Alarm) -> &[Arg] {
    alarm.text.parts("texts")
}

/// Acknowledging a danger lets offers go out again, so it counts as lifting.
pub fn vet_acknowledgement(decision: &Decision, sender: Sender, id: u32) -> Ruling<Option<Phrase>> {
    let Some(alarm) = alarms_here(decision).find(|alarm| alarm.id == id) else {
        return Err(refusal(say::no_such_alarm(id)));
    };
    if !alarm.is_open_danger() {
        return Ok(None);
    }
    duty::require_command(decision, sender)?;
    Ok(Some(say::would_acknowledge(alarm.text.clone())))
}

pub fn acknowledge(decision: &mut Decision, sender: Sender, id: u32) {
    let Some(alarm) = alarms_here(decision).find(|alarm| alarm.id == id).cloned() else { return };
    let remark = if alarm.is_open_danger() {
        Some(say::restrict_if_it_stands())
    } else if texts_of(&alarm).len() > 1 {
        // Not every text in an alarm has been sent on, and none may be cleared unseen.
        Some(alarm.text.clone())
    } else {
        None
    };
    let by = sender.person.name.clone();
    decision.tell(&by, say::acknowledged(id, remark));
    if !alarm.acknowledged {
        decision.emit_at(alarm.site, Change::AlarmAcknowledged { alarm: id, by });
    }
}
