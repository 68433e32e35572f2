//! What a literal reader takes from a text. Only the text is looked at, and by its phrases' keys,
//! so that it reads alike in any language and with any keywords.

use super::stage::Stage;
use crate::rules::{Arg, Code, PermitNumber, Phrase, say};

/// The keys of the phrases that mean one thing to their reader.
pub type Meaning = &'static [&'static str];

macro_rules! meanings {
    ($($name:ident = $($key:ident)|+;)*) => {
        $(pub const $name: Meaning = &[$(stringify!($key)),+];)*

        /// The compiler finds a key here that no phrase has.
        #[cfg(test)]
        #[allow(unused_imports)]
        mod every_key_exists {
            $($(use crate::rules::say::$key as _;)+)*
        }
    };
}

meanings! {
    STEP = step;
    OFFER = offer;
    WITHDRAWN = offer_withdrawn;
    IN_FORCE = in_force | on_paper;
    TO_READ_BACK = order | danger_order | stop_report;
    DO_NOT_MOVE = revoked | revoked_without_code | do_not_move | surrendered;
    ENDED = ended_clear | ended_shared | ended_blocked | ended_released | ended_replaced | ended_at
        | ended_unplaced;
    RELEASED = ended_released;
    LOOK_OUT = beside | occupied_by | meets_unplaced | meets_standing | meets_permit
        | meets_sighted;
    WAY_BACK = back_once_there | back_when_done | back_from_works | back_from_elsewhere
        | back_with_place;
    BACK_WITH_PLACE = back_from_elsewhere | back_with_place;
    BACK_WITH_NO_PLACE = back_when_done;
    SHORTENED = passed;
    ITEMS_BEHIND = passed_items;
    RECORDED_AT = ended_at | left_at;
    UNPLACED = left_unplaced;
    CHECK_ORIGIN = contradicts_record | contradicts_crew;
    WHERE = ask_from | say_from_unplaced;
    WHICH_SECTION = ask_which_section;
    WAS_OR_NEW = was_or_new;
    DETAILS_LACKING = needs_details | paper_needs;
    TO_CONFIRM = challenge | second;
    CODE_IS_VOID = facts_changed | code_void_by_news | code_dead_ask_again | code_spent;
    NO_ROOM = no_room | no_room_yet;
    TAKEN = taken;
    NO_KIND = no_such_kind;
    SITES_OWN_WORDS = verbatim;
}

/// One text, or all those of a reply.
#[derive(Debug, Clone, Copy)]
pub struct Text<'a>(pub &'a [Phrase]);

impl<'a> Text<'a> {
    pub fn of(phrase: &'a Phrase) -> Self {
        Self(std::slice::from_ref(phrase))
    }

    /// Lists the phrases in it that have this meaning, however deep.
    pub fn all(self, meaning: Meaning) -> Vec<&'a Phrase> {
        let mut found = Vec::new();
        self.for_each_phrase(|phrase| {
            if meaning.contains(&&*phrase.key) {
                found.push(phrase);
            }
        });
        found
    }

    pub fn find(self, meaning: Meaning) -> Option<&'a Phrase> {
        self.all(meaning).first().copied()
    }

    pub fn says(self, meaning: Meaning) -> bool {
        self.find(meaning).is_some()
    }

    /// Finds the permit that it is about.
    pub fn permit(self) -> Option<PermitNumber> {
        let mut first = None;
        self.for_each_phrase(|phrase| first = first.or(value(phrase, "permit")));
        first?.strip_prefix('P')?.parse().ok().map(PermitNumber)
    }

    /// Lists every value in it, however deep.
    pub fn values(self) -> Vec<&'a Arg> {
        let mut found = Vec::new();
        for phrase in self.0 {
            for value in phrase.values.values() {
                visit(value, &mut |part| found.push(part));
            }
        }
        found
    }

    pub fn names(self, name: &str) -> bool {
        self.values().iter().any(|value| matches!(value, Arg::Text(text) if text == name))
    }

    /// Tells whether it says to look out for this unit, or for an older entry of its number.
    pub fn warns_of(self, unit: &str) -> bool {
        let mut named = self.all(LOOK_OUT).into_iter().filter_map(|phrase| value(phrase, "unit"));
        named.any(|name| name.split('-').next() == Some(unit))
    }

    fn for_each_phrase(self, mut look: impl FnMut(&'a Phrase)) {
        for phrase in self.0 {
            look(phrase);
            for value in phrase.values.values() {
                visit(value, &mut |part| {
                    if let Arg::Phrase(inner) = part {
                        look(inner);
                    }
                });
            }
        }
    }
}

fn visit<'a>(value: &'a Arg, look: &mut impl FnMut(&'a Arg)) {
    look(value);
    match value {
        Arg::Phrase(phrase) => phrase.values.values().for_each(|inner| visit(inner, look)),
        Arg::Run(parts) | Arg::List(parts) => parts.iter().for_each(|inner| visit(inner, look)),
        _ => {}
    }
}

pub fn value<'a>(phrase: &'a Phrase, name: &str) -> Option<&'a str> {
    match phrase.values.get(name)? {
        Arg::Text(text) => Some(text),
        _ => None,
    }
}

pub fn code_of(phrase: &Phrase) -> Option<Code> {
    match phrase.values.get("code")? {
        Arg::Code(code) => Some(*code),
        _ => None,
    }
}

/// Spells those of these values that the phrase has, as its reader would copy them.
pub fn copied(stage: &Stage, phrase: &Phrase, names: &[&str]) -> String {
    let values = names.iter().filter_map(|name| phrase.values.get(*name)).cloned();
    stage.text(&say::verbatim(Arg::run(values)))
}

/// Joins words, of which some may be empty.
pub fn joined(words: &[&str]) -> String {
    words.iter().filter(|word| !word.is_empty()).copied().collect::<Vec<_>>().join(" ")
}
