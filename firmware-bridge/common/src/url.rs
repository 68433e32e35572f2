//! A broker's URL: `mqtt://HOST[:PORT]`, or `mqtts://HOST[:PORT]` for TLS.

/// A URL whose scheme is known. The rest is checked apart, by [`BrokerUrl::host_and_port`], so
/// that a program can say which of the two is wrong.
#[derive(Debug, Clone, Copy)]
pub struct BrokerUrl<'a> {
    uses_tls: bool,
    address: &'a str,
}

impl<'a> BrokerUrl<'a> {
    /// Returns `None` unless the text starts with `mqtt://` or `mqtts://`.
    pub fn new(text: &'a str) -> Option<Self> {
        match text.split_once("://")? {
            ("mqtt", address) => Some(Self { uses_tls: false, address }),
            ("mqtts", address) => Some(Self { uses_tls: true, address }),
            _ => None,
        }
    }

    /// Whether the scheme is `mqtts`.
    pub fn uses_tls(self) -> bool {
        self.uses_tls
    }

    /// Returns `None` if the host is missing, the port is bad, or there is a login or a path.
    /// An IPv6 address keeps its brackets.
    pub fn host_and_port(self) -> Option<(&'a str, u16)> {
        let (host, port) = match self.address.rsplit_once(':') {
            // A colon inside brackets belongs to an IPv6 address.
            Some((host, port)) if !self.address.ends_with(']') => (host, port.parse().ok()?),
            _ => (self.address, self.default_port()),
        };
        if host.is_empty() || host.contains(['@', '/']) {
            return None;
        }
        Some((host, port))
    }

    fn default_port(self) -> u16 {
        if self.uses_tls { 8883 } else { 1883 }
    }
}
