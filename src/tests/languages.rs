//! A railway's own language, German, and a site's own keywords.

use std::sync::Arc;

use super::rehearsal::{Rehearsal, play};
use crate::input::{Problems, Source};
use crate::language::{Codes, for_journal, render};
use crate::rules::say;
use crate::site::{People, Person, Railway, Site, Verb, Wording, day, keywords_across};
use crate::vocabulary::{Keyword, Language, Vocabulary, template};

pub const LINE: &str = r#"
id = "line"
name = "Line"
dialling = { country_code = 44, trunk_prefix = "0" }
time_zone = "Europe/Helsinki"
home = "Quay"
speed_kmh = 30
place = [{ name = "Quay", stabling = true }, { name = "Summit", stabling = true }]
section = [{ id = "main", places = ["Quay", "Summit"] }]
roles = { controller = { en = "controller" }, driver = { en = "driver" } }
kind = [
    { id = "train", verb = "TAKE", roles = ["driver"], holds = ["route"] },
    { id = "work", verb = "WORK", roles = ["driver"], holds = ["route"] },
]
"#;

const PEOPLE: &str = "name,phone,roles,sites,language
Controller1,,controller,line other,en
Driver1,,driver,line,en
Driver2,,driver,line,de
Roamer,,driver,line other,en
Driver4,,driver,other,en
";

fn cy() -> Language {
    Language::from_code("cy").unwrap()
}

/// A translation that has only begun.
fn welsh() -> String {
    let changes = [
        ("names = [\"cy\"]", "names = [\"cy\", \"Cymraeg\"]"),
        ("TAKE = [\"TAKE\"]", "TAKE = [\"CYMRYD\"]"),
        ("IN FORCE", "MEWN GRYM"),
        ("no = [\"no\"", "no = [\"nage\""),
        ("\"emergency\", \"danger\"", "\"emergency\", \"argyfwng\""),
        ("\"walking pace\", ", "\"cyflymder cerdded\", "),
        ("boards = []", "boards = \"cc\""),
        ("Ask again when that is over.", "Gofynnwch eto wedyn."),
    ];
    let english = template(cy(), Language::En).unwrap();
    changes.iter().fold(english, |text, (from, to)| text.replace(from, to))
}

fn with_language(text: &str) -> Result<Arc<Vocabulary>, Problems> {
    Vocabulary::standard().with_language(&Source::new("cy.toml", text)).map(Arc::new)
}

fn site_in(vocabulary: &Arc<Vocabulary>, text: &str) -> Result<Site, Problems> {
    Site::parse_surveyed(Source::new("site.toml", text), Arc::clone(vocabulary), |_| Ok(vec![]))
}

fn rehearsal(sites: Vec<Site>, more_people: &str) -> Rehearsal {
    let people =
        People::parse(&Source::new("people.csv", &format!("{PEOPLE}{more_people}")), &sites);
    Rehearsal::new(Railway { people: people.unwrap(), sites })
}

pub fn line(text: &str) -> Rehearsal {
    rehearsal(vec![Site::parse(Source::new("site.toml", text)).unwrap()], "")
}

fn welsh_line() -> Rehearsal {
    let text = format!("{LINE}notices = [{{ en = \"Whistle.\", cy = \"Chwibanwch.\" }}]");
    let site = site_in(&with_language(&welsh()).unwrap(), &text).unwrap();
    rehearsal(vec![site], "Driver3,,driver,line,Cymraeg\n")
}

fn verb_of(line: &Rehearsal, work: &str) -> Verb {
    let table =
        format!("unit,person,from,to,start,end,work\n4,Driver1,Quay,Summit,09:00,10:00,{work}");
    let (site, people) = (&line.railway.sites[0], &line.railway.people);
    let plans = day::read(&Source::new("day.csv", &table), site, people, site.date_at(line.now.at));
    plans.unwrap()[0].verb
}

