//! `backup` and `restore`, through the real binary.

mod common;

use std::fs;
use std::os::unix::fs::PermissionsExt;

use common::{DRIVER1, DRIVER2, Install, code};
use rustix::process::Signal;

#[tokio::test(flavor = "multi_thread")]
async fn a_restored_gateway_is_suspended_with_its_codes_void_and_its_numbers_ahead() {
    let mut install = Install::new(&["olli-porvoo"]).await;
    install.add_modem("gsm1");
    let mut network = install.plug_in("gsm1");
    install.start().await;
    install.book("Driver1").await;
    install.book("Driver2").await;
    let old = code(&network.ask(DRIVER1, "TAKE 1910 Hinthaara").await, "OK");
    network.ask(DRIVER1, &format!("OK {old} Hinthaara")).await;
    install.ok(&["backup", "copy"]).await;
    assert_eq!(fs::metadata(install.path("copy")).unwrap().permissions().mode() & 0o777, 0o600);

    // The backup knows nothing of this.
    network.ask(DRIVER1, &format!("BACK {old} CLEAR")).await;
    let lost = code(&network.ask(DRIVER2, "TAKE 1931 Hinthaara").await, "OK");
    assert!(network.ask(DRIVER2, &format!("OK {lost} Hinthaara")).await.starts_with("P2 IN FORCE"));
    assert!(install.run(&["restore", "copy"]).await.err.contains("already running"));
    install.stop(Signal::TERM).await;
    assert!(install.run(&["restore", "copy"]).await.err.contains("Move the old data folder aside"));

    fs::rename(install.path("data"), install.path("old")).unwrap();
    install.ok(&["restore", "copy"]).await;
    install.start().await;
    for phone in [DRIVER1, DRIVER2] {
        network.next_with(phone, "STOP and call the controller").await;
    }
    let site = &install.status().await["sites"][0];
    assert_eq!((&site["state"], &site["permits"][0]["number"]), (&"suspended".into(), &1.into()));
    assert!(network.ask(DRIVER1, &format!("BACK {old} CLEAR")).await.contains("void"));
    assert!(network.ask(DRIVER2, "TAKE 1931 Olli").await.contains("suspended"));
    assert_eq!(install.run(&["ctl", "--as", "Controller1", "OPEN"]).await.status, 1);

    install.say("Controller1", "RESEND P1").await;
    let words = network.next(DRIVER1).await;
    assert!(words.starts_with("To give P1 back"), "{words}");
    network.ask(DRIVER1, &format!("BACK {} CLEAR", code(&words, "BACK"))).await;
    install.say("Controller1", "OPEN").await;
    install.stop(Signal::KILL).await;
    install.start().await;
    install.say("Driver2", "TAKE 1931 Olli FROM Porvoo").await;
    assert!(install.status().await["sites"][0]["permits"][0]["number"].as_u64() > Some(1000));
    install.ok(&["log", "verify"]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn backups_taken_under_load_each_restore_to_a_journal_that_verifies() {
    let mut install = Install::new(&["olli-porvoo"]).await;
    install.start().await;
    let load = async {
        loop {
            install.say("Driver1", "REPORT weeds").await;
        }
    };
    let backups = async {
        for _ in 0..5 {
            install.ok(&["backup", "copy"]).await;
            let (other, copy) = (Install::new(&["olli-porvoo"]).await, install.path("copy"));
            other.ok(&["restore", copy.to_str().unwrap()]).await;
            other.ok(&["log", "verify"]).await;
            assert!(install.ok(&["log"]).await.starts_with(&other.ok(&["log"]).await));
        }
    };
    tokio::select! {
        () = load => {}
        () = backups => {}
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn what_is_no_backup_is_neither_restored_nor_replaced() {
    let mut install = Install::new(&["olli-porvoo"]).await;
    assert_eq!(install.run(&["backup", "copy"]).await.status, 3);
    fs::write(install.path("newer"), "lineclear backup, format 99\n").unwrap();
    for (file, complaint) in
        [("people.csv", "no lineclear backup"), ("newer", "Install the newer"), ("none", "No such")]
    {
        let output = install.run(&["restore", file]).await;
        assert!(output.status == 1 && output.err.contains(complaint), "{}", output.err);
    }
    install.start().await;
    assert_eq!(install.status().await["sites"][0]["state"], "open");
    install.stop(Signal::TERM).await;
    for file in ["people.csv", "data/anchor", "data/lock", "sites"] {
        assert!(install.run(&["backup", file]).await.err.contains("is no backup"), "{file}");
    }
    assert!(install.ok(&["backup", "copy"]).await.contains("entries"));
}
