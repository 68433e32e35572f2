//! When each site's state is published for lineside indicators, and how long it then holds.

use jiff::SignedDuration;
use serde_json::Value;

use crate::links::topics;
use crate::rules::{Moment, Steady};
use crate::site::Railway;

/// The gateway's own task must have lived this lately for an indicator to show anything but stop.
const VALID_FOR: SignedDuration = SignedDuration::from_secs(45);
const RENEW_AFTER: SignedDuration = SignedDuration::from_secs(10);

/// All that the link learns of one of the gateway's commits. The link asks for the states only when
/// it is about to publish, so a commit itself never pays for them.
pub trait Commit {
    /// Gives the sites and the cab units to listen to.
    fn railway(&self) -> &Railway;
    fn made_at(&self) -> Moment;
    /// Gives one state for each site, always in the same order.
    fn public_states(&self) -> Vec<PublicState>;
}

/// What anyone may know of a site.
pub struct PublicState {
    pub site: String,
    /// A JSON object, to which the link adds `valid_until`.
    pub fields: Value,
}

/// What was last published, and when.
#[derive(Default)]
pub struct Indicators(Vec<(Value, Steady)>);

impl Indicators {
    /// Gives the topic and payload of each state that has changed or needs renewing.
    pub fn news(&mut self, states: Vec<PublicState>, now: Moment) -> Vec<(String, String)> {
        self.0.resize(states.len(), (Value::Null, Steady(0)));
        let mut news = Vec::new();
        for (state, (published, published_at)) in states.into_iter().zip(&mut self.0) {
            let PublicState { site, mut fields } = state;
            if *published == fields && *published_at + RENEW_AFTER > now.steady {
                continue;
            }
            (*published, *published_at) = (fields.clone(), now.steady);
            if let Some(fields) = fields.as_object_mut() {
                let valid_until = format!("{:.0}", (now + VALID_FOR).at);
                fields.insert("valid_until".into(), valid_until.into());
            }
            news.push((topics::state(&site), fields.to_string()));
        }
        news
    }
}
