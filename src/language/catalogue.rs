//! Turns a [`Phrase`] into words.

use super::text::plain;
use crate::rules::{Arg, Code, PermitNumber, Phrase, State};
use crate::site::{ShownSpeed, SpeedUnit};
use crate::vocabulary::{SpeedWords, Voice};

/// Only the person whom a code is for may see it.
#[derive(Debug, Clone, Copy)]
pub enum Codes<'a> {
    Shown,
    Hidden,
    /// The permit's number stands in the code's place. This is for a link where anyone can listen.
    AsPermits(&'a State),
}

/// `voice` is a site's, or a bare language for its standard words.
pub fn render<'a>(phrase: &Phrase, voice: impl Into<Voice<'a>>, codes: Codes) -> String {
    let mut text = plain(&Writer { voice: voice.into(), codes }.phrase(phrase));
    close_gaps(&mut text);
    text
}

/// Removes the space that an empty value leaves before a full stop or a comma.
fn close_gaps(text: &mut String) {
    let is_gap = |&at: &usize| match text.as_bytes().get(at + 1..) {
        // The mark of `.5` is a part of someone's figure.
        Some([b'.' | b',', rest @ ..]) => !rest.first().is_some_and(u8::is_ascii_digit),
        _ => false,
    };
    let gaps: Vec<_> = text.rmatch_indices(' ').map(|(at, _)| at).filter(is_gap).collect();
    for at in gaps {
        text.remove(at);
    }
}

struct Writer<'a> {
    voice: Voice<'a>,
    codes: Codes<'a>,
}

impl Writer<'_> {
    /// Makes one pass over the template, so that braces in someone's text are never filled in.
    fn phrase(&self, phrase: &Phrase) -> String {
        let template = self.voice.message(&phrase.key).unwrap_or(&phrase.key);
        let mut text = String::with_capacity(2 * template.len());
        for piece in template.split('{') {
            let (name, mut literal) = piece.split_once('}').unwrap_or(("", piece));
            if let Some(value) = phrase.values.get(name) {
                text.push_str(&self.value(value));
                if matches!(value, Arg::Mph(_)) {
                    literal = without_kmh(literal, &self.voice.words().speed);
                }
            }
            text.push_str(literal);
        }
        text
    }

    fn value(&self, value: &Arg) -> String {
        let joined = |parts: &[Arg], separator| {
            parts.iter().map(|part| self.value(part)).collect::<Vec<_>>().join(separator)
        };
        match value {
            Arg::Text(text) => text.clone(),
            Arg::Code(code) => self.code(*code),
            Arg::Mph(figure) => ShownSpeed { figure: *figure, unit: SpeedUnit::Mph }.to_string(),
            Arg::Wording(wording) => wording.text(self.voice.language()).to_owned(),
            Arg::Phrase(phrase) => self.phrase(phrase),
            Arg::Run(parts) => joined(parts, " "),
            Arg::List(parts) => joined(parts, ", "),
        }
    }

    fn code(&self, code: Code) -> String {
        match self.codes {
            Codes::Shown => code.reveal(),
            Codes::Hidden => Code::MASK.to_owned(),
            Codes::AsPermits(state) => match permit_of(code, state) {
                Some(permit) => permit.to_string(),
                None => Code::MASK.to_owned(),
            },
        }
    }
}

/// Takes the unit off the words that follow a speed, however their language spells it.
fn without_kmh<'w>(words: &'w str, known: &SpeedWords) -> &'w str {
    let mut spellings = SpeedUnit::Kmh.spellings(known);
    spellings.find_map(|kmh| words.trim_start().strip_prefix(kmh)).unwrap_or(words)
}

fn permit_of(code: Code, state: &State) -> Option<PermitNumber> {
    let mut issued_codes = state.sites.values().flat_map(|site| &site.issued_codes);
    issued_codes.find(|issued_code| issued_code.code == code)?.purpose.permit()
}
