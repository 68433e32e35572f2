use std::time::{Duration, Instant};

use super::tracker::Tracker;
use crate::config::Config;
use crate::input::Source;
use crate::rules::Input;
use crate::site::Reading;
use crate::tests::measures::line_with;
use crate::tests::rehearsal::{play, railway};

const EXAMPLES: &str = include_str!("../../../config/sensors.example.toml");
const WIND: &str = "application/my-application/device/0000000000000001/event/up";

fn tracker_of(sensors: &str) -> Result<Tracker, String> {
    let config = Config::parse(Source::new("gateway.toml", &format!("[mqtt]\n{sensors}")))
        .map_err(|e| e.to_string())?;
    config.feeds(&railway(&["olli-porvoo"]).sites).map(Tracker::new).map_err(|e| e.to_string())
}

struct Bench {
    tracker: Tracker,
    now: Instant,
}

impl Bench {
    fn new() -> Self {
        Self { tracker: tracker_of(EXAMPLES).unwrap(), now: Instant::now() }
    }

    fn hears(&mut self, topic: &str, payload: &str) -> Vec<Reading> {
        self.tracker
            .message(topic, payload.as_bytes(), false, self.now)
            .iter()
            .map(|sensed| sensed.reading)
            .collect()
    }

    fn after(&mut self, seconds: u64) -> Vec<Reading> {
        self.now += Duration::from_secs(seconds);
        self.tracker.expire(self.now).iter().map(|sensed| sensed.reading).collect()
    }
}

#[test]
fn each_example_reads_its_devices_payloads_and_tells_only_changes() {
    for (topic, good, bad, offline) in [
        ("track/turnout/1", "CLOSED", "THROWN", None),
        (
            "tele/saksala/SENSOR",
            r#"{"Time":"2026-12-21T09:00:00","Switch1":"ON"}"#,
            r#"{"Switch1":"OFF"}"#,
            Some(("tele/saksala/LWT", "Online", "Offline")),
        ),
        (
            "shelly-hinthaara/status/input:0",
            r#"{"id":0,"state":true}"#,
            r#"{"id":0,"state":false}"#,
            Some(("shelly-hinthaara/online", "true", "false")),
        ),
        (
            "ratakatu/sensor/speed/state",
            "5.5",
            "-5.6",
            Some(("ratakatu/status", "online", "offline")),
        ),
        (
            "zigbee2mqtt/depot-gate",
            r#"{"contact":true,"battery":97}"#,
            r#"{"contact":false}"#,
            Some((
                "zigbee2mqtt/depot-gate/availability",
                r#"{"state": "online"}"#,
                r#"{"state":"offline"}"#,
            )),
        ),
        (
            WIND,
            r#"{"fCnt":7,"object":{"wind_speed":15}}"#,
            r#"{"object":{"wind_speed":15.1}}"#,
            None,
        ),
    ] {
        let mut bench = Bench::new();
        let heard =
            [good, good, bad, bad, good].map(|payload| bench.hears(topic, payload)).concat();
        assert_eq!(heard, [Reading::Good, Reading::Bad, Reading::Good], "{topic}");
        if let Some((topic, online, offline)) = offline {
            assert_eq!(
                [online, offline].map(|payload| bench.hears(topic, payload)),
                [vec![], vec![Reading::Unknown]],
                "{topic}"
            );
        }
    }
}

#[test]
fn a_bouncing_contact_blocks_at_once_and_clears_only_when_it_has_settled() {
    let mut bench = Bench::new();
    assert_eq!(bench.hears("track/sensor/1", "ACTIVE"), [Reading::Bad]);
    for payload in ["INACTIVE", "ACTIVE", "INACTIVE"] {
        assert_eq!([bench.hears("track/sensor/1", payload), bench.after(2)].concat(), []);
    }
    assert_eq!(bench.after(1), [Reading::Good]);
}

#[test]
fn a_retained_message_may_block_but_never_clears() {
    let Bench { mut tracker, now } = Bench::new();
    let heard = ["CLOSED", "THROWN", "CLOSED"]
        .map(|payload| tracker.message("track/turnout/1", payload.as_bytes(), true, now).len());
    assert_eq!(heard, [0, 1, 0]);
}

#[test]
fn a_device_that_is_offline_may_block_but_clears_only_once_it_is_back() {
    let sensor = "[[sensor]]\nid = 'det'\nwatches = 'section:line'\ntopic = 'det'\n\
                  availability = ['unit', 'bridge']";
    let mut bench = Bench { tracker: tracker_of(sensor).unwrap(), now: Instant::now() };
    for (topic, payload, told) in [
        ("det", "clear", Some(Reading::Good)),
        ("unit", "offline", Some(Reading::Unknown)),
        ("det", "clear", None),
        ("bridge", "online", None),
        ("det", "clear", None),
        ("det", "occupied", Some(Reading::Bad)),
        ("det", "clear", Some(Reading::Unknown)),
        ("unit", "online", None),
        ("det", "clear", Some(Reading::Good)),
    ] {
        assert_eq!(bench.hears(topic, payload), told.as_slice(), "{topic} {payload}");
    }
}

