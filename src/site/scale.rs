//! Where things lie along the line, for drawing it.

use super::Site;

const WHOLE: u64 = 1000;

type Shares = Vec<(String, u16)>;

impl Site {
    /// The places and the crossings, each from 0 to 1000. They are to scale if every place between
    /// the ends has a `km`, or a crossing of its name. Otherwise each kind is spread evenly.
    pub fn to_scale(&self) -> (Shares, Shares) {
        let crossing_km = || self.crossings.iter().map(|crossing| crossing.km.metres());
        let last = self.places.len().saturating_sub(1);
        let known = self.places.iter().enumerate().map(|(at, place)| {
            let namesake =
                self.crossings.iter().find(|crossing| crossing.name == place.name.as_str());
            place.km.or(namesake.map(|crossing| crossing.km)).map(|km| km.metres()).or_else(|| {
                match at {
                    0 => crossing_km().min().map(|metres| metres.saturating_sub(1000)),
                    _ => crossing_km().max().map(|metres| metres + 1000).filter(|_| at == last),
                }
            })
        });
        let place_names = self.places.iter().map(|place| place.name.to_string());
        let crossing_names = self.crossings.iter().map(|crossing| crossing.name.to_string());
        match known.collect::<Option<Vec<_>>>().filter(|known| known.first() != known.last()) {
            Some(known) => {
                let (from, to) =
                    (known.first().copied().unwrap_or(0), known.last().copied().unwrap_or(0));
                let scaled = |metres: u32| {
                    share(
                        metres.clamp(from.min(to), from.max(to)).abs_diff(from).into(),
                        to.abs_diff(from).into(),
                    )
                };
                (
                    place_names.zip(known.into_iter().map(scaled)).collect(),
                    crossing_names.zip(crossing_km().map(scaled)).collect(),
                )
            }
            None => (
                place_names.zip((0..).map(|at| share(at, last as u64))).collect(),
                crossing_names
                    .zip((1..).map(|at| share(at, self.crossings.len() as u64 + 1)))
                    .collect(),
            ),
        }
    }
}

fn share(part: u64, of: u64) -> u16 {
    (part * WHOLE / of.max(1)).min(WHOLE) as u16
}
