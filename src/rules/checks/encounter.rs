//! Which other units a permit may meet, and whether there is room for both. This is the whole of
//! what the record of units means for a permit, at every site.

use crate::rules::{Encounter, Permit, Presence, Room, SiteState, Unit, Whereabouts};
use crate::site::{Location, Place, PlaceId, Section, SectionId, Site, UnitId, Verb};

/// Each unit once for each place or section at which it may be met.
pub fn encounters(site: &Site, here: &SiteState, permit: &Permit) -> Vec<Encounter> {
    let lookout = Lookout { site, here, permit, way: permit.way() };
    let mut found = Vec::new();
    for section in site.sections.iter().filter(|section| permit.needs(&section.id)) {
        found.extend(lookout.in_section(section));
    }
    for section in site.sections.iter().filter(|section| lookout.shares_rails_with(section)) {
        found.extend(lookout.beside(section));
    }
    for place in site.places.iter().filter(|place| !place.stabling) {
        found.extend(lookout.at_place(place));
        for met in lookout.on_unassigned_tracks(place) {
            found.retain(|known| known.unit != met.unit || known.at != met.at);
            found.push(met);
        }
    }
    found
}

struct Lookout<'a> {
    site: &'a Site,
    here: &'a SiteState,
    permit: &'a Permit,
    way: Vec<&'a PlaceId>,
}

