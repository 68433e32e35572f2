//! `[metrics]`.

use std::net::{Ipv4Addr, SocketAddr};

use serde::Deserialize;
use toml::Spanned;

use super::Config;
use crate::input::Problem;

const USUAL_PORT: u16 = 9464;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Metrics {
    listen: Option<Spanned<String>>,
}

impl Config {
    /// The result is `None` if metrics are off.
    pub fn metrics_address(&self) -> Result<Option<SocketAddr>, Problem> {
        let Some(metrics) = &self.metrics else { return Ok(None) };
        let Some(listen) = &metrics.listen else {
            return Ok(Some((Ipv4Addr::LOCALHOST, USUAL_PORT).into()));
        };
        let Some(address) = super::listen_address(listen.get_ref()) else {
            let remedy = format!("write an address and port, such as \"127.0.0.1:{USUAL_PORT}\"");
            return Err(self.source.problem_at(listen.span().start, remedy));
        };
        Ok(Some(address))
    }
}
