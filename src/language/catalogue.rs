//! Turns a [`Phrase`] into words.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::rules::{Arg, Code, Phrase, State};
use crate::site::Language;

pub(super) type Catalogue = HashMap<String, String>;

/// Only the person whom a code is for may see it.
#[derive(Debug, Clone, Copy)]
pub enum Codes<'a> {
    Shown,
    Hidden,
    /// For a link where anyone can listen: the permit's number stands in the code's place.
    AsPermits(&'a State),
}

pub(super) fn catalogue(language: Language) -> &'static Catalogue {
    // A test proves that each built-in file loads and has every key.
    fn load(file: &str) -> Catalogue {
        toml::from_str(file).unwrap_or_default()
    }
    static EN: LazyLock<Catalogue> = LazyLock::new(|| load(include_str!("catalogues/en.toml")));
    static FI: LazyLock<Catalogue> = LazyLock::new(|| load(include_str!("catalogues/fi.toml")));
    static ET: LazyLock<Catalogue> = LazyLock::new(|| load(include_str!("catalogues/et.toml")));
    match language {
        Language::En => &EN,
        Language::Fi => &FI,
        Language::Et => &ET,
    }
}

pub fn render(phrase: &Phrase, language: Language, codes: Codes) -> String {
    // An empty value leaves a gap, perhaps before a full stop or a comma.
    let mut text = super::plain(&Writer { language, codes }.phrase(phrase));
    let is_gap = |&at: &usize| match text.as_bytes().get(at + 1..) {
        // The mark of `.5` is a part of someone's figure.
        Some([b'.' | b',', rest @ ..]) => !rest.first().is_some_and(u8::is_ascii_digit),
        _ => false,
    };
    let gaps: Vec<_> = text.rmatch_indices(' ').map(|(at, _)| at).filter(is_gap).collect();
    for at in gaps {
        text.remove(at);
    }
    text
}

struct Writer<'a> {
    language: Language,
    codes: Codes<'a>,
}

impl Writer<'_> {
    /// One pass over the template, so that braces in someone's text are never filled in.
    fn phrase(&self, phrase: &Phrase) -> String {
        let template =
            catalogue(self.language).get(&*phrase.key).map_or(&*phrase.key, String::as_str);
        let mut text = String::with_capacity(2 * template.len());
        for piece in template.split('{') {
            let (name, literal) = piece.split_once('}').unwrap_or(("", piece));
            text.extend(phrase.values.get(name).map(|value| self.value(value)));
            text.push_str(literal);
        }
        text
    }

    fn code(&self, code: Code) -> Option<String> {
        match self.codes {
            Codes::Shown => Some(code.reveal()),
            Codes::Hidden => None,
            Codes::AsPermits(state) => {
                let mut issued_codes = state.sites.values().flat_map(|site| &site.issued_codes);
                Some(
                    issued_codes
                        .find(|issued_code| issued_code.code == code)?
                        .purpose
                        .permit()?
                        .to_string(),
                )
            }
        }
    }

    fn value(&self, value: &Arg) -> String {
        let joined = |parts: &[Arg], separator| {
            parts.iter().map(|part| self.value(part)).collect::<Vec<_>>().join(separator)
        };
        match value {
            Arg::Text(text) => text.clone(),
            Arg::Code(code) => self.code(*code).unwrap_or_else(|| Code::MASK.to_owned()),
            Arg::Wording(wording) => wording.text(self.language).to_owned(),
            Arg::Phrase(phrase) => self.phrase(phrase),
            Arg::Run(parts) => joined(parts, " "),
            Arg::List(parts) => joined(parts, ", "),
        }
    }
}