#[test]
fn a_railways_own_language_is_spoken_and_understood() {
    welsh_line().play(
        "Driver3> CYMRYD 4 Summit
         Driver3< P1 NOT YET VALID…Chwibanwch.…
         Driver3> OK {code} Summit
         Driver3< P1 MEWN GRYM…
         Driver1> cymryd 5 Summit
         Driver1< REFUSED…Ask again when that is over.
         Driver1> TAKE MewnGrym Summit
         Driver1< Not understood…
         Controller1$ WARN cyflymder cerdded at the bridge
         Controller1< …A speed in it is not clear…
         Driver1> argyfwng MEWN GRYM
         Controller1< DANGER…argyfwng mewn grym…",
    );
}

#[test]
fn one_gateways_language_is_unknown_to_another() {
    let _loaded = welsh_line();
    line(LINE).play("Driver1> CYMRYD 4 Summit\nDriver1< Not understood…");
}

#[test]
fn no_in_any_loaded_language_is_no_work() {
    assert_eq!(verb_of(&line(LINE), "nein"), Verb::Take);
    assert_eq!(verb_of(&line(LINE), "nage"), Verb::Work);
    assert_eq!(verb_of(&welsh_line(), "Nage"), Verb::Take);
}

#[test]
fn each_fault_in_a_language_file_is_named_with_its_line() {
    let long = format!("confirmed = \"{{permit}} {}\"", "x".repeat(1000));
    let confirmed = "confirmed = \"{permit}: your confirmation is recorded.\"";
    for (from, to, complaint) in [
        ("names = [\"cy\"", "names = [\"Welsh\"", "must begin with the language's code"),
        ("\"Cymraeg\"", "\"suomi\"", "already names the language `fi`"),
        ("confirmed = ", "confirmd = ", "`confirmd` is not known"),
        ("To accept reply: OK {code}", "To accept reply: OK", "`offer` lacks the value {code}"),
        ("To accept reply: OK {code}", "OK {code} {cod}", "`offer` has no value {cod}"),
        ("To accept reply: OK {code}", "OK {code", "has a brace without its partner"),
        ("To accept reply: OK {code}", "IAWN {code}", "`offer` lacks the keyword OK"),
        ("Max {speed} km/h.", "Max {speed}.", "a speed without its unit"),
        (confirmed, &long, "is blank or too long"),
        ("{permit} MEWN GRYM", "{permit} GO", "`in_force` lacks `MEWN GRYM`"),
        ("{permit} CANCELLED", "{permit} ddim mewn grym", "which only `in_force` may say"),
        ("{permit} CANCELLED", "{permit} VOIMASSA", "which only `in_force` may say"),
        ("[\"NOT YET VALID\"", "[\"DDIM MEWN GRYM\"", "which tells of another state"),
        ("\"ENDED\"]", "\"CANCELLED\"]", "stands in the message `cancelled`"),
        (", \"ENDED\"]", "]", "needs three entries"),
        ("[\"CYMRYD\"]", "[\"VAPAA\"]", "already means CLEAR, in the language `fi`"),
        ("WORK = [\"WORK\"]", "WORK = [\"CYMRYD\"]", "already means TAKE in this file"),
        ("TAKE = [\"CYMRYD\"]", "take = \"VAPAA\"", "already means CLEAR"),
        (confirmed, "confirmed = 5", "lacks the value {permit}"),
        ("[\"CYMRYD\"]", "[\"APPI\"]", "is a distress word"),
        ("[\"CYMRYD\"]", "[\"KEHTIB\"]", "reserved"),
        ("[\"CYMRYD\"]", "[\"MYND I\"]", "Write one word"),
        ("TAKE = [", "TAEK = [", "`TAEK` is not known"),
        ("\"argyfwng\"", "\"ota\"", "clashes with `OTA` under keywords.TAKE in the language `fi`"),
        ("\"argyfwng\"", "\"cym*\"", "clashes with `CYMRYD`"),
        ("\"argyfwng\"", "\"ilman\"", "under words.tone.denials"),
        ("\"argyfwng\"", "\"ar dân\"", "would never be found"),
        ("\"smartphone\"", "\"hätä\"", "under words.tone.distress in the language `fi`"),
        ("\"smartphone\"", "\"may*\"", "clashes with `mayday`"),
        ("\"liked\"", "\"beendet\"", "under words.reserved"),
        ("{ words = [\"accident\"]", "{ words = [\"tulipalo\"]", "is not under `distress`"),
        ("yes = [\"yes\"", "yes = [\"nein\"", "under words.no"),
        ("\"cyflymder cerdded\"", "\" \"", "is blank or too long"),
        ("boards = ", "bords = ", "unknown field `bords`"),
    ] {
        let text = welsh();
        let line = text[..text.find(from).unwrap()].matches('\n').count() + 1;
        let problems = with_language(&text.replacen(from, to, 1)).unwrap_err().to_string();
        let place = format!("cy.toml:{line}: ");
        let is_named = problems.lines().any(|it| it.starts_with(&place) && it.contains(complaint));
        assert!(is_named, "{to}, line {line}:\n{problems}");
    }
}

