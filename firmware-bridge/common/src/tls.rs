//! TLS to the broker, and whom to trust as the broker.
//!
//! The two programs differ in when they find a bad certificate. The bridge refuses its
//! configuration. The gateway starts, and reports that its MQTT link is down.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rumqttc::{TlsConfiguration, Transport};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::{self, PemObject};
use rustls::{ClientConfig, RootCertStore};

/// Why TLS cannot be set up.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file is missing, unreadable or malformed.
    #[error("cannot read `ca_file` {} as PEM", .0.display())]
    Unreadable(PathBuf, #[source] pem::Error),
    /// The file, or the system, has no usable certificate.
    #[error("no certificate to trust; set `ca_file` to the broker's CA, in PEM")]
    NoCertificate,
    /// The crypto provider supports no safe version of TLS.
    #[error(transparent)]
    Provider(#[from] rustls::Error),
}

/// Trusts the authorities in `ca_file` or, without one, those of the system.
///
/// # Errors
/// It fails if they cannot be read, or none of them is usable.
pub fn checked_now(ca_file: Option<&Path>) -> Result<Transport, Error> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates(ca_file)?);
    if roots.is_empty() {
        return Err(Error::NoCertificate);
    }
    #[expect(deprecated, reason = "ring lacks post-quantum key exchange, but no other is built in")]
    let provider = rustls::crypto::ring::default_provider();
    let config = ClientConfig::builder_with_provider(Arc::new(provider))
        .with_safe_default_protocol_versions()?
        .with_root_certificates(roots)
        .with_no_client_auth();
    Ok(Transport::Tls(config.into()))
}

/// Trusts the authorities in `pem`. If none of them is usable, each connection fails.
pub fn checked_on_connecting(pem: String) -> Transport {
    // The client picks ring too, because this crate's manifest enables no other provider.
    Transport::Tls(TlsConfiguration::Simple { ca: pem.into(), alpn: None, client_auth: None })
}

fn certificates(ca_file: Option<&Path>) -> Result<Vec<CertificateDer<'static>>, Error> {
    let Some(path) = ca_file else { return Ok(rustls_native_certs::load_native_certs().certs) };
    CertificateDer::pem_file_iter(path)
        .and_then(Iterator::collect)
        .map_err(|error| Error::Unreadable(path.to_owned(), error))
}
