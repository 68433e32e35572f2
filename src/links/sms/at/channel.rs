//! Commands and their answers over a serial port, one at a time.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::time::timeout;
use tokio_serial::{ClearBuffer, SerialPort, SerialStream};

use super::sorter::{Sorted, Sorter};
use super::{Answer, Notice, Refusal, Reply};
use crate::links::lines::{Frame, Lines};

const MAX_NOTICES: usize = 256;
const END_OF_PDU: char = '\x1A';
const LEAVE_PROMPT: &str = "\x1B\r";

/// After any of these the dialogue is out of step, and the port must be opened afresh.
#[derive(Debug, thiserror::Error)]
pub enum ChannelError {
    #[error("the modem was unplugged; plug it in again")]
    Unplugged,
    #[error("the modem's port failed ({0}); check the cable")]
    Failed(#[from] io::Error),
    #[error("the modem does not answer; check the port and baud rate, or power it off and on")]
    Silent,
    #[error("the modem restarted; if it does so often, check its power supply")]
    Restarted,
}

enum Heard {
    Prompt,
    Line(String),
    End(Result<(), Refusal>),
    /// It has been put in `notices`.
    Notice,
}

pub struct Channel {
    serial: BufReader<SerialStream>,
    lines: Lines,
    sorter: Sorter,
    notices: VecDeque<Notice>,
}

impl Channel {
    pub fn new(serial: SerialStream) -> Self {
        Self {
            serial: BufReader::new(serial),
            lines: Lines::default(),
            sorter: Sorter::default(),
            notices: VecDeque::new(),
        }
    }

    /// Leaves any pending prompt and gets in step with the modem, which may still owe answers to
    /// an earlier user of the port.
    pub async fn greet(&mut self, limit: Duration) -> Result<(), ChannelError> {
        within(limit, self.write(LEAVE_PROMPT)).await?;
        let _any_answer = self.command("AT", limit).await?;

        // One OK is like another, so ask something whose answer can be recognised.
        let skip_stale_answers = async {
            self.write("AT+CPIN?\r").await?;
            let is_ours = |reply: Reply| reply.values("+CPIN").next().is_some();
            while !self.answer().await?.is_ok_and(is_ours) {}
            Ok(())
        };
        // A modem that will not say has had the time to empty its backlog.
        timeout(limit, skip_stale_answers).await.unwrap_or(Ok(()))
    }

    pub async fn command(&mut self, line: &str, limit: Duration) -> Result<Answer, ChannelError> {
        within(limit, async {
            self.write(&format!("{line}\r")).await?;
            self.answer().await
        })
        .await
    }

    /// Gives a command that prompts for a PDU, and then the PDU.
    pub async fn submit(
        &mut self,
        line: &str,
        pdu: &str,
        prompt_limit: Duration,
        answer_limit: Duration,
    ) -> Result<Answer, ChannelError> {
        if let Err(refusal) = within(prompt_limit, self.prompt(line)).await? {
            return Ok(Err(refusal));
        }
        within(answer_limit, async {
            self.write(&format!("{pdu}{END_OF_PDU}")).await?;
            self.answer().await
        })
        .await
    }

    /// Listens between commands until there is a notice to take. It is cancel-safe.
    pub async fn noticed(&mut self) -> Result<(), ChannelError> {
        while self.notices.is_empty() {
            self.hear().await?;
        }
        Ok(())
    }

    pub fn take_notices(&mut self) -> impl Iterator<Item = Notice> {
        self.notices.drain(..)
    }

    async fn prompt(&mut self, line: &str) -> Result<Result<(), Refusal>, ChannelError> {
        self.write(&format!("{line}\r")).await?;
        loop {
            match self.hear().await? {
                Heard::Prompt => return Ok(Ok(())),
                Heard::End(Err(refusal)) => return Ok(Err(refusal)),
                Heard::End(Ok(())) | Heard::Line(_) | Heard::Notice => {}
            }
        }
    }

    async fn answer(&mut self) -> Result<Answer, ChannelError> {
        let mut reply = Reply::default();
        loop {
            match self.hear().await? {
                Heard::Line(line) => reply.push(line),
                Heard::End(end) => return Ok(end.map(|()| reply)),
                Heard::Prompt | Heard::Notice => {}
            }
        }
    }

    /// This is the only reader of the port. It is cancel-safe, since all that it has read is kept
    /// in `self`.
    async fn hear(&mut self) -> Result<Heard, ChannelError> {
        loop {
            let byte = self.serial.read_u8().await.map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => ChannelError::Unplugged,
                _ => ChannelError::Failed(error),
            })?;
            let sorted = match self.lines.push(byte) {
                Some(Frame::Prompt) => return Ok(Heard::Prompt),
                Some(Frame::Line(line)) => self.sorter.sort(line),
                None => None,
            };
            match sorted {
                Some(Sorted::Other(line)) => return Ok(Heard::Line(line)),
                Some(Sorted::End(end)) => return Ok(Heard::End(end)),
                Some(Sorted::Restarted) => return Err(ChannelError::Restarted),
                Some(Sorted::Notice(notice)) if self.notices.len() < MAX_NOTICES => {
                    self.notices.push_back(notice);
                    return Ok(Heard::Notice);
                }
                Some(Sorted::Notice(_)) => tracing::warn!("dropped one of a flood of notices"),
                None => {}
            }
        }
    }

    /// Does not flush: that is `tcdrain`, which would block the thread on a hung modem.
    async fn write(&mut self, text: &str) -> Result<(), ChannelError> {
        Ok(self.serial.write_all(text.as_bytes()).await?)
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        // Closing a port waits for unsent bytes, which a hung modem never takes.
        let _ = self.serial.get_ref().clear(ClearBuffer::Output);
    }
}

async fn within<T>(
    limit: Duration,
    exchange: impl Future<Output = Result<T, ChannelError>>,
) -> Result<T, ChannelError> {
    timeout(limit, exchange).await.unwrap_or(Err(ChannelError::Silent))
}
