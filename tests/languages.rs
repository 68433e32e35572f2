//! A railway adds a language to its gateway, and later takes it away.

mod common;

use common::{Install, code};
use rustix::process::Signal;

const SITE: &str = "sites/olli-porvoo/site.toml";

#[tokio::test]
async fn a_language_is_added_by_a_file_and_the_store_outlives_it() {
    let mut install = Install::new(&["olli-porvoo"]).await;
    let files = ["gateway.toml", "people.csv", SITE].map(|name| (name, install.read(name)));
    let template = install.ok(&["language", "cy"]).await;
    std::fs::write(install.path("cy.toml"), template.replace("IN FORCE", "MEWN GRYM")).unwrap();
    install.edit("gateway.toml", |text| text.replace("# languages", "languages"));
    install.edit("people.csv", |text| text.replace(",en", ",cy"));
    install.edit(SITE, |text| text.replace("\nfi = ", "\ncy = \"Gofal.\"\nfi = "));
    assert!(install.ok(&["check"]).await.starts_with("language cy\n"));

    install.start().await;
    install.book("Driver1").await;
    let offer = install.say("Driver1", "TAKE 1910 Olli").await;
    assert!(offer.contains("Gofal."), "{offer}");
    let code = code(&offer, "OK");
    assert!(install.say("Driver1", &format!("OK {code} Olli")).await.contains("MEWN GRYM"));
    install.stop(Signal::TERM).await;

    std::fs::remove_file(install.path("cy.toml")).unwrap();
    assert!(install.run(&["check"]).await.err.contains("there is no file"));
    assert!(install.ok(&["log"]).await.contains("MEWN GRYM"));

    for (name, text) in files {
        install.edit(name, |_| text);
    }
    install.start().await;
    assert!(install.ok(&["status"]).await.contains("P1"));
    let help = install.say("Driver1", "HELP").await;
    assert!(help.contains("locked in at Olli") && !help.contains("Gofal"), "{help}");
}
