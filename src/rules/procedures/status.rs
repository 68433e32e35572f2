//! `STATUS`, `HELP`, and the answer to a text that was not understood.

use super::restriction::describe;
use crate::rules::decision::{Decision, Ruling};
use crate::rules::{Arg, Day, IssuedCode, Order, Phase, Phrase, Purpose, Sender, say};
use crate::site::{Lie, Verb};

/// More would make the answer too long to be of use.
const MAX_EXPECTED_SHOWN: usize = 2;
const MAX_ALARMS_SHOWN: usize = 3;

impl Decision<'_> {
    /// The answer carries its time, so it stays true however late it arrives.
    pub(super) fn status(&mut self, sender: Sender) -> Ruling {
        self.repeat_stop_texts(sender);
        let overview = self.overview(sender.person.controls(&self.site.id));
        self.tell(
            &sender.person.name,
            say::status(&self.site.name, self.site.clock(self.now.at), overview),
        );
        Ok(())
    }

    /// The reason for a yellow card is for controllers alone.
    pub(in crate::rules) fn overview(&self, for_controller: bool) -> Arg {
        let here = self.here();
        let mut parts = Vec::new();
        parts.extend(here.suspended.then(say::is_suspended));
        parts.extend(here.closed_for().map(say::is_closed));
        parts.extend(here.red_card().and_then(Day::next).map(|next| self.red_card(next)));
        parts.extend((!for_controller && self.is_restricted()).then(say::yellow_card));
        parts.extend(here.strictest_first().filter(|r| for_controller || !r.card).map(describe));
        parts.extend(self.lowest_limit().map(say::limit_now));
        let open: Vec<_> =
            self.alarms_here().filter(|alarm| for_controller && !alarm.acknowledged).collect();
        parts.extend(
            open.iter().rev().take(MAX_ALARMS_SHOWN).map(|a| say::alarm(a.text.clone(), a.id)),
        );
        let quiet = here.quiet.iter().filter(|quiet| quiet.runs_at(self.now));
        parts.extend(quiet.map(|quiet| say::kept_quiet(self.site.clock(quiet.until.at))));
        parts.extend(self.standing_units());
        parts.extend(self.shoes_out());
        parts.extend(self.on_duty().map(say::is_on_duty));
        Arg::run([self.listed_permits(), Arg::run(parts)])
    }

    pub(super) fn listed_permits(&self) -> Arg {
        match self.here().permits.as_slice() {
            [] => say::no_permit_out().into(),
            permits => Arg::run(permits.iter().map(|permit| self.summary(permit))),
        }
    }

    pub(super) fn help(&mut self, sender: Sender) -> Ruling {
        let name = &sender.person.name;
        self.repeat_stop_texts(sender);
        self.tell(name, say::help(self.usage_for(sender), say::clear_means(self.odd_points())));
        if sender.person.controls(&self.site.id) {
            self.tell(name, say::help_controller());
        }
        for text in self.expected_of(sender) {
            if !self.notices.iter().any(|notice| notice.phrase == text) {
                self.tell(name, text);
            }
        }
        Ok(())
    }

    /// A crew that asks may have lost the text that told it to stop, so that comes first.
    fn repeat_stop_texts(&mut self, sender: Sender) {
        let name = &sender.person.name;
        for permit in
            self.permits(|permit| permit.holder == *name && permit.phase == Phase::Revoking)
        {
            self.tell_revoked(&permit);
        }
        let latest = self.here().live_codes(name).rfind(|issued_code| is_stop_order(issued_code));
        if let Some(latest) = latest.cloned() {
            self.send_prompt(&latest);
        }
    }

    /// Each expected answer has a text of its own, so that one can be dropped without the other.
    pub(super) fn what_to_send(&mut self, sender: Sender) -> Arg {
        let mut expected = self.expected_of(sender).into_iter();
        let first = expected.next().map_or_else(|| self.usage_for(sender), Arg::from);
        expected.for_each(|other| self.tell(&sender.person.name, other));
        first
    }

    /// An order to stop first, and then the latest.
    fn expected_of(&self, sender: Sender) -> Vec<Phrase> {
        let mut issued_codes: Vec<_> = self.here().live_codes(&sender.person.name).rev().collect();
        issued_codes.sort_by_key(|issued_code| {
            let permit = issued_code.purpose.permit().and_then(|number| self.here().permit(number));
            let is_revocation = matches!(issued_code.purpose, Purpose::Holding { .. })
                && permit.is_some_and(|permit| permit.phase == Phase::Revoking);
            !is_revocation && !is_stop_order(issued_code)
        });
        issued_codes
            .into_iter()
            .filter_map(|issued_code| self.expected(issued_code))
            .take(MAX_EXPECTED_SHOWN)
            .collect()
    }

    fn usage_for(&self, sender: Sender) -> Arg {
        let may = |verb: Verb| {
            let mut kinds = self.site.kinds.iter().filter(|kind| kind.verb == verb);
            kinds.any(|kind| self.check_role(sender.person, kind, false).is_ok())
        };
        let secures = self
            .site
            .securing
            .iter()
            .flat_map(|securing| &securing.roles)
            .any(|role| sender.person.has_role(role));
        let asks = [
            may(Verb::Take).then(say::words_take),
            may(Verb::Work).then(say::words_work),
            may(Verb::Cross).then(say::words_cross),
            secures.then(say::words_secure),
        ];
        say::words_for_anyone(Arg::list(asks.into_iter().flatten().chain([say::words_status()])))
            .into()
    }

    /// Points whose normal position is not the straight one, which crews must know of.
    fn odd_points(&self) -> Option<Phrase> {
        let odd = self.site.points.iter().filter(|points| points.normal == Lie::Diverging);
        let odd: Vec<_> =
            odd.map(|points| format!("{} {}", points.place, points.ids.join(" "))).collect();
        (!odd.is_empty()).then(|| say::normally_diverging(Arg::list(odd)))
    }
}

fn is_stop_order(issued_code: &IssuedCode) -> bool {
    matches!(issued_code.purpose, Purpose::Order { order: Order::Stand | Order::Danger(_), .. })
}
