//! Raising, acknowledging and clearing alarms.

use super::unread::texts_of;
use crate::rules::decision::{Decision, Ruling, refusal};
use crate::rules::{Alarm, Cause, Change, PermitNumber, Phrase, Sender, ValidWhile, say};
use crate::site::{CONTROLLER, PersonId, SiteId};

impl Decision<'_> {
    /// Controllers get a text once; while the alarm stands unacknowledged, a repeat only counts.
    pub(super) fn raise(&mut self, cause: Cause, text: Phrase) {
        if self.standing_alarm(&cause).is_none_or(|alarm| alarm.acknowledged || alarm.text != text)
        {
            let id = self.alarm_id(&cause);
            let urgent = cause.is_from_the_line();
            let valid_while =
                ValidWhile { alarm: cause.can_pass().then_some(id), ..ValidWhile::default() };
            for person in self.railway.people.iter().filter(|person| person.has_role(CONTROLLER)) {
                if cause.is_gateway_wide() || person.works_at(&self.site.id) {
                    self.post(&person.name, say::alarm(text.clone(), id), urgent, valid_while);
                }
            }
        }
        self.raise_unsent(cause, text);
    }

    /// It rings at the dashboard, and no text goes out for it.
    pub(super) fn raise_unsent(&mut self, cause: Cause, text: Phrase) {
        let alarm = self.alarm_id(&cause);
        self.emit_at(self.site_of(&cause), Change::AlarmRaised { alarm, cause, text });
    }

    /// The number that an alarm for this cause has, or would get.
    pub(super) fn alarm_id(&self, cause: &Cause) -> u32 {
        self.standing_alarm(cause).map_or(self.state.last.alarm.saturating_add(1), |alarm| alarm.id)
    }

    pub(super) fn standing_alarm(&self, cause: &Cause) -> Option<&Alarm> {
        let site = self.site_of(cause);
        self.state.alarms.iter().find(|alarm| alarm.cause == *cause && alarm.site == site)
    }

    fn site_of(&self, cause: &Cause) -> Option<SiteId> {
        (!cause.is_gateway_wide()).then(|| self.site.id.cloned())
    }

    /// A second report gets an alarm of its own, so that it does not write over the first, nor fall
    /// to a late `ACK` for that.
    pub(super) fn first_or_further(
        &self,
        first: Option<Cause>,
        person: &PersonId,
        words: &str,
    ) -> Cause {
        let mut causes = first.into_iter().chain([Cause::BadNews(format!("{person} {words}"))]);
        let unused = causes.find(|cause| self.standing_alarm(cause).is_none());
        let next = self.state.last.alarm.saturating_add(1);
        unused.unwrap_or_else(|| Cause::BadNews(format!("{person} {words} {next}")))
    }

    pub(super) fn clear_alarms(&mut self, gone: impl Fn(&Cause) -> bool) {
        let cleared: Vec<_> =
            self.alarms_here().filter(|alarm| gone(&alarm.cause)).cloned().collect();
        for alarm in cleared {
            self.emit_at(alarm.site, Change::AlarmCleared { alarm: alarm.id });
        }
    }

    /// For a permit that has ended, whose holder nobody need chase any longer. What they reported
    /// stays until it has been seen.
    pub(super) fn clear_alarms_about(&mut self, number: PermitNumber) {
        self.clear_alarms(
            |cause| matches!(cause, Cause::Overdue(n) | Cause::Unanswered(n) if *n == number),
        );
    }

    pub(super) fn alarms_here(&self) -> impl Iterator<Item = &Alarm> {
        self.state.alarms.iter().filter(|alarm| alarm.concerns(&self.site.id))
    }

    /// Acknowledging a danger lets offers go out again, so it counts as lifting.
    pub(super) fn vet_acknowledgement(&self, sender: Sender, id: u32) -> Ruling<Option<Phrase>> {
        let alarm = self.alarms_here().find(|alarm| alarm.id == id);
        let alarm = alarm.ok_or_else(|| refusal(say::no_such_alarm(id)))?;
        if !alarm.is_open_danger() {
            return Ok(None);
        }
        self.require_command(sender)?;
        Ok(Some(say::would_acknowledge(alarm.text.clone())))
    }

    pub(super) fn acknowledge(&mut self, sender: Sender, id: u32) {
        let Some(alarm) = self.alarms_here().find(|alarm| alarm.id == id).cloned() else { return };
        let by = sender.person.name.clone();
        // Not every text in an alarm has been sent on, and none may be cleared unseen.
        let unseen = (texts_of(&alarm).len() > 1).then(|| alarm.text.clone());
        let advice = alarm.is_open_danger().then(say::restrict_if_it_stands);
        self.tell(&by, say::acknowledged(id, advice.or(unseen)));
        if !alarm.acknowledged {
            self.emit_at(alarm.site, Change::AlarmAcknowledged { alarm: id, by });
        }
    }
}
