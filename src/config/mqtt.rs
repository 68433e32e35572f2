//! `[mqtt]`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use lineclear_common::url::BrokerUrl;
use serde::Deserialize;
use toml::Spanned;

use super::Config;
use crate::input::{Problem, Problems, Source};
use crate::links::broker::accounts;
use crate::links::mqtt::{Remote, USUAL_CLIENT_ID};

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
        match &self.mqtt {
            Some(Mqtt { units: Some(path), .. }) => self.resolve(path),
            _ => self.resolve(Path::new("units.toml")),
        }
    }

    /// Says whether a message on a unit's topic can be taken to come from that unit.
    pub fn trusts_units(&self) -> bool {
        self.mqtt.as_ref().is_some_and(|mqtt| mqtt.url.is_none() || mqtt.units_enforced)
    }

    pub fn broker(&self) -> Result<Option<Broker>, Problems> {
        let Some(mqtt) = &self.mqtt else { return Ok(None) };
        let Some(url) = &mqtt.url else {
            return Ok(Some(Broker::BuiltIn(self.built_in_address(mqtt)?)));
        };
        if mqtt.listen.is_some() {
            let why = "`url` and `listen` exclude each other. Remove one";
            return Err(self.source.problem_at(url.span().start, why).into());
        }
        Ok(Some(Broker::Remote(self.remote(mqtt, url)?)))
    }

    /// Checks all that the built-in broker needs, and says where it is to listen.
    fn built_in_address(&self, mqtt: &Mqtt) -> Result<SocketAddr, Problems> {
        let (text, offset) = match &mqtt.listen {
            Some(listen) => (listen.get_ref().as_str(), listen.span().start),
            None => ("1883", 0),
        };
        let problem = |message: &str| Problems::from(self.source.problem_at(offset, message));
        let for_another = [
            ("username", mqtt.username.is_some()),
            ("password", mqtt.password.is_some()),
            ("password_file", mqtt.password_file.is_some()),
            ("ca_file", mqtt.ca_file.is_some()),
        ];
        if let Some((key, _)) = for_another.iter().find(|(_, is_set)| *is_set) {
            let why = format!("`{key}` is for another broker. Give its `url`, or remove this key");
            return Err(problem(&why));
        }
        if !cfg!(feature = "broker") {
            let why = "this lineclear was built without its broker. Give the `url` of another";
            return Err(problem(why));
        }
        accounts::check(&self.units_file())?;
        super::listen_address(text)
            .ok_or_else(|| problem("write an address and port, such as \"127.0.0.1:1883\""))
    }

    fn remote(&self, mqtt: &Mqtt, text: &Spanned<String>) -> Result<Remote, Problem> {
        let problem = |message: &str| self.source.problem_at(text.span().start, message);
        let malformed = || {
            problem("write mqtt://HOST:PORT or mqtts://HOST:PORT, and put a login in `username`")
        };
        // Unlike the bridge, the gateway allows slashes at the end and refuses a space in the host.
        let url = BrokerUrl::new(text.get_ref().trim_end_matches('/')).ok_or_else(malformed)?;
        let (host, port) = url.host_and_port().ok_or_else(malformed)?;
        if host.contains(' ') {
            return Err(malformed());
        }
        if mqtt.ca_file.is_some() && !url.uses_tls() {
            return Err(problem("`ca_file` is set, but this is not encrypted. Write mqtts://"));
        }
        if mqtt.username.is_none() && (mqtt.password.is_some() || mqtt.password_file.is_some()) {
            return Err(problem("a password is set, but no `username`. Add one"));
        }
        let client_id = match &mqtt.client_id {
            Some(id) if !id.trim().is_empty() => id.clone(),
            _ => USUAL_CLIENT_ID.to_owned(),
        };
        let login = self.broker_login(mqtt)?;
        let certificates =
            if url.uses_tls() { Some(self.broker_certificates(mqtt)?) } else { None };
        Ok(Remote { host: host.to_owned(), port, client_id, login, certificates })
    }

    fn broker_login(&self, mqtt: &Mqtt) -> Result<Option<(String, String)>, Problem> {
        let Some(name) = &mqtt.username else { return Ok(None) };
        let password = match &mqtt.password_file {
            Some(path) => Source::read(&self.resolve(path))?.text.trim_end_matches('\n').to_owned(),
            None => mqtt.password.clone().unwrap_or_default(),
        };
        Ok(Some((name.clone(), password)))
    }

    fn broker_certificates(&self, mqtt: &Mqtt) -> Result<String, Problem> {
        let path = mqtt.ca_file.as_deref().unwrap_or(Path::new(SYSTEM_CERTIFICATES));
        Ok(Source::read(&self.resolve(path))?.text)
    }
}
