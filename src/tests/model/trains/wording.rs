//! What a literal reader takes from a text. Only the words are looked at.

use crate::rules::{Code, PermitNumber};

/// Words that stand for something which the reader must supply.
const PLACEHOLDERS: [&str; 5] = ["place", "number", "name", "text", "hh:mm"];
/// Each of these tells a crew to look out for the unit that its sentence names.
const CAUTIONS: [&str; 3] = ["OCCUPIED by", "may be anywhere", "be ready to stop"];

pub fn permit_in(text: &str) -> Option<PermitNumber> {
    let digits = |word: &str| word.strip_prefix('P')?.parse().ok();
    text.split([' ', ':', '.']).find_map(digits).map(PermitNumber)
}

/// The first answer that begins with this keyword and a code, as far as it is spelled out.
pub fn answer_in(text: &str, keyword: &str) -> Option<String> {
    let mut answers = text.match_indices(keyword).map(|(at, _)| &text[at..]);
    let rest = answers.find(|rest| rest.split(' ').nth(1).and_then(Code::parse).is_some())?;
    let end = [" or ", " AT place", "\n"].iter().filter_map(|mark| rest.find(mark)).min();
    Some(rest[..end.unwrap_or(rest.len())].to_owned())
}

pub fn code_of(answer: &str) -> &str {
    answer.split(' ').nth(1).unwrap()
}

/// The last thing that a question says to send, if nothing in it is left to fill in.
pub fn to_copy(question: &str) -> Option<&str> {
    let (_, rest) = question.rsplit_once("end: ")?;
    let words = rest.split(" (").next().unwrap();
    words.split(' ').all(|word| !PLACEHOLDERS.contains(&word)).then_some(words)
}

pub fn names(text: &str, unit: &str) -> bool {
    text.split([' ', ',', ':', '.']).any(|word| word == unit)
}

pub fn warns_of(text: &str, unit: &str) -> bool {
    let mut sentences = text.split(". ");
    let is_named = |one: &str| {
        ["", "-old", "-old2", "-old3"].iter().any(|end| names(one, &format!("{unit}{end}")))
    };
    sentences.any(|one| CAUTIONS.iter().any(|caution| one.contains(caution)) && is_named(one))
}

/// The place that an ending has the unit at, where it says how to correct that.
pub fn recorded_place(text: &str) -> Option<&str> {
    Some(text.split_once("is recorded at ")?.1.split_once(". If it is elsewhere")?.0)
}

/// Without its code and its permits' numbers.
pub fn masked(text: &str) -> String {
    let says_something = |word: &&str| permit_in(word).is_none() && Code::parse(word).is_none();
    text.split(' ').filter(says_something).collect::<Vec<_>>().join(" ")
}
