//! The two keys by which a site file gives a speed: `speed` in the site's unit, or `speed_kmh`.

use toml::Spanned;

use super::{FailedCrossing, Kind, ShownSpeed, Site, Speed, SpeedUnit, SpeedWhen};

pub type SpeedKey = Option<Spanned<u32>>;

/// A table of the site file that may give a speed.
pub trait SpeedKeys {
    /// Gives its `speed` and its `speed_kmh`.
    fn speed_keys(&self) -> (&SpeedKey, &SpeedKey);
}

// Serde cannot flatten a shared pair into tables that refuse unknown keys.
macro_rules! have_speed_keys {
    ($($table:ty),*) => {$(
        impl SpeedKeys for $table {
            fn speed_keys(&self) -> (&SpeedKey, &SpeedKey) {
                (&self.speed, &self.speed_kmh)
            }
        }
    )*};
}

have_speed_keys!(Site, Kind, SpeedWhen, FailedCrossing);

impl Site {
    /// Gives the speed that one of the site's tables sets.
    pub fn speed_of(&self, table: &impl SpeedKeys) -> Option<Speed> {
        match table.speed_keys() {
            (Some(figure), _) => Some(self.speeds_in.speed(*figure.get_ref())),
            (None, Some(kmh)) => Some(SpeedUnit::Kmh.speed(*kmh.get_ref())),
            (None, None) => None,
        }
    }

    /// Gives the speed of a permit whose kind sets none. A checked site always has one.
    pub fn usual_speed(&self) -> Speed {
        self.speed_of(self).unwrap_or(Speed::STOP)
    }

    /// Gives the highest speed that any permit here can have.
    pub fn line_speed(&self) -> Speed {
        let of_kinds = self.kinds.iter().filter_map(|kind| self.speed_of(kind));
        of_kinds.fold(self.usual_speed(), Speed::max)
    }

    /// Gives a speed in the site's unit.
    pub fn show_speed(&self, speed: Speed) -> ShownSpeed {
        self.speeds_in.show(speed)
    }
}
