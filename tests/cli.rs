//! The commands, as the volunteer who installs the gateway meets them.

mod common;

use std::os::unix::fs::PermissionsExt;

use common::{BINARY, Install, code, output, until};
use rustix::process::Signal;
use serde_json::{Value, json};

const SITE: &str = "sites/olli-porvoo/site.toml";

async fn running() -> Install {
    let mut install = Install::new(&["olli-porvoo"]).await;
    install.start().await;
    install.book("Driver1").await;
    install
}

async fn hold(install: &Install) -> String {
    let p1 = code(&install.say("Driver1", "TAKE 1910 Hinthaara").await, "OK");
    install.say("Driver1", &format!("OK {p1} Hinthaara")).await;
    p1
}

#[tokio::test]
async fn init_writes_what_check_accepts_and_replaces_nothing() {
    let install = Install::new(&[]).await;
    assert!(install.ok(&["check"]).await.ends_with("The configuration is sound.\n"));
    let again = install.run(&["init", "."]).await;
    assert!(again.status == 1 && again.err.contains("is there already"));
    let shipped = concat!(env!("CARGO_MANIFEST_DIR"), "/config/gateway.toml");
    assert_eq!(install.run(&["--config", shipped, "check"]).await.err, "");
}

#[tokio::test]
async fn the_blank_site_is_sound_and_runs_a_dated_day() {
    let mut install = Install::new(&["olli-porvoo"]).await;
    for file in ["gateway.toml", "people.csv"] {
        std::fs::remove_file(install.path(file)).unwrap();
    }
    install.ok(&["init", ".", "--blank"]).await;
    let check = install.run(&["check"]).await;
    assert_eq!((check.status, check.err.as_str()), (0, ""));
    install.start().await;
    assert!(install.say("Driver1", "TAKE 4 Summit FROM Quay").await.contains("P1 REQUESTED"));
    assert!(install.say("WorkLeader1", "WORK Gang1 upper").await.contains("P2 REQUESTED"));

    let day = "date,unit,person,from,to,start,end\n01/02/2099,4,Driver1,Quay,Mill,09:00,09:30\n\
               02/02/2099,5,Driver2,Quay,Mill,09:00,09:30";
    std::fs::write(install.path("day.csv"), day).unwrap();
    assert!(install.run(&["day", "day.csv"]).await.err.contains("has slots for several days"));
    let reply = install.ok(&["day", "day.csv", "--date", "2099-02-01"]).await;
    assert!(
        reply.contains("1 February") && reply.contains("left out: 1, the first on line 3"),
        "{reply}"
    );
    let start = &install.status().await["sites"][0]["slots"][0]["plan"]["start"];
    assert_eq!(start, "2099-02-01T09:00:00Z");
}

#[tokio::test]
async fn a_wrong_configuration_names_file_line_and_remedy() {
    let install = Install::new(&[]).await;
    install.edit("gateway.toml", |text| text.replace("data_dir", "datadir"));
    let check = install.run(&["check"]).await;
    assert_eq!((check.status, check.out.as_str()), (1, ""));
    assert!(
        check.err.contains("gateway.toml:3: unknown field `datadir`, expected one of `data_dir`"),
        "{}",
        check.err
    );
}

#[tokio::test]
async fn a_broker_setting_that_would_do_nothing_is_refused() {
    for (keys, complaint) in [
        ("listen = \"1883\"\nusername = \"a\"", "`username` is for another broker"),
        ("url = \"mqtt://localhost\"\npassword = \"a\"", "no `username`"),
    ] {
        let install = Install::new(&[]).await;
        install.edit("gateway.toml", |text| format!("{text}[mqtt]\n{keys}\n"));
        let checked = install.run(&["check"]).await;
        assert!(checked.status == 1 && checked.err.contains(complaint), "{}", checked.err);
    }
}

#[tokio::test]
async fn the_exit_status_tells_done_refused_usage_and_no_gateway_apart() {
    let mut install = running().await;
    let status = async |install: &Install, args: &[&str]| install.run(args).await.status;
    assert_eq!(status(&install, &["ctl", "status"]).await, 0);
    assert_eq!(status(&install, &["ctl", "OPEN"]).await, 1);
    assert_eq!(status(&install, &["ctl", "--as", "Driver1", "OPEN"]).await, 1);
    assert_eq!(status(&install, &["ctl", "--as", "Nobody", "STATUS"]).await, 1);
    assert_eq!(status(&install, &["ctl"]).await, 2);
    assert_eq!(install.stop(Signal::TERM).await, Some(0));
    assert_eq!(status(&install, &["ctl", "STATUS"]).await, 3);

    let log = install.ok(&["log", "--json"]).await;
    let entries: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(
        entries.iter().zip(1..).all(|(entry, seq)| entry["seq"] == seq && entry["at"].is_string())
    );
    assert!(entries.iter().any(|entry| entry["from"] == "Controller1" && entry["by"].is_string()));
    assert_eq!(status(&install, &["log", "verify"]).await, 0);
}

#[tokio::test]
async fn a_second_gateway_on_the_same_data_is_refused() {
    let install = running().await;
    let second = install.run(&["run"]).await;
    assert!(
        second.status == 1 && second.err.contains("another gateway is already running"),
        "{}",
        second.err
    );
    assert_eq!(install.status().await["sites"][0]["state"], "open");
    assert_eq!(install.path("data/store").metadata().unwrap().permissions().mode() & 0o777, 0o700);
}

