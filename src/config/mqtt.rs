//! `[mqtt]`.

use std::net::SocketAddr;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::Config;
use crate::input::{Problem, Problems, Source};
use crate::links::broker::accounts;
use crate::links::mqtt::Remote;

const SYSTEM_CERTIFICATES: &str = "/etc/ssl/certs/ca-certificates.crt";

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mqtt {
    url: Option<Spanned<String>>,
    listen: Option<Spanned<String>>,
    client_id: Option<String>,
    username: Option<String>,
    password: Option<String>,
    password_file: Option<PathBuf>,
    ca_file: Option<PathBuf>,
    /// The operator's word that the broker lets each unit use only its own topics.
    #[serde(default)]
    units_enforced: bool,
    units: Option<PathBuf>,
}

pub enum Broker {
    BuiltIn(SocketAddr),
    Remote(Remote),
}

impl Config {
    pub fn units_file(&self) -> PathBuf {
        self.resolve(
            &self
                .mqtt
                .as_ref()
                .and_then(|mqtt| mqtt.units.clone())
                .unwrap_or_else(|| "units.toml".into()),
        )
    }

    /// Whether a message on a unit's topic can be taken to come from that unit.
    pub fn trusts_units(&self) -> bool {
        self.mqtt.as_ref().is_some_and(|mqtt| mqtt.url.is_none() || mqtt.units_enforced)
    }

    pub fn broker(&self) -> Result<Option<Broker>, Problems> {
        let Some(mqtt) = &self.mqtt else { return Ok(None) };
        let at = |offset, message: &str| self.source.problem_at(offset, message);
        match (&mqtt.url, &mqtt.listen) {
            (Some(url), Some(_)) => {
                Err(at(url.span().start, "`url` and `listen` exclude each other. Remove one")
                    .into())
            }
            (Some(url), None) => Ok(Some(Broker::Remote(self.remote(mqtt, url)?))),
            (None, listen) => {
                let (text, offset) = listen
                    .as_ref()
                    .map_or(("1883", 0), |listen| (listen.get_ref(), listen.span().start));
                let for_another = [
                    ("username", mqtt.username.is_some()),
                    ("password", mqtt.password.is_some()),
                    ("password_file", mqtt.password_file.is_some()),
                    ("ca_file", mqtt.ca_file.is_some()),
                ];
                if let Some((key, _)) = for_another.iter().find(|(_, is_set)| *is_set) {
                    let why = format!(
                        "`{key}` is for another broker. Give its `url`, or remove this key"
                    );
                    return Err(at(offset, &why).into());
                }
                if !cfg!(feature = "broker") {
                    return Err(at(
                        offset,
                        "this lineclear was built without its broker. Give the `url` of another",
                    )
                    .into());
                }
                accounts::check(&self.units_file())?;
                Ok(Some(Broker::BuiltIn(super::listen_address(text).ok_or_else(|| {
                    at(offset, "write an address and port, such as \"127.0.0.1:1883\"")
                })?)))
            }
        }
    }

    fn remote(&self, mqtt: &Mqtt, url: &Spanned<String>) -> Result<Remote, Problem> {
        let wrong = || {
            self.source.problem_at(
                url.span().start,
                "write mqtt://HOST:PORT or mqtts://HOST:PORT, and put a login in `username`",
            )
        };
        let (scheme, address) =
            url.get_ref().trim_end_matches('/').split_once("://").ok_or_else(wrong)?;
        let (is_secure, usual_port) = match scheme {
            "mqtt" => (false, 1883),
            "mqtts" => (true, 8883),
            _ => return Err(wrong()),
        };
        let (host, port) = match address.rsplit_once(':').filter(|_| !address.ends_with(']')) {
            Some((host, port)) => (host, port.parse().map_err(|_| wrong())?),
            None => (address, usual_port),
        };
        if host.is_empty() || host.contains(['@', '/', ' ']) {
            return Err(wrong());
        }
        if mqtt.ca_file.is_some() && !is_secure {
            return Err(self.source.problem_at(
                url.span().start,
                "`ca_file` is set, but this is not encrypted. Write mqtts://",
            ));
        }
        if mqtt.username.is_none() && (mqtt.password.is_some() || mqtt.password_file.is_some()) {
            return Err(self
                .source
                .problem_at(url.span().start, "a password is set, but no `username`. Add one"));
        }
        let read = |path: &PathBuf| Source::read(&self.resolve(path)).map(|source| source.text);
        let filed = mqtt
            .password_file
            .as_ref()
            .map(read)
            .transpose()?
            .map(|text| text.trim_end_matches('\n').to_owned());
        let certificates = mqtt.ca_file.clone().unwrap_or_else(|| SYSTEM_CERTIFICATES.into());
        Ok(Remote {
            host: host.to_owned(),
            port,
            client_id: mqtt
                .client_id
                .clone()
                .filter(|id| !id.trim().is_empty())
                .unwrap_or_else(|| "lineclear".into()),
            login: mqtt
                .username
                .clone()
                .map(|name| (name, filed.or(mqtt.password.clone()).unwrap_or_default())),
            certificates: is_secure.then(|| read(&certificates)).transpose()?,
        })
    }
}
