//! The real dashboard in real terminals, and the rights of other logins.

mod common;

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;

use common::tmux::Tmux;
use common::{BINARY, Install, output};
use rustix::process::Signal;

const SMALL: (u16, u16) = (80, 24);

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs tmux"]
async fn a_permit_passes_through_two_terminals_and_a_third_is_told_that_it_lost() {
    let mut install = Install::new(&[]).await;
    install.edit("people.csv", |text| text + "Controller2,,controller,olli-porvoo,en,,\n");
    install.start().await;
    let tmux = Tmux::new(&install.path(""));
    for (name, seat, size) in [
        ("cab", "Driver1", SMALL),
        ("desk", "Controller1", (160, 48)),
        ("home", "Controller2", SMALL),
    ] {
        tmux.open(name, size, &[BINARY, "tui", "--as", seat]);
        tmux.sees(name, "GREEN CARD IN");
    }

    tmux.press("cab", &[":take 1910 hint", "Tab", "Enter"]);
    for controller in ["desk", "home"] {
        tmux.sees(controller, "YOU  P1 Driver1");
        tmux.press(controller, &["Enter"]);
        tmux.sees(
            controller,
            "Reserves the track for P1 (Driver1, 1910 Porvoo to Hinthaara, on line)",
        );
    }
    assert_eq!(install.status().await["sites"][0]["permits"][0]["state"], "requested");
    tmux.press("desk", &["y"]);
    tmux.sees("desk", "OFFERED  P1");
    tmux.press("home", &["y"]);
    tmux.sees("home", "P1 offered to");

    tmux.sees("cab", "Read back the offer");
    tmux.press("cab", &["Enter"]);
    tmux.sees("cab", "Gives authority to move");
    tmux.press("cab", &["y"]);
    tmux.sees("cab", "P1 IN FORCE");
    tmux.sees("home", "HELD  P1 Driver1  1910 → Hinthaara");

    install.stop(Signal::KILL).await;
    tmux.sees("desk", "NO CONNECTION since");
    install.start().await;
    tmux.sees("desk", "1 Line");

    // By voice: the controller reads the words out, and types the answer as heard.
    tmux.press("desk", &["5", "Down"]);
    let code = common::code(
        tmux.sees("desk", "» P1 IN FORCE").split("Say to Driver1").nth(1).unwrap(),
        "BACK",
    );
    tmux.press("desk", &["Enter", &format!("back {code} blocked tree"), "Enter"]);
    tmux.sees("desk", "Frees the track, as BLOCKED, of P1");
    tmux.press("desk", &["y"]);
    tmux.sees("cab", "YELLOW CARD");

    tmux.sees("home", "ALARMS: 1");
    assert_eq!(tmux.run(&["display", "-p", "-t", "home", "#{window_bell_flag}"]).trim(), "1");
    tmux.press("home", &["Enter", "Enter"]);
    tmux.sees("home", "Alarm 1 acknowledged");
    tmux.press("desk", &["/blocked driver1 terminal", "Enter"]);
    tmux.sees("desk", "Driver1 by Controller1 on terminal> back **** blocked tree");
    assert!(install.ok(&["log"]).await.contains("alarm 1 acknowledged by Controller2"));
}

#[test]
#[ignore = "needs tmux"]
fn the_demos_hints_lead_through_a_permit_and_quitting_restores_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let tmux = Tmux::new(folder.path());
    tmux.open("demo", SMALL, &["sh", "-c", "\"$0\" demo; stty -a; echo over; read _", BINARY]);
    let by_phone = |hint: &str, on_phone: &str| {
        tmux.sees("demo", hint);
        tmux.sees("demo", on_phone);
        tmux.press("demo", &["p", "Tab", "Enter"]);
    };
    by_phone("Driver1 asks for the line", "Phone of Driver1");
    tmux.sees("demo", "Your turn");
    tmux.press("demo", &["Enter"]);
    tmux.sees("demo", "y do it");
    tmux.press("demo", &["y"]);
    by_phone("reads the offer back", "NOT YET VALID");
    by_phone("gives the line back", "IN FORCE");
    tmux.sees("demo", "That was a whole permit");
    tmux.press("demo", &["q"]);
    let after = tmux.sees("demo", "over");
    assert!(after.contains(" icanon") && !after.contains("CARD"), "{after}");
}

#[tokio::test]
async fn a_terminal_that_reads_nothing_holds_nobody_up() {
    let mut install = Install::new(&[]).await;
    install.start().await;
    let mut stalled = UnixStream::connect(install.socket()).unwrap();
    stalled.write_all(b"{\"watch\":{}}\n").unwrap();
    // Far more snapshots than a socket's buffer holds.
    for number in 0..40 {
        install.say("Driver1", &format!("REPORT {number} {}", "x".repeat(1500))).await;
    }
    assert_eq!(install.status().await["alarms"].as_array().unwrap().len(), 40);
}

#[tokio::test]
#[ignore = "needs root, to act as other logins"]
async fn a_login_has_the_rights_of_its_person_and_a_stranger_has_none() {
    let mut install = Install::new(&[]).await;
    std::fs::set_permissions(install.path(""), PermissionsExt::from_mode(0o755)).unwrap();
    std::fs::copy(BINARY, install.path("lineclear")).unwrap();
    // Debian's own accounts: daemon is 1 and bin is 2.
    install.edit("people.csv", |text| {
        text.replace("controller,olli-porvoo,en,,", "controller,olli-porvoo,en,,daemon").replacen(
            "driver,olli-porvoo,en,,",
            "driver,olli-porvoo,en,,bin",
            1,
        )
    });
    install.start().await;
    let run = async |uid: u32, args: &[&str]| {
        output(install.command(install.path("lineclear")).uid(uid).gid(uid).args(args)).await
    };

    for args in [
        &["status"][..],
        &["log"],
        &["tui"],
        &["print", "fallback"],
        &["ctl", "--as", "Driver1", "STATUS"],
    ] {
        let stranger = run(65_534, args).await;
        assert!(
            stranger.status == 1 && stranger.err.contains("is not listed"),
            "{args:?}: {}",
            stranger.err
        );
    }
    assert!(run(2, &["ctl", "TAKE 1910 Olli"]).await.out.starts_with("P1 REQUESTED"));
    for args in [
        &["ctl", "CONFIRM P1"][..],
        &["ctl", "--as", "Controller1", "CONFIRM P1"],
        &["log"],
        &["tui", "--as", "Controller1"],
    ] {
        assert_eq!(run(2, args).await.status, 1, "{args:?}");
    }
    assert_eq!(run(1, &["ctl", "RESTRICT washout"]).await.status, 0);
    assert!(!run(2, &["status"]).await.out.contains("washout"));
    assert_eq!(run(1, &["ctl", "--as", "Driver1", "CANCEL P1"]).await.status, 0);
    assert!(run(1, &["log"]).await.out.contains("Driver1 by Controller1 on terminal> CANCEL P1"));
}

#[tokio::test]
async fn a_fallback_sheet_prints_even_with_the_gateway_down() {
    let mut install = Install::new(&[]).await;
    install.start().await;
    install.say("Controller1", "PAPER Driver1 1910 Olli").await;
    assert!(install.ok(&["print", "permit", "P1"]).await.contains("Porvoo to Olli"));
    install.stop(Signal::KILL).await;
    assert!(install.ok(&["print", "fallback"]).await.contains("P1 HELD: Driver1, 1910 to Olli"));
    assert!(install.run(&["print", "day"]).await.err.contains("no day permit has been published"));
}