#[tokio::test]
async fn a_site_file_that_drops_or_changes_a_held_section_is_refused() {
    let mut install = running().await;
    hold(&install).await;
    install.stop(Signal::TERM).await;
    let site = install.read(SITE);
    let split = "places = [\"Olli\", \"Hinthaara\"]\n[[section]]\nid = \"east\"\nplaces = [";
    for changed in
        [site.replace("\"line\"", "\"main\""), site.replace("places = [\"Olli\", ", split)]
    {
        install.edit(SITE, |_| changed);
        let start = install.run(&["run"]).await;
        assert!(
            start.status == 1 && start.err.contains("P1 of Driver1 holds the section `line`"),
            "{}",
            start.err
        );
    }
}

#[tokio::test]
async fn sighup_reloads_people_and_keeps_the_old_list_if_the_new_is_wrong() {
    let install = running().await;
    install.edit("people.csv", |text| text + "Driver3,0400000013,driver,olli-porvoo,en,,\n");
    install.signal(Signal::HUP);
    until("Driver3 is known", async || {
        install.run(&["ctl", "--as", "Driver3", "STATUS"]).await.status == 0
    })
    .await;
    install.edit("people.csv", |_| "nonsense".into());
    install.signal(Signal::HUP);
    until("it is refused", async || {
        install.read("gateway.log").contains("earlier list of people stays")
    })
    .await;
    install.say("Driver3", "STATUS").await;
}

#[tokio::test]
async fn a_data_path_too_long_for_a_socket_works() {
    let mut install = Install::new(&[]).await;
    install
        .edit("gateway.toml", |text| text.replace("\"data\"", &format!("\"{}\"", "d".repeat(150))));
    install.start().await;
    install.say("Driver1", "STATUS").await;
}

#[tokio::test]
async fn the_demo_plays_a_day_with_no_set_up() {
    for site in ["olli-porvoo", "maardu", "turi", "tarn-valley", "cedar-grade"] {
        let demo = output(tokio::process::Command::new(BINARY).args([
            "demo",
            "--headless",
            "--site",
            site,
        ]))
        .await;
        assert_eq!(demo.status, 0, "{}", demo.err);
        for words in ["P1 NOT YET VALID", "P1 IN FORCE", "REFUSED", "P2 ENDED"] {
            assert!(demo.out.contains(words), "{site}: {words}");
        }
    }
}

#[tokio::test]
async fn pdu_decode_prints_json_or_says_what_is_wrong() {
    let install = Install::new(&[]).await;
    let decoded = install
        .ok(&["pdu", "decode", "00040C9153480000001100006221129000008002CF25", "--json"])
        .await;
    let expected = json!({
        "kind": "deliver", "number": "+358400000011", "text": "OK", "part": null, "sent_at": "2026-12-21T09:00:00+02:00"
    });
    assert_eq!(serde_json::from_str::<Value>(&decoded).unwrap(), expected);
    assert_eq!(install.run(&["pdu", "decode", "0004"]).await.status, 1);
}

#[tokio::test]
async fn a_day_is_published_whole_or_not_at_all_and_survives_a_restart() {
    const DAY: &str = "sites/olli-porvoo/sample-day.csv";
    let mut install = Install::new(&["olli-porvoo", "maardu"]).await;
    install.start().await;
    std::fs::write(install.path("wrong.csv"), install.read(DAY).replace("09:35", "09:25")).unwrap();
    let wrong = install.run(&["day", "wrong.csv", "--as", "Controller1"]).await;
    assert!(
        wrong.status == 1 && wrong.err.contains("wrong.csv:3: this slot starts at 09:25"),
        "{}",
        wrong.err
    );
    assert_eq!(install.status().await["sites"][0]["red_card"], false);

    assert!(install.run(&["day", DAY]).await.err.contains("--as NAME"));
    let reply = install.ok(&["day", DAY, "--site", "olli-porvoo", "--date", "5/4/2099"]).await;
    assert!(reply.contains("The date is 5 April 2099."), "{reply}");
    install.say("Controller1", "STRIKE ALL").await;
    install.ok(&["day", DAY, "--site", "olli-porvoo", "--date", "2099-04-20"]).await;
    install.stop(Signal::KILL).await;
    install.start().await;
    let sites = &install.status().await["sites"];
    assert_eq!(json!([sites[0]["red_card"], sites[1]["red_card"]]), json!([true, false]));
    assert_eq!(sites[0]["slots"][3]["plan"]["start"], "2099-04-20T09:00:00Z");
}

#[tokio::test]
async fn shoes_gives_the_norm_or_the_reason_that_there_is_none() {
    let install = Install::new(&["turi"]).await;
    for (args, total) in [
        ("turi --track 3 --axles 48 --wind 15", 3),
        ("sites/turi --track II --axles 48 --loaded --wind 15.1", 4),
    ] {
        let args: Vec<_> = ["shoes", "--json"].into_iter().chain(args.split(' ')).collect();
        assert_eq!(
            serde_json::from_str::<Value>(&install.ok(&args).await).unwrap()["total"],
            total
        );
    }
    for (track, axles, reason) in [
        ("1", "129", "covers 4 to 128 axles"),
        ("1", "-4", "covers 4"),
        ("99", "8", "no norm for track 99"),
    ] {
        let refused = install.run(&["shoes", "maardu", "--track", track, "--axles", axles]).await;
        assert!(refused.status == 1 && refused.err.contains(reason), "{}", refused.err);
    }
}
