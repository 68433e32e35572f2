//! Checks the kinds of permit.

use super::Check;
use crate::site::{Kind, Name, Shape, Step, Test};

impl Check<'_> {
    pub(super) fn kinds(&mut self) {
        self.distinct("kind", self.site.kinds.iter().map(|kind| &kind.id));
        for kind in &self.site.kinds {
            self.kind(kind);
        }
    }

    fn kind(&mut self, kind: &Kind) {
        let offset = kind.id.offset();
        self.sections_held(kind);
        self.who_may_ask(kind);
        if let Some(sharing) = &kind.shares {
            self.conditions(&sharing.with);
        }
        if let Some(id) = &kind.ends_at {
            self.detail_of_shape(id, Shape::Time, id.offset());
        }
        if let Some(report) = &kind.stop_report {
            self.detail_of_shape(&report.by, Shape::Person, report.by.offset());
            self.always_given(kind, &report.by);
            self.known_role(&report.role);
        }
        if let Some(form) = &kind.form {
            self.require(is_colour(&form.paper), offset, "write the form's `paper` as \"#rrggbb\"");
        }
        self.clauses(&kind.cautions);
        self.not_chosen_by_kind(kind);
        self.known_details(&kind.needs);
        self.optional_speed(kind);
        self.require(kind.overdue_after.is_positive(), offset, "write `overdue_after` above zero");
        self.conditions(&kind.when);
        self.clauses(&kind.notices);
        self.clauses(&kind.read_back_items);
        self.clauses(&kind.return_items);
        for step in &kind.steps {
            self.step(kind, step);
        }
    }

    fn sections_held(&mut self, kind: &Kind) {
        let message = format!(
            "the kind `{}` holds no section. List sections in `holds`, or write \"{}\"",
            kind.id,
            Kind::ROUTE
        );
        self.require(!kind.holds.is_empty(), kind.id.offset(), message);
        for section in &kind.holds {
            let ids = self.site.sections.iter().map(|section| section.id.as_str());
            self.one_of("section", section, section.offset(), ids.chain([Kind::ROUTE]));
        }
    }

    fn who_may_ask(&mut self, kind: &Kind) {
        let message = format!("nobody may ask for `{}`. List who may in `roles`", kind.id);
        self.require(!kind.roles.is_empty(), kind.id.offset(), message);
        self.known_roles(&kind.roles);
        self.known_roles(&kind.relief_roles);
    }

    fn not_chosen_by_kind(&mut self, kind: &Kind) {
        for condition in &kind.when {
            if matches!(condition.get_ref().test, Test::Kind(_)) {
                let message = "a kind cannot be chosen by its kind. Remove this";
                self.report(condition.span().start, message);
            }
        }
    }

    fn step(&mut self, kind: &Kind, step: &Step) {
        self.known_role(&step.role);
        self.require(step.lasts.is_positive(), step.role.offset(), "write `lasts` above zero");
        for detail in &step.repeats {
            self.always_given(kind, detail);
        }
        self.conditions(&step.when);
        self.clauses(&step.items);
    }

    /// A procedure can rest on a detail only if every request of the kind gives it.
    fn always_given(&mut self, kind: &Kind, detail: &Name) {
        let message = format!("a request may lack `{detail}`. Add it to the kind's `needs`");
        self.require(kind.needs.contains(detail), detail.offset(), message);
    }
}

fn is_colour(text: &str) -> bool {
    let Some(digits) = text.strip_prefix('#') else { return false };
    digits.len() == 6 && hex::decode(digits).is_ok()
}
