//! A date with its month by name, for someone who wrote one that could be either of two.

use jiff::civil::Date;

use crate::rules::{Phrase, say};

const MONTHS: [fn() -> Phrase; 12] = [
    say::january,
    say::february,
    say::march,
    say::april,
    say::may,
    say::june,
    say::july,
    say::august,
    say::september,
    say::october,
    say::november,
    say::december,
];

pub fn date_in_words(date: Date) -> Phrase {
    let month = (1..).zip(MONTHS).find(|(number, _)| *number == date.month());
    say::date_is(date.day().to_string(), month.map(|(_, name)| name()), date.year().to_string())
}
