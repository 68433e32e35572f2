//! Hints lead a newcomer through a first permit in the demo. Each follows from the state alone, so
//! it stays right whatever they try.

use super::demo::Playground;
use crate::gateway::snapshot::Snapshot;
use crate::rules::Phase;

pub struct Hint {
    pub text: String,
    /// Whose phone `p` picks up.
    pub phone: Option<String>,
}

pub fn next(snapshot: &Snapshot, playground: &Playground) -> Hint {
    let on_phone = |name: &str, to: &str| Hint {
        text: format!("{name} {to}: press p, Tab for the words, Enter to send."),
        phone: Some(name.to_owned()),
    };
    let at_desk = |text: &str| Hint { text: text.to_owned(), phone: None };
    let Some(permit) = snapshot.status.sites.iter().flat_map(|site| &site.permits).next() else {
        if snapshot.maps.iter().any(|map| !map.runs.is_empty()) {
            return at_desk(
                "That was a whole permit. Try DANGER or BLOCKED by phone (p), or press ?",
            );
        }
        return on_phone(&playground.first_request.0, "asks for the line");
    };
    match (permit.state, permit.asked.first()) {
        (Phase::Requested, _)
            if snapshot.tasks.iter().any(|task| task.permit == Some(permit.number)) =>
        {
            at_desk("Your turn, as controller: Enter shows what waits, and y agrees.")
        }
        (Phase::Requested, asked) => on_phone(asked.unwrap_or(&permit.holder), "confirms"),
        (Phase::Offered, _) => on_phone(&permit.holder, "reads the offer back"),
        (Phase::Held | Phase::Revoking, _) => on_phone(&permit.holder, "gives the line back"),
    }
}

/// The first answer that the phone's latest text spells out; failing that, a first request.
pub fn words(playground: &Playground) -> String {
    let latest = playground
        .texts
        .iter()
        .rfind(|text| text.from_gateway && text.person == playground.in_hand);
    match latest {
        Some(latest) if latest.has_code => first_answer(&latest.text).to_owned(),
        _ => playground.first_request.1.clone(),
    }
}

/// The answers follow a text's last colon, with "or" between them.
fn first_answer(text: &str) -> &str {
    let answers = text.rsplit_once(": ").map_or(text, |(_, answers)| answers);
    answers.split_once(" or ").map_or(answers, |(first, _)| first)
}
