//! Checks `[securing]`. A slip in a name there would leave wagons unrecorded, or shoes unnoticed,
//! with no word.

use super::Check;
use crate::site::securing::{DetailIds, Norm, Row, Securing};
use crate::site::{Name, Shape};

impl Check<'_> {
    pub(super) fn securing(&mut self, securing: &Securing) {
        let text = &self.site.source.text;
        let top = text.find("[securing]").unwrap_or(0);
        self.known_roles(&securing.roles);
        self.known_roles(&securing.checked_by);
        for when in securing.leaves_when.iter().chain(&securing.blocks_when) {
            self.conditions(when);
        }
        self.distinct("store", securing.stores.iter().map(|store| &store.id));
        self.named_details(&securing.details);
        if securing.leaves_when.is_some() {
            self.default_details(&securing.details, text.find("leaves_when").unwrap_or(top));
        }
        self.track_names(securing);
        let are_few = securing.wind_shoes.iter().all(|&shoes| shoes < 100);
        self.require(are_few, top, "write `wind_shoes` below 100");
        for norm in &securing.norms {
            self.norm(securing, norm, top);
        }
    }

    /// Each detail that `details` names must exist, in a shape that securing can read.
    fn named_details(&mut self, ids: &DetailIds) {
        if let Some(track) = &ids.track {
            let can_name_a_track =
                |shape| matches!(shape, Shape::Choice | Shape::Number | Shape::Text);
            let fitting = self.site.details.iter().filter(|detail| can_name_a_track(detail.shape));
            let fitting = fitting.map(|detail| detail.id.as_str());
            self.one_of("choice, number or text detail", track, track.offset(), fitting);
        }
        if let Some(axles) = &ids.axles {
            self.detail_of_shape(axles, Shape::Number, axles.offset());
        }
        // A flag cannot be misread, as a value in the site's own words could.
        if let Some(loaded) = &ids.loaded {
            self.detail_of_shape(loaded, Shape::Flag, loaded.offset());
        }
    }

    /// `leaves_when` needs a track and axles, also where `details` does not name them.
    fn default_details(&mut self, ids: &DetailIds, offset: usize) {
        if ids.track.is_none() {
            let id = ids.track();
            let message = format!("`leaves_when` needs the detail `{id}`. Add it as a [[detail]]");
            self.require(self.site.detail(id).is_some(), offset, message);
        }
        if ids.axles.is_none() {
            self.detail_of_shape(ids.axles(), Shape::Number, offset);
        }
    }

    fn track_names(&mut self, securing: &Securing) {
        let served = securing.stores.iter().flat_map(|store| &store.tracks);
        for track in securing.aliases.values().chain(served) {
            self.one_of("track", track, track.offset(), securing.tracks());
        }
        for norm in &securing.norms {
            if let Some(track) = &norm.part_of {
                self.track_of_a_permit(securing, track);
            }
        }
    }

    /// Where requests choose their track from a list, the track must be on that list.
    fn track_of_a_permit(&mut self, securing: &Securing, track: &Name) {
        match self.site.detail(securing.details.track()) {
            Some(detail) if detail.shape == Shape::Choice => {
                let choices = detail.values.iter().map(String::as_str);
                self.one_of("track", track, track.offset(), choices);
            }
            _ => self.one_of("track", track, track.offset(), securing.tracks()),
        }
    }

    fn norm(&mut self, securing: &Securing, norm: &Norm, top: usize) {
        let offset = norm.tracks.first().map_or(top, Name::offset);
        let is_sound = !norm.empty.is_empty() && rows_rise(&norm.empty) && rows_rise(&norm.loaded);
        let message = "write this norm's rows in rising order, above zero and not overlapping";
        self.require(is_sound, offset, message);
        for track in &norm.tracks {
            let namesakes = securing.tracks().filter(|other| other.eq_ignore_ascii_case(track));
            let message = format!("the track `{track}` has two norms. Remove one");
            self.require(namesakes.count() == 1, track.offset(), message);
        }
    }
}

/// Each row must begin above the axles of the row before it, and ask for no fewer shoes.
fn rows_rise(rows: &[Row]) -> bool {
    let is_sound =
        |row: &Row| row.shoes > 0 && row.least_axles() > 0 && row.least_axles() <= row.most_axles();
    let is_in_order =
        |row: &Row, next: &Row| row.most_axles() < next.least_axles() && row.shoes <= next.shoes;
    rows.iter().all(is_sound) && rows.is_sorted_by(is_in_order)
}
