//! The manual says what the gateway does.

use super::rehearsal::play;
use crate::language::{Codes, render};
use crate::rules::{Phrase, say};
use crate::vocabulary::Language;

const CARDS: [(&str, Language, &str); 4] = [
    ("Driver1", Language::En, include_str!("../../docs/cards/en.md")),
    ("Kuljettaja", Language::Fi, include_str!("../../docs/cards/fi.md")),
    ("Vedurijuht", Language::Et, include_str!("../../docs/cards/et.md")),
    ("Lokführer", Language::De, include_str!("../../docs/cards/de.md")),
];

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

#[test]
fn each_drivers_card_takes_and_returns_a_permit() {
    for (driver, _, card) in CARDS {
        let mut line =
            play("olli-porvoo", &format!("Controller1$ BOOK {driver} today 08:00 12:00"));
        let rows: Vec<_> = card.lines().filter(|row| row.contains("` | `")).collect();
        assert_eq!(rows.len(), 3);
        for row in rows {
            let cells: Vec<_> = quoted(row).collect();
            let words = cells[0].replace("4821", "{code}");
            line.play(&format!("{driver}> {words}\n{driver}< P1 {}…", cells[1]));
        }
    }
}

#[test]
fn each_word_on_a_card_is_one_that_the_gateway_uses_in_that_language() {
    for (_, language, card) in CARDS {
        let phrases =
            say::ALL.iter().map(|(key, _)| Phrase { key: (*key).into(), values: [].into() });
        let said: String = phrases.map(|phrase| render(&phrase, language, Codes::Shown)).collect();
        let words = quoted(card).flat_map(str::split_whitespace);
        for word in words.filter(|word| word.chars().all(char::is_uppercase)) {
            assert!(crate::input::key(&said).contains(&crate::input::key(word)), "{word}");
        }
    }
}

#[test]
fn each_test_that_the_safety_page_names_exists() {
    fn sources(folder: &std::path::Path) -> String {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let read = |path: std::path::PathBuf| match path.extension() {
            Some(extension) if extension == "rs" => std::fs::read_to_string(path).unwrap(),
            None if path.is_dir() && !path.ends_with("fuzz") => sources(&path),
            _ => String::new(),
        };
        paths.map(read).collect()
    }
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let code =
        ["src", "tests", "firmware-bridge"].map(|folder| sources(&root.join(folder))).concat();
    let page = include_str!("../../docs/safety.md").split("```").step_by(2).flat_map(quoted);
    let named: Vec<_> =
        page.filter(|name| name.matches('_').count() > 2 && !name.contains(' ')).collect();
    assert!(named.len() > 30);
    for name in named {
        assert!(code.contains(&format!("fn {name}(")), "{name}");
    }
}
