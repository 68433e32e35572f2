//! The worked examples that are built into the binary.

/// A shipped site's id and file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Builtin {
    pub id: &'static str,
    pub file: &'static str,
    pub sample_day: Option<&'static str>,
}

pub const SAMPLE_DAY_FILE: &str = "sample-day.csv";

pub const SITES: [Builtin; 5] = [
    Builtin {
        id: "olli-porvoo",
        file: include_str!("../../config/sites/olli-porvoo/site.toml"),
        sample_day: Some(include_str!("../../config/sites/olli-porvoo/sample-day.csv")),
    },
    Builtin {
        id: "maardu",
        file: include_str!("../../config/sites/maardu/site.toml"),
        sample_day: None,
    },
    Builtin {
        id: "turi",
        file: include_str!("../../config/sites/turi/site.toml"),
        sample_day: None,
    },
    Builtin {
        id: "tarn-valley",
        file: include_str!("../../config/sites/tarn-valley/site.toml"),
        sample_day: Some(include_str!("../../config/sites/tarn-valley/sample-day.csv")),
    },
    Builtin {
        id: "cedar-grade",
        file: include_str!("../../config/sites/cedar-grade/site.toml"),
        sample_day: None,
    },
];

/// Sample people for all the shipped sites.
const PEOPLE: &str = include_str!("../../config/people.csv");

pub fn find(id: &str) -> Option<Builtin> {
    SITES.into_iter().find(|site| crate::input::same_key(site.id, id))
}

/// Gives the header and the sample people of the given sites.
pub fn people_of(sites: &[Builtin]) -> String {
    let is_wanted = |row: &str| row.split(',').any(|cell| sites.iter().any(|site| site.id == cell));
    let rows = PEOPLE.lines().enumerate().filter(|&(at, row)| at == 0 || is_wanted(row));
    rows.flat_map(|(_, row)| [row, "\n"]).collect()
}
