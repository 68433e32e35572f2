//! Checks that conditions name only what the site has. A misspelt name would never be met.

use super::Check;
use crate::site::{Clause, Conditions, Location, Shape, Test};

impl Check<'_> {
    pub(super) fn clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            self.conditions(&clause.when);
        }
    }

    pub(super) fn conditions(&mut self, conditions: &Conditions) {
        for condition in conditions {
            self.test(&condition.get_ref().test, condition.span().start);
        }
    }

    fn test(&mut self, test: &Test, offset: usize) {
        match test {
            Test::Booked | Test::Restricted | Test::Standing | Test::Staying | Test::Month(_) => {}
            Test::Another(test) | Test::Holding(test) => self.test(test, offset),
            Test::Kind(ids) | Test::JoinedBy(ids) => {
                for id in ids {
                    self.known_kind(id, offset);
                }
            }
            Test::From(names) | Test::To(names) | Test::At(names) => {
                for name in names {
                    self.known_location(name, offset);
                }
            }
            Test::Through(names) => {
                for name in names {
                    let places = self.site.places.iter().map(|place| place.name.as_str());
                    self.one_of("place", name, offset, places);
                }
            }
            Test::Given(id) => {
                // One word may as well be a slip for a condition that is built in.
                let details = self.site.details.iter().map(|detail| detail.id.as_str());
                let built_in = ["booked", "restricted", "standing", "staying"];
                self.one_of("detail", id, offset, details.chain(built_in));
            }
            Test::Any(ids) => {
                for id in ids {
                    self.known_detail(id, offset);
                }
            }
            Test::Over(id, _) => self.detail_of_shape(id, Shape::Number, offset),
            Test::Is(id, values) => {
                self.known_detail(id, offset);
                let Some(detail) = self.site.detail(id) else { return };
                for value in values {
                    self.known_value(detail, value, offset);
                }
            }
        }
    }

    fn known_kind(&mut self, id: &str, offset: usize) {
        self.one_of("kind", id, offset, self.site.kinds.iter().map(|kind| kind.id.as_str()));
    }

    /// A condition may name a place, a section or a level crossing.
    fn known_location(&mut self, name: &Location, offset: usize) {
        let locations = self.site.locations().map(Location::as_ref);
        let crossings = self.site.crossings.iter().map(|crossing| crossing.name.as_str());
        self.one_of("place", name, offset, locations.chain(crossings));
    }
}