#[test]
fn what_a_language_file_lacks_is_given_to_copy() {
    let text = welsh().replace("\nno_day = ", "\n# ").replace("\nJOIN = ", "\n# ");
    let problems = with_language(&text).unwrap_err().to_string();
    assert!(problems.contains("Add and translate: no_day = \"No day permit is in use.\""));
    assert!(problems.contains("the keyword JOIN is missing"), "{problems}");
}

#[test]
fn an_oversized_language_file_is_refused() {
    let text = welsh().replacen("\"argyfwng\", ", &"\"argyfwng\", ".repeat(3000), 1);
    assert!(with_language(&text).unwrap_err().to_string().contains("more than 3000 words"));
}

#[test]
fn a_slip_in_a_sites_text_is_an_error_on_its_line() {
    let vocabulary = with_language(&welsh()).unwrap();
    let line = LINE.lines().count() + 3;
    for (slip, complaint) in [
        ("sv = \"Vissla.\"", "`sv` is not a language here. Write en, fi, et, de or cy"),
        ("wen = [\"to Quay\"]", "unknown field `wen`, expected `when`"),
        ("wen = \"to Quay\"", "`wen` is not a language here"),
        ("welsh = \"Chwibanwch.\"", "unknown field `welsh`"),
    ] {
        let text = format!("{LINE}[[notices]]\nen = \"Whistle.\"\n{slip}");
        let problems = site_in(&vocabulary, &text).unwrap_err().to_string();
        assert!(problems.starts_with(&format!("site.toml:{line}: {complaint}")), "{problems}");
    }
}

