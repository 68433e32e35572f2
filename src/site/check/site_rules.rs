//! Checks the details that requests may give, and the rules that hold for every kind of permit.

use std::collections::HashSet;

use super::Check;
use crate::input::key;
use crate::site::{Detail, Name, Shape};

impl Check<'_> {
    pub(super) fn details(&mut self) {
        self.distinct("detail", self.site.details.iter().map(|detail| &detail.id));
        let mut keywords_taken = HashSet::new();
        for detail in &self.site.details {
            self.values_of(detail);
            // One detail may have the same keyword in several languages.
            let keywords: HashSet<_> = detail.keyword.spellings().map(key).collect();
            for keyword in keywords {
                if keyword.is_empty() || keywords_taken.contains(&keyword) {
                    let message =
                        format!("the keyword `{keyword}` is blank or used twice. Choose another");
                    self.report(detail.id.offset(), message);
                }
                keywords_taken.insert(keyword);
            }
        }
    }

    fn values_of(&mut self, detail: &Detail) {
        let offset = detail.id.offset();
        let (is_choice, has_values) = (detail.shape == Shape::Choice, !detail.values.is_empty());
        let message = "a `choice` needs `values`, and no other shape has them. Add or remove them";
        self.require(is_choice == has_values, offset, message);
        for value in detail.aliases.values() {
            self.known_value(detail, value, offset);
        }
    }

    pub(super) fn known_value(&mut self, detail: &Detail, value: &str, offset: usize) {
        self.one_of("value", value, offset, detail.values.iter().map(String::as_str));
    }

    pub(super) fn site_rules(&mut self) {
        let site = self.site;
        self.site_clauses();
        for rule in site.keeps_clear.iter().chain(&site.also_holds) {
            self.known_section(&rule.section, rule.section.offset());
            self.conditions(&rule.when);
        }
        for rule in &site.also_needs {
            self.known_detail(&rule.detail, rule.detail.offset());
            self.conditions(&rule.when);
        }
        for when in &site.return_needs_place {
            self.conditions(when);
        }
        self.known_roles(&site.informed.stop);
        self.known_roles(&site.informed.danger);
        self.known_roles(&site.informed.works_ended);
        for rule in &site.speeds {
            self.needed_speed(rule.get_ref(), rule.span().start);
            self.conditions(&rule.get_ref().when);
        }
        for preparation in &site.preparation {
            if let Some(id) = &preparation.minutes_in {
                self.detail_of_shape(id, Shape::Number, id.offset());
            }
            self.conditions(&preparation.when);
        }
        if let Some(securing) = &site.securing {
            self.securing(securing);
        }
        self.known_details(&site.stopped_needs);
        if let Some(rule) = &site.failed_crossing {
            self.needed_speed(rule.get_ref(), rule.span().start);
        }
    }

    fn site_clauses(&mut self) {
        let site = self.site;
        self.clauses(&site.notices);
        self.clauses(&site.read_back_items);
        self.clauses(&site.return_items);
        self.clauses(&site.refusals);
        self.clauses(&site.orders);
        for (role, items) in &site.items_for {
            let offset = site.source.text.find(&format!("items_for.{role}")).unwrap_or(0);
            self.known_role(&Name::new(role, offset));
            self.clauses(items);
        }
    }
}
