//! Entries as people and their scripts see them: in English, and without codes.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Entry, Record};
use crate::language::{Codes, render};
use crate::rules::{Change, Phrase, Purpose};
use crate::site::listed;
use crate::vocabulary::Language;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    pub seq: u64,
    pub at: Timestamp,
    #[serde(rename = "type")]
    pub kind: String,
    pub summary: String,
    /// The record's own fields.
    #[serde(flatten)]
    pub fields: Map<String, Value>,
}

impl From<&Entry> for Line {
    fn from(entry: &Entry) -> Self {
        let mut record = serde_json::to_value(&entry.record).unwrap_or_default();
        make_public(&mut record);
        let mut fields = if let Value::Object(fields) = record { fields } else { Map::new() };
        let kind = fields.remove("type").map(|kind| word(&kind)).unwrap_or_default();
        Self { seq: entry.seq, at: entry.now.at, kind, summary: entry.record.summary(), fields }
    }
}

impl Line {
    pub fn site(&self) -> &str {
        self.fields.get("site").and_then(Value::as_str).unwrap_or_default()
    }
}

/// Puts phrases into words and takes codes out, at any depth, so that no new event can leak one.
fn make_public(value: &mut Value) {
    if value.get("key").is_some()
        && let Ok(phrase) = Phrase::deserialize(&*value)
    {
        *value = english(&phrase).into();
    }
    match value {
        Value::Object(fields) => {
            fields.remove("code");
            for field in fields.values_mut() {
                make_public(field);
            }
        }
        Value::Array(items) => {
            for item in items {
                make_public(item);
            }
        }
        _ => {}
    }
}

fn english(phrase: &Phrase) -> String {
    render(phrase, Language::En, Codes::Hidden)
}

/// Gives the name under which a variant is stored.
fn word(variant: &impl Serialize) -> String {
    match serde_json::to_value(variant) {
        Ok(Value::String(name)) => name,
        _ => String::new(),
    }
}

fn after(lead: &str, part: Option<impl AsRef<str>>) -> String {
    part.map(|part| format!("{lead}{}", part.as_ref())).unwrap_or_default()
}

impl Record {
    pub fn summary(&self) -> String {
        match self {
            Record::Started { version } => format!("lineclear {version} started"),
            Record::Received { link, from, by, text } => {
                format!("{from}{} on {link}> {text}", after(" by ", by.as_ref()))
            }
            Record::Event(event) => change(&event.change),
            Record::Message { to, text, .. } => format!("{to}< {text}"),
            Record::Delivery { message, delivery, link, detail } => {
                let (link, detail) = (after(" on ", link.as_ref()), after(": ", detail.as_ref()));
                format!("message {message} {}{link}{detail}", delivery.word())
            }
            Record::Stranger { link, from, text } => format!("stranger {from} on {link}> {text}"),
            Record::Unreadable { link, raw, cause, .. } => {
                format!("unreadable message on {link}, {cause}: {raw}")
            }
        }
    }
}

