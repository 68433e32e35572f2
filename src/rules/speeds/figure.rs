//! Figures that stand before a unit of speed, as in `20 km/h`.

use crate::site::{Site, Speed, SpeedUnit};
use crate::vocabulary::SpeedWords;

/// Either may begin a fraction, or end a clause.
pub const MARKS: [char; 2] = ['.', ','];
/// Between two figures, these make a range.
pub const RANGE_SIGNS: [char; 3] = ['-', '–', '/'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Figure {
    Plain(Speed),
    /// A speed that could be read in more than one way, or that is not in the site's unit.
    Unclear,
}

impl Figure {
    /// Reads a run of digits. Zero is no speed to run at.
    pub(super) fn from_digits(digits: &str, unit: SpeedUnit) -> Self {
        match whole_number(digits) {
            Some(figure @ 1..) => Self::Plain(unit.speed(figure)),
            _ => Self::Unclear,
        }
    }

    pub(super) fn speed(self) -> Option<Speed> {
        match self {
            Self::Plain(speed) => Some(speed),
            Self::Unclear => None,
        }
    }
}

/// Finds each figure that stands before a unit of speed, in the order written.
pub fn figures(text: &str, site: &Site) -> Vec<Figure> {
    let known = &site.words().speed;
    let lower = text.to_ascii_lowercase();
    let mut found = Vec::new();
    for unit in site.speeds_in.spellings(known) {
        for before in texts_before(unit, &lower) {
            found.push((before.len(), final_figure(before.trim_end(), site)));
        }
    }
    // To convert a figure in the other unit would be a guess at what was meant.
    for unit in site.speeds_in.other().spellings(known) {
        for before in texts_before(unit, &lower) {
            found.push((before.len(), Figure::Unclear));
        }
    }
    found.sort_by_key(|(at, _)| *at);
    found.into_iter().map(|(_, figure)| figure).collect()
}

/// Tells whether the unit stands anywhere in the text.
pub fn names_unit(text: &str, unit: SpeedUnit, known: &SpeedWords) -> bool {
    let lower = text.to_ascii_lowercase();
    unit.spellings(known).any(|spelling| texts_before(spelling, &lower).next().is_some())
}

/// Tells whether a text in small letters begins with the unit.
pub fn begins_with_unit(lower: &str, unit: SpeedUnit, known: &SpeedWords) -> bool {
    unit.spellings(known).any(|spelling| lower.starts_with(spelling))
}

/// Gives the text up to each place where the unit stands and is no part of a longer word.
fn texts_before<'t>(unit: &str, text: &'t str) -> impl Iterator<Item = &'t str> {
    text.match_indices(unit).filter_map(move |(at, _)| {
        let (before, after) = (text.get(..at)?, text.get(at + unit.len()..)?);
        if before.ends_with(char::is_alphabetic) || after.starts_with(char::is_alphabetic) {
            return None;
        }
        Some(before)
    })
}

/// Reads the speed that a text ends with.
fn final_figure(text: &str, site: &Site) -> Figure {
    let lead = text.trim_end_matches(|c: char| is_digit(c) || MARKS.contains(&c));
    let written = text.strip_prefix(lead).unwrap_or_default();
    let is_bare_fraction = written.starts_with('.') && (lead.is_empty() || lead.ends_with(' '));
    if is_bare_fraction || opens_a_range(lead, &site.words().speed) {
        return Figure::Unclear;
    }
    let written = written.trim_start_matches(MARKS);
    match written.rsplit_once(MARKS) {
        Some((first, last)) => figure_with_mark(lead, first, last, site),
        None => Figure::from_digits(written, site.speeds_in),
    }
}

/// Tells whether the text ends with the first half of a range, such as `10-` or `10 or `.
fn opens_a_range(text: &str, known: &SpeedWords) -> bool {
    if let Some(before_sign) = text.strip_suffix(RANGE_SIGNS) {
        return before_sign.ends_with(is_digit);
    }
    let Some(text) = text.strip_suffix(' ') else { return false };
    let Some((before_word, word)) = text.rsplit_once(' ') else { return false };
    before_word.ends_with(is_digit) && known.range_joiners.has(&word.to_lowercase())
}

/// Reads two runs of digits with a mark between them. The mark may begin a fraction, which is
/// dropped, or part a position from the speed, as in `km 52,10`.
fn figure_with_mark(lead: &str, first: &str, last: &str, site: &Site) -> Figure {
    let [before_mark, after_mark] = [first, last].map(|it| Figure::from_digits(it, site.speeds_in));
    let lead = lead.trim_end_matches([' ', '.']);
    if lead.ends_with("km") && after_mark == Figure::Unclear {
        return before_mark;
    }
    let begins_with_position = lead.ends_with("km") || lead.ends_with('+') || first.contains(MARKS);
    if begins_with_position {
        return after_mark;
    }
    match (before_mark.speed(), after_mark.speed()) {
        (_, None) => before_mark,
        // `10,5` is a speed. `52,5` is more likely a position and a speed, but may not be.
        (Some(whole), _) if last.len() == 1 && whole < site.line_speed() => before_mark,
        (Some(one), Some(other)) if last.len() > 1 => Figure::Plain(one.min(other)),
        _ => Figure::Unclear,
    }
}

/// Reads digits. A number that does not fit 16 bits is no figure that anyone meant.
pub fn whole_number(digits: &str) -> Option<u32> {
    digits.parse::<u16>().ok().map(u32::from)
}

pub fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// Parts a text into its leading digits and the rest.
pub fn split_digits(text: &str) -> (&str, &str) {
    let rest = text.trim_start_matches(is_digit);
    (text.strip_suffix(rest).unwrap_or_default(), rest)
}

pub fn words_of<'t>(text: &'t str, separators: &[char]) -> impl Iterator<Item = &'t str> {
    text.split(separators).filter(|word| !word.is_empty())
}
