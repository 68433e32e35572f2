//! `BETWEEN position AND position`, for works and for a speed limit.

use super::reader::Reader;
use super::when;
use crate::rules::{Action, LocatedWarning, Phrase, RequestDraft, say};
use crate::site::{Mark, Misread, Site, Stretch, Verb, calendar};
use crate::vocabulary::Keyword;

const AFTER_A_TIME: [&str; 6] = ["am", "pm", "h", "hrs", "o'clock", "Uhr"];

/// Reads what follows `WARN`. Its words are kept whole too, in case it cannot be kept to its stretch.
pub fn warning(reader: &mut Reader) -> Option<Action> {
    let words = reader.peek(Reader::remark)?;
    let limit = reader.remark_until(|reader| reader.takes(Keyword::Between))?;
    if !reader.takes(Keyword::Between) {
        return Some(Action::Warn(words));
    }
    let stretch = reader.attempt(ends);
    let until = reader.attempt(|reader| {
        if reader.takes(Keyword::Until) { Some(when::date(reader)?.date) } else { None }
    });
    reader.skip_symbols();
    let remark = reader.remark().unwrap_or_default();
    Some(Action::WarnAlong(Box::new(LocatedWarning { words, limit, stretch, until, remark })))
}

/// Reads the limits of works into the request, which then runs from the first section to the last.
pub fn of_works(reader: &mut Reader, draft: &mut RequestDraft) -> Option<()> {
    if draft.verb != Verb::Work || !reader.takes(Keyword::Between) {
        return None;
    }
    let placed = ends(reader)?.and_then(|stretch| place_works(reader.site, stretch, draft));
    match placed {
        Ok(()) => Some(()),
        Err(why) => {
            reader.objection = Some(why);
            None
        }
    }
}

fn place_works(site: &Site, stretch: Stretch, draft: &mut RequestDraft) -> Result<(), Phrase> {
    if let (Mark::Place(from), Mark::Place(to)) = (&stretch.from, &stretch.to) {
        (draft.from, draft.to) = (Some(from.location().clone()), to.location().clone());
        return Ok(());
    }
    let under = site.sections_under(&stretch).ok_or_else(say::no_positions)?;
    let mut sections: Vec<_> = under.iter().filter_map(|id| site.section(id)).collect();
    sections.sort_by_key(|section| site.span_of(section).map(|span| span.into_inner()));
    let (Some(first), Some(last)) = (sections.first(), sections.last()) else {
        return Err(say::no_positions());
    };
    (draft.from, draft.to) = (Some(first.id.location().clone()), last.id.location().clone());
    draft.stretch = Some(stretch);
    Ok(())
}

/// The result is `None` where the words are no two positions, and an error where they are wrong ones.
fn ends(reader: &mut Reader) -> Option<Result<Stretch, Phrase>> {
    let from = mark(reader)?;
    if !reader.takes(Keyword::And) {
        return None;
    }
    let to = mark(reader)?;
    // What follows may be the rest of the position, as in `2m 12`, or show that both were times.
    if reader.is_at_figure() || reader.takes_one_of(AFTER_A_TIME) {
        return None;
    }
    // It may go on to more of the line.
    if reader.takes(Keyword::And) {
        return None;
    }
    Some(from.and_then(|from| Ok(Stretch { from, to: to? })))
}

fn mark(reader: &mut Reader) -> Option<Result<Mark, Phrase>> {
    let site = reader.site;
    if let Some(place) = reader.attempt(|reader| site.place(&reader.place()?)) {
        return Some(Ok(Mark::Place(place.name.cloned())));
    }
    let (written, read) = reader.longest_words(|words| match site.distances.read(words) {
        Err(Misread::NoDistance) => None,
        read => Some(read),
    })?;
    // A time of day is written so, and a distance seldom is.
    if calendar::time(written).is_some()
        && (written.starts_with('0') && written.len() == 5 || written.ends_with(".00"))
    {
        return None;
    }
    let Some((start, end)) = site.extent() else { return Some(Err(say::no_positions())) };
    let write = |position| site.distances.write(position);
    Some(match read {
        Ok(position) if site.is_on_the_line(position) => Ok(Mark::Distance(position)),
        Ok(position) => Err(say::off_the_line(write(position), write(start), write(end))),
        Err(_) => Err(say::other_distances(written, site.distances.example())),
    })
}
