use toml::Value;

use super::*;
use crate::input::Source;

/// Each is checked as a railway's own would be, beside all the others. The English messages are
/// held to the list of phrases by a test in `language`.
#[test]
fn every_file_loads_and_is_complete() {
    for &language in Language::BUILT_IN {
        let text = match language {
            Language::En => template(Language::from_code("xx").unwrap(), language).unwrap(),
            _ => language.built_in_text().unwrap().to_owned(),
        };
        let mut others = BUILT_IN.files.clone();
        others.retain(|other, _| *other != language || *other == Language::En);
        let checked =
            Vocabulary::of(others).unwrap().with_language(&Source::new(language.code(), &text));
        checked.unwrap_or_else(|problems| panic!("{problems}"));
        for name in
            BUILT_IN.files[&language].names.iter().map(String::as_str).chain([language.code()])
        {
            assert_eq!(BUILT_IN.language_named(name), Some(language), "{name}");
        }
    }
    for &keyword in Keyword::ALL {
        assert_eq!(keyword.spelling(Language::En), keyword.to_string());
    }
}

#[test]
fn every_file_in_the_folder_is_a_language() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/vocabulary/languages");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), Language::BUILT_IN.len());
}

/// A blank fragment would be found in every text.
#[test]
fn no_entry_is_blank() {
    fn check(value: &Value) {
        match value {
            Value::Table(section) => section.values().for_each(check),
            Value::Array(list) => list.iter().for_each(check),
            entry => assert!(!key(entry.as_str().unwrap()).is_empty(), "{entry:?}"),
        }
    }
    for file in BUILT_IN.files.values() {
        file.words.values().for_each(check);
    }
}

#[test]
fn an_unknown_key_is_refused() {
    let english = Language::En.built_in_text().unwrap();
    let load = |text: &str| toml::from_str::<LanguageFile>(text)?.words.try_into::<Words>();
    assert!(load(english).is_ok());
    for line in ["names = ", "TAKE = ", "reserved = ", "distress = ", "faults = ", "labels = "] {
        let text = english.replacen(&format!("\n{line}"), &format!("\nslip = []\n{line}"), 1);
        assert!(load(&text).is_err(), "{line}");
    }
}

#[test]
fn only_a_starred_word_may_go_on() {
    let list = WordList::from(vec!["hätä".to_owned(), "derail*".to_owned()]);
    assert!(["HATA", "DERAIL", "DERAILED"].iter().all(|word| list.has(word)));
    assert!(!["HATAA", "DERAI", "UNDERAIL", ""].iter().any(|word| list.has(word)));
}