#[test]
fn an_uplink_without_the_value_is_passed_over_and_does_not_keep_a_sensor_fresh() {
    let mut bench = Bench::new();
    bench.hears(WIND, r#"{"object":{"wind_speed":3}}"#);
    assert_eq!(
        [bench.after(1799), bench.hears(WIND, r#"{"object":{"battery":3.6}}"#)].concat(),
        []
    );
    assert_eq!(bench.after(1), [Reading::Unknown]);
    assert_eq!(bench.tracker.next_deadline(), None);
}

#[test]
fn a_bad_payload_makes_its_sensor_unknown_with_one_cause() {
    let oversized = format!(r#"{{"Switch1":"ON","x":"{}"}}"#, "x".repeat(64 << 10));
    for (payload, cause) in [
        (&b"\xff\xfe"[..], "the payload is not text"),
        (b"{", "the payload is not JSON"),
        (b"{}", "the payload has no /Switch1"),
        (br#"{"Switch1":"TOGGLE"}"#, "the value `TOGGLE` is not mapped"),
        (oversized.as_bytes(), "the payload is over 64 KiB"),
    ] {
        let Bench { mut tracker, now } = Bench::new();
        let told = [payload, b"more garbage"]
            .map(|payload| tracker.message("tele/saksala/SENSOR", payload, false, now))
            .concat();
        let told: Vec<_> = told.into_iter().map(|sensed| (sensed.reading, sensed.why)).collect();
        assert_eq!(told, [(Reading::Unknown, Some(format!("tele/saksala/SENSOR: {cause}")))]);
    }
}

#[test]
fn each_overspeed_is_told_but_not_each_reading_of_one() {
    let mut bench = Bench::new();
    let topic = "ratakatu/sensor/speed/state";
    assert_eq!(["7", "7", "9", "8"].map(|speed| bench.hears(topic, speed).len()), [1, 0, 1, 0]);
    bench.after(31);
    assert_eq!(bench.hears(topic, "7"), [Reading::Bad]);
}

#[test]
fn a_sensor_that_cannot_work_is_rejected_at_its_line() {
    for (right, wrong, complaint) in [
        ("section:line", "section:lane", "has no section `lane`"),
        ("section:line", "tunnel:line", "nothing watches `tunnel`"),
        ("track/sensor/1", "track/sensor/+", "one whole topic"),
        ("\"occupied\"", "\"busy\"", "write \"clear\", \"occupied\" or \"unknown\""),
        ("\"/Switch1\"", "\"Switch1\"", "begins with /"),
        ("\"porvoo-v001\"", "\"line-detector\"", "used twice"),
    ] {
        let line = EXAMPLES.lines().position(|line| line.contains(right)).unwrap() + 2;
        let error = tracker_of(&EXAMPLES.replacen(right, wrong, 1)).err().unwrap();
        assert!(
            error.starts_with(&format!("gateway.toml:{line}: ")) && error.contains(complaint),
            "{error}"
        );
    }
}

const KERAVA: &str = r#"
[[sensor]]
id = "entry"
watches = "signal:E"
system = "fi-new"
topic = "signal"

[[sensor]]
id = "radar"
watches = "speed:E"
limit = 80
topic = "radar"
"#;

#[test]
fn at_an_mph_site_a_radar_and_its_signal_count_in_mph() {
    let config = Config::parse(Source::new("gateway.toml", &format!("[mqtt]\n{KERAVA}"))).unwrap();
    let line = line_with("speeds_in = \"mph\"\nspeed = 25");
    let mut tracker = Tracker::new(config.feeds(&line.railway.sites).unwrap());
    let mut hears = |topic: &str, payload: &str| {
        tracker.message(topic, payload.as_bytes(), false, Instant::now()).remove(0)
    };
    let aspect = hears("signal", "green,yellow").aspect.unwrap();
    assert_eq!((&*aspect.text, aspect.speed.kmh()), ("Proceed at no more than 21 mph.", 35));
    assert_eq!(hears("radar", "21").reading, Reading::Good);
    assert_eq!(hears("radar", "22").reading, Reading::Bad);
}

#[test]
fn keravas_signal_reads_as_35_and_77_there_is_before_the_controller_at_once() {
    let (mut tracker, mut line) = (tracker_of(KERAVA).unwrap(), play("olli-porvoo", ""));
    line.add_sensor("entry", "signal:E");
    line.add_sensor("radar", "speed:E");
    let mut hears = |topic: &str, payload: &str, script: &str| {
        line.input(Input::Sensed(tracker.message(
            topic,
            payload.as_bytes(),
            false,
            Instant::now(),
        )));
        line.play(script).snapshot(None).status.sites[0].sensors[0].words()
    };
    hears("signal", "green", "");
    hears("radar", "77", "Controller1< nothing");
    let kerava = r#"{"main": "green,yellow", "distant": "green,yellow", "distant_number": 11}"#;
    assert_eq!(hears("signal", kerava, "Controller1< nothing"), "Proceed at no more than 35 km/h.");
    assert_eq!(hears("signal", "red", "Controller1< nothing"), "Stop.");
    hears("radar", "77", "Controller1< OVERSPEED. Limit 35 km/h at E, measured 77 km/h…");
    for lamps in ["dark", "green,red"] {
        hears("signal", "red", "Controller1$ ACK 2");
        let words = hears("signal", lamps, "Controller1< Signal E is dark or meaningless…");
        assert!(words.starts_with("Stop"), "{words}");
    }
    assert!(
        hears("signal", "{\"lamp\":1}", "Controller1< Sensor entry is unknown…")
            .contains("unknown")
    );
}

#[test]
fn a_signals_system_must_exist_and_leaves_no_room_for_other_mappings() {
    for (right, wrong, complaint) in [
        ("fi-new", "fi-newest", "choose from: fi-new"),
        ("signal:E", "gate:E", "`system` is for a signal"),
        ("topic = \"signal\"", "topic = \"signal\"\ndebounce = \"1s\"", "`system` is for a signal"),
    ] {
        let error = tracker_of(&KERAVA.replace(right, wrong)).err().unwrap();
        assert!(error.starts_with("gateway.toml:6: ") && error.contains(complaint), "{error}");
    }
}
