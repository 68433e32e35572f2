//! A site that carries a survey of its crossings.

use super::rehearsal::Rehearsal;
use crate::config::site_folder::assess_survey;
use crate::input::Source;
use crate::site::{People, Railway, Site};
use crate::vocabulary::Vocabulary;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/sites/alholma");
const PEOPLE: &str = "name,phone,roles,sites,language
Controller1,,controller,alholma,en
Driver1,,driver,alholma,en
Farmer1,,road-user,alholma,en";

fn alholma(more: &str) -> Rehearsal {
    let file = Source::read(format!("{FOLDER}/site.toml").as_ref()).unwrap();
    let sites = vec![
        Site::parse_surveyed(
            Source::new(file.path, &(file.text + more)),
            Vocabulary::built_in(),
            assess_survey,
        )
        .unwrap(),
    ];
    let people = People::parse(&Source::new("people.csv", PEOPLE), &sites).unwrap();
    Rehearsal::new(Railway { sites, people })
}

#[test]
fn a_failed_crossing_gets_its_safe_speed_and_below_5_km_h_is_flagged() {
    alholma("").play(
        "Driver1> FAILED Mäki
         Driver1< …WARNING: 20 km/h at crossing Mäki, which has failed: be ready to stop.
         Driver1> FAILED Lehtisaari
         Driver1> TAKE 1 Alholma
         Controller1$ CONFIRM P1
         Driver1< P1 NOT YET VALID. WARNING: crossing Lehtisaari has failed: stop and flag. WARNING: 20 km/h at crossing Mäki…max 20 km/h…",
    );
}

#[test]
fn the_lower_of_the_sites_rule_and_the_safe_speed_holds() {
    alholma("[failed_crossing]\nspeed_kmh = 15\norders = { en = \"horn\" }").play(
        "Driver1> FAILED Mäki
         Driver1< …15 km/h at crossing Mäki, which has failed: horn.
         Driver1> FAILED Koulukatu
         Driver1< …WARNING: 5 km/h at crossing Koulukatu, which has failed: horn.
         Driver1> FAILED Luodontie
         Driver1< …crossing Luodontie has failed: stop and flag.",
    );
}

#[test]
fn a_road_user_holds_the_line_like_a_train_and_only_where_the_site_allows() {
    alholma("").play(
        "Farmer1> CROSS lorry Salo
         Farmer1< REFUSED. This site has no permit for lorry by road over Salo…
         Farmer1> CROSS lorry Vik Höglund/KWH-Plast
         Controller1< P1: Farmer1 asks for lorry by road over Vik Höglund/KWH-Plast…
         Controller1$ CONFIRM P1
         Farmer1< P1 NOT YET VALID…OK {code} VIK HÖGLUND/KWH-PLAST
         Farmer1> OK {code} vik hoglund/kwh-plast
         Farmer1< P1 IN FORCE…
         Driver1> TAKE 1 Alholma
         Driver1< REFUSED. P1 held by Farmer1…
         Farmer1> BACK {code} CLEAR
         Farmer1< P1 ENDED…
         Farmer1> TAKE 1 Alholma
         Farmer1< REFUSED. This is for: driver.",
    );
}

#[test]
fn a_danger_names_the_nearest_surveyed_crossing() {
    alholma("").play(
        "Driver1> DANGER lorry on the line at km 523.4
         Controller1< DANGER…Nearest crossing: Remsu, km 523+372…",
    );
}
