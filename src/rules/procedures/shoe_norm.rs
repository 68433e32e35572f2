//! The norm for a group of wagons in today's wind, and which groups fall short of theirs.

use super::wind;
use crate::rules::decision::Decision;
use crate::rules::{Arg, Phrase, Wagons, say};
use crate::safety::shoes::{self, Group, NoNorm, Shoes};
use crate::site::securing::Securing;

/// Gives the shoes that a group needs and the words for them, or says why it has no norm.
pub fn norm_for(
    securing: &Securing,
    group: &Group,
    strong_wind: bool,
) -> Result<(Shoes, Phrase), Phrase> {
    let shoes = shoes::needed(securing, group, strong_wind).map_err(|why| match why {
        NoNorm::Forbidden => say::leaving_forbidden(&group.track),
        NoNorm::UnknownTrack => say::no_norm_for_track(&group.track, Arg::list(securing.tracks())),
        NoNorm::Axles { least, most } => say::axles_beyond_norm(&group.track, least, most),
        NoNorm::Overhang { most } => say::overhang_beyond_norm(&group.track, most),
    })?;
    let ends = Arg::list(shoes.ends.iter().map(|(count, end)| say::item(*count, end.clone())));
    let notes: [Arg; 3] = [
        shoes.between_rows.then(say::stricter_row).into(),
        strong_wind.then(say::for_strong_wind).into(),
        shoes.warning.clone().into(),
    ];
    let words =
        say::shoes_needed(&shoes.track, group.all_axles(), shoes.total(), ends, Arg::run(notes));
    Ok((shoes, words))
}

/// Gives the group's norm at this site, in the wind as it is now.
pub(super) fn present_norm(decision: &Decision, group: &Group) -> Result<(Shoes, Phrase), Phrase> {
    let Some(securing) = &decision.site.securing else { return Err(say::no_norms()) };
    norm_for(securing, group, wind::is_strong(decision, securing))
}

fn shoes_needed(decision: &Decision, wagons: &Wagons) -> Option<u32> {
    let (shoes, _) = present_norm(decision, &wagons.group).ok()?;
    Some(shoes.total())
}

pub(super) fn is_short(decision: &Decision, wagons: &Wagons) -> bool {
    match shoes_needed(decision, wagons) {
        Some(needed) => wagons.placed() < needed,
        // A group whose norm has gone from the site file counts as short.
        None => true,
    }
}

/// Gives a sentence for each track whose wagons have too few shoes.
pub(super) fn short_tracks(decision: &Decision) -> Vec<Phrase> {
    let mut sentences = Vec::new();
    for wagons in &decision.here().wagons {
        if is_short(decision, wagons) {
            let needed = shoes_needed(decision, wagons);
            sentences.push(say::falls_short(&wagons.group.track, wagons.placed(), needed));
        }
    }
    sentences
}
