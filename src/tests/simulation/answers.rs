//! Questions whose answer cannot be copied. People answer them truthfully.

use super::cast;
use super::reading::{self, between};
use super::world::World;

impl World {
    pub fn answer_to(&mut self, person: &str, text: &str) -> Option<String> {
        if let Some(permit) = reading::named_before(text, "ENDED") {
            // Once only, or a place beyond the permit would be asked for without end.
            self.crew(person).trips.remove(&permit)?;
            return self.correction(self.vehicle_under(permit), text);
        }
        if text.contains("Send: FROM place") {
            return self.origin(person, text);
        }
        if let Some(name) = between(text, "In which section is ", " ") {
            let vehicle = &self.fleet[self.vehicle_for(person, name)?];
            return Some(format!("FROM {}", vehicle.locations().first()?));
        }
        if text.contains("send: WAS and its old number") && !text.contains("PAPER") {
            return self.was_or_new(person, text);
        }
        if text.contains("ask again with JOIN") {
            return self.stage.percent(30).then(|| "JOIN".into());
        }
        if text.contains("Also send: WAGONS number") {
            return Some("WAGONS 9".into());
        }
        if text.contains("Give that back first") && self.crew(person).trips.is_empty() {
            return Some("HELP".into());
        }
        let (_, spelled) = text.rsplit_once(" send: ")?;
        let is_copied =
            text.contains("Slot ") || (spelled.starts_with("CANCEL") && self.stage.percent(30));
        is_copied.then(|| spelled.to_owned())
    }

    fn vehicle_for(&self, person: &str, name: &str) -> Option<usize> {
        self.vehicle_called(&cast::site_of(&self.railway, person).id, name)
    }

    fn origin(&mut self, person: &str, text: &str) -> Option<String> {
        let name =
            between(text, "The last trip of ", " ").or_else(|| between(text, "Where is ", " "))?;
        let vehicle = &self.fleet[self.vehicle_for(person, name)?];
        if vehicle.run.is_some() {
            return None;
        }
        self.stage.note("answered FROM");
        let mut words = format!("FROM {}", vehicle.last_place);
        let on_record = between(text, "On record: ", ")").unwrap_or_default();
        if let Some(was) = &vehicle.former_number
            && on_record.split(", ").any(|listed| listed == was)
            && self.stage.percent(50)
        {
            words += &format!(" WAS {was}");
        }
        Some(words)
    }

    fn was_or_new(&mut self, person: &str, text: &str) -> Option<String> {
        let vehicle =
            &self.fleet[self.vehicle_for(person, between(text, "on record. If ", " ")?)?];
        let mut on_record = between(text, "is full, with ", " on record")?.split(", ");
        self.stage.note("answered WAS or NEW");
        Some(
            on_record
                .find(|name| vehicle.answers_to(name))
                .map_or("NEW".into(), |was| format!("WAS {was}")),
        )
    }

    /// For the text that ends a permit, and says where the unit is recorded.
    fn correction(&mut self, at: usize, text: &str) -> Option<String> {
        let vehicle = &self.fleet[at];
        let words = between(text, "send: BACK ", " AT place").filter(|_| !self.trusts_clear())?;
        let recorded = between(text, "is recorded at ", ".");
        if recorded.is_some_and(|recorded| vehicle.locations().contains(&recorded)) {
            return None;
        }
        let location = vehicle.location(&mut self.stage)?;
        self.stage.note("answered AT");
        Some(format!("BACK {words} AT {location}"))
    }
}
