//! A permit's speed, and the reading of speeds in people's own words. Those words are never
//! changed: where they hold another figure, the one limit is stated before them.

use super::CUT;
use crate::input::key;
use crate::site::Speed;

const METRIC: [&str; 15] = [
    "km/h",
    "km / h",
    "km/ h",
    "km /h",
    "km/hr",
    "km/hour",
    "kmh",
    "km h",
    "kph",
    "kmph",
    "km/t",
    "km/tunnis",
    "km/tunnissa",
    "km tunnis",
    "km tunnissa",
];
/// A figure before one of these is a speed, but converting it would be a guess at what was meant.
const FOREIGN: [&str; 2] = ["mph", "mi/h"];
/// `MAX` in each language.
const MAX: [&str; 4] = ["max", "maks", "enintään", "enintaan"];
/// After `MAX` and its figure, these show that it limits something else.
const NOT_SPEEDS: [&str; 12] =
    ["t", "ton", "tons", "tonnes", "m", "mm", "cm", "kg", "%", "axles", "wagons", "mph"];
/// A figure after one of these is a speed, though it has no unit.
const SPEED_WORDS: [&str; 5] = ["speed", "limit", "sn", "nopeus", "kiirus"];
/// Beside a limit, each of these may be a lower one that has no figure.
const SLOW: [&str; 9] =
    ["walking", "half", "five", "ten", "fifteen", "viisi", "kymmenen", "viis", "kümme"];
/// Words that begin so call for a walking pace.
const WALKING: [&str; 10] = [
    "walking pace",
    "walking speed",
    "dead slow",
    "crawl",
    "kävelyvauh",
    "kävelynopeu",
    "ryömi",
    "sammul",
    "sammukiirus",
    "jalakäija kiirus",
];
/// No higher figure can be what such words meant.
const WALKING_AT_MOST_KMH: u32 = 6;
/// A figure after one of these says where or when.
const LABELS: [&str; 15] = [
    "km",
    "track",
    "tracks",
    "platform",
    "points",
    "signal",
    "no",
    "until",
    "area",
    "raide",
    "raiteella",
    "vaihde",
    "tee",
    "teel",
    "pöörang",
];
const JOINERS: [&str; 4] = ["to", "and", "-", "ja"];
const MARKS: [char; 2] = ['.', ','];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Figure {
    Kmh(u32),
    /// A speed that could be read in more than one way.
    Unclear,
}

/// What someone's words say of speed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    /// The lowest plain figure below the line's speed.
    pub speed: Option<Speed>,
    /// They may hold a lower speed, which could not be read.
    pub lacks_figure: bool,
}

impl Limit {
    pub fn read(text: &str, line_speed: Speed) -> Self {
        let line_speed_kmh = line_speed.kmh();
        let stated = stated_outright(text).map(|(figure, _)| figure);
        let is_settled = matches!(stated, Some(Figure::Kmh(_)));
        let mut limit = Self { speed: None, lacks_figure: false };
        let further = maxima(text).into_iter().map(Figure::Kmh);
        for figure in stated.into_iter().chain(figures(text, line_speed_kmh)).chain(further) {
            match figure {
                Figure::Kmh(speed) if speed < limit.speed.unwrap_or(line_speed).kmh() => {
                    limit.speed = Some(Speed::from_kmh(speed))
                }
                Figure::Kmh(_) => {}
                Figure::Unclear => limit.lacks_figure = !is_settled,
            }
        }
        limit.lacks_figure |=
            may_hold_lower_speed(text, limit.speed.map(Speed::kmh), line_speed_kmh);
        // The part that was left out may have held any speed.
        limit.lacks_figure |= text.ends_with(CUT);
        limit
    }
}

/// Whether the words call for less than this speed. Beside their own limit, what was in doubt is lower.
pub fn calls_for_less(text: &str, own_limit: Option<Speed>, speed: Speed) -> bool {
    let (own_limit_kmh, speed_kmh) = (own_limit.map(Speed::kmh), speed.kmh());
    let lower = text.to_lowercase();
    let words: Vec<_> = lower.split([' ', ',', ';']).filter(|word| !word.is_empty()).collect();
    if let Some(own) = own_limit_kmh
        && (own <= speed_kmh || has_lower_figure(&words, Some(speed_kmh), own))
    {
        return true;
    }
    let is_zero = |pair: &[&str]| matches!(pair, ["0", unit] if METRIC.contains(unit));
    if calls_for_walking(&lower) || words.windows(2).any(is_zero) {
        return speed_kmh > WALKING_AT_MOST_KMH;
    }
    let below =
        |figure: &str, percent: u32| whole(figure).is_ok_and(|it| it * percent / 100 < speed_kmh);
    words.windows(2).any(|pair| match pair {
        [word, figure] if SPEED_WORDS.contains(word) => below(figure, 100),
        [figure, unit] if FOREIGN.contains(unit) => below(figure, 161),
        _ => false,
    })
}

