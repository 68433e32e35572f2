//! Raising, acknowledging and clearing alarms.

use super::duty;
use super::unread::texts_of;
use crate::rules::decision::{Decision, Ruling, refusal};
use crate::rules::{Alarm, Cause, Change, PermitNumber, Phrase, Sender, ValidWhile, say};
use crate::site::{CONTROLLER, PersonId, Site, SiteId};

/// Controllers get a text once; while the alarm stands unacknowledged, a repeat only counts.
pub fn raise(decision: &mut Decision, cause: Cause, text: Phrase) {
    if standing_alarm(decision, &cause).is_none_or(|alarm| alarm.acknowledged || alarm.text != text)
    {
        let id = alarm_id(decision, &cause);
        let urgent = cause.is_from_the_line();
        let valid_while =
            ValidWhile { alarm: cause.can_pass().then_some(id), ..ValidWhile::default() };
        for person in decision.railway.people.iter().filter(|person| person.has_role(CONTROLLER)) {
            if cause.is_gateway_wide() || person.works_at(&decision.site.id) {
                decision.post(&person.name, say::alarm(text.clone(), id), urgent, valid_while);
            }
        }
    }
    raise_unsent(decision, cause, text);
}

/// It rings at the dashboard, and no text goes out for it.
pub fn raise_unsent(decision: &mut Decision, cause: Cause, text: Phrase) {
    let alarm = alarm_id(decision, &cause);
    decision.emit_at(site_of(decision.site, &cause), Change::AlarmRaised { alarm, cause, text });
}

/// The number that an alarm for this cause has, or would get.
pub fn alarm_id(decision: &Decision, cause: &Cause) -> u32 {
    standing_alarm(decision, cause)
        .map_or(decision.state.last.alarm.saturating_add(1), |alarm| alarm.id)
}

pub fn standing_alarm<'d>(decision: &'d Decision, cause: &Cause) -> Option<&'d Alarm> {
    let site = site_of(decision.site, cause);
    decision.state.alarms.iter().find(|alarm| alarm.cause == *cause && alarm.site == site)
}

fn site_of(site: &Site, cause: &Cause) -> Option<SiteId> {
    (!cause.is_gateway_wide()).then(|| site.id.cloned())
}

/// A second report gets an alarm of its own, so that it does not write over the first, nor fall
/// to a late `ACK` for that.
pub fn first_or_further(
    decision: &Decision,
    first: Option<Cause>,
    person: &PersonId,
    words: &str,
) -> Cause {
    let mut causes = first.into_iter().chain([Cause::BadNews(format!("{person} {words}"))]);
    let unused = causes.find(|cause| standing_alarm(decision, cause).is_none());
    let next = decision.state.last.alarm.saturating_add(1);
    unused.unwrap_or_else(|| Cause::BadNews(format!("{person} {words} {next}")))
}

pub fn clear_alarms(decision: &mut Decision, gone: impl Fn(&Cause) -> bool) {
    let cleared: Vec<_> =
        alarms_here(decision).filter(|alarm| gone(&alarm.cause)).cloned().collect();
    for alarm in cleared {
        decision.emit_at(alarm.site, Change::AlarmCleared { alarm: alarm.id });
    }
}

/// For a permit that has ended, whose holder nobody need chase any longer. What they reported
/// stays until it has been seen.
pub fn clear_alarms_about(decision: &mut Decision, number: PermitNumber) {
    clear_alarms(
        decision,
        |cause| matches!(cause, Cause::Overdue(n) | Cause::Unanswered(n) if *n == number),
    );
}

pub fn alarms_here<'d>(decision: &'d Decision) -> impl Iterator<Item = &'d Alarm> {
    decision.state.alarms.iter().filter(|alarm| alarm.concerns(&decision.site.id))
}

/// Acknowledging a danger lets offers go out again, so it counts as lifting.
pub fn vet_acknowledgement(decision: &Decision, sender: Sender, id: u32) -> Ruling<Option<Phrase>> {
    let alarm = alarms_here(decision).find(|alarm| alarm.id == id);
    let alarm = alarm.ok_or_else(|| refusal(say::no_such_alarm(id)))?;
    if !alarm.is_open_danger() {
        return Ok(None);
    }
    duty::require_command(decision, sender)?;
    Ok(Some(say::would_acknowledge(alarm.text.clone())))
}

pub fn acknowledge(decision: &mut Decision, sender: Sender, id: u32) {
    let Some(alarm) = alarms_here(decision).find(|alarm| alarm.id == id).cloned() else { return };
    let by = sender.person.name.clone();
    // Not every text in an alarm has been sent on, and none may be cleared unseen.
    let unseen = (texts_of(&alarm).len() > 1).then(|| alarm.text.clone());
    let advice = alarm.is_open_danger().then(say::restrict_if_it_stands);
    decision.tell(&by, say::acknowledged(id, advice.or(unseen)));
    if !alarm.acknowledged {
        decision.emit_at(alarm.site, Change::AlarmAcknowledged { alarm: id, by });
    }
}
