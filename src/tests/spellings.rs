//! Names with brackets, and with umlauts that a keyboard lacks.

use super::languages::{LINE, line};
use super::rehearsal::Rehearsal;

/// A line from Quay through those places.
fn through(names: &[&str], more: &str) -> Rehearsal {
    let places: Vec<_> =
        names.iter().map(|it| format!("{{ name = {it:?}, stabling = true }}")).collect();
    let text = LINE.replace("{ name = \"Summit\", stabling = true }", &places.join(", "));
    let names: Vec<_> = names.iter().map(|name| format!("{name:?}")).collect();
    line(&(text.replace("\"Summit\"", &names.join(", ")) + more))
}

#[test]
fn a_name_may_have_brackets_wherever_it_stands() {
    let notice = "notices = [{ when = ['to Neustadt (Sachs)'], en = 'Whistle.' }]";
    let mut line = through(&["Neustadt", "Neustadt (Sachs)", "(Alt) Au"], notice);
    line.play(
        "Driver1> TAKE 4 Neustadt (Sachs) FROM (Alt) Au
         Driver1< P1 NOT YET VALID. 4 (Alt) Au to Neustadt (Sachs)…Whistle.…OK {code} NEUSTADT (SACHS)
         Driver1> OK {code} Neustadt
         Driver1< Not as asked…
         Driver1> OK {code} Neustadt (Sachs)?
         Driver1< Not understood…
         Driver1> OK {code} Neustadt (Sachs)
         Driver1< P1 IN FORCE…
         Driver1> BACK {code} CLEAR AT neustadt(sachs)
         Driver1< P1 ENDED…recorded at Neustadt (Sachs)…
         Driver1> TAKE 4 Alt Au FROM Neustadt Sachs
         Driver1< P2 NOT YET VALID. 4 Neustadt (Sachs) to (Alt) Au…
         Driver1> CANCEL {code}",
    );
    let day = "unit,person,from,to,start,end\n4,Driver1,Neustadt (Sachs),Quay,09:00,10:00";
    line.publish("Controller1", day);
    line.play("Driver1< DAY PERMIT…4 Neustadt (Sachs) to Quay…");
}

#[track_caller]
fn assert_reads(names: &[&str], written: &str, meant: Option<&str>) {
    let mut line = through(names, "");
    let site = &line.railway.sites[0];
    assert_eq!(site.location(written).map(|it| &**it), meant, "{written}");
    let in_own_words = site.locations_named(&format!("tree near {written}"));
    assert_eq!(in_own_words.first().map(|it| &***it), meant, "{written}");
    let reply = match meant {
        Some(place) => format!("P1 NOT YET VALID. 4 Quay to {place},…"),
        None => "Not understood…".to_owned(),
    };
    line.play(&format!("Driver1> TAKE 4 {written}\nDriver1< {reply}"));
}

#[test]
fn an_umlaut_may_be_spelt_out_or_left_out() {
    for written in ["Mühle", "Muehle", "Muhle", "MUEHLE"] {
        assert_reads(&["Mühle"], written, Some("Mühle"));
    }
    assert_reads(&["Muehle"], "Mühle", Some("Muehle"));
    assert_reads(&["Groß Särchen (Ost)"], "Gross Saerchen (Ost)", Some("Groß Särchen (Ost)"));
    assert_reads(&["Blau", "Blaue"], "Blaue", Some("Blaue"));
    assert_reads(&["Baur"], "Bauer", None);
}

#[test]
fn two_places_stay_two_and_neither_is_guessed() {
    for names in [["Mühle", "Muehle"], ["Muehle", "Mühle"], ["Muhle", "Muehle"]] {
        for name in names {
            assert_reads(&names, name, Some(name));
        }
    }
    assert_reads(&["Muhle", "Muehle"], "Mühle", None);
}

#[test]
fn two_units_stay_two() {
    let mut line = line(LINE);
    line.play("Controller1$ UNIT Köf AT Quay\nController1$ UNIT Koef AT Summit");
    assert_eq!(line.units().len(), 2);
}

#[test]
fn a_crossing_and_a_person_may_be_spelt_out_too() {
    let mut line = super::rehearsal::play(
        "olli-porvoo",
        "Driver1> FAILED Toeyrykuja
         Controller1< …crossing Töyrykuja has failed…",
    );
    line.play(
        "Controller1$ BOOK Lokfuehrer today 09:00 10:00\nController1< Booking 1 made: Lokführer…",
    );
}
