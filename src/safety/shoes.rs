//! How many brake shoes hold a group of wagons. Nothing is extrapolated.

use serde::{Deserialize, Serialize};

use crate::input::same_key;
use crate::site::Wording;
use crate::site::securing::{Norm, Row, Securing};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Group {
    pub track: String,
    pub axles: u32,
    pub loaded: bool,
    /// Further axles that stand on the steeper track beyond.
    pub overhang: u32,
}

impl Group {
    /// Loaded wagons may need fewer shoes than empty ones.
    pub fn may_need_fewer_shoes_than(&self, old: &Self) -> bool {
        self.axles < old.axles || self.overhang < old.overhang || (self.loaded && !old.loaded)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shoes {
    /// The track, by its proper name.
    pub track: String,
    pub ends: Vec<(u32, Wording)>,
    /// The count lay between two rows, and the stricter was taken.
    pub between_rows: bool,
    pub strong_wind: bool,
    pub warning: Option<Wording>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NoNorm {
    Forbidden,
    UnknownTrack,
    Axles { least: u32, most: u32 },
    Overhang { most: u32 },
}

impl Group {
    pub fn all_axles(&self) -> u32 {
        self.axles.saturating_add(self.overhang)
    }
}

impl Shoes {
    pub fn total(&self) -> u32 {
        self.ends.iter().map(|(shoes, _)| shoes).sum()
    }
}

pub fn needed(securing: &Securing, group: &Group, strong_wind: bool) -> Result<Shoes, NoNorm> {
    if securing.forbidden.iter().any(|track| same_key(track, &group.track)) {
        return Err(NoNorm::Forbidden);
    }
    let (track, norm) = securing.norm(&group.track).ok_or(NoNorm::UnknownTrack)?;
    let row = row_for(norm.rows(group.loaded), group.axles)?;
    let for_overhang = shoes_for_overhang(norm, group.overhang)?;
    let [main_wind, other_wind] = if strong_wind { securing.wind_shoes } else { [0, 0] };
    let at_main_end = u32::from(row.shoes) + for_overhang + main_wind;
    let ends = match &norm.other_end {
        Some(other) => vec![(at_main_end, norm.end.clone()), (1 + other_wind, other.clone())],
        None => vec![(at_main_end + other_wind, norm.end.clone())],
    };
    Ok(Shoes {
        track: track.to_owned(),
        ends,
        between_rows: group.axles < row.least_axles(),
        strong_wind,
        warning: norm.warning.clone(),
    })
}

/// A count that lies between two rows takes the later, which is the stricter.
fn row_for(rows: &[Row], axles: u32) -> Result<&Row, NoNorm> {
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
        return Err(NoNorm::Axles { least: 0, most: 0 });
    };
    let beyond_norm = NoNorm::Axles { least: first.least_axles(), most: last.most_axles() };
    if axles < first.least_axles() {
        return Err(beyond_norm);
    }
    rows.iter().find(|row| axles <= row.most_axles()).ok_or(beyond_norm)
}

fn shoes_for_overhang(norm: &Norm, axles: u32) -> Result<u32, NoNorm> {
    if axles == 0 {
        return Ok(0);
    }
    let Some(overhang) = norm.overhang else { return Err(NoNorm::Overhang { most: 0 }) };
    let most = u32::from(overhang.most_axles);
    if axles > most {
        return Err(NoNorm::Overhang { most });
    }
    Ok(axles.div_ceil(overhang.axles_a_shoe.max(1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::rehearsal::railway;

    fn shoes(
        site: &str,
        track: &str,
        axles: u32,
        loaded: bool,
        overhang: u32,
        wind: bool,
    ) -> Result<Shoes, NoNorm> {
        let securing = railway(&[site]).sites.remove(0).securing.unwrap();
        needed(&securing, &Group { track: track.into(), axles, loaded, overhang }, wind)
    }

    /// Rows are the source's: total shoes, first and last axle count.
    fn assert_table(site: &str, tracks: &[&str], loaded: bool, rows: &[(u32, u32, u32)]) {
        let securing = railway(&[site]).sites.remove(0).securing.unwrap();
        for track in tracks {
            let total = |axles| {
                let group = Group { track: (*track).into(), axles, loaded, overhang: 0 };
                needed(&securing, &group, false).map(|shoes| (shoes.total(), shoes.between_rows))
            };
            let (least, most) = (rows[0].1, rows[rows.len() - 1].2);
            let mut next = least;
            for &(shoes, first, last) in rows {
                (next..first)
                    .for_each(|gap| assert_eq!(total(gap), Ok((shoes, true)), "{track}: {gap}"));
                (first..=last).for_each(|axles| {
                    assert_eq!(total(axles), Ok((shoes, false)), "{track}: {axles}")
                });
                next = last + 1;
            }
            for beyond in [least - 1, most + 1, u32::MAX] {
                assert_eq!(total(beyond), Err(NoNorm::Axles { least, most }), "{track}: {beyond}");
            }
        }
    }

    #[test]
    fn maardus_table_at_every_count_whatever_the_load() {
        for loaded in [false, true] {
            assert_table("maardu", &["1"], loaded, &[(2, 4, 50), (3, 54, 100), (4, 102, 128)]);
            assert_table("maardu", &["2"], loaded, &[(2, 4, 58), (3, 60, 108)]);
            assert_table("maardu", &["3"], loaded, &[(2, 4, 80)]);
            assert_table("maardu", &["4"], loaded, &[(2, 4, 92)]);
            assert_table("maardu", &["5"], loaded, &[(1, 4, 66), (2, 98, 112)]);
            assert_table("maardu", &["5+"], loaded, &[(3, 112, 250)]);
            assert_table("maardu", &["11", "12"], loaded, &[(1, 4, 22), (2, 24, 44), (3, 46, 68)]);
        }
    }

    #[test]
    fn turis_table_at_every_count() {
        let through = ["I", "1", "ii", "2", "3", "4", "23"];
        assert_table(
            "turi",
            &through,
            true,
            &[(2, 1, 60), (3, 62, 120), (4, 122, 180), (5, 182, 240)],
        );
        let empty = [
            (2, 1, 30),
            (3, 32, 56),
            (4, 58, 86),
            (5, 88, 114),
            (6, 116, 140),
            (7, 142, 170),
            (8, 172, 200),
            (9, 202, 230),
        ];
        assert_table("turi", &through, false, &empty);
        assert_table("turi", &["8", "9"], false, &[(1, 1, 24)]);
        assert_table("turi", &["10"], true, &[(1, 1, 28)]);
        assert_table("turi", &["11"], false, &[(1, 1, 20)]);
    }

    #[test]
    fn wind_and_overhang_add_shoes_and_some_tracks_have_no_norm() {
        let ends = |shoes: Result<Shoes, NoNorm>| {
            shoes.unwrap().ends.iter().map(|(count, _)| *count).collect::<Vec<_>>()
        };
        assert_eq!(ends(shoes("turi", "3", 48, false, 0, true)), [4, 1]);
        assert_eq!(ends(shoes("maardu", "1", 48, false, 0, true)), [2, 2]);
        assert_eq!(
            [1, 20, 21, 40].map(|on_13| ends(shoes("maardu", "11", 68, false, on_13, false))),
            [[4], [4], [5], [5]]
        );
        assert_eq!(shoes("maardu", "11", 68, false, 41, false), Err(NoNorm::Overhang { most: 40 }));
        assert_eq!(shoes("maardu", "1", 48, false, 4, false), Err(NoNorm::Overhang { most: 0 }));
        assert_eq!(shoes("maardu", "13", 4, false, 0, false), Err(NoNorm::Forbidden));
        assert_eq!(shoes("turi", "7", 4, false, 0, false), Err(NoNorm::UnknownTrack));
        assert!(shoes("maardu", "5+", 250, false, 0, false).unwrap().warning.is_some());
    }
}
