//! `WARN MAX 5 BETWEEN position AND position`: a limit for one stretch, which goes only to the permits
//! that touch it. Where its words leave that in any doubt, it holds on the whole site.

use jiff::civil::{Date, Time};

use super::{alarm, restriction};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal};
use crate::rules::{Arg, Cause, Change, LocatedWarning, Phrase, Restriction, Sender, Steady, say};
use crate::rules::{speeds, texts};
use crate::site::{Location, SectionId, Site, Speed, Stretch};

pub fn warn(decision: &mut Decision, sender: Sender, warning: LocatedWarning) -> Ruling {
    let site = decision.site;
    if matches!(warning.stretch, Some(Ok(_)))
        && site.extent().is_some()
        && speeds::is_limit_in_other_unit(&warning.limit, site)
    {
        return Err(unplaced(say::speeds_are_in(site.speeds_in.symbol())));
    }
    let Some(speed) = speeds::sole_limit(&warning.limit, site) else {
        warn_everywhere(decision, sender, &warning.words);
        return Ok(());
    };
    match &warning.stretch {
        Some(Err(why)) if site.extent().is_some() => return Err(unplaced(why.clone())),
        Some(Ok(stretch))
            if let Some(sections) = site.sections_under(stretch)
                && !says_more(site, &warning.remark, &sections) =>
        {
            warn_along(decision, sender, &warning, speed, stretch, &sections);
        }
        _ => warn_everywhere(decision, sender, &warning.words),
    }
    Ok(())
}

/// The controller reads this at once, and must not think that the warning has gone out.
fn unplaced(why: Phrase) -> Refusal {
    refusal(say::verbatim(Arg::run([why, say::no_warning_out()])))
}

/// Tells whether the words after the stretch may hold another speed, or name track elsewhere. Any
/// figure may be either, since people write them in more ways than can be listed.
fn says_more(site: &Site, remark: &str, sections: &[SectionId]) -> bool {
    let is_along = |location: &Location| {
        sections.iter().any(|id| id == location || site.touches(id, location))
    };
    remark.contains(char::is_numeric)
        || speeds::may_hold_speed_in_letters(remark, site)
        || !site.locations_meant(remark).concat().into_iter().all(is_along)
}

fn warn_everywhere(decision: &mut Decision, sender: Sender, words: &str) {
    let site = decision.site;
    let position = match site.extent() {
        Some(_) => say::a_place_or_distance(site.distances.example()),
        None => say::a_place(),
    };
    let advice = site.lets_trains_follow().then(|| say::limit_everywhere(position));
    restriction::restrict_everywhere(decision, sender, words, false, advice);
}

fn warn_along(
    decision: &mut Decision,
    sender: Sender,
    warning: &LocatedWarning,
    speed: Speed,
    stretch: &Stretch,
    sections: &[SectionId],
) {
    let (site, name) = (decision.site, &sender.person.name);
    let remark = (!warning.remark.is_empty()).then(|| say::for_reason(&warning.remark));
    let (from, to) = (site.write_mark(&stretch.from), site.write_mark(&stretch.to));
    let restriction = Restriction {
        reason: say::limit_along(site.show_speed(speed), from, to, remark),
        speed: Some(speed),
        stretch: Some(stretch.clone()),
        reminder: warning.until.map(|date| (date, end_of(decision, date))),
        ..restriction::new_restriction(decision, name, "", false)
    };
    let reply = Arg::run([
        Some(say::restricted(restriction::describe(&restriction), restriction.number)),
        Some(say::limit_located(Arg::list(sections))),
        warning.until.map(|date| say::limit_reminder(site.date_style().full(date))),
        warning.until.map(texts::date_in_words),
    ]);
    decision.tell(name, say::verbatim(reply));
    restriction::restrict(decision, restriction);
}

/// A day that is over already brings its reminder at once.
fn end_of(decision: &Decision, date: Date) -> Steady {
    let midnight = date.to_datetime(Time::MAX).to_zoned(decision.site.time_zone.clone());
    match midnight {
        Ok(midnight) => decision.now.when(midnight.timestamp()).steady,
        Err(_) => decision.now.steady,
    }
}

pub fn remind(decision: &mut Decision, restriction: &Restriction, date: Date) {
    let number = restriction.number;
    decision.emit(Change::Reminded { restriction: number });
    let text = say::alarm_limit_due(
        restriction::describe(restriction),
        decision.site.date_style().full(date),
        number,
    );
    alarm::raise(decision, Cause::Outlasted(number), text);
}
