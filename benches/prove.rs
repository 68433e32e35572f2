//! What `lineclear prove` takes for two trains on a line of 10 places, beside lines of other lengths.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

/// The first is the measure of the others.
const PLACES: [usize; 4] = [5, 10, 30, 100];
/// Linux gives processor time in these, whatever its own tick.
const TICKS_A_SECOND: f64 = 100.0;
const SITE: &str = r#"
id = "bench"
name = "Bench line"
dialling = { country_code = 358, trunk_prefix = "0" }
time_zone = "Europe/Helsinki"
speed_kmh = 40
roles = { controller = { en = "controller" }, driver = { en = "driver" } }
kind = [
    { id = "train", verb = "TAKE", roles = ["driver"], holds = ["route"], step = [{ role = "controller" }] },
    { id = "work", verb = "WORK", roles = ["driver"], holds = ["route"], step = [{ role = "controller" }] },
]
"#;

struct Run {
    cpu_seconds: f64,
    wall: Duration,
    peak_mb: u64,
    report: String,
}

fn main() {
    let mut first = None;
    for places in PLACES {
        let Run { cpu_seconds, wall, peak_mb, report } = prove(&line_of(places));
        let ratio = cpu_seconds / *first.get_or_insert(cpu_seconds);
        println!(
            "{places} places: {cpu_seconds:.1} s of processor time, {ratio:.2} times that of {} \
             places; {:.1} s in all; {peak_mb} MB; {} of {} searches cut short",
            PLACES[0],
            wall.as_secs_f64(),
            report.matches("CUT SHORT").count(),
            report.matches(" states").count(),
        );
    }
}

/// The line has a depot at each end, a loop at every third place, and a section between each two.
fn line_of(places: usize) -> String {
    let mut file = SITE.to_owned();
    for at in 0..places {
        let room = match at {
            _ if at == 0 || at == places - 1 => "stabling = true",
            _ if at % 3 == 0 => "tracks = 2",
            _ => "tracks = 1",
        };
        file += &format!("[[place]]\nname = \"Place{at}\"\n{room}\n");
    }
    for at in 1..places {
        let ends = format!("[\"Place{}\", \"Place{at}\"]", at - 1);
        file += &format!("[[section]]\nid = \"section{at}\"\nplaces = {ends}\n");
    }
    file
}

fn prove(site: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("site.toml"), site).unwrap();
    let started = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lineclear"));
    command.arg("prove").arg(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null());
    let child = command.spawn().unwrap();
    let about = |file: &str| fs::read_to_string(format!("/proc/{}/{file}", child.id())).unwrap();

    // The process is not reaped yet, so that its times can still be read.
    let look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    let mut peak_kb = 0;
    while waitid(WaitId::Pid(Pid::from_child(&child)), look).unwrap().is_none() {
        let status = about("status");
        let figure = status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next());
        peak_kb = figure.map_or(peak_kb, |figure| figure.parse().unwrap());
        sleep(Duration::from_millis(20));
    }
    let (wall, stat) = (started.elapsed(), about("stat"));
    let user_and_system = stat.split(' ').skip(13).take(2);
    let ticks: f64 = user_and_system.map(|ticks| ticks.parse::<f64>().unwrap()).sum();

    let output = child.wait_with_output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{report}");
    Run { cpu_seconds: ticks / TICKS_A_SECOND, wall, peak_mb: peak_kb / 1000, report }
}
