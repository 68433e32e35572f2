//! What was stored with a release opens whole in every later one. Each folder in `tests/stored` was
//! written by the real binary of its time, and is never changed.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod common;

use std::fs;
use std::path::Path;

use common::{DRIVER1, Install};
use rustix::process::Signal;
use serde_json::Value;

const FORMATS: [&str; 3] = ["format-1", "format-1-archive", "format-2"];

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

async fn installed(format: &str) -> Install {
    let install = Install::new(&[]).await;
    copy(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(format),
        &install.path(""),
    );
    install
}

/// Later versions may add keys, and reword what is said of a permit.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value) {
    match (now, then) {
        (_, Value::Object(then)) => {
            then.iter()
                .filter(|(key, _)| !["summary", "units_ahead"].contains(&key.as_str()))
                .for_each(|(key, then)| assert_keeps(&now[key], then));
        }
        (Value::Array(now), Value::Array(then)) => {
            assert_eq!(now.len(), then.len(), "{now:?} was {then:?}");
            now.iter().zip(then).for_each(|(now, then)| assert_keeps(now, then));
        }
        _ => assert_eq!(now, then),
    }
}

async fn assert_journal_is_whole(install: &Install) {
    let entries = |lines: &str| lines.lines().map(|line| line.parse::<Value>().unwrap()).collect();
    assert_keeps(
        &entries(&install.ok(&["log", "--json"]).await),
        &entries(&install.read("expected/log.jsonl")),
    );
    assert!(install.ok(&["log", "verify"]).await.contains(install.read("expected/hash").trim()));
}

async fn assert_sites_are_whole(install: &Install, keys: &[&str]) {
    let (now, then) = (install.status().await, install.read("expected/status.json"));
    let then: Value = then.parse().unwrap();
    assert_eq!(then["sites"].as_array().unwrap().len(), 3);
    for (site, key) in (0..3).flat_map(|site| keys.iter().map(move |key| (site, key))) {
        assert_keeps(&now["sites"][site][key], &then["sites"][site][key]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_old_store_opens_whole_and_its_holder_gives_the_line_back() {
    for format in FORMATS {
        let mut install = installed(format).await;
        assert_journal_is_whole(&install).await;
        install.start().await;
        assert_sites_are_whole(
            &install,
            &["state", "permits", "restrictions", "wagons", "slots", "on_duty"],
        )
        .await;

        let mut network = install.plug_in("gsm1");
        network
            .modem
            .text(DRIVER1, &format!("BACK {} CLEAR", install.read("expected/code").trim()));
        network.next_with(DRIVER1, "ENDED").await;
        install.ok(&["log", "verify"]).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_old_backup_restores_whole() {
    for format in FORMATS {
        let mut install = installed(format).await;
        fs::remove_dir_all(install.path("data")).unwrap();
        install.ok(&["restore", "backup"]).await;
        assert_journal_is_whole(&install).await;
        install.start().await;
        assert_sites_are_whole(
            &install,
            &["permits", "restrictions", "wagons", "slots", "on_duty"],
        )
        .await;
        assert_eq!(install.status().await["sites"][0]["state"], "suspended");
    }
}

async fn places(install: &Install) -> Vec<String> {
    let status = install.status().await;
    let sites = status["sites"].as_array().unwrap().iter();
    let units = sites.flat_map(|site| site["units"].as_array().unwrap());
    let mut places: Vec<_> =
        units.map(|unit| format!("{} {}", unit["unit"], unit["place"]).replace('"', "")).collect();
    places.sort();
    places
}

#[tokio::test(flavor = "multi_thread")]
async fn a_record_of_units_opens_whole() {
    let mut install = installed("format-2").await;
    install.start().await;
    assert_sites_are_whole(&install, &["units", "sightings"]).await;
    assert!(places(&install).await.contains(&"1931 null".to_owned()));
}

/// All but 1910 made their last trip in the archived volume. Tka7 only worked, and 1931 was revoked.
#[tokio::test(flavor = "multi_thread")]
async fn an_old_store_starts_with_each_units_last_trip_and_does_so_once() {
    let mut install = installed("format-1-archive").await;
    assert!(install.path("data/store/archive/000000").exists());
    install.start().await;
    assert_eq!(
        places(&install).await,
        ["1910 Porvoo", "1931 null", "1950 Olli", "2001 area-1", "201 track-II"]
    );
    let entry = ["ctl", "--as", "TrainDriver2", "TAKE 202 Türi FROM Võhma TRACK II LENGTH 90"];
    assert!(install.run(&entry).await.out.contains("No room at track-II: 201"));

    install.say("Controller1", "UNIT 1950 GONE").await;
    install.stop(Signal::KILL).await;
    install.start().await;
    assert_eq!(places(&install).await.len(), 4);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_restored_old_store_knows_its_units_and_none_of_their_places() {
    let mut install = installed("format-1-archive").await;
    install.ok(&["backup", "again"]).await;
    for backup in ["backup", "again"] {
        fs::remove_dir_all(install.path("data")).unwrap();
        install.ok(&["restore", backup]).await;
        install.start().await;
        assert_eq!(
            places(&install).await,
            ["1910 null", "1931 null", "1950 null", "2001 null", "201 null"]
        );
        install.stop(Signal::TERM).await;
    }
}
