//! From the modem's `+CMTI` to the reply's last byte, beside a bare responder that uses the same
//! modem driver and makes one durable write.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

#[path = "../tests/common/mod.rs"]
mod common;

use std::io::Write;
use std::time::Duration;

use common::{Drivers, Install, percentile_ms, report};
use lineclear::harness::port::{Content, LinkEvent, Outgoing, Port};
use lineclear::harness::sms;
use tokio::sync::mpsc;
use tokio::time::sleep;

const BARE_PORT: &str = "LINECLEAR_BARE_PORT";
const PERMITS: usize = 300;
/// Before each text, so that neither is timed while the other still writes.
const REST: Duration = Duration::from_millis(5);

#[tokio::main]
async fn main() {
    if let Some(port) = std::env::var_os(BARE_PORT) {
        return bare_responder(port.into()).await;
    }
    let mut install = Install::new(&["olli-porvoo"]).await;
    let (real, bare) = (install.plug_in("gsm1"), install.plug_in("bare"));
    // A process of its own, as the gateway is.
    let mut responder = install.command(std::env::current_exe().unwrap());
    let _responder = responder.env(BARE_PORT, install.path("bare")).spawn().unwrap();
    let mut drivers = Drivers::start(&mut install).await;
    let (mut gateway_times, mut bare_times) = (Vec::new(), Vec::new());
    for _ in 0..PERMITS {
        let mut times = drivers.permit_pausing(&[&bare, &real], async || sleep(REST).await).await;
        gateway_times.append(&mut times[1]);
        bare_times.append(&mut times[0]);
    }
    let p99 = percentile_ms(&gateway_times, 99) / percentile_ms(&bare_times, 99);
    let (gateway, bare) =
        (report("lineclear", gateway_times), report("bare responder", bare_times));
    println!(
        "lineclear takes {:.2} times the bare responder's median, and {p99:.2} times its p99",
        gateway / bare
    );
}

async fn bare_responder(port: std::path::PathBuf) {
    let mut file = std::fs::File::create(port.with_extension("log")).unwrap();
    let ((events, mut heard), (replies, outgoing)) = (mpsc::channel(16), mpsc::channel(1));
    let settings = sms::ModemSettings {
        pin_guard: port.with_extension("pin"),
        port,
        baud: 115_200,
        pin: None,
    };
    tokio::spawn(sms::run(settings, Port { name: "bare".into(), outgoing, events }));
    while let Some((_, event)) = heard.recv().await {
        if let LinkEvent::Received { incoming, stored } = event
            && let Content::Text { from, text } = incoming.content
        {
            writeln!(file, "{text}").and_then(|()| file.sync_data()).unwrap();
            replies.send(Outgoing { id: 0, to: from, text }).await.unwrap();
            stored.send(()).unwrap();
        }
    }
}
