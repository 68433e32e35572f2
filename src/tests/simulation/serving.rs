//! The batches that the gateway's core is given, with its deaths and restarts.

use std::collections::BTreeMap;

use tokio::sync::oneshot;

use super::bad_news::DISTRESS;
use super::cast::SENSORS;
use super::faults::Mishap;
use super::network::{LINKS, Text};
use super::stage::MINUTE;
use super::world::{Happening, OldFault, World};
use crate::gateway::{Answer, Batch, Call, Caller, TerminalRequest};
use crate::links::port::LinkEvent;
use crate::rules::Sensed;
use crate::site::Reading;

/// What waits for the gateway.
#[derive(Default)]
pub struct Inputs {
    pub sensed: Vec<Sensed>,
    pub events: Vec<(usize, LinkEvent)>,
    pub texts: Vec<Text>,
    pub requests: Vec<(String, TerminalRequest)>,
    is_awaited: bool,
}

/// Those who wait for a batch's commit.
#[derive(Default)]
struct Waiting {
    receipts: Vec<oneshot::Receiver<()>>,
    answers: Vec<(String, oneshot::Receiver<Answer>)>,
}

impl World {
    pub fn queue_input(&mut self, add: impl FnOnce(&mut Inputs)) {
        if self.machine.process.is_none() {
            return;
        }
        add(&mut self.inputs);
        if !std::mem::replace(&mut self.inputs.is_awaited, true) {
            // A slow machine makes for batches of several inputs.
            let longest = self.stage.pick(&[0, 0, 5, 20]);
            self.stage.after(0..longest, Happening::GatewayWakes);
        }
    }

    pub fn serve(&mut self) {
        if self.machine.process.is_none() {
            return;
        }
        let mut inputs = std::mem::take(&mut self.inputs);
        let texts = std::mem::take(&mut inputs.texts);
        let has_commands = !texts.is_empty() || !inputs.requests.is_empty();
        let waiting = self.stage_batch(inputs, &texts);

        let process = self.machine.process.as_mut().unwrap();
        let is_quiet = process.take_outgoing().is_empty()
            && waiting.receipts.iter().all(oneshot::Receiver::is_empty)
            && waiting.answers.iter().all(|(_, answer)| answer.is_empty());
        assert!(is_quiet, "something left before the commit");

        let core = &mut process.core;
        let mishap = self.mishap.take_if(|_| has_commands && !core.latest().store_failed);
        match mishap {
            None => core.finish(),
            Some(Mishap::DiesBeforeCommit) => {}
            Some(Mishap::DiesAfterCommit) => core.commit_and_die().unwrap(),
            Some(Mishap::WriteFails) => {
                // JSON has no such keys, so the commit fails as a whole.
                core.journal().put_parts(&BTreeMap::from([((0, 0), 0)]));
                core.finish();
                assert!(core.latest().store_failed, "a failed write went unnoticed");
                let run = self.machine.run;
                self.stage.after(MINUTE..10 * MINUTE, Happening::DiskIsMended { run });
            }
        }
        if let Some(mishap) = mishap {
            self.stage.note(mishap.name());
            self.stage.log(mishap.name().to_owned());
        }
        if matches!(mishap, Some(Mishap::DiesBeforeCommit | Mishap::DiesAfterCommit)) {
            self.die();
            self.audit.follow(&self.machine.open_store().0.reader(), &texts, &mut self.stage);
        } else {
            core.file();
            self.audit.follow(&core.reader(), &texts, &mut self.stage);
            self.let_out();
        }
        self.answer(waiting, texts);
    }

    /// Texts come after the links' other news, so that in the journal each is followed by its own
    /// events alone.
    fn stage_batch(&mut self, inputs: Inputs, texts: &[Text]) -> Waiting {
        let mut waiting = Waiting::default();
        let mut events = inputs.events;
        for text in texts {
            let forged = if text.is_forged { " (forged)" } else { "" };
            self.stage.log(format!("gateway hears {}{forged}: {}", text.person, text.words));
            let mut heard = text.clone();
            if self.old_fault == Some(OldFault::IgnoresDistress) && DISTRESS.contains(&&*text.words)
            {
                heard.words = "STATUS".into();
            }
            let (incoming, (stored, receipt)) =
                (heard.incoming(&self.railway.people), oneshot::channel());
            events.push((text.link, LinkEvent::Received { incoming, stored }));
            waiting.receipts.push(receipt);
        }
        let mut calls = Vec::new();
        for (person, request) in inputs.requests {
            self.stage.log(format!("{person}$ {request:?}"));
            let caller = Caller { login: "owner".into(), is_owner: true, seat: None };
            let (acting_as, (answer, answered)) = (Some(person.clone()), oneshot::channel());
            calls.push(Call::Terminal { caller, acting_as, request, answer });
            waiting.answers.push((person, answered));
        }
        let link_events = events.into_iter().map(|(link, event)| (LINKS[link].to_owned(), event));
        let batch = Batch { readings: inputs.sensed, link_events, calls };
        assert!(self.machine.process.as_mut().unwrap().core.stage(batch).is_continue());
        waiting
    }

    fn let_out(&mut self) {
        let process = self.machine.process.as_mut().unwrap();
        let has_failed = process.core.latest().store_failed;
        self.audit.check_gateway(&process.core, &self.stage);
        for (link, text) in process.take_outgoing() {
            let person = self.railway.people.with_phone(&text.to).unwrap().name.clone();
            self.stage.log(format!("gateway sends {person}: {}", text.text));
            self.audit.check_leaving(&person, &text, has_failed);
            self.transmit(link, &person, text);
        }
    }

    fn answer(&mut self, waiting: Waiting, texts: Vec<Text>) {
        for (mut receipt, text) in waiting.receipts.into_iter().zip(texts) {
            match receipt.try_recv() {
                Ok(()) => assert!(text.is_stored.get(), "deleted from the SIM unstored: {text:?}"),
                Err(_) => self.offer_again(text),
            }
        }
        for (person, mut answer) in waiting.answers {
            for reply in answer.try_recv().unwrap_or_default().replies {
                self.read(&person, &reply);
            }
        }
    }

    pub fn die(&mut self) {
        if self.machine.process.is_none() {
            return;
        }
        self.machine.kill();
        for text in std::mem::take(&mut self.inputs).texts {
            self.offer_again(text);
        }
        let longest = self.stage.pick(&[5, 30, 3 * MINUTE, 20 * MINUTE]);
        self.stage.after(1..longest, Happening::GatewayStarts);
    }

    pub fn start(&mut self) {
        self.stage.log("the gateway starts".into());
        if self.machine.run > 0 {
            self.stage.note("restart");
        }
        if self.audit.beliefs.has_any() {
            self.stage.note("restart with a permit believed");
        }
        let store = self.machine.open_store();
        let had_failed = self.audit.check_recovery(&store);
        let mut secret = [0; 32];
        self.stage.dice.fill(&mut secret);
        self.machine.start(self.railway.clone(), store, secret);

        let core = &self.machine.process.as_ref().unwrap().core;
        self.audit.follow(&core.reader(), &[], &mut self.stage);
        if had_failed {
            self.audit.check_suspended(&self.railway);
        }
        self.let_out();
        (0..LINKS.len()).for_each(|link| self.report_health(link));
        for sensor in 0..SENSORS.len() {
            self.stage.after(0..10, Happening::Senses { sensor, reading: Reading::Good });
        }
    }
}
