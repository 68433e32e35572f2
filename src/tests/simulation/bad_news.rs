//! The ninth promise: bad news always gets through. What is bad news is judged here by the words
//! alone, without the gateway's reader.

use super::network::Text;
use super::stage::Stage;
use crate::rules::{Change, Event, PermitNumber, Stand, State};

pub const DISTRESS: &[&str] =
    &["SOS", "Help we have derailed", "EMERGENCY car hit", "HÄTÄ juna suistui", "APPI"];
const UNREADABLE: &[&str] = &["we have stopped, cow on the line", "loco will not start"];

/// What a crew in trouble writes. None of it gives the permit back.
pub fn trouble(permit: PermitNumber, code: &str, stage: &mut Stage) -> String {
    // Few enough that a report is sometimes repeated.
    let mast = stage.dice.u8(1..5);
    match stage.dice.u8(..10) {
        0 => format!("DANGER fire at mast {mast}"),
        1 | 2 => stage.pick(DISTRESS).to_owned(),
        3 => "STOPPED".to_owned(),
        4 => stage.pick(&["BLOCKED".to_owned(), format!("BACK {code} BLOCKED")]),
        5 => format!("blocked tree at mast {mast}"),
        6 => format!("BACK {permit} BLOCKED rail broken at mast {mast}"),
        _ => stage.pick(UNREADABLE).to_owned(),
    }
}

#[derive(Debug)]
pub struct BadNews {
    pub form: &'static str,
    person: String,
    /// The sender's own words, which must be passed on as written.
    gist: String,
}

impl BadNews {
    /// `state` is from before the text. A repeat of what still stands is no news.
    pub fn in_text(text: &Text, state: &State) -> Option<Self> {
        let (person, words) = (&text.person, text.words.trim_end_matches('?'));
        let (form, gist) = form_of(words)?;
        let sites = || state.sites.values();
        let held: Vec<_> = sites()
            .flat_map(|site| &site.permits)
            .filter(|permit| permit.holder == *person && permit.is_out())
            .collect();
        let is_no_news = match form {
            "unreadable" => held.is_empty(),
            "STOPPED" => held.iter().any(|permit| {
                matches!(&permit.stand, Some(Stand::Stopped { place, .. }) if without_details(place) == gist)
            }),
            "BLOCKED" => sites()
                .flat_map(|site| &site.restrictions)
                .any(|card| card.by == *person && written(&card.reason).contains(gist)),
            _ => false,
        };
        (!is_no_news).then(|| Self { form, person: person.clone(), gist: gist.to_owned() })
    }

    pub fn is_told_by(&self, event: &Event) -> bool {
        let told = match &event.change {
            Change::AlarmRaised { text, .. } => written(text),
            Change::Restricted { restriction } => written(restriction),
            _ => return false,
        };
        told.contains(&self.person) && told.contains(&self.gist)
    }
}

/// Its form and its gist.
fn form_of(words: &str) -> Option<(&'static str, &str)> {
    let (first, rest) = words.split_once(' ').unwrap_or((words, ""));
    if DISTRESS.contains(&words) {
        return Some(("distress", words));
    }
    if let Some((_, reason)) = words.split_once("BLOCKED").or_else(|| words.split_once("blocked")) {
        return Some(("BLOCKED", reason.trim()));
    }
    match first {
        "DANGER" => Some(("DANGER", rest)),
        "STOPPED" => Some(("STOPPED", without_details(rest))),
        _ if UNREADABLE.contains(&words) => Some(("unreadable", words)),
        // A slip of the thumb. What follows it may be a code, which is masked.
        _ if first.starts_with('X') => Some(("unreadable", first)),
        _ => None,
    }
}

fn without_details(stop: &str) -> &str {
    stop.split_once(" WAGONS").map_or(stop, |(place, _)| place).trim_end_matches('?')
}

fn written(what: &impl serde::Serialize) -> String {
    serde_json::to_string(what).unwrap()
}
