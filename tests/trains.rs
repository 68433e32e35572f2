//! Trains are kept apart and bad news gets through, on the real binary over a modem.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod common;

use std::fs;

use common::{CONTROLLER1, DRIVER1, DRIVER2, Install, Network, code, until};
use jiff::{SignedDuration, Timestamp};
use rustix::process::Signal;

/// The manual's own example, as a railway would copy it.
async fn mill_line() -> (Install, Network) {
    let guide = include_str!("../docs/your-own-railway.md");
    let block = |language: &str| {
        guide.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
    };
    let install = Install::new(&["olli-porvoo"]).await;
    fs::write(install.path("sites/olli-porvoo/site.toml"), block("toml")).unwrap();
    fs::write(install.path("people.csv"), block("csv")).unwrap();
    install.on_the_air().await
}

/// Driver1 holds P1 to Hinthaara.
async fn held() -> (Install, Network) {
    let (install, mut network) = Install::new(&["olli-porvoo"]).await.on_the_air().await;
    take(&mut network, DRIVER1, "TAKE 1910 Hinthaara", "Hinthaara").await;
    (install, network)
}

/// Passes over texts that a restart has repeated.
async fn exchange(network: &mut Network, phone: &str, text: &str, reply: &str) -> String {
    network.modem.text(phone, text);
    network.next_with(phone, reply).await
}

/// Gives the permit's code.
async fn take(network: &mut Network, phone: &str, words: &str, destination: &str) -> String {
    let code = code(&exchange(network, phone, words, "NOT YET VALID").await, "OK");
    exchange(network, phone, &format!("OK {code} {destination}"), "IN FORCE").await;
    code
}

async fn place_of(install: &Install, unit: &str) -> Option<String> {
    let status = install.status().await;
    let found =
        status["sites"][0]["units"].as_array().unwrap().iter().find(|u| u["unit"] == unit)?;
    Some(found["place"].as_str().unwrap_or("unplaced").to_owned())
}

