use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::input::key;
use crate::links::sms::pdu::part_count;
use crate::rules::{Phrase, State, Trust, say};
use crate::sim::script::code_in;
use crate::tests::one_holder::seeded;
use crate::tests::rehearsal::{Rehearsal, play, railway};
use crate::vocabulary::{Language, Vocabulary};

fn languages() -> impl Iterator<Item = Language> {
    Language::BUILT_IN.iter().copied()
}

#[test]
fn every_catalogue_has_every_phrase_with_its_values() {
    for catalogue in languages().map(Language::catalogue) {
        assert_eq!(catalogue.len(), say::ALL.len());
        for (key, values) in say::ALL {
            let gaps =
                catalogue[*key].split('{').skip(1).map(|rest| rest.split_once('}').unwrap().0);
            assert_eq!(gaps.collect::<BTreeSet<_>>(), values.iter().copied().collect(), "{key}");
        }
    }
}

/// The snapshot shows what each message costs, with typical values and no warnings.
#[test]
fn sms_parts_of_each_message() {
    let typical = |name: &str| match name {
        "warnings" | "notices" | "orders" | "numbers" | "answer" | "stand" | "why" => "",
        "elsewhere" => "",
        "permit" => "P12",
        "code" => "4821",
        "speed" | "number" | "id" | "figure" => "30",
        "time" | "start" | "end" | "start_by" => "09:17",
        "since" | "date" => "21.12. 09:02",
        "trip" | "reason" | "text" => "1910 Porvoo to Hinthaara",
        "state" | "other" | "expected" | "slot" | "slots" => {
            "P12 held by Driver1 since 09:02, 1910 Porvoo to Hinthaara."
        }
        "back" => "There (else +AT place): BACK 4821 CLEAR or BACK 4821 BLOCKED reason",
        _ => "Hinthaara",
    };
    let codes: Vec<_> = languages().map(String::from).collect();
    let mut table = format!("{:<24} {}\n", "message", codes.join(" "));
    for (key, names) in say::ALL {
        let values = names.iter().map(|name| ((*name).into(), typical(name).into())).collect();
        let phrase = Phrase { key: (*key).into(), values };
        table += &format!("{key:<24}");
        for language in languages() {
            table += &format!(" {:>2}", part_count(&render(&phrase, language, Codes::Shown)));
        }
        table += "\n";
    }
    insta::assert_snapshot!(table);
}

#[test]
fn the_words_that_matter_appear_only_where_they_are_meant() {
    let markers = [
        ["NOT YET VALID", "IN FORCE", "ENDED"],
        ["EI VIELÄ LUPA", "VOIMASSA", "PÄÄTTYI"],
        ["POLE VEEL LUBA", "KEHTIB", "LÕPPES"],
        ["GILT NOCH NICHT", "IN KRAFT", "BEENDET"],
    ];
    for (language, [offer, in_force, ended]) in languages().zip(markers) {
        assert!(
            [offer, in_force, ended]
                .iter()
                .all(|words| Vocabulary::standard().holds_reserved_words(words))
        );
        for (key, text) in language.catalogue() {
            assert_eq!(text.contains(offer), key == "offer", "{key}");
            assert_eq!(text.to_uppercase().contains(in_force), key == "in_force", "{key}");
            assert_eq!(text.contains(ended), key.starts_with("ended_"), "{key}");
        }
    }
}

/// Kerava: a figure with no unit was taken for a speed that it was not.
#[test]
fn in_every_catalogue_a_speed_has_its_unit_and_the_most_restrictive_comes_first() {
    for (key, text) in languages().flat_map(Language::catalogue) {
        let gaps = ["{speed}", "{limit}"].map(|gap| text.matches(gap).count());
        let with_unit = ["{speed} km/h", "{limit} km/h"].map(|gap| text.matches(gap).count());
        assert_eq!(gaps, with_unit, "{key}");
        assert_eq!(text.matches("km/h").count(), gaps.iter().sum::<usize>(), "{key}");
        for lower in ["{warnings}", "{limit}"] {
            if let Some((lower, speed)) = text.find(lower).zip(text.find("{speed}")) {
                assert!(lower < speed, "{key}");
            }
        }
    }
}

/// Takes a permit by sending just the words that each text spells out, and gives the number of
/// SMS parts of the offer and of the text that puts it in force.
fn parts_of_a_permit(line: &mut Rehearsal, person: &str, ask: &str) -> [usize; 2] {
    let text_of = |line: &Rehearsal, key: &str| {
        line.unclaimed
            .iter()
            .rfind(|(notice, _)| notice.phrase.key == key)
            .map(|(l, text)| (l.to.clone(), text.clone()))
    };
    let answer = |text: &str| {
        let words = text.rsplit_once(": ").unwrap().1;
        [" or ", " tai ", " oder ", " / "]
            .iter()
            .fold(words, |words, or| words.split(or).next().unwrap())
            .to_owned()
    };
    line.say(person, ask, Trust::Claimed, None);
    while text_of(line, "offer").is_none() {
        let (asked, step) = text_of(line, "step").unwrap();
        line.unclaimed.clear();
        line.say(&asked, &answer(&step), Trust::Claimed, None);
    }
    let offer = text_of(line, "offer").unwrap().1;
    line.say(person, &answer(&offer), Trust::Claimed, None);
    let in_force = text_of(line, "in_force").unwrap().1;
    let code = code_in(&in_force).unwrap();
    let terms = &line.state.sites.values().find_map(|site| site.permits.last()).unwrap().terms;
    let items: String = (1..=terms.return_items.len()).map(|item| format!(" {item}")).collect();
    let place = if terms.return_needs_place { "AT Maardu" } else { "" };
    line.say(person, &format!("BACK {code} CLEAR{items} {place}"), Trust::Claimed, None);
    let ended = text_of(line, "ended_at").or(text_of(line, "left_by_works")).unwrap().1;
    assert_eq!(part_count(&ended), 1, "{ended}");
    line.unclaimed.clear();
    [part_count(&offer), part_count(&in_force)]
}

