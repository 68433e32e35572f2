//! Which other units a permit may meet, and whether there is room for both. This is the whole of
//! what the record of units means for a permit, at every site.

mod lookout;
mod place;
mod section;

use lookout::Lookout;

use crate::rules::decision::Decision;
use crate::rules::{Encounter, Permit};

/// Lists each other unit once for each place or section at which the permit may meet it.
pub fn ahead_of(decision: &Decision, permit: &Permit) -> Vec<Encounter> {
    let lookout = Lookout::new(decision.site, decision.here(), permit);
    let mut found = section::in_needed_sections(&lookout);
    found.extend(section::beside_own_areas(&lookout));
    for place in decision.site.places.iter().filter(|place| !place.stabling) {
        found.extend(place::at_place(&lookout, place));
        for met in place::on_unassigned_tracks(&lookout, place) {
            // The track is a section too, so the unit may be listed there already.
            found.retain(|known| known.unit != met.unit || known.at != met.at);
            found.push(met);
        }
    }
    found
}