#[tokio::test(flavor = "multi_thread")]
async fn two_trains_cross_with_a_new_number_a_breakdown_and_a_kill_on_the_way() {
    let (mut install, mut network) = mill_line().await;
    let net = &mut network;

    // Train 1 runs the length of the line, and comes back as 2. Its driver does not say so.
    let one = take(net, DRIVER1, "TAKE 1 Mill FROM Aby", "Mill").await;
    exchange(net, DRIVER1, &format!("BACK {one} CLEAR 1"), "recorded at Mill").await;
    let one = take(net, DRIVER1, "TAKE 1 Dock", "Dock").await;
    exchange(net, DRIVER1, &format!("BACK {one} CLEAR"), "recorded at Dock").await;
    exchange(net, DRIVER1, "TAKE 2 Mill", "FROM place").await;
    let two = take(net, DRIVER1, "WAS 1", "Mill").await;
    assert_eq!(place_of(&install, "1").await, None);

    // Train 3 sets out toward it, and waits in the loop.
    let three = take(net, DRIVER2, "TAKE 3 Mill FROM Aby", "Mill").await;
    exchange(net, DRIVER2, &format!("BACK {three} CLEAR 1"), "recorded at Mill").await;
    exchange(net, DRIVER2, "TAKE 3 Dock", "REFUSED. P3 held by Driver1").await;

    // Train 2 breaks down, limps to the halt and gives its permit back there.
    net.modem.text(DRIVER1, "engine has died");
    net.next_with(CONTROLLER1, "engine has died").await;
    let stand = code(&exchange(net, DRIVER1, "STOPPED Cove", "DO NOT MOVE").await, "OK");
    net.next_with(CONTROLLER1, "Stands at Cove").await;
    exchange(net, DRIVER1, &format!("OK {stand}"), "read-back is recorded").await;
    exchange(net, DRIVER1, &format!("BACK {two} CLEAR 1 AT Cove"), "recorded at Cove").await;

    install.stop(Signal::KILL).await;
    install.start().await;

    // No permit is out, and train 3 is still not sent into it.
    exchange(net, DRIVER2, "TAKE 3 Dock", "No room at Cove: 2 on record there").await;
    let two = take(net, DRIVER1, "TAKE 2 Mill", "Mill").await;
    exchange(net, DRIVER1, &format!("BACK {two} CLEAR 1"), "recorded at Mill").await;
    let three = take(net, DRIVER2, "TAKE 3 Dock", "Dock").await;
    let two = take(net, DRIVER1, "TAKE 2 Aby", "Aby").await;
    exchange(net, DRIVER2, &format!("BACK {three} CLEAR"), "recorded at Dock").await;
    exchange(net, DRIVER1, &format!("BACK {two} CLEAR"), "recorded at Aby").await;
    assert_eq!(place_of(&install, "2").await.unwrap(), "Aby");
    assert_eq!(place_of(&install, "3").await.unwrap(), "Dock");
    install.ok(&["log", "verify"]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_holder_who_is_taken_off_the_list_raises_an_alarm_and_is_still_heard() {
    let unlisted = |people: String| people.replace("Driver1,", "Driver9,").replace("0011", "0019");
    let renumbered = |people: String| people.replace("0011", "0019");
    for (edit, alarm) in [
        (unlisted as fn(String) -> String, "holds P1 but is no longer listed"),
        (renumbered, "that they had is no longer listed"),
    ] {
        let (mut install, mut network) = held().await;
        install.edit("people.csv", edit);
        install.signal(Signal::HUP);
        network.next_with(CONTROLLER1, alarm).await;
        network.modem.text(DRIVER1, "DANGER elk");
        network.next_with(CONTROLLER1, "from Driver1: elk").await;

        install.stop(Signal::KILL).await;
        install.start().await;
        network.modem.text(DRIVER1, "STOPPED km 55");
        network.next_with(CONTROLLER1, "STOPPED km 55").await;
        assert_eq!(install.status().await["sites"][0]["permits"][0]["state"], "held");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stop_with_an_old_time_stamp_is_shown_with_its_age() {
    let (install, mut network) = held().await;
    network.modem.late_text(
        DRIVER1,
        "STOPPED km 48",
        Timestamp::now() - SignedDuration::from_hours(20),
    );
    assert!(network.next_with(CONTROLLER1, "km 48").await.contains("sent 20 h ago"));
    assert_eq!(install.status().await["sites"][0]["permits"][0]["standing"], false);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_gateway_that_has_run_starts_suspended_on_any_other_store() {
    let (mut install, _network) = held().await;
    install.stop(Signal::TERM).await;
    fs::rename(install.path("data"), install.path("unmounted")).unwrap();
    install.start().await;
    assert_eq!(install.status().await["sites"][0]["state"], "suspended");
    let recorded = install.say("Controller1", "PAPER Driver1 1910 Hinthaara").await;
    assert!(recorded.contains("Recorded. P100"), "{recorded}");

    // The first store comes back, and knows nothing of that permit.
    install.stop(Signal::TERM).await;
    fs::remove_dir_all(install.path("data")).unwrap();
    fs::rename(install.path("unmounted"), install.path("data")).unwrap();
    install.start().await;
    assert_eq!(install.status().await["sites"][0]["state"], "suspended");

    install.say("Controller1", "ACCOUNT P1").await;
    install.say("Controller1", "OPEN").await;
    install.stop(Signal::KILL).await;
    install.start().await;
    assert_eq!(install.status().await["sites"][0]["state"], "open");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_section_that_a_permit_keeps_clear_cannot_be_renamed() {
    let mut install = Install::new(&["turi"]).await;
    install.start().await;
    install.say("TrainDriver1", "TAKE 201 Türi FROM Lelle TRACK 3 LENGTH 300").await;
    install.say("Dispatcher1", "CONFIRM P1").await;
    until("it is offered", async || {
        install.status().await["sites"][0]["permits"][0]["state"] == "offered"
    })
    .await;
    install.stop(Signal::TERM).await;
    install.edit("sites/turi/site.toml", |site| site.replace("odd-area", "west-area"));
    let refused = install.run(&["run"]).await;
    assert!(refused.status != 0 && refused.err.contains("`odd-area`"), "{}", refused.err);
}
