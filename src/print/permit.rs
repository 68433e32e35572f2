//! One permit, listed or lately ended.

use maud::html;

use super::markup::Plain;
use super::{Fact, fact, facts, page, restrictions, verdict};
use crate::gateway::snapshot::{Run, Snapshot};
use crate::gateway::view::{Openness, PermitStatus, SiteStatus};
use crate::rules::Phase;

pub fn permit(snapshot: &Snapshot, number: u32) -> Option<String> {
    snapshot.sites().find_map(|(site, map)| {
        let (words, rows) = match site.permits.iter().find(|permit| permit.number == number) {
            Some(permit) => listed(site, permit),
            None => ended(site, map.runs.iter().find(|run| run.number == number)?),
        };
        let body = html! { (verdict(&words)) (facts(rows)) };
        Some(page(&format!("Permit P{number}"), site, snapshot.now, &body))
    })
}

/// A listed permit as the railway's paper form, if its kind has one.
pub fn form(snapshot: &Snapshot, number: u32) -> Option<String> {
    snapshot.status.sites.iter().find_map(|site| {
        let permit = site.permits.iter().find(|permit| permit.number == number)?;
        let form = permit.form.as_ref()?;
        let (words, rows) = listed(site, permit);
        let body = html! {
            main style={ "background: " (Plain(&form.paper)) } {
                h2 { (Plain(&form.title)) } "\n"
                (verdict(&words))
                (facts(rows)) "\n"
                table.form { tr; td; "Handed over by, and when" td; "Received by the driver" }
            }
        };
        Some(page(&format!("Form {}, order {number}", form.id), site, snapshot.now, &body))
    })
}

type Sheet = (String, Vec<Fact>);

fn listed(site: &SiteStatus, permit: &PermitStatus) -> Sheet {
    let verdict = match (permit.state, permit.start_by) {
        (Phase::Requested, _) => "REQUESTED. No authority to move.".to_owned(),
        (Phase::Offered, _) => {
            "NOT YET VALID. No authority to move before the read-back.".to_owned()
        }
        (Phase::Held, _) if site.state == Openness::Suspended => {
            "DO NOT MOVE on this sheet. It is listed as held: call the controller.".to_owned()
        }
        (Phase::Held, Some(start_by)) if !permit.standing => {
            format!(
                "IN FORCE from {}. Start by {}.",
                site.date_and_clock(permit.since),
                site.clock(start_by)
            )
        }
        (Phase::Held, _) => "DO NOT MOVE. The unit stands on its sections.".to_owned(),
        (Phase::Revoking, _) => "REVOKED. Stop, and give the permit back.".to_owned(),
    };
    let confirmed = permit.chain.iter().filter_map(|step| {
        let items = if step.items.is_empty() {
            String::new()
        } else {
            format!(": {}", step.items.join("; "))
        };
        Some(("Confirmed", format!("{} ({}){items}", step.by.as_ref()?, step.role)))
    });
    let details =
        permit.details.iter().map(|(id, value)| format!("{id} {value}")).collect::<Vec<_>>();
    let rows = [
        ("Holder", permit.holder.clone()),
        ("Unit", permit.unit.clone()),
        ("Trip", permit.way.join(" to ") + &permit.bounds()),
        ("Kind", permit.kind.clone()),
        ("Details", details.join(", ")),
        ("Sections", permit.sections.join(", ")),
        ("Other units", permit.units_ahead.join(" ")),
        ("Notices", permit.notices.join(" ")),
        (
            "A clear return states",
            ["at the destination, unit complete, line clear, points normal and locked".to_owned()]
                .iter()
                .chain(&permit.return_items)
                .cloned()
                .collect::<Vec<_>>()
                .join("; "),
        ),
    ];
    // The one limit comes first, since a warning's own words may hold a higher figure.
    let speed = fact("Speed", permit.speed_kmh.map(|speed| site.max(speed)).unwrap_or_default());
    let rest = rows.into_iter().chain(confirmed).map(|(label, value)| fact(label, value));
    (verdict, [speed].into_iter().chain(restrictions(site)).chain(rest).collect())
}

fn ended(site: &SiteStatus, run: &Run) -> Sheet {
    let end = run.end.map(|(at, ending)| {
        format!("{} ({})", site.date_and_clock(at), format!("{ending:?}").to_lowercase())
    });
    let rows = [
        ("Holder", run.holder.clone()),
        ("Unit", run.request.unit.to_string()),
        ("Trip", crate::site::listed(run.request.stops(), " to ")),
        ("From", site.date_and_clock(run.start)),
        ("Until", end.unwrap_or_default()),
    ];
    (
        "ENDED. No authority to move.".to_owned(),
        rows.map(|(label, value)| fact(label, value)).into(),
    )
}
