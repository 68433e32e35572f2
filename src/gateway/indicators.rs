//! What the MQTT link is given to publish for lineside indicators, with no reason, name or code in
//! it.

use serde_json::{Value, json};

use super::committed::CommittedState;
use super::view::SiteStatus;
use crate::links::mqtt::{Commit, PublicState};
use crate::rules::Moment;
use crate::site::Railway;

impl Commit for CommittedState {
    fn railway(&self) -> &Railway {
        &self.railway
    }

    fn made_at(&self) -> Moment {
        self.now
    }

    fn public_states(&self) -> Vec<PublicState> {
        let sites = self.public_sites().into_iter();
        sites.map(|site| PublicState { fields: public_fields(&site), site: site.id }).collect()
    }
}

/// The fields are chosen one by one, so that nothing added to the status later can leak here.
fn public_fields(site: &SiteStatus) -> Value {
    let restrictions = site.restrictions.iter().map(|restriction| {
        json!({
            "number": restriction.number,
            "yellow_card": restriction.yellow_card,
            "speed_kmh": restriction.speed_kmh,
        })
    });
    let permits = site.permits.iter().map(|permit| {
        json!({
            "number": permit.number,
            "state": permit.state,
            "unit": permit.unit,
            "sections": permit.sections,
            "standing": permit.standing,
        })
    });
    let sensors = site.sensors.iter().map(|sensor| json!({"id": sensor.id, "state": sensor.state}));
    json!({
        "id": site.id,
        "state": site.state,
        "red_card": site.red_card,
        "restrictions": restrictions.collect::<Value>(),
        "permits": permits.collect::<Value>(),
        "sensors": sensors.collect::<Value>(),
    })
}