#[test]
fn what_is_stored_keeps_its_form_and_outlives_its_language() {
    let stored = r#"{"en":"Whistle.","fi":"Vihellä.","et":"Vilista.","cy":"Chwibanwch."}"#;
    let wording: Wording = serde_json::from_str(stored).unwrap();
    assert_eq!(serde_json::to_string(&wording).unwrap(), stored);
    let person: Person = serde_json::from_str(r#"{"language":"cy"}"#).unwrap();
    let site = &line(LINE).railway.sites[0];
    let text = render(&say::refused(wording), site.voice(person.language), Codes::Shown);
    assert_eq!(text, "REFUSED. Whistle.");
}

#[test]
fn a_german_crew_works_a_trip_without_umlauts() {
    line(LINE).play(
        "Driver2> Fahrt 4 nach Summit von Quay. Von meinem iPhone gesendet
         Driver2< P1 GILT NOCH NICHT. 4 Quay > Summit, max 30 km/h. Antwort: OK {code} SUMMIT
         Driver2> ok {code} summit
         Driver2< P1 IN KRAFT…
         Driver2> Zurueck {code} frei bei Quay
         Driver2< P1 BEENDET…bei Quay vermerkt…",
    );
}

#[test]
fn german_distress_is_a_danger_from_anyone() {
    for text in ["Hilfe", "Zug entgleist", "Brand im Wagen", "Zusammenstoss", "Boeschungsbrand"] {
        line(LINE).play(&format!("Driver1> {text}\nController1< DANGER…{text}…"));
    }
    line(LINE).play("Driver2> MELDUNG kein Unfall, nur spät\nController1< Report…");
}

#[test]
fn german_speeds_are_read() {
    play(
        "olli-porvoo",
        "Controller1$ WARN MAX 5 zwischen Olli und Hinthaara Brücke
         Controller1< …5 km/h between Olli and Hinthaara: Brücke…
         Controller1$ WARN höchstens 10 an der Brücke
         Controller1< …10 km/h…
         Controller1$ WARN Schrittgeschwindigkeit an der Brücke
         Controller1< …A speed in it is not clear…",
    );
}

#[test]
fn german_leaves_the_older_languages_alone() {
    for text in ["brand new sign at the halt", "war memorial tour", "sent handy", "rauha"] {
        line(LINE).play(&format!("Driver1> REPORT {text}\nController1< Report…: {text}.…"));
    }
    let mut line = line(&LINE.replace("Summit", "Nokia"));
    line.play("Driver2> FAHRT 4 Quay VON Nokia\nDriver2< P1 GILT NOCH NICHT. 4 Nokia > Quay…");
}

#[test]
fn an_old_sites_names_go_before_german_keywords() {
    let words = Vocabulary::standard();
    let german = Keyword::ALL.iter().flat_map(|&keyword| words.spellings(keyword));
    let german: Vec<_> = german
        .filter(|it| words.is_foreign_keyword(&crate::input::key(it), Language::En))
        .collect();
    assert!(german.len() > 30);
    for word in german {
        line(&LINE.replace("Summit", word)).play(&format!(
            "Driver1> TAKE {word} {word}
             Driver1< P1 NOT YET VALID. {word} Quay to {word}…
             Driver1> OK {{code}} {word}
             Driver1< P1 IN FORCE…
             Driver1> BACK {{code}} CLEAR AT {word}
             Driver1< P1 ENDED…
             Controller1$ PAPER Driver1 {word} Quay
             Controller1< Recorded…{word} {word} to Quay…"
        ));
        let detail = format!("detail = [{{ id = 'd', keyword.en = '{word}', shape = 'text' }}]");
        line(&format!("{LINE}{detail}")).play(&format!(
            "Driver1> TAKE 4 Summit {word} Quay
             Driver1< P1 NOT YET VALID. 4 Quay to Summit, {word} Quay…"
        ));
    }
}

const OWN_WORDS: &str = r#"
[keywords]
TAKE = "Warrant"
OK = "COPY"
BACK = { en = "SURRENDER" }
DANGER = "ALERT"
MAX = "TOP"
MOVE = "SHIFT"
STOPPED = "STANDING"
"#;

#[test]
fn a_site_answers_in_its_own_keywords_and_understands_the_standard_ones() {
    let mut line = line(&format!("{LINE}{OWN_WORDS}"));
    line.play(
        "Driver1> TAKE
         Driver1< …Send: WARRANT unit destination…
         Driver1> warrant 4 Summit
         Driver1< P1 NOT YET VALID…To accept reply: COPY {code} SUMMIT
         Driver1> COPY {code} Summit
         Driver1< P1 IN FORCE…SURRENDER {code} CLEAR or SURRENDER {code} BLOCKED reason
         Driver1> BACK {code} CLEAR
         Driver1< P1 ENDED…
         Driver2> TAKE 5 Summit VON Quay
         Driver2< P2 GILT NOCH NICHT…COPY {code} SUMMIT
         Driver2> OK {code} Summit
         Driver2< P2 IN KRAFT…ZURÜCK {code} FREI…
         Controller1$ WARN TOP 10 bridge
         Driver2< …10 km/h…COPY {code} 10
         Controller1$ MOVE
         Controller1< …Send: SHIFT slot from to…",
    );
    let site = &line.railway.sites[0];
    assert_eq!(site.spell(Keyword::Back, Language::En), "SURRENDER");
    assert_eq!(site.spell(Keyword::Back, Language::Fi), "PALAUTA");
    let order = render(&say::do_not_move(""), site.voice(Language::En), Codes::Shown);
    assert_eq!(order, "DO NOT MOVE.");
    assert_eq!(for_journal("COPY 9999 Quay", &line.railway, &line.state), "COPY **** Quay");
}

#[test]
fn bad_news_gets_through_in_the_keywords_of_any_of_ones_sites() {
    let other =
        LINE.replace("\"line\"", "\"other\"").replace("Quay", "Dock").replace("Summit", "Top End");
    let sites = [format!("{LINE}{OWN_WORDS}"), other];
    let sites = sites.map(|text| Site::parse(Source::new("site.toml", &text)).unwrap());
    rehearsal(sites.into(), "").take("Roamer", "TAKE 4 Top End").play(
        "Roamer> ALERT cow
         Controller1< DANGER…from Roamer: cow…
         Roamer> STANDING Dock
         Roamer< P1 DO NOT MOVE…Reply: OK {code}
         Driver1> DANGER sheep
         Controller1< ALERT…from Driver1: sheep…
         Driver1> goat on the line, alert
         Controller1< ALERT…from Driver1: goat on the line, alert…
         Driver4> WARRANT 5 Dock
         Driver4< Not understood…TAKE unit destination…",
    );
}

#[test]
fn a_sites_keyword_that_clashes_is_an_error_on_its_line() {
    let top = format!(
        "{LINE}detail = [{{ id = 'd', keyword.en = 'CARS', shape = 'number' }}]\n[keywords]\n"
    );
    let line = top.lines().count() + 1;
    for (keywords, complaint) in [
        ("CLEAR = 'BLOCKED'", "already means BLOCKED"),
        ("TAKE = 'ota'\nWORK = 'Frei'", "already means CLEAR, in the language `de`"),
        ("TAKE = 'GO'\nWORK = 'GO'", "also the word for"),
        ("STATUS = 'STOP'", "is an alarming word"),
        ("STOPPED = 'EMERGENCY'", "is a distress word"),
        ("REPORT = 'NO'", "is a denial"),
        ("OK = 'INFORCE'", "reserved"),
        ("FROM = 'CARS'", "the keyword of the detail `d`"),
        ("TO = 'SUMMIT'", "a name of `Summit`"),
        ("TAKE = 'TRACK WARRANT'", "Write one word"),
        ("TAKE = { en = 'GO', sv = 'TA' }", "`sv` is not a language here"),
        ("TAKE = ['GO']", "expected one word"),
        ("TAEK = 'GO'", "`TAEK` is not known"),
    ] {
        let problems = Site::parse(Source::new("site.toml", &format!("{top}{keywords}")));
        let problems = problems.unwrap_err().to_string();
        let place = format!("site.toml:{}: ", line + keywords.matches('\n').count());
        assert!(problems.contains(&place) && problems.contains(complaint), "{problems}");
    }
}

#[test]
fn a_word_means_one_keyword_at_all_of_a_gateways_sites() {
    let site = |id: &str, keyword: &str| {
        let text = LINE.replace("\"line\"", id) + "[keywords]\n" + keyword;
        Site::parse(Source::new("site.toml", &text)).unwrap()
    };
    assert!(keywords_across(&[site("'a'", "OK = 'GO'"), site("'b'", "OK = 'GO'")]).is_empty());
    let problems = keywords_across(&[site("'a'", "OK = 'GO'"), site("'b'", "DANGER = 'GO'")]);
    assert!(problems[0].to_string().contains("`GO` is also the word for DANGER at b"));
}
