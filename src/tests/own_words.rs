//! Whatever command a text is taken for, its sender's own words come before a controller.

use super::rehearsal::{Rehearsal, railway};
use crate::language::keywords;
use crate::rules::Trust;

/// It is in no list of words, so nothing but the form of the text can bring it through.
const OWN_WORD: &str = "zebra";

/// What may follow a first word. `#` is the sender's latest code.
const TAILS: [&str; 14] = [
    "zebra",
    "zebra on the line",
    "zebra Hinthaara",
    "zebra Terminal",
    "zebra Türi",
    "zebra 12",
    "12 zebra",
    "# zebra",
    "# CLEAR zebra",
    "# JOB zebra",
    "P1 zebra",
    "Haksi zebra",
    "2001 Terminal JOB zebra on the line",
    "Driver1 today 10:00 11:00 WORK zebra",
];

fn three_sites(first_permit: Option<(&str, &str)>) -> Rehearsal {
    let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu", "turi"]));
    if let Some((person, request)) = first_permit {
        line.take(person, request);
    }
    line
}

fn is_before_a_controller(line: &Rehearsal) -> bool {
    let is_controller =
        |name: &str| line.railway.people.named(name).unwrap().has_role("controller");
    let mut sent = line.unclaimed.iter().filter(|(notice, _)| is_controller(&notice.to));
    let status = serde_json::to_string(&line.snapshot(None).status).unwrap();
    sent.any(|(_, text)| text.contains(OWN_WORD)) || status.contains(OWN_WORD)
}

#[test]
fn a_crews_own_word_is_never_lost_whatever_comes_before_it() {
    let mut lost = Vec::new();
    for (person, request) in [
        ("Driver1", None),
        ("Driver1", Some("TAKE 1910 Hinthaara")),
        ("Roamer", None),
        ("Roamer", Some("TAKE 2001 Terminal TRACK 1")),
        ("Supervisor1", None),
        ("WorkLeader2", None),
        ("TrainDriver1", Some("TAKE 201 Türi FROM Lelle TRACK II LENGTH 100")),
    ] {
        let mut line = three_sites(request.map(|request| (person, request)));
        let before = line.state.clone();
        let codes = before.sites.values().flat_map(|site| site.live_codes(&person.into()));
        let code = codes.last().map_or("1234".to_owned(), |issued_code| issued_code.code.reveal());
        let details = line.railway.sites.iter().flat_map(|site| &site.details);
        let mut first_words: Vec<_> = details.map(|detail| detail.keyword.en.clone()).collect();
        first_words.extend(keywords().chain(["maardu", "turi", ""]).map(String::from));
        for first in &first_words {
            for tail in TAILS {
                let text = format!("{first} {}", tail.replace('#', &code));
                line.state = before.clone();
                line.unclaimed.clear();
                line.say(person, &text, Trust::Claimed, None);
                if !is_before_a_controller(&line) {
                    lost.push(format!("{person} {}> {text}", request.is_some()));
                }
            }
        }
    }
    // There the word is the name of a track.
    lost.retain(|text| !text.ends_with("REMOVED zebra 12"));
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}
