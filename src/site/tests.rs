use std::path::Path;

use super::*;

const OLLI_PORVOO: &str = builtin::SITES[0].file;
const PEOPLE: &str = "name,phone,roles,sites,language
Controller1,+358400000001,controller,olli-porvoo,en
Väinö Driver,+358400000011,driver work-leader,olli-porvoo,fi
";

fn site(text: &str) -> Result<Site, Problems> {
    Site::parse(Source::new("site.toml", text))
}

fn people(bytes: &[u8]) -> Result<People, Problems> {
    People::parse(&Source::decode(Path::new("people.csv"), bytes)?, &[site(OLLI_PORVOO).unwrap()])
}

#[test]
fn a_site_that_cannot_work_is_rejected_at_its_line() {
    for (right, wrong, complaint) in [
        (
            r#"home = "Porvoo""#,
            r#"home = "Kerava""#,
            "unknown place `Kerava`. Add it, or write one of: Olli",
        ),
        (r#"holds = ["line"]"#, r#"holds = ["lane"]"#, "unknown section `lane`"),
        (r#"role = "controller""#, r#"role = "boss""#, "unknown role `boss`"),
        (r#"["at Olli"]"#, r#"["at Oli"]"#, "unknown place `Oli`"),
        (r#"["not booked"]"#, r#"["not boked"]"#, "unknown detail `boked`"),
        (r#"["not booked"]"#, r#"["if it rains"]"#, "is no condition"),
        ("speed_kmh = 30", "speed_kmh = 120", "1 to 80 km/h"),
        ("speed_kmh = 30", "sped_kmh = 30", "unknown field `sped_kmh`"),
        (r#"name = "Olli-Porvoo""#, "name = “Olli-Porvoo”", "curly quotes"),
        ("Europe/Helsinki", "Europe/Porvoo", "Europe/Porvoo"),
    ] {
        let line = OLLI_PORVOO.lines().position(|line| line.contains(right)).unwrap() + 1;
        let error = site(&OLLI_PORVOO.replacen(right, wrong, 1)).unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("site.toml:{line}: ")) && error.contains(complaint),
            "{error}"
        );
    }
    let error = site(&OLLI_PORVOO.replacen(r#"holds = ["line"]"#, "holds = []", 1)).unwrap_err();
    assert!(error.to_string().contains("the kind `movement` holds no section"));
}

#[test]
fn people_as_a_spreadsheet_saves_them_are_the_same_people() {
    let utf16 = |bom: &str| {
        (bom.to_owned() + &PEOPLE.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let variants: [Vec<u8>; 9] = [
        format!("\u{feff}{}", PEOPLE.replace('\n', "\r\n")).into(),
        format!("sep=;\n{}", PEOPLE.replace(',', ";")).into(),
        format!("Crew list 2026,,,,\n\n{}\n,,,,\n", PEOPLE.replacen('\n', "\n\n", 2)).into(),
        PEOPLE
            .replace("name,phone", "Name , PHONE")
            .replace("work-leader,olli", "Work-Leader,Olli")
            .into(),
        PEOPLE
            .replace("+358400000001", "400000001")
            .replace("+358400000011", "358400000011")
            .into(),
        PEOPLE.replace('ä', "a\u{308}").into(),
        encoding_rs::WINDOWS_1252.encode(PEOPLE).0.into_owned(),
        utf16("\u{feff}"),
        utf16(""),
    ];
    let clean = people(PEOPLE.as_bytes()).unwrap();
    assert_eq!(clean.with_phone("040 000 0011").unwrap().name, "Väinö Driver");
    for (at, variant) in variants.iter().enumerate() {
        assert!(people(variant).unwrap().iter().eq(clean.iter()), "variant {at}");
    }
}

#[test]
fn a_wrong_list_of_people_names_the_line_and_the_remedy() {
    for (row, complaint) in [
        ("Driver2,3.58401E+11,driver,olli-porvoo,en", "is not a whole phone number"),
        ("Driver2,37255500001,driver,olli-porvoo,en", "with + and the country code"),
        ("Driver2,040 000 0011,driver,olli-porvoo,en", "line 3 has the same phone"),
        ("vaino driver,,driver,olli-porvoo,en", "line 3 has the same name"),
        ("Driver2,,driver,olli-porvoo,sv", "Write en, fi, et or de"),
        ("Driver2,,driver,,en", "has no site"),
        ("Driver, 2,,driver,olli-porvoo,en", "more cells than the header"),
    ] {
        let error = people(format!("{PEOPLE}\n{row}\n").as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with("people.csv:5: ") && error.contains(complaint), "{error}");
    }
    let error = people(PEOPLE.replace("phone", "tel").as_bytes()).unwrap_err().to_string();
    assert!(error.starts_with("people.csv:1: no column `phone`"), "{error}");
    let mixed = [PEOPLE.as_bytes(), b"J\xe4\xe4,,driver,olli-porvoo,en"].concat();
    assert!(
        people(&mixed)
            .unwrap_err()
            .to_string()
            .starts_with("people.csv:4: a letter here is in another encoding")
    );
    assert!(people(b"PK\x03\x04").unwrap_err().to_string().contains("not plain text"));
}

#[test]
fn an_unfilled_role_is_an_error_and_an_unused_one_a_warning() {
    let error =
        people(PEOPLE.replace("controller,", "driver,").as_bytes()).unwrap_err().to_string();
    assert!(
        error.starts_with("site.toml:") && error.contains("nobody at olli-porvoo has that role"),
        "{error}"
    );
    let listed = people(PEOPLE.replace("driver work", "drivr work").as_bytes()).unwrap();
    assert!(
        listed.warnings[0]
            .to_string()
            .starts_with("people.csv:3: none of Väinö Driver's sites uses the role `drivr`")
    );
}

#[test]
fn a_text_brings_up_its_nearest_crossing() {
    let site = site(OLLI_PORVOO).unwrap();
    assert_eq!(site.crossings.len(), 22);
    for (text, crossing) in [
        ("tree at km 52", Some("Laituripolku")),
        ("km52+300", Some("Hinthaara")),
        ("going to Olli, car at 56.8 km", Some("Haksi")),
        ("lights dark at Saksalan", Some("Saksalan paikallistie")),
        ("yli-vekkoski", Some("Yli-Vekkoski")),
        ("karriala", Some("Kärriälä")),
        ("ran at 50 km/h", None),
        ("km 5", None),
    ] {
        assert_eq!(site.crossing_near(text).map(|found| &*found.name), crossing, "{text}");
    }
}

#[test]
fn a_wind_sensor_takes_its_limit_from_the_site() {
    let file = builtin::find("turi").unwrap().file;
    let site = site(&file.replace("strong_wind_ms = 15", "strong_wind_ms = 12")).unwrap();
    assert_eq!(Sensor::new("mast", "wind", &site).unwrap().limit, Some(12.0));
}

#[test]
fn securing_that_cannot_work_is_rejected() {
    for (id, right, wrong, complaint) in [
        ("maardu", r#"part_of = "5""#, r#"part_of = "55""#, "unknown track `55`"),
        ("maardu", r#"tracks = ["3", "4"] }"#, r#"tracks = ["3", "44"] }"#, "unknown track `44`"),
        ("turi", "2 = \"II\" }\nstore", "2 = \"III\" }\nstore", "unknown track `III`"),
        ("turi", "blocks_when", "leaves_when = []\nblocks_when", "unknown number detail `axles`"),
        ("maardu", r#"id = "track""#, r#"id = "road""#, "`leaves_when` needs the detail `track`"),
    ] {
        let file = builtin::find(id).unwrap().file.replacen(right, wrong, 1);
        let error = site(&file).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn a_detail_that_securing_names_must_exist_in_the_right_shape() {
    let maardu = builtin::find("maardu").unwrap().file;
    let line = maardu.lines().position(|line| line == "[securing]").unwrap() + 2;
    for (details, complaint, remedy) in [
        (r#"track = "road""#, "unknown choice, number or text detail `road`", "track"),
        (r#"track = "light""#, "unknown choice, number or text detail `light`", "track"),
        (r#"axles = "count""#, "unknown number detail `count`", "axles"),
        (r#"axles = "track""#, "unknown number detail `track`", "axles"),
        (r#"loaded = "laden""#, "unknown flag detail `laden`", "light"),
        (r#"loaded = "axles""#, "unknown flag detail `axles`", "light"),
        (r#"trak = "track""#, "unknown field `trak`", "`track`"),
    ] {
        let file = maardu.replace("[securing]", &format!("[securing]\ndetails = {{ {details} }}"));
        let error = site(&file).unwrap_err().to_string();
        let rest = error.strip_prefix(&format!("site.toml:{line}: {complaint}"));
        assert!(rest.is_some_and(|rest| rest.contains(remedy) && !rest.contains('\n')), "{error}");
    }
}

#[test]
fn a_cyrillic_code_page_is_not_misread_as_a_western_one() {
    let decode = |encoding: &'static encoding_rs::Encoding, text| {
        Source::decode("people.csv".as_ref(), &encoding.encode(text).0)
    };
    let problem = decode(encoding_rs::WINDOWS_1251, "name\nМашинист1").unwrap_err().to_string();
    assert!(problem.starts_with("people.csv:2:") && problem.contains("UTF-8"), "{problem}");
    let western = "Jäääär, tööõnnetus, Olli\u{a0}–\u{a0}Åminne";
    assert_eq!(decode(encoding_rs::WINDOWS_1252, western).unwrap().text, western);
}
