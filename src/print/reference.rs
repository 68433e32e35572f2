//! The part of the fallback sheet that does not change through the day: the line, its speeds and
//! whom to call.

use maud::{Markup, html};

use super::markup::Plain;
use super::{fact, facts};
use crate::gateway::reference::{Contact, Reference};
use crate::gateway::snapshot::{Map, Station};
use crate::gateway::view::SiteStatus;

/// Controllers and those who are out or expected are listed even beyond this.
const MAX_CONTACTS: usize = 60;

pub fn tables(site: &SiteStatus, map: &Map, reference: &Reference) -> Markup {
    let speeds =
        reference.speeds.iter().map(|(what, speed)| format!("{what}: {}", site.max(*speed)));
    let places = map.stations.iter().map(|station| place(station, reference));
    let sections = map.sections.iter().map(|(id, places)| format!("{id}: {}", places.join(" – ")));
    let rows = [
        fact("Emergency", site.emergency_number.as_str()),
        fact("Speeds", speeds.collect::<Vec<_>>().join("; ")),
        fact("Places", places.collect::<Vec<_>>().join("; ")),
        fact("Sections", sections.collect::<Vec<_>>().join("; ")),
    ];
    html! { (facts(rows)) (contacts(site, &reference.contacts)) }
}

fn place(station: &Station, reference: &Reference) -> String {
    let mut words = station.name.clone();
    if let Some((_, position)) = reference.positions.iter().find(|(name, _)| *name == station.name)
    {
        words += &format!(", {position}");
    }
    match station.tracks {
        _ if station.stabling => words + ", stabling",
        Some(1) => words + ", 1 track",
        Some(tracks) => words + &format!(", {tracks} tracks"),
        None => words,
    }
}

fn contacts(site: &SiteStatus, all: &[Contact]) -> Markup {
    let is_needed = |contact: &&Contact| {
        contact.is_controller()
            || site.permits.iter().any(|permit| permit.holder == contact.name)
            || site.slots.iter().any(|slot| *slot.plan.person == contact.name)
            || site.bookings.iter().any(|booking| booking.person == contact.name)
    };
    let (mut listed, mut others): (Vec<_>, Vec<_>) = all.iter().partition(is_needed);
    others.truncate(MAX_CONTACTS.saturating_sub(listed.len()));
    listed.extend(others);
    html! {
        ul.contacts {
            "\n"
            @for contact in &listed {
                li; b { (Plain(&contact.name)) } " " (Plain(how_to_reach(contact))) "\n"
            }
            @if listed.len() < all.len() {
                li; "and " (all.len() - listed.len()) " more: see people.csv\n"
            }
        }
    }
}

fn how_to_reach(contact: &Contact) -> String {
    let phone = contact.phone.as_deref().unwrap_or("no phone");
    let radio = contact.radio.as_ref().map(|radio| format!(", radio {radio}")).unwrap_or_default();
    format!("{phone}{radio} ({})", contact.roles.join(", "))
}
