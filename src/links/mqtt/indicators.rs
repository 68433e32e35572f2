//! Each site's state for lineside indicators, with no reason, name or code in it.

use jiff::SignedDuration;
use serde_json::{Value, json};

use crate::gateway::CommittedState;
use crate::gateway::view::SiteStatus;
use crate::links::topics;
use crate::rules::Steady;

/// The gateway's own task must have lived this lately for an indicator to show anything but stop.
const VALID_FOR: SignedDuration = SignedDuration::from_secs(45);
const RENEW_AFTER: SignedDuration = SignedDuration::from_secs(10);

/// What was last published, and when.
#[derive(Default)]
pub struct Indicators(Vec<(Value, Steady)>);

impl Indicators {
    /// The topic and payload of each state that has changed or needs renewing.
    pub fn news(&mut self, committed: &CommittedState) -> Vec<(String, String)> {
        let sites = committed.public_sites();
        self.0.resize(sites.len(), (Value::Null, Steady(0)));
        let mut news = Vec::new();
        for (site, published) in sites.iter().zip(&mut self.0) {
            let mut state = public(site);
            if published.0 != state || published.1 + RENEW_AFTER <= committed.now.steady {
                *published = (state.clone(), committed.now.steady);
                let valid_until = format!("{:.0}", (committed.now + VALID_FOR).at);
                state
                    .as_object_mut()
                    .map(|state| state.insert("valid_until".into(), valid_until.into()));
                news.push((topics::state(&site.id), state.to_string()));
            }
        }
        news
    }
}

/// Field by field, so that nothing added to the status later can leak here.
fn public(site: &SiteStatus) -> Value {
    let restrictions = site.restrictions.iter().map(
        |r| json!({"number": r.number, "yellow_card": r.yellow_card, "speed_kmh": r.speed_kmh}),
    );
    let permits = site.permits.iter().map(|p| {
        json!({"number": p.number, "state": p.state, "unit": p.unit, "sections": p.sections, "standing": p.standing})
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
