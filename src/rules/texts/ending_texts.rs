//! What the end of a permit says of where its unit is recorded, and of how to correct that.

use super::{describe, unit_texts};
use crate::rules::decision::Decision;
use crate::rules::units::lookup;
use crate::rules::{Code, Ending, Past, PermitNumber, Phrase, Unit, say};
use crate::site::{PersonId, Site, Verb};

/// Adds to the text that ends a permit where its unit is recorded, and how `reader` corrects that.
pub fn ending_for(decision: &Decision, reader: &PersonId, past: &Past, ending: Phrase) -> Phrase {
    match lookup::unit_left_by(decision, past.number) {
        Some(unit) => with_record(decision, reader, past, unit, ending),
        None => without_record(decision, reader, past, ending),
    }
}

/// Words the end of a permit whose record of `unit` still stands.
fn with_record(
    decision: &Decision,
    reader: &PersonId,
    past: &Past,
    unit: &Unit,
    mut ending: Phrase,
) -> Phrase {
    let site = decision.site;
    let says_line_clear = says_line_clear(site, past, &ending);
    if says_line_clear && unit.is_unplaced() {
        ending = describe::ended_unplaced(site, past);
    }
    let Some(code) = correcting_code(decision, reader, past.number) else {
        return say::left_for_controller(ending, unit_texts::record_of(site, unit), &unit.name);
    };
    match unit.location() {
        Some(place) if says_line_clear => {
            say::ended_at(past.number, site.clock(past.ended.at), place, code)
        }
        Some(place) => say::left_at(ending, &unit.name, place, code),
        None => say::left_unplaced(ending, &unit.name, code),
    }
}

/// Words the end of a permit that recorded nothing, or whose record has since been replaced.
fn without_record(decision: &Decision, reader: &PersonId, past: &Past, ending: Phrase) -> Phrase {
    let Some((request, _)) = &past.ran else { return ending };
    let is_unplaced = decision.here().unit(&request.unit).is_some_and(Unit::is_unplaced);
    if is_unplaced && says_line_clear(decision.site, past, &ending) {
        return describe::ended_unplaced(decision.site, past);
    }
    // Works record nothing unless their crew says so, and the crew must know that.
    if request.verb == Verb::Work
        && past.ending == Ending::Clear
        && let Some(code) = correcting_code(decision, reader, past.number)
    {
        return say::left_by_works(ending, &request.unit, code);
    }
    ending
}

fn says_line_clear(site: &Site, past: &Past, ending: &Phrase) -> bool {
    *ending == say::ended_clear(past.number, site.clock(past.ended.at))
}

/// Finds the spent code with which this person may correct where the permit left its unit.
fn correcting_code(decision: &Decision, person: &PersonId, permit: PermitNumber) -> Option<Code> {
    let here = decision.here();
    let id = here.past(permit)?.issued_code?;
    let spent = here.spent.iter().find(|spent| spent.id == id && spent.person == person)?;
    Some(spent.code)
}