impl Lookout<'_> {
    fn in_section(&self, section: &Section) -> Vec<Encounter> {
        let mut found = Vec::new();
        for (unit, presence) in self.recorded_at(&section.id) {
            // A permit that holds the section keeps this one out, whatever the record says.
            if self.here.permits_of(unit).any(|its| its.holds(&section.id)) {
                continue;
            }
            let room =
                if !presence.is_certain() { Room::ByController } else { self.room_in(section) };
            found.push(Encounter {
                unit: unit.to_owned(),
                at: section.id.location().clone(),
                presence,
                room,
            });
        }
        found
    }

    /// An area that is kept clear for trips shares rails with the tracks that they use there.
    fn shares_rails_with(&self, track: &Section) -> bool {
        let is_area = |section: &Section| {
            section.lies_within().is_some()
                && self.site.keeps_clear.iter().any(|kept| *kept.section == *section.id)
        };
        let own = self.permit.sections.iter().filter_map(|id| self.site.section(id));
        let mut places = own.filter(|own| is_area(own)).filter_map(Section::lies_within);
        !is_area(track) && !self.permit.needs(&track.id) && places.any(|place| track.reaches(place))
    }

    fn beside(&self, section: &Section) -> Vec<Encounter> {
        let named = |met| Encounter { room: Room::Unknown, ..met };
        self.in_section(section).into_iter().map(named).collect()
    }

    /// For a section that another unit was left in.
    fn room_in(&self, section: &Section) -> Room {
        let permit = self.permit;
        if !permit.holds(&section.id) {
            // It is only kept clear of other movements.
            return Room::Unknown;
        }
        if self.is_for_occupied_track() || self.is_already_in(section) {
            return Room::Shared;
        }
        if starts_in(permit, section) {
            return Room::ByController;
        }
        // Where the site has a kind of its own for occupied track, its rules cannot be passed by.
        let has_own_kind = self
            .site
            .kinds
            .iter()
            .any(|kind| kind.despite_occupied && kind.verb == permit.request.verb);
        if permit.ties.joins && (permit.ties.paper || !has_own_kind) {
            return Room::ByController;
        }
        Room::None
    }

    fn at_place(&self, place: &Place) -> Vec<Encounter> {
        let is_on_way = self.way.contains(&&*place.name);
        let may_pass_close = self.may_pass_close(place);
        if !is_on_way && !may_pass_close {
            return Vec::new();
        }
        let others = self.others_at(place);
        let certain: Vec<_> = others.iter().filter(|(_, p)| p.is_certain()).collect();
        let tracks = place.tracks.map(usize::from).filter(|_| is_on_way);
        let room_beside = |presence: Presence| match tracks {
            Some(tracks) if certain.len() >= tracks => {
                let any_moves = certain.iter().any(|(_, p)| matches!(p, Presence::MovesUnder(_)));
                if any_moves { Room::None } else { self.room_at_full(place) }
            }
            Some(tracks) if others.len() >= tracks && !presence.is_certain() => Room::ByController,
            Some(_) if !may_pass_close || presence.has_permit() => Room::Enough,
            // Another permit's sections keep its unit apart from what is done within this one's.
            None if !is_on_way && presence.has_permit() => Room::Enough,
            _ => Room::Unknown,
        };
        let on_tracks = self.on_named_tracks(place);
        let is_uncounted = |unit: &&UnitId| !others.iter().any(|(other, _)| other.is_same_as(unit));
        let taken = others.len() + on_tracks.into_iter().filter(is_uncounted).count();
        let may_be_full = tracks.is_some_and(|tracks| taken >= tracks);
        let is_origin = self.site.is_wholly_at(&self.permit.request.from, &place.name);
        let mut found = Vec::new();
        for &(unit, presence) in &others {
            let mut room = room_beside(presence);
            // Two units must not be sent toward what may be the last free track.
            if may_be_full && presence.has_permit() {
                let is_rival = matches!(presence, Presence::MovesUnder(_)) && !is_origin;
                room = room.max(if is_rival { Room::None } else { Room::Unknown });
            }
            if self.may_be_in_our_area(unit, place) || self.may_use_our_track(presence, place) {
                room = room.max(Room::Unknown);
            }
            if room > Room::Enough || !presence.has_permit() {
                found.push(Encounter {
                    unit: unit.to_owned(),
                    at: place.name.location().clone(),
                    presence,
                    room,
                });
            }
        }
        found
    }

    /// Whether this permit holds one of the place's tracks, and the other's names none and may use any.
    fn may_use_our_track(&self, presence: Presence, place: &Place) -> bool {
        let (Presence::HaltedUnder(number) | Presence::MovesUnder(number)) = presence else {
            return false;
        };
        let Some(other) = self.here.permit(number) else { return false };
        tracks_it_may_use(self.site, other, place).iter().any(|track| self.permit.holds(track))
    }

    fn on_named_tracks(&self, place: &Place) -> Vec<&UnitId> {
        let tracks = self.site.unassigned_tracks(&place.name).into_iter();
        tracks.flat_map(|track| self.recorded_at(track)).map(|(unit, _)| unit).collect()
    }

    /// Such a track may be a siding, or the very one that this permit runs on. People must say which.
    fn on_unassigned_tracks(&self, place: &Place) -> Vec<Encounter> {
        let mut found = Vec::new();
        for track in tracks_it_may_use(self.site, self.permit, place) {
            let mut others = self.recorded_at(track);
            for other in self.here.permits.iter().filter(|it| it.reserves() && it.holds(track)) {
                if self.is_other(&other.request.unit) {
                    others.retain(|(unit, _)| !other.is_for(unit));
                    others.push((&other.request.unit, Presence::MovesUnder(other.number)));
                }
            }
            found.extend(others.into_iter().map(|(unit, presence)| Encounter {
                unit: unit.to_owned(),
                at: track.location().clone(),
                presence,
                room: Room::Unknown,
            }));
        }
        if found.is_empty() {
            return found;
        }
        let taken = found.len() + self.others_at(place).len();
        if place.tracks.is_some_and(|tracks| taken >= usize::from(tracks)) {
            found.iter_mut().for_each(|met| met.room = Room::ByController);
        }
        found
    }

    /// A unit that is on record only at a station may be in any area there, whatever its permit holds.
    fn may_be_in_our_area(&self, unit: &UnitId, place: &Place) -> bool {
        let is_at_station = self.here.unit(unit).and_then(Unit::location) == Some(&place.name);
        let area = self.site.section(&self.permit.request.to);
        is_at_station && area.and_then(Section::lies_within) == Some(&place.name)
    }

    /// For a place where units stand on every track.
    fn room_at_full(&self, place: &Place) -> Room {
        let request = &self.permit.request;
        let calls_there = request.stops().contains(&place.name.location());
        // Its unit is there already, or it is no trip and passes nothing.
        if place.name == request.from || request.verb != Verb::Take {
            return Room::ByController;
        }
        if calls_there && (self.permit.ties.joins || self.is_for_occupied_track()) {
            return Room::ByController;
        }
        Room::None
    }

    /// Whether a count of tracks is no assurance there: the permit is for one particular track of
    /// the place, or it has no way to follow and may move about its sections, or its unit may lie beyond.
    fn may_pass_close(&self, place: &Place) -> bool {
        if self.permit.ties.may_be_in.includes(&place.name) {
            return true;
        }
        let request = &self.permit.request;
        let moves_about = request.verb == Verb::Work || request.stays_in_place();
        let mut needed = self.site.sections.iter().filter(|section| self.permit.needs(&section.id));
        needed.any(|section| {
            section.reaches(&place.name) && (moves_about || section.lies_within().is_some())
        })
    }

    /// Every unit that takes a track at the place, once.
    fn others_at(&self, place: &Place) -> Vec<(&UnitId, Presence)> {
        let mut takers: Vec<&Permit> = Vec::new();
        for other in self.here.permits.iter().filter(|other| other.reserves()) {
            let is_counted = takers.iter().any(|taker| taker.has_unit_of(other));
            if !is_counted
                && self.is_other(&other.request.unit)
                && other.reach().includes(&place.name)
            {
                takers.push(other);
            }
        }
        let mut found = Vec::new();
        for other in &takers {
            let mut its_permits =
                self.here.permits.iter().filter(|its| its.reserves() && its.has_unit_of(other));
            let presence = match its_permits.all(Permit::may_be_joined) {
                true => Presence::HaltedUnder(other.number),
                false => Presence::MovesUnder(other.number),
            };
            found.push((&other.request.unit, presence));
        }
        for (unit, presence) in self.recorded_at(&place.name) {
            if !takers.iter().any(|taker| taker.is_for(unit)) {
                found.push((unit, presence));
            }
        }
        found
    }

    /// The other units that the record or a sighting has at this place or in this section, once each.
    fn recorded_at(&self, location: &Location) -> Vec<(&UnitId, Presence)> {
        let mut found: Vec<(&UnitId, Presence)> = Vec::new();
        for unit in &self.here.units {
            found.extend(self.presence_at(unit, location).map(|it| (&unit.name, it)));
        }
        let namesakes = self.permit.ties.namesakes.iter().filter(|_| !self.permit.is_out());
        let sightings = self.here.sightings.iter().chain(namesakes);
        for sighting in sightings.filter(|sighting| sighting.at == location) {
            if !found.iter().any(|(unit, _)| unit.is_same_as(&sighting.unit)) {
                found.push((&sighting.unit, Presence::Sighted));
            }
        }
        found.retain(|(unit, _)| self.is_other(unit));
        found
    }

    fn presence_at(&self, unit: &Unit, location: &Location) -> Option<Presence> {
        match &unit.whereabouts {
            Whereabouts::At(own) if own == location => Some(Presence::Stands),
            Whereabouts::At(own) if self.moved_about(unit, own, location) => Some(Presence::MayBe),
            Whereabouts::Unplaced(reach) if reach.includes(location) => Some(Presence::MayBe),
            _ => None,
        }
    }

    /// Shunting or works on a stretch of line may have left the unit at any place along it.
    fn moved_about(&self, unit: &Unit, section: &Location, place: &Location) -> bool {
        let Some(stretch) = self.site.section(section) else { return false };
        let last = unit.left_by.and_then(|number| self.here.past(number)?.ran.as_ref());
        stretch.lies_within().is_none()
            && stretch.reaches(place)
            && last.is_some_and(|(request, _)| request.to == section)
    }

    /// A unit is never in its own way. A partner has read back "do not move", and is named as such.
    fn is_other(&self, unit: &UnitId) -> bool {
        let mut partners = self.permit.ties.partners.iter().filter_map(|&n| self.here.permit(n));
        !self.permit.is_for(unit) && !partners.any(|partner| partner.request.unit.is_same_as(unit))
    }

    fn is_for_occupied_track(&self) -> bool {
        self.site.kind(&self.permit.kind).is_some_and(|kind| kind.despite_occupied)
    }

    fn is_already_in(&self, section: &Section) -> bool {
        let mut own = self.here.units.iter().filter(|unit| self.permit.is_for(&unit.name));
        let replaced = self.permit.ties.replaces.and_then(|old| self.here.permit(old));
        own.any(|unit| unit.location() == Some(&section.id))
            || replaced.is_some_and(|old| old.holds(&section.id))
    }
}

/// The tracks of a place on the permit's way, where neither it nor the site says which it uses.
pub fn tracks_it_may_use<'s>(site: &'s Site, permit: &Permit, place: &Place) -> Vec<&'s SectionId> {
    let tracks = site.unassigned_tracks(&place.name);
    if tracks.iter().any(|track| permit.holds(track)) || !permit.way().contains(&&*place.name) {
        return Vec::new();
    }
    tracks
}

/// Whether the permit's unit says that it is in this section now.
pub fn starts_in(permit: &Permit, section: &Section) -> bool {
    let request = &permit.request;
    let is_track_left = section.lies_within().is_some_and(|station| *station == request.from)
        && request.from != request.to
        && !permit.ties.may_be_in.includes(&section.id);
    request.verb == Verb::Take && (section.id == request.from || is_track_left)
}
