use toml::Value;

use super::*;

/// The messages are held to the list of phrases by a test in `language`.
#[test]
fn every_file_loads_and_is_complete() {
    let vocabulary = Vocabulary::load().unwrap();
    for &language in Language::ALL {
        let (code, file) = (language.code(), vocabulary.file(language));
        let words: Words = file.words.clone().try_into().unwrap_or_else(|e| panic!("{code}: {e}"));
        assert_eq!(words.reserved.len(), 3, "{code}");
        assert!(!file.words["tone"]["distress"].as_array().unwrap().is_empty(), "{code}");
        for &keyword in Keyword::ALL {
            let may_be_left_out = language != Language::En && keyword >= Keyword::Book;
            assert!(may_be_left_out || file.spellings(keyword).count() > 0, "{code}: {keyword:?}");
        }
        for name in file.names.iter().map(String::as_str).chain([code]) {
            assert_eq!(Language::parse(name), Some(language), "{name}");
        }
    }
}

#[test]
fn every_file_in_the_folder_is_a_language() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/vocabulary/languages");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), Language::ALL.len());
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
    for file in &VOCABULARY.files {
        file.words.values().for_each(check);
    }
}

#[test]
fn an_unknown_key_is_refused() {
    let english = Language::En.file_text();
    let load = |text: &str| toml::from_str::<load::LanguageFile>(text)?.words.try_into::<Words>();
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
