//! From a driver's phone, through the modem driver and the real binary, and back.

mod common;

use common::{CONTROLLER1, DRIVER1, DRIVER2, Install, Network, code, until};
use rustix::process::Signal;
use serde_json::json;

/// `TAKE 1910 Olli` from Driver1, as a modem lists it.
const TAKE_PDU: &str = "00040C915348000000110000622112900000800ED4E0B2088AE56230D093CD4E03";

async fn running() -> (Install, Network) {
    Install::new(&["olli-porvoo"]).await.on_the_air().await
}

#[tokio::test(flavor = "multi_thread")]
async fn a_permit_is_taken_survives_kill_9_and_comes_back_blocked() {
    let (mut install, mut network) = running().await;

    let offer = network.ask(DRIVER1, "TAKE 1910 Hinthaara").await;
    let p1 = code(&offer, "OK");
    assert_eq!(
        offer,
        format!(
            "P1 NOT YET VALID. 1910 Porvoo to Hinthaara, max 30 km/h. To accept reply: OK {p1} HINTHAARA"
        )
    );
    let in_force = network.ask(DRIVER1, &format!("ok {p1} hinthaara")).await;
    assert!(
        in_force.starts_with("P1 IN FORCE")
            && in_force.ends_with(&format!("BACK {p1} BLOCKED reason"))
    );
    assert!(
        network.ask(DRIVER2, "TAKE 1931 Olli").await.starts_with("REFUSED. P1 held by Driver1")
    );

    install.stop(Signal::KILL).await;
    assert_eq!(install.run(&["status"]).await.status, 3);
    network.modem.text(DRIVER2, "TAKE 1931 Hinthaara");
    install.start().await;
    network.next_with(DRIVER2, "REFUSED. P1 held by Driver1").await;
    let status = install.status().await;
    let permit = &status["sites"][0]["permits"][0];
    assert_eq!(
        json!([
            permit["number"],
            permit["state"],
            permit["holder"],
            permit["unit"],
            permit["sections"]
        ]),
        json!([1, "held", "Driver1", "1910", ["line"]])
    );
    network.modem.text(DRIVER1, &format!("OK {p1} Hinthaara"));
    assert_eq!(network.next(DRIVER1).await, in_force);

    network.modem.text(DRIVER1, &format!("BACK {p1} BLOCKED tree on the line at km 52"));
    assert!(network.next_with(DRIVER1, "P1 ENDED").await.contains("line blocked"));
    network.next_with(CONTROLLER1, "tree on the line at km 52").await;
    let status = install.status().await;
    assert_eq!(status["sites"][0]["permits"], json!([]));
    assert_eq!(status["sites"][0]["restrictions"][0]["reason"], "tree on the line at km 52");

    network.modem.text(DRIVER2, "TAKE 1931 Hinthaara");
    network.next_with(DRIVER2, "P2 REQUESTED").await;
    let step = code(&network.next(CONTROLLER1).await, "CONFIRM");
    network.modem.text(CONTROLLER1, &format!("CONFIRM {step}"));
    assert!(network.next(DRIVER2).await.starts_with(
        "P2 NOT YET VALID. WARNING: line reported blocked: tree on the line at km 52."
    ));
    until("the SIM is empty", async || network.modem.stored() == 0).await;

    let shown = [
        install.ok(&["log"]).await,
        install.ok(&["log", "--csv"]).await,
        install.ok(&["log", "--json"]).await,
    ];
    for text in shown.iter().chain([&install.read("gateway.log")]) {
        for form in ["OK #", "ok #", "BACK #", "CONFIRM #", "\"code\""] {
            assert!(
                [&p1, &step].iter().all(|code| !text.contains(&form.replace('#', code))),
                "{form}"
            );
        }
    }
    assert!(shown[0].contains("Driver1 on gsm1> ok **** hinthaara"));
    assert!(install.ok(&["log", "verify"]).await.starts_with("The journal is sound"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_message_delivered_twice_acts_once_and_an_offer_keeps_its_code() {
    let (mut install, mut network) = running().await;
    network.modem.deliver_pdu(TAKE_PDU);
    let offer = network.next(DRIVER1).await;
    install.stop(Signal::KILL).await;
    install.start().await;
    assert_eq!(install.say("Driver1", "TAKE 1910 Olli").await.trim(), offer);

    install.say("Driver1", &format!("CANCEL {}", code(&offer, "OK"))).await;
    network.modem.deliver_pdu(TAKE_PDU);
    network.modem.text(DRIVER1, "STATUS");
    assert!(network.next_with(DRIVER1, "Olli-Porvoo").await.ends_with("No permit is out."));
}

#[tokio::test(flavor = "multi_thread")]
async fn texts_wait_for_the_modem_across_a_restart_unless_they_became_untrue() {
    let mut install = Install::new(&["olli-porvoo"]).await;
    install.add_modem("gsm1");
    install.start().await;
    until("the link alarms", async || {
        install.status().await["alarms"][0]["text"].to_string().contains("gsm1")
    })
    .await;
    install.say("Driver1", "TAKE 1910 Olli").await;
    install.say("Controller1", "CONFIRM P1").await;
    install.say("Controller1", "REVOKE P1 mistake").await;
    install.stop(Signal::KILL).await;

    let mut network = install.plug_in("gsm1");
    install.start().await;
    assert!(network.next(DRIVER1).await.starts_with("P1 CANCELLED"));
    let status = install.status().await;
    assert_eq!((&status["links"][0]["up"], &status["alarms"]), (&json!(true), &json!([])));
    until("it is reported delivered", async || {
        install.ok(&["log"]).await.contains("delivered on gsm1")
    })
    .await;
}

#[tokio::test(flavor = "multi_thread")]
async fn garbage_strangers_and_auto_replies_stop_nothing() {
    let (install, mut network) = running().await;
    network.modem.deliver_pdu("0004FF");
    network.modem.text("+358409999999", "TAKE 1910 Olli");
    for _ in 0..5 {
        network.modem.text(DRIVER1, "I am driving and will answer later");
    }
    network.modem.text(DRIVER1, &format!("REPORT {} 🌲 õ", "a long story ".repeat(20)));
    for _ in 0..3 {
        assert!(network.next(DRIVER1).await.starts_with("Not understood"));
    }
    assert!(network.next(DRIVER1).await.starts_with("Your report goes to the controller"));
    assert!(network.next(CONTROLLER1).await.contains("a long story 🌲 õ"));
    assert_eq!(network.unread, []);

    let log = install.ok(&["log"]).await;
    assert!(log.contains("stranger +358409999999 on gsm1> TAKE 1910 Olli"), "{log}");
    assert!(log.contains("unreadable message on gsm1") && log.contains("0004FF"), "{log}");
}