fn calls_for_walking(lower: &str) -> bool {
    WALKING.iter().any(|words| key(lower).contains(&key(words)))
}

/// Whether the words are `MAX` and a figure, and nothing else.
pub fn is_bare_limit(text: &str) -> bool {
    stated_outright(text)
        .is_some_and(|(_, rest)| rest.is_empty() || METRIC.contains(&rest.as_str()))
}

/// The figure of a text that begins with `MAX`, and the words after it.
fn stated_outright(text: &str) -> Option<(Figure, String)> {
    let lower = text.to_lowercase();
    let after_max = MAX.iter().find_map(|word| lower.strip_prefix(word))?;
    let after_max = after_max.trim_start_matches([' ', '.', ':', '-']);
    let rest = after_max.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = after_max.strip_suffix(rest).filter(|digits| !digits.is_empty())?;
    let is_range = rest
        .strip_prefix(['-', '–', '/'])
        .is_some_and(|to| to.starts_with(|c: char| c.is_ascii_digit()));
    let after_fraction = rest.trim_start_matches(MARKS).trim_start_matches(char::is_numeric);
    let is_set_apart = rest.starts_with(", ") || rest.starts_with(". ");
    let next_word = after_fraction.split([' ', ',', '.']).find(|word| !word.is_empty());
    let is_other_measure = !is_set_apart && next_word.is_some_and(|it| NOT_SPEEDS.contains(&it));
    // Such as a notice O for a zero.
    let is_misspelt =
        rest.starts_with(char::is_alphabetic) && !METRIC.iter().any(|unit| rest.starts_with(unit));
    let figure = match whole(digits) {
        Ok(speed @ 1..) if !is_range && !is_other_measure && !is_misspelt => Figure::Kmh(speed),
        _ => Figure::Unclear,
    };
    Some((figure, rest.trim().to_owned()))
}

/// Each speed that follows `MAX`, anywhere in the text.
pub fn maxima(text: &str) -> Vec<u32> {
    let starts = text.match_indices([' ', ',', '(']).map(|(at, _)| at + 1).chain([0]);
    let stated = starts.filter_map(|at| stated_outright(text.get(at..)?));
    let speeds = stated.filter_map(|(figure, _)| match figure {
        Figure::Kmh(speed) => Some(speed),
        Figure::Unclear => None,
    });
    speeds.collect()
}

/// Beside a limit, any lower figure may be another, as in `20 km/h, bridge 10`, unless its words
/// show it to be something else. With no limit, only one that is called a speed may be.
fn may_hold_lower_speed(text: &str, limit_kmh: Option<u32>, line_speed_kmh: u32) -> bool {
    // A Finnish speed board is written both `Sn 10` and `Sn10`.
    let mut lower = String::new();
    for c in format!(" {text}").to_lowercase().replace(" sn", " sn ").chars() {
        lower.push(if c == '-' && lower.ends_with(char::is_alphabetic) { ' ' } else { c });
    }
    if calls_for_walking(&lower) && limit_kmh.is_none_or(|limit| limit > WALKING_AT_MOST_KMH) {
        return true;
    }
    let words: Vec<_> = lower.split([' ', ';', '(']).filter(|word| !word.is_empty()).collect();
    let is_slow = |word: &&str| SLOW.contains(&word.trim_end_matches(MARKS));
    let is_spelt_out = |pair: &[&str]| match pair {
        [word, unit] => {
            METRIC.iter().chain(&FOREIGN).any(|known| unit.starts_with(known))
                && !word.ends_with(|c: char| c.is_ascii_digit())
        }
        _ => false,
    };
    if limit_kmh.is_some() && (words.iter().any(is_slow) || words.windows(2).any(is_spelt_out)) {
        return true;
    }
    has_lower_figure(&words, limit_kmh, line_speed_kmh)
}