fn change(change: &Change) -> String {
    match change {
        Change::Requested { permit, holder, request, sections, .. } => {
            let (unit, stops) = (&request.unit, listed(request.stops(), " to "));
            format!("{permit} requested by {holder}: {unit} {stops}, on {}", listed(sections, ", "))
        }
        Change::DetailsAsked { person, .. } => format!("{person} is asked for details"),
        Change::Waits { person, draft } => format!("{person} waits for the way to {}", draft.to),
        Change::WaitEnded { person } => format!("{person} waits no longer"),
        Change::Passed { permit, place, rest } => {
            format!("{permit} has passed {place}, and still holds {}", listed(&rest.sections, ", "))
        }
        Change::Reminded { restriction } => {
            format!("restriction {restriction} has outlasted its date")
        }
        Change::StandOrdered { permit, .. } => format!("{permit} ordered not to move"),
        Change::Stands { permit } => format!("{permit} stands"),
        Change::Surrendered { permit, to } => format!("{permit} surrendered for {to}"),
        Change::DayPublished { day, by } => {
            format!("red card: day permit for {} with {} slots, by {by}", day.date, day.slots.len())
        }
        Change::SlotStruck { slot, by } => format!("slot {slot} struck out by {by}"),
        Change::SlotMoved { slot, start, end, by } => {
            format!("slot {slot} moved to {start} until {end} by {by}")
        }
        Change::DutySurrendered { by, to } => format!("duty surrendered by {by} for {to}"),
        Change::DutyChanged { to, by } => {
            format!("duty with {}, by {by}", to.as_deref().unwrap_or("all controllers"))
        }
        Change::Foreseen { permit, encounters } => {
            let met: Vec<_> =
                encounters.iter().map(|met| format!("{} at {}", met.unit, met.at)).collect();
            format!("{permit} may meet {}", met.join(", "))
        }
        Change::UnitRecorded { unit, by } => {
            let place = match unit.location() {
                Some(place) => format!("at {place}"),
                None => "unplaced".to_owned(),
            };
            format!("unit {} {place}{}", unit.name, after(", by ", by.as_ref()))
        }
        Change::UnitSighted { sighting } => {
            let by = if sighting.by.is_empty() { "an earlier record" } else { &sighting.by };
            format!("unit {} may be at {}, by {by}", sighting.unit, sighting.at)
        }
        Change::UnitDoubted { unit } => format!("unit {unit} may have left its place"),
        Change::UnitStruck { unit, by } => {
            format!("unit {unit} struck{}", after(", by ", by.as_ref()))
        }
        Change::ShoesChecked { track, by } => format!("shoes on track {track} checked by {by}"),
        Change::Asked { permit, question } => format!("{permit} waits for the {}", question.role),
        Change::Confirmed { permit, confirmation } => {
            let items = confirmation.question.items.iter().map(|item| format!("; {}", item.en));
            format!("{permit} confirmed by {}{}", confirmation.by, items.collect::<String>())
        }
        Change::SetBack { permit, why, .. } => format!("{permit} set back: {}", english(why)),
        Change::Offered { permit, terms } => {
            format!("{permit} offered, max {}", terms.speeds_in.show(terms.speed))
        }
        Change::Held { permit, holder, .. } => format!("{permit} held by {holder}"),
        Change::Revoked { permit, reason, .. } => format!("{permit} revoked: {}", english(reason)),
        Change::Overdue { permit } => format!("{permit} overdue"),
        Change::ReleaseProposed { permit, release } => {
            format!("{permit} release proposed by {}: {}", release.by, release.reason)
        }
        Change::ReleaseDropped { permit } => format!("{permit} release dropped"),
        Change::Ended { permit, ending, by, why } => {
            let why = after(": ", why.as_ref().map(english));
            format!("{permit} ended, {}{}{why}", word(ending), after(", by ", by.as_ref()))
        }
        Change::KeptQuiet { quiet } => {
            format!("no offers on {} until {:.0}", listed(&quiet.sections, ", "), quiet.until.at)
        }
        Change::Vouched { permit, by } => {
            format!("{permit} answer on an open link confirmed by {by}")
        }
        Change::Accounted { permit, by } => format!("{permit} accounted for by {by}"),
        Change::CodeIssued { issued_code } => {
            let purpose = match &issued_code.purpose {
                Purpose::Action { effect, .. } => format!(": {}", english(effect)),
                other => after(" for ", other.permit().map(|permit| permit.to_string())),
            };
            format!("ticket {} gives {} a code{purpose}", issued_code.id, issued_code.person)
        }
        Change::CodeSpent { issued_code } => format!("ticket {issued_code} spent"),
        Change::CodeKilled { issued_code } => format!("ticket {issued_code} void"),
        Change::WrongCode { person, .. } => format!("wrong code from {person}"),
        Change::Chased { issued_code } => format!("ticket {issued_code} unanswered"),
        Change::OrderReadBack { permit, issued_code } => {
            format!("{permit} read-back of ticket {issued_code}")
        }
        Change::Booked { booking } => {
            format!(
                "booking {} for {}, {} to {}",
                booking.number, booking.person, booking.start, booking.end
            )
        }
        Change::Unbooked { booking, by } => format!("booking {booking} removed by {by}"),
        Change::Restricted { restriction } => {
            format!(
                "restriction {} by {}: {}",
                restriction.number,
                restriction.by,
                english(&restriction.reason)
            )
        }
        Change::Lifted { restriction, by } => format!("restriction {restriction} lifted by {by}"),
        Change::Closed { reason, by } => format!("closed by {by}: {reason}"),
        Change::Suspended { why } => format!("suspended: {}", english(why)),
        Change::NumbersUsed { up_to } => format!("numbers up to {up_to} count as used"),
        Change::Opened { by } => format!("opened by {by}"),
        Change::WagonsLeft { group, by, .. } => {
            format!("{} axles left on track {} by {by}", group.axles, group.track)
        }
        Change::ShoesPlaced { track, shoes, by } => {
            let from: Vec<_> =
                shoes.iter().map(|(store, count)| format!("{count} from {store}")).collect();
            format!("shoes placed on track {track} by {by}: {}", from.join(", "))
        }
        Change::ShoesRemoved { track, count, by } => {
            format!("{count} shoes removed from track {track} by {by}")
        }
        Change::WindSet { speed_ms, by } => format!("wind {speed_ms} m/s, by {by}"),
        Change::Sensed { sensor, aspect: Some(aspect), .. } => {
            format!("sensor {sensor}: {}", aspect.text)
        }
        Change::Sensed { sensor, word, figure, .. } => {
            format!("sensor {sensor} {word}{}", after(" at ", figure.map(|f| f.to_string())))
        }
        Change::Overridden { sensor, by, reason } => {
            format!("sensor {sensor} overridden by {by}: {reason}")
        }
        Change::Overspeed { place, speed, limit, speeds_in, .. } => {
            format!(
                "incident: overspeed at {place}, limit {}{}",
                speeds_in.show(*limit),
                after(", measured ", speed.map(|speed| speeds_in.show(speed).to_string()))
            )
        }
        Change::AlarmRaised { alarm, text, .. } => format!("alarm {alarm}: {}", english(text)),
        Change::AlarmAcknowledged { alarm, by } => format!("alarm {alarm} acknowledged by {by}"),
        Change::AlarmCleared { alarm } => format!("alarm {alarm} cleared"),
    }
}
