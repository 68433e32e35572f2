//! `REPORT`, from anyone listed and with no code, and the reasons that come with other commands.

use super::{age, alarm, failed_crossing, release};
use crate::rules::decision::Decision;
use crate::rules::{Arg, Cause, Phrase, Sender, say};
use crate::site::{Distances, Site};

/// A report of a fault at a named crossing is taken as `FAILED` too.
pub fn pass_on(
    decision: &mut Decision,
    sender: Sender,
    text: String,
    tells_of_fault: bool,
    is_alarming: bool,
) {
    let (site, name) = (decision.site, &sender.person.name);
    decision.tell(name, say::report_passed_on(nearest_crossing(site, &text)));
    let failed = if tells_of_fault { site.crossings_named(&text) } else { Vec::new() };
    let cause = if is_alarming { Cause::BadNews } else { Cause::Report };
    let (cause, news) = alarm_for(decision, sender, text, cause);
    alarm::raise(decision, cause, age::with_age(decision, sender, news));
    release::reopen_for_report(decision, name);
    for crossing in failed {
        failed_crossing::note_failure(decision, sender, &crossing.name);
    }
}

/// Sends the controllers the reason that was given with another command.
pub fn alarm_with_reason(decision: &mut Decision, sender: Sender, reason: String) {
    let (cause, news) = alarm_for(decision, sender, reason, Cause::BadNews);
    alarm::raise(decision, cause, news);
}

/// Lists such a reason among the alarms. No text goes out for it.
pub fn list_reason(decision: &mut Decision, sender: Sender, reason: String) {
    let (cause, news) = alarm_for(decision, sender, reason, Cause::Report);
    alarm::raise_unsent(decision, cause, news);
}

fn alarm_for(
    decision: &Decision,
    sender: Sender,
    text: String,
    cause: fn(String) -> Cause,
) -> (Cause, Phrase) {
    let (site, name) = (decision.site, &sender.person.name);
    let news = say::report(site.clock(decision.now.at), name, &text, nearest_crossing(site, &text));
    (cause(alarm::subject_of(decision, name, text, cause)), news)
}

/// Says what the rescue services need of the crossing that a text speaks of.
pub fn nearest_crossing(site: &Site, text: &str) -> Option<Phrase> {
    let crossing = site.crossing_near(text)?;
    let position = match site.distances {
        Distances::Km => say::km(crossing.position.to_string()).into(),
        in_miles => in_miles.write(crossing.position).into(),
    };
    let mut facts: Vec<Arg> = vec![position];
    if let Some(coordinates) = &crossing.coordinates {
        facts.push(coordinates.into());
    }
    if let Some(square) = &crossing.rescue_square {
        facts.push(say::rescue_square(square).into());
    }
    Some(say::nearest_crossing(&*crossing.name, Arg::list(facts)))
}