fn has_lower_figure(words: &[&str], limit_kmh: Option<u32>, line_speed_kmh: u32) -> bool {
    let (mut is_label_open, mut previous) = (false, 0);
    for (at, word) in words.iter().enumerate() {
        let digits = word.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
        let Ok(figure) = whole(digits) else {
            // One label serves both figures of `km 3 to 4`.
            is_label_open = LABELS.contains(&word.trim_end_matches('.'))
                || (is_label_open && JOINERS.contains(word));
            continue;
        };
        let next = words.get(at + 1).map_or("", |next| next.trim_end_matches(MARKS));
        let is_measure = NOT_SPEEDS.contains(&next) && !FOREIGN.contains(&next);
        let is_time_or_position = word
            .split_once([':', '+'])
            .is_some_and(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()));
        // In `km 52 and 10 on the bridge`, the second figure ends no stretch.
        let before = words.iter().take(at).next_back();
        let ends_stretch = figure > previous
            && (next.is_empty() || LABELS.contains(&next) || word.ends_with(MARKS));
        let is_labelled =
            is_label_open && (ends_stretch || !before.is_some_and(|it| JOINERS.contains(it)));
        previous = figure;
        let is_something_else = is_labelled || is_measure || is_time_or_position;
        let is_called_speed =
            before.is_some_and(|before| SPEED_WORDS.contains(before) || MAX.contains(before));
        let ceiling = limit_kmh.or(is_called_speed.then_some(line_speed_kmh));
        if !is_something_else && ceiling.is_some_and(|ceiling| figure < ceiling) {
            return true;
        }
        is_label_open &= !word.ends_with(',') && !next.starts_with(|c: char| c.is_ascii_digit());
    }
    false
}

/// Each figure that stands before a unit of speed, in the order written.
pub fn figures(text: &str, line_speed_kmh: u32) -> Vec<Figure> {
    let lower = text.to_ascii_lowercase();
    let mut found = Vec::new();
    for unit in METRIC.iter().chain(&FOREIGN) {
        for (at, _) in lower.match_indices(unit) {
            let (before, after) = lower.split_at(at);
            let is_in_a_word = before.ends_with(char::is_alphabetic)
                || after
                    .get(unit.len()..)
                    .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
            if is_in_a_word {
                continue;
            }
            let figure = match METRIC.contains(unit) {
                true => final_figure(before.trim_end(), line_speed_kmh),
                false => Figure::Unclear,
            };
            found.push((at, figure));
        }
    }
    found.sort_by_key(|(at, _)| *at);
    found.into_iter().map(|(_, figure)| figure).collect()
}

/// The speed that a text ends with. A comma may begin a fraction, which is dropped, or part a
/// position from the speed, as in `km 52,10`.
fn final_figure(text: &str, line_speed_kmh: u32) -> Figure {
    let lead = text.trim_end_matches(|c: char| c.is_ascii_digit() || MARKS.contains(&c));
    let written = text.strip_prefix(lead).unwrap_or_default().trim_start_matches(MARKS);
    let ends_a_range = ["-", "–", "/", " or ", " to ", " tai ", " või "].iter().any(|joiner| {
        lead.strip_suffix(joiner).is_some_and(|from| from.ends_with(|c: char| c.is_ascii_digit()))
    });
    let is_fraction = text.strip_prefix(lead).is_some_and(|figure| figure.starts_with('.'))
        && (lead.is_empty() || lead.ends_with(' '));
    if ends_a_range || is_fraction {
        return Figure::Unclear;
    }
    let plain = |digits: &str| match whole(digits) {
        Ok(speed @ 1..) => Figure::Kmh(speed),
        _ => Figure::Unclear,
    };
    let Some((first, last)) = written.rsplit_once(MARKS) else { return plain(written) };
    let lead = lead.trim_end_matches([' ', '.']);
    if lead.ends_with("km") && plain(last) == Figure::Unclear {
        return plain(first);
    }
    if lead.ends_with("km") || lead.ends_with('+') || first.contains(MARKS) {
        return plain(last);
    }
    match (plain(first), plain(last)) {
        (whole, Figure::Unclear) => whole,
        // `10,5` is a speed. `52,5` is more likely a position and a speed, but may not be.
        (Figure::Kmh(whole), _) if last.len() == 1 && whole < line_speed_kmh => Figure::Kmh(whole),
        (Figure::Kmh(whole), Figure::Kmh(speed)) if last.len() > 1 => Figure::Kmh(speed.min(whole)),
        _ => Figure::Unclear,
    }
}

/// A run of more digits than this takes is no figure that anyone meant.
fn whole(digits: &str) -> Result<u32, std::num::ParseIntError> {
    digits.parse::<u16>().map(u32::from)
}