#[test]
fn in_every_language_an_offer_and_an_in_force_text_fit_one_sms() {
    let places = ["Olli", "Hinthaara", "Porvoo"];
    let trips = places
        .into_iter()
        .flat_map(|from| places.map(|to| format!("TAKE Dv12-2501/02 {to} FROM {from}")));
    let border = ["Terminal TRACK 11", "Terminal", "Maardu FROM Terminal", "Ranna tee", "area-1"];
    for ask in trips.chain(border.map(|trip| format!("TAKE 2001 {trip}"))) {
        for person in ["Roamer", "Kuljettaja", "Vedurijuht", "Lokführer"] {
            let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
            line.state.last.permit = 998;
            assert_eq!(parts_of_a_permit(&mut line, person, &ask), [1, 1], "{person}: {ask}");
        }
    }
}

#[test]
fn the_sample_days_offers_fit_one_sms() {
    let mut line = play("olli-porvoo", "Controller1% sample-day.csv");
    for (time, person, ask) in [
        ("09:00", "Driver1", "TAKE 1910 Olli"),
        ("09:35", "Driver2", "TAKE 1931 Porvoo"),
        ("10:45", "WorkLeader1", "WORK Tka7 Porvoo"),
        ("12:00", "Driver1", "TAKE 1911 Porvoo"),
    ] {
        assert_eq!(
            parts_of_a_permit(line.play(&format!("@ {time}")), person, ask),
            [1, 1],
            "{ask}"
        );
    }
}

#[test]
fn each_person_is_answered_in_their_own_language() {
    play(
        "maardu",
        "Vedurijuht> TAKE 2001 Terminal TEE 1
         Vedurijuht< P1 TAOTLETUD, ära veel liigu. 2001 Maardu > Terminal, TEE 1. Järg: vahetuse vanem…
         Supervisor1< P1: Vedurijuht asks for 2001 Maardu to Terminal, TRACK 1…
         Kuljettaja> OLEK
         Kuljettaja< Maardu 08:00: P1 pyydetty: Vedurijuht, 2001 Maardu > Terminal, RAIDE 1. Vuorossa vuoroesimies…",
    );
}

#[test]
fn no_two_keywords_share_a_spelling() {
    for keyword in Keyword::ALL {
        for spelling in Vocabulary::standard().spellings(*keyword) {
            assert_eq!(Vocabulary::standard().keyword(&key(spelling)), Some(*keyword));
        }
    }
}

#[test]
fn the_journal_keeps_a_text_without_its_code_or_control_characters() {
    let (railway, state) = (railway(&["olli-porvoo"]), State::default());
    assert_eq!(for_journal("ok 4821 Olli", &railway, &state), "ok **** Olli");
    assert_eq!(for_journal("PALAUTA48212 vapaa", &railway, &state), "PALAUTA**** vapaa");
    assert_eq!(
        for_journal("TAKE 1910\u{1b}[2J\nOlli\u{202e}", &railway, &state),
        "TAKE 1910 [2J Olli"
    );
}

#[test]
fn an_overlong_text_is_refused_unless_it_is_a_danger() {
    let padding = "x ".repeat(1000);
    play(
        "olli-porvoo",
        &format!(
            "Driver1> REPORT {padding}
             Driver1< The text is too long…
             Driver1> DANGER {padding}
             Controller1< DANGER…(cut)…"
        ),
    );
}

fn word() -> impl Strategy<Value = String> {
    let spellings = |keyword: Keyword| languages().map(move |language| keyword.spelling(language));
    let keywords: Vec<_> =
        Keyword::ALL.iter().copied().flat_map(spellings).map(String::from).collect();
    prop_oneof![
        4 => prop::sample::select(keywords),
        3 => "Olli|maardu|Terminal|TRACK|JOB|WAGONS|km/h|Driver1|P[0-9]{1,11}|[0-9]{1,12}|[0-9]{1,2}[.:][0-9]{2}|9999-12-31|km 5[0-9+.,]{0,5}|Sent from my",
        1 => ".{0,6}",
    ]
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_text_gets_an_answer_that_is_safe_to_show(words in prop::collection::vec(word(), 0..7)) {
        let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
        line.say("Chief", &words.join(" "), Trust::Proven, None);
        prop_assert!(line.unclaimed.iter().any(|(notice, _)| notice.to == "Chief"));
        prop_assert!(line.unclaimed.iter().all(|(_, text)| !text.contains(char::is_control)));
    }
}
