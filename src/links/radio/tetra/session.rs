//! The dialogue with a TETRA radio, one command at a time.

use std::collections::VecDeque;
use std::mem;

use tokio::time::Instant;

use super::pei::{self, Reader, Said};
use super::sds::{self, Message};
use crate::links::parts;
use crate::links::port::{Content, Fault};
use crate::links::radio::inbox::Heard;
use crate::links::radio::outage::Outage;
use crate::links::radio::protocol::{Effect, Protocol};
use crate::links::radio::text;
use crate::links::radio::timing::Timing;

/// The escape abandons a message that an earlier run left half written.
const WAKE: &str = "\x1B\rAT";
const ROUTE_TEXTS_HERE: &str = "AT+CTSP=1,3,130";
const SELECT_SHORT_DATA: &str = "AT+CTSDS=12,0,0,0,0";
const MAX_QUEUED: usize = 256;

pub struct Receipt {
    to: u32,
    reference: u8,
    reports: Vec<Vec<u8>>,
}

enum Job {
    /// Any answer will do.
    Optional(&'static str),
    Required(&'static str),
    Data {
        to: u32,
        reference: u8,
        pdu: Vec<u8>,
        is_part: bool,
    },
}

struct Running {
    job: Job,
    /// The radio has answered, and may say more.
    accepted: bool,
    /// This may come before or after the `OK`.
    sent: Option<bool>,
}

pub struct Session {
    timing: Timing,
    reader: Reader,
    queue: VecDeque<Job>,
    running: Option<Running>,
    /// The deadline of the running job, or else of the watchdog.
    deadline: Instant,
    last_reference: u8,
    /// The references of the text being sent.
    references: Vec<u8>,
    /// The gateway can place a report only once it has the text's references.
    early_reports: Vec<Effect<Receipt>>,
    effects: Vec<Effect<Receipt>>,
}

impl Session {
    pub(super) fn new(timing: Timing) -> Self {
        Self {
            timing,
            reader: Reader::default(),
            queue: VecDeque::new(),
            running: None,
            deadline: Instant::now(),
            // If it began at 0, a restart would send what radios take for repeats.
            last_reference: getrandom::u32().unwrap_or_default() as u8,
            references: Vec::new(),
            early_reports: Vec::new(),
            effects: Vec::new(),
        }
    }

    fn start_next(&mut self) {
        if self.running.is_some() {
            return;
        }
        let Some(job) = self.queue.pop_front() else {
            self.deadline = Instant::now() + self.timing.watchdog;
            return;
        };
        self.effects.push(Effect::Write(match &job {
            Job::Optional(command) | Job::Required(command) => format!("{command}\r").into_bytes(),
            Job::Data { to, pdu, .. } => pei::send_command(*to, pdu),
        }));
        self.deadline = Instant::now() + self.timing.answer;
        self.running = Some(Running { job, accepted: false, sent: None });
    }

    fn finish(&mut self, succeeded: bool) -> Result<(), Outage> {
        let Some(Running { job, .. }) = self.running.take() else { return Ok(()) };
        let is_part = |job: &Job| matches!(job, Job::Data { is_part: true, .. });
        match job {
            Job::Required(command) if !succeeded => return Err(Outage::Refused(command)),
            Job::Required(SELECT_SHORT_DATA) => {
                self.effects.push(Effect::Up("ready for short data".into()));
            }
            _ if is_part(&job) && !succeeded => {
                self.queue.retain(|job| !is_part(job));
                self.references.clear();
                self.early_reports.clear();
                let cause = "the radio could not send it; check its coverage";
                self.effects.push(Effect::not_sent(Fault::Passing, cause));
            }
            _ if is_part(&job) && !self.queue.iter().any(is_part) => {
                self.effects.push(Effect::Sent { references: mem::take(&mut self.references) });
                self.effects.append(&mut self.early_reports);
            }
            _ => {}
        }
        self.start_next();
        Ok(())
    }

    fn on_answer(&mut self, is_ok: bool) -> Result<(), Outage> {
        match &mut self.running {
            // A radio may answer the escape too. Taken for the next command's, the second answer
            // would put all that follow out of step.
            Some(Running { job: Job::Optional(WAKE), accepted, .. }) => {
                if !mem::replace(accepted, true) {
                    self.deadline = Instant::now() + self.timing.settle;
                }
                Ok(())
            }
            _ if !is_ok => self.finish(false),
            Some(Running { job: Job::Data { .. }, accepted, sent: None }) => {
                *accepted = true;
                self.deadline = Instant::now() + self.timing.result;
                Ok(())
            }
            Some(Running { sent: Some(false), .. }) => self.finish(false),
            _ => self.finish(true),
        }
    }

    fn on_result(&mut self, quoted: Option<u8>, succeeded: bool) -> Result<(), Outage> {
        if let Some(Running { job: Job::Data { reference, .. }, accepted, sent }) =
            &mut self.running
            && quoted.is_none_or(|quoted| quoted == *reference)
        {
            *sent = Some(succeeded);
            if *accepted {
                return self.finish(succeeded);
            }
        }
        Ok(())
    }

    fn on_data(&mut self, issi: u32, pdu: &[u8]) {
        let from = issi.to_string();
        match sds::decode(pdu) {
            Some(Message::Text { reference, text, reports }) => {
                self.effects.push(Effect::Heard(Heard {
                    content: Content::Text { from, text },
                    reference: Some(reference.to_string()),
                    receipt: Some(Receipt { to: issi, reference, reports }),
                }));
            }
            Some(Message::Unreadable(cause)) => {
                let raw = hex::encode_upper(pdu);
                let content = Content::Unreadable { from: Some(from), raw, cause: cause.into() };
                self.effects.push(Effect::Heard(Heard { content, reference: None, receipt: None }));
            }
            Some(Message::Report { reference, delivered }) => {
                let report = Effect::Report { to: from, reference, delivered };
                if !self.references.contains(&reference) {
                    self.effects.push(report);
                } else if self.early_reports.len() < MAX_QUEUED {
                    self.early_reports.push(report);
                }
            }
            None => {}
        }
    }
}

impl Protocol for Session {
    type Receipt = Receipt;

    fn restart(&mut self) {
        *self = Self { last_reference: self.last_reference, ..Self::new(self.timing) };
        self.queue.extend([
            Job::Optional(WAKE),
            Job::Optional("ATE0"),
            Job::Required(ROUTE_TEXTS_HERE),
            Job::Required(SELECT_SHORT_DATA),
        ]);
        self.start_next();
    }

    fn receive(&mut self, byte: u8) -> Result<(), Outage> {
        match self.reader.push(byte) {
            Some(Said::Ok) => self.on_answer(true)?,
            Some(Said::Error) => self.on_answer(false)?,
            Some(Said::Result { reference, sent }) => self.on_result(reference, sent)?,
            Some(Said::Data { from, pdu }) => self.on_data(from, &pdu),
            None => {}
        }
        Ok(())
    }

    fn send(&mut self, to: &str, text: &str) {
        let Some(to) = pei::issi(to) else {
            self.effects.push(Effect::not_sent(Fault::Lasting, "the address is no ISSI"));
            return;
        };
        let latin1 = text::narrow(text, |byte| matches!(byte, b'\n' | b' '..=b'~' | 0xA0..));
        let Some(parts) = parts::split(&latin1, sds::MAX_TEXT_BYTES) else {
            self.effects.push(Effect::not_sent(Fault::Lasting, "the text is too long"));
            return;
        };
        for part in parts {
            let reference = self.last_reference.wrapping_add(1);
            self.last_reference = reference;
            self.references.push(reference);
            let pdu = sds::transfer(reference, &part);
            self.queue.push_back(Job::Data { to, reference, pdu, is_part: true });
        }
        self.start_next();
    }

    fn acknowledge(&mut self, Receipt { to, reference, reports }: Receipt) {
        if !reports.is_empty() && self.queue.len() < MAX_QUEUED {
            let job = |pdu| Job::Data { to, reference, pdu, is_part: false };
            self.queue.extend(reports.into_iter().map(job));
            self.start_next();
        }
    }

    fn deadline(&self) -> Option<Instant> {
        Some(self.deadline)
    }

    fn expire(&mut self) -> Result<(), Outage> {
        match self.running {
            // Some radios never say more than `OK`.
            Some(Running { accepted: true, .. }) => self.finish(true),
            Some(_) => Err(Outage::Silent),
            None => {
                // A radio that has restarted would answer a bare `AT`, and keep its texts.
                self.queue.extend([ROUTE_TEXTS_HERE, SELECT_SHORT_DATA].map(Job::Required));
                self.start_next();
                Ok(())
            }
        }
    }

    fn take_effects(&mut self) -> Vec<Effect<Receipt>> {
        mem::take(&mut self.effects)
    }
}
