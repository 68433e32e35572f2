//! Railways that are not shipped, with every driver booked.

use super::rehearsal::Rehearsal;
use crate::input::Source;
use crate::site::{People, Railway, Site};

/// A to E, with halts at B and D and a loop at C.
const FIVE_PLACES: &str = r#"
id = "mill-line"
name = "Five"
dialling = { country_code = 358, trunk_prefix = "0" }
time_zone = "Europe/Helsinki"
speed_kmh = 40
place = [
    { name = "Ash", stabling = true },
    { name = "Birch", tracks = 1 },
    { name = "Cedar", tracks = 2 },
    { name = "Damson", tracks = 1 },
    { name = "Elm", stabling = true },
]
section = [
    { id = "one", places = ["Ash", "Birch"] },
    { id = "two", places = ["Birch", "Cedar"] },
    { id = "three", places = ["Cedar", "Damson"] },
    { id = "four", places = ["Damson", "Elm"] },
]
roles = { controller = { en = "controller" }, driver = { en = "driver" } }
kind = [
    { id = "train", verb = "TAKE", roles = ["driver"], holds = ["route"], step = [{ role = "controller", when = ["not booked"] }] },
    { id = "work", verb = "WORK", roles = ["driver"], holds = ["route"] },
]
"#;

pub fn guides_block(language: &str) -> &'static str {
    let guide = include_str!("../../docs/your-own-railway.md");
    guide.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
}

pub fn of(site: &str) -> Rehearsal {
    let sites = vec![Site::parse(Source::new("site.toml", site)).unwrap()];
    let people = format!("{}Driver3,,driver,mill-line,en\n", guides_block("csv"));
    let people = People::parse(&Source::new("people.csv", &people), &sites).unwrap();
    let mut line = Rehearsal::new(Railway { sites, people });
    for (driver, day) in (1..=3).flat_map(|driver| [(driver, "today"), (driver, "tomorrow")]) {
        line.play(&format!("Controller1$ BOOK Driver{driver} {day} 00:00 24:00"));
    }
    line
}

/// The five places at km 0, 2, 5, 7 and 10, with these further keys at the top of the file.
pub fn measured(more: &str) -> Rehearsal {
    of(&measured_file(more))
}

/// The same, with a branch from Cedar to a pit at km 7.5.
pub fn with_branch() -> Rehearsal {
    let site = measured_file("")
        .replace("place = [", r#"place = [{ name = "Pit", at = 7.5, stabling = true },"#)
        .replace("section = [", r#"section = [{ id = "branch", places = ["Cedar", "Pit"] },"#);
    of(&site)
}

fn measured_file(more: &str) -> String {
    let mut site = FIVE_PLACES.replace("place = [", &format!("{more}\nplace = ["));
    for (name, km) in [("Ash", 0), ("Birch", 2), ("Cedar", 5), ("Damson", 7), ("Elm", 10)] {
        site =
            site.replace(&format!("name = \"{name}\""), &format!("name = \"{name}\", at = {km}"));
    }
    site
}

/// The five places, with a track at each of the middle ones that has a name of its own.
pub fn named_tracks() -> Rehearsal {
    let tracks = r#"section = [
        { id = "platform", places = ["Birch"] },
        { id = "up-loop", places = ["Cedar"] },
        { id = "down-loop", places = ["Cedar"] },"#;
    of(&FIVE_PLACES.replace("section = [", tracks))
}

/// The same, with no count of tracks at Birch, and a spur there.
pub fn uncounted_spur() -> Rehearsal {
    let site = FIVE_PLACES.replace(r#""Birch", tracks = 1"#, r#""Birch""#);
    of(&site.replace("section = [", r#"section = [{ id = "spur", places = ["Birch"] },"#))
}

/// The manual's example.
pub fn mill() -> Rehearsal {
    of(guides_block("toml"))
}

/// As the first release's manual had it: with a `home`, and no word of what its places hold.
pub fn old_mill() -> Rehearsal {
    let file = guides_block("toml").replace("speed_kmh", "home = \"Aby\"\nspeed_kmh");
    of(&[", stabling = true", ", tracks = 1", ", tracks = 2"]
        .iter()
        .fold(file, |file, key| file.replace(key, "")))
}

pub fn five_places() -> Rehearsal {
    of(FIVE_PLACES)
}

/// Empty wagons take three shoes there, and loaded ones two.
fn with_shoes(details: &str, securing: &str) -> Rehearsal {
    of(&format!(
        r#"{FIVE_PLACES}{details}
[securing]{securing}
roles = ["driver"]
strong_wind_ms = 15
wind_shoes = [1, 0]
store = [{{ id = "box", shoes = 8 }}]
[[securing.norm]]
tracks = ["1", "2"]
end = {{ en = "downhill" }}
empty = [{{ shoes = 3, axles = [1, 40] }}]
loaded = [{{ shoes = 2, axles = [1, 40] }}]
"#
    ))
}

#[test]
fn securing_reads_the_details_that_the_site_names() {
    let details = r#"
detail = [
    { id = "road", keyword = { en = "ROAD" }, shape = "choice", values = ["1", "2"] },
    { id = "count", keyword = { en = "COUNT" }, shape = "number" },
    { id = "laden", keyword = { en = "LADEN" }, shape = "flag" },
]"#;
    let securing = r#"
details = { track = "road", axles = "count", loaded = "laden" }
leaves_when = ["count"]
blocks_when = [["not count"]]"#;
    with_shoes(details, securing).play(
        "Driver1> TAKE 11 Elm FROM Ash ROAD 1 COUNT 44
         Driver1< REFUSED. The norm for track 1 covers 1 to 40 axles…
         Driver1> TAKE 11 Elm FROM Ash ROAD 1 COUNT 20 LADEN
         Driver1< P1 NOT YET VALID…OK {p1} ELM
         Driver1> OK {p1} Elm
         Driver1< P1 IN FORCE…
         Driver1< Track 1, 20 axles. Shoes: 2…
         Driver1> PLACED {code} 2
         Driver1> BACK {p1} CLEAR
         Driver1< P1 ENDED…
         Driver1> TAKE 11 Ash ROAD 1
         Driver1< REFUSED. Wagons stand on track 1…
         Driver1> TAKE 11 Ash ROAD 2
         Driver1< P2 NOT YET VALID…",
    );
}

#[test]
fn wagons_are_loaded_only_if_the_detail_says_yes() {
    let details = r#"
detail = [
    { id = "track", keyword = { en = "TRACK" }, shape = "choice", values = ["1", "2"] },
    { id = "axles", keyword = { en = "AXLES" }, shape = "number" },
    { id = "loaded", keyword = { en = "LOADED" }, shape = "choice", values = ["yes", "no"] },
]"#;
    let securing = r#"
leaves_when = ["axles"]"#;
    for (answer, shoes) in [("no", 3), ("yes", 2)] {
        with_shoes(details, securing).play(&format!(
            "Driver1> TAKE 11 Elm FROM Ash TRACK 1 AXLES 20 LOADED {answer}
             Driver1< P1 NOT YET VALID…OK {{p1}} ELM
             Driver1> OK {{p1}} Elm
             Driver1< P1 IN FORCE…
             Driver1< Track 1, 20 axles. Shoes: {shoes}…"
        ));
    }
}
