//! `lineclear prove` and `lineclear demo --site` on a user's own site, with the real binary.

mod common;

use std::fs;

use common::Install;

/// Writes the mill line of the manual into the folder `mill`, with a change.
async fn mill_line(change: impl FnOnce(&str) -> String) -> Install {
    let page = include_str!("../docs/your-own-railway.md");
    let block = page.split("```toml\n").find(|block| block.contains("\"mill-line\""));
    let file = block.and_then(|block| block.split("```").next()).unwrap_or_default();
    let install = Install::new(&["maardu"]).await;
    assert!(fs::create_dir(install.path("mill")).is_ok());
    assert!(fs::write(install.path("mill/site.toml"), change(file)).is_ok());
    install
}

fn line_of(install: &Install, words: &str) -> String {
    let lines =
        install.read("mill/site.toml").lines().take_while(|line| !line.contains(words)).count();
    format!("mill/site.toml:{}: ", lines + 1)
}

#[tokio::test]
async fn a_site_is_proved_by_its_folder_its_file_or_its_id() {
    let install = mill_line(str::to_owned).await;
    for (site, name) in [("mill", "Mill line"), ("mill/site.toml", "Mill line"), ("turi", "Türi")]
    {
        let proof = install.run(&["prove", site, "--effort", "1"]).await;
        assert_eq!(proof.status, 0, "{}{}", proof.out, proof.err);
        assert!(proof.out.starts_with(&format!("{name}: no collision and no stand-off")));
        assert!(proof.out.contains("Not covered: ") && proof.err.contains("Trips: "));
    }
    let unknown = install.run(&["prove", "nowhere"]).await;
    assert_eq!(unknown.status, 1);
    assert!(unknown.err.contains("Give a site's folder, or choose from: olli-porvoo"));
}

#[tokio::test]
async fn a_collision_comes_with_its_exchange_and_the_line_to_change() {
    let short_kind = "[[kind]]\nid = \"boat-train\"\nverb = \"TAKE\"\nwhen = [\"from Dock\"]\n\
                      roles = [\"driver\"]\nholds = [\"quay\"]\n\n[[kind]]";
    let install = mill_line(|file| file.replacen("[[kind]]", short_kind, 1)).await;
    let proof = install.run(&["prove", "mill"]).await;
    assert_eq!(proof.status, 1);
    assert!(proof.out.starts_with("COLLISION. "), "{}", proof.out);
    assert!(proof.out.contains("on east, between Mill and Cove"), "{}", proof.out);
    assert!(proof.out.contains(&line_of(&install, "holds = [\"quay\"]")), "{}", proof.out);
    assert!(proof.out.contains("Add \"east\" to its `holds`"), "{}", proof.out);
}

#[tokio::test]
async fn a_stand_off_comes_with_its_exchange_and_the_line_to_change() {
    let trap = "refusals = [\n{ when = [\"from Cove\"], en = \"Wait for the pilot.\" },";
    let install = mill_line(|file| file.replacen("refusals = [", trap, 1)).await;
    let proof = install.run(&["prove", "mill"]).await;
    assert_eq!(proof.status, 1);
    assert!(proof.out.starts_with("STAND-OFF. "), "{}", proof.out);
    assert!(proof.out.contains("< REFUSED. Wait for the pilot."), "{}", proof.out);
    assert!(proof.out.contains(&line_of(&install, "the pilot")), "{}", proof.out);
}

#[tokio::test]
async fn a_site_at_which_no_train_moves_is_not_passed() {
    let closed = "refusals = [\n{ en = \"Closed.\" },";
    let install = mill_line(|file| file.replacen("refusals = [", closed, 1)).await;
    let proof = install.run(&["prove", "mill"]).await;
    assert_eq!(proof.status, 1);
    assert!(proof.out.contains("the kind `train` never came into force"), "{}", proof.out);
}

#[tokio::test]
async fn the_demo_rehearses_each_kind_of_a_users_own_site() {
    let install = mill_line(str::to_owned).await;
    let maardu = ["work", "border", "shunting", "crossing-over", "assistance", "call-in"];
    for (site, kinds) in [("mill", &["train"][..]), ("sites/maardu", &maardu)] {
        let day = install.ok(&["demo", "--headless", "--site", site]).await;
        for kind in kinds {
            assert!(day.contains(&format!("# A permit of the kind `{kind}`.")), "{day}");
        }
        for words in ["P1 NOT YET VALID", "P1 IN FORCE", "< REFUSED.", "P1 ENDED"] {
            assert!(day.contains(words), "{day}");
        }
    }
}

#[tokio::test]
async fn a_site_is_proved_and_rehearsed_in_its_own_words() {
    let own = "[keywords]\nTAKE = \"WARRANT\"\nOK = \"ROGER\"\nBACK = \"SURRENDER\"\n\n[roles]";
    let trap = "speeds_in = \"mph\"\nrefusals = [\n{ when = [\"from Cove\"], en = \"Wait.\" },";
    let install =
        mill_line(|file| file.replacen("[roles]", own, 1).replacen("refusals = [", trap, 1)).await;
    let proof = install.run(&["prove", "mill"]).await;
    assert!(proof.out.starts_with("STAND-OFF. "), "{}{}", proof.out, proof.err);
    let day = install.ok(&["demo", "--headless", "--site", "mill"]).await;
    for words in ["> WARRANT ", "reply: ROGER ", "> ROGER ", "> SURRENDER ", " mph"] {
        assert!(proof.out.contains(words) && day.contains(words), "{words}: {}{day}", proof.out);
    }
}
