//! A slip in a site file or in `gateway.toml` is taken as it was meant, or answered with what to write.

use crate::config::Config;
use crate::input::Source;
use crate::site::Site;

const BLANK: &str = include_str!("../../config/blank/site.toml");

fn site_with(right: &str, wrong: &str) -> Result<Site, String> {
    assert!(BLANK.contains(right), "{right}");
    let file = Source::new("site.toml", &BLANK.replacen(right, wrong, 1));
    Site::parse(file).map_err(|problems| problems.to_string())
}

#[test]
fn what_can_mean_only_one_thing_is_taken() {
    assert_eq!(site_with("= 44", r#"= "+44""#).unwrap().dialling.country_code, 44);
    assert_eq!(site_with(r#"= "0""#, "= 0").unwrap().dialling.trunk_prefix, "0");
    assert!(site_with(r#"["route"]"#, r#""route""#).unwrap().kinds[0].holds_route());
    assert_eq!(site_with(r#""WORK""#, r#""work""#).unwrap().kinds[1].verb, crate::site::Verb::Work);
    assert!(site_with("stabling = true", r#"stabling = "yes""#).unwrap().places[0].stabling);
    let one_step = site_with(r#"[{ role = "controller" }]"#, r#"{ role = "driver" }"#).unwrap();
    assert!(one_step.kinds[1].steps[0].role == "driver");
}

#[test]
fn every_other_slip_is_named_at_its_line_with_what_to_write() {
    for (right, wrong, remedy) in [
        (r#""Europe/London""#, r#""BST""#, r#"Write it like `time_zone = "Europe/London""#),
        ("time_zone", "timezone", "Write `time_zone`, if that is meant"),
        ("tracks = 2", "traks = 2", "Write `tracks`, if that is meant"),
        ("tracks = 2", "platform = 2", "Write one of those"),
        (
            "tracks = 2",
            "tracks = 2.5",
            "a whole number from 0 to 65535, with no unit. Write it like `tracks = 2`",
        ),
        ("= 44", r#"= "UK""#, "Write it like `country_code = 44`"),
        (
            r#"overdue_after = "8h""#,
            r#"home = "Quay""#,
            "part of `kind`. Move it above the first [heading]",
        ),
        (r#"driver = { en = "driver" }"#, r#"home = "Quay""#, "part of `roles`. Move it above"),
        (r#"{ en = "driver" }"#, "7", "`driver` takes a text such as { en = "),
        (r#""8h""#, "8", "a time with its unit, in quotes"),
        (r#""8h""#, r#""all day""#, r#"Write it like `overdue_after = "2h"`"#),
        (r#""TAKE""#, r#""RUN""#, "Write `TAKE`, `WORK` or `CROSS`"),
        (r#"["Quay", "Mill"]"#, r#""Quay, Mill""#, "each item in quotes of its own"),
        (r#", places = ["Quay", "Mill"]"#, "", r#"has no `places`. Add a line like `places = ["#),
        (r#""My railway""#, "My railway", "put a text in straight quotes"),
        (r#""My railway""#, r#""My railway"#, "end the text with \""),
        (r#""8h""#, "8h", "or else a text in quotes"),
        (r#""8h""#, "0,42", "write a decimal with a point"),
        (r#""8h""#, "", "write a value after the ="),
        ("overdue_after =", "overdue after =", "with no space in the key"),
        ("stabling = true", "stabling = True", "write true or false"),
        (r#"overdue_after = "8h""#, r#"id = "again""#, "give each key once"),
    ] {
        let is_it = |line: &str| line.contains(right) && !line.starts_with('#');
        let line = BLANK.lines().position(is_it).unwrap() + 1;
        let error = site_with(right, wrong).unwrap_err();
        assert!(
            error.starts_with(&format!("site.toml:{line}: ")) && error.contains(remedy),
            "{error}"
        );
    }
    let error = site_with("\ntime_zone", "\n# time_zone").unwrap_err();
    assert!(error.contains("`time_zone` is missing. Add a line like `time_zone = "), "{error}");
}

#[test]
fn a_position_may_be_a_number_and_one_in_another_unit_says_what_to_write() {
    let quay = site_with("at = 0,", "km = 0.42,").unwrap().places[0].position.unwrap();
    assert_eq!(quay.to_string(), "0+420");
    let error = site_with("at = 0,", r#"at = "0m 20ch","#).unwrap_err();
    assert!(error.contains(r#"Write one such as at = "km 12.5", or set `distances`"#), "{error}");
}

#[test]
fn conditions_are_not_regrouped_by_a_guess() {
    let error =
        site_with("\nplace = [", "\nreturn_needs_place = [\"from Mill\", \"to Quay\"]\nplace = [");
    assert!(error.unwrap_err().contains(r#"[["from Mill", "to Quay"]]"#));
}

#[test]
fn a_slip_in_the_gateways_file_is_answered_without_repeating_a_secret() {
    let parse =
        |text| Config::parse(Source::new("gateway.toml", text)).map_err(|it| it.to_string());
    let config = parse("sites = \"a\"\n[modem]\nname = \"gsm1\"\nport = \"/dev/x\"\npin = 1234");
    assert_eq!(config.unwrap().devices().map(|devices| devices.len()), Ok(1));
    for (text, remedy) in [
        ("[mqtt]\nsites = [\"a\"]", "gateway.toml:2: `sites` belongs to the whole file"),
        (
            "[[modem]]\nname = \"gsm1\"",
            "gateway.toml:1: this `modem` has no `port`. Add a line like",
        ),
        ("people = \"C:\\crew\\people.csv\"", "write a path with /"),
        ("[mqtt]\npassword = 77.77", "`password` takes one text in quotes"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.contains(remedy) && !error.contains("77"), "{error}");
    }
}

#[test]
fn a_line_in_two_pieces_is_a_warning_that_names_each_side() {
    assert_eq!(site_with("", "").unwrap().warnings(), []);
    let warnings = site_with(r#"["Mill", "Summit"]"#, r#"["Summit"]"#).unwrap().warnings();
    let warning = warnings[0].to_string();
    assert!(
        warning.contains("2 pieces") && warning.contains("(Quay, Mill) and (Summit)"),
        "{warning}"
    );
}

#[test]
fn a_zone_with_no_summer_time_is_a_warning() {
    let warnings = site_with("Europe/London", "GMT").unwrap().warnings();
    assert!(warnings[0].to_string().contains("`GMT` has no summer time"));
}

#[test]
fn each_key_that_the_blank_site_shows_in_a_comment_works() {
    let mut file = BLANK.to_owned();
    for key in ["distances", "speeds_in", "emergency_number", "notices"] {
        assert!(file.contains(&format!("\n# {key} = ")), "{key}");
        file = file.replace(&format!("\n# {key} = "), &format!("\n{key} = "));
    }
    assert_eq!(Site::parse(Source::new("site.toml", &file)).unwrap().warnings(), []);
}
