//! What a site's conditions may ask about that no train brings about: the month, bookings and a
//! yellow card.

use jiff::civil::{Date, date};

use crate::site::{Condition, Site, Test};

/// A night may pass without the month's ending, and no clocks change.
const DAY: Date = date(2026, 12, 21);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Setting {
    pub date: Date,
    pub is_booked: bool,
    pub is_restricted: bool,
}

impl Default for Setting {
    fn default() -> Self {
        Self { date: DAY, is_booked: false, is_restricted: false }
    }
}

impl Setting {
    /// Crews are booked if that bears on which permits they get.
    pub fn usual(site: &Site) -> Self {
        Self {
            is_booked: deciding_tests(site).any(|test| *test == Test::Booked),
            ..Self::default()
        }
    }

    /// Lists each setting that differs from the usual one in one thing that the site asks about,
    /// with that thing in words.
    pub fn others(site: &Site) -> Vec<(Self, String)> {
        let usual = Self::usual(site);
        let mut others = Vec::new();
        if usual.is_booked {
            others.push((Self { is_booked: false, ..usual }, "with no booking".to_owned()));
        }
        if deciding_tests(site).any(|test| *test == Test::Restricted) {
            others.push((Self { is_restricted: true, ..usual }, "under a yellow card".to_owned()));
        }
        let answers_in = |month: i8| {
            let answers = deciding_tests(site).filter_map(|test| match test {
                Test::Month(months) => Some(months.contains(&month)),
                _ => None,
            });
            answers.collect::<Vec<_>>()
        };
        let mut known = vec![answers_in(DAY.month())];
        for month in 1..=12 {
            if !known.contains(&answers_in(month)) {
                known.push(answers_in(month));
                let date = date(DAY.year(), month, DAY.day());
                others.push((Self { date, ..usual }, format!("in {}", date.strftime("%B"))));
            }
        }
        others
    }
}

/// Lists the tests that decide whether a request gets a permit, and what that holds.
pub fn deciding_tests(site: &Site) -> impl Iterator<Item = &Test> {
    let of_kinds = site.kinds.iter().flat_map(|kind| {
        kind.when.iter().chain(kind.shares.iter().flat_map(|sharing| &sharing.with))
    });
    let of_sections = site.also_holds.iter().chain(&site.keeps_clear).flat_map(|rule| &rule.when);
    let of_refusals = site.refusals.iter().flat_map(|refusal| &refusal.when);
    of_kinds.chain(of_sections).chain(of_refusals).map(|condition| innermost(condition.get_ref()))
}

fn innermost(condition: &Condition) -> &Test {
    let mut test = &condition.test;
    while let Test::Another(inner) | Test::Holding(inner) = test {
        test = inner;
    }
    test
}
