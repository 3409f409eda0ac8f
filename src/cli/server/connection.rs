//! One connection: reading its request in time, noticing that its client has gone, and replying.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use serde_json::json;

use super::request::{Progress, Refusal, Request, WRONG_METHODS};
use crate::runtime::Limits;

const PATIENCE: Duration = Duration::from_secs(10);
/// How long a client that is turned away may take over its request.
const BRIEF_PATIENCE: Duration = Duration::from_millis(500);
/// How often the client is looked for while its request is worked on.
const GLANCE: Duration = Duration::from_millis(20);
/// Every reply starts with this.
const OPENING: &str = "HTTP/1.1 ";

/// A media type with a body, or why there is none.
pub(super) type Answer = Result<(&'static str, String), Refusal>;

pub(super) struct Connection {
    stream: TcpStream,
    deadline: Instant,
    received: Vec<u8>,
    is_opening_sent: bool,
}

impl Connection {
    pub fn new(stream: TcpStream) -> Self {
        Self {
            stream,
            deadline: Instant::now() + PATIENCE,
            received: Vec::new(),
            is_opening_sent: false,
        }
    }

    pub fn request(&mut self) -> io::Result<Result<Request, Refusal>> {
        let mut has_consented = false;
        loop {
            self.receive()?;
            match Request::parse(&self.received) {
                Ok(Progress::Whole(request)) => return Ok(Ok(request)),
                Err(refusal) => return Ok(Err(refusal)),
                Ok(Progress::AwaitingConsent) if !std::mem::replace(&mut has_consented, true) => {
                    self.stream.write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?
                }
                Ok(_) => {}
            }
        }
    }

    /// Tells the client that the server is busy. What it sends is read, so that it hears the answer.
    pub fn turn_away(mut self) -> io::Result<()> {
        self.deadline = Instant::now() + BRIEF_PATIENCE;
        // Its first bytes say whether the answer may have a body.
        let _ = self.receive();
        self.reply(Err(("503 Service Unavailable", "the playground is busy")))?;
        self.deadline = Instant::now() + BRIEF_PATIENCE;
        self.close()
    }

    fn receive(&mut self) -> io::Result<()> {
        let left =
            self.deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
        self.stream.set_read_timeout(Some(left))?;
        let mut buffer = [0; 16 << 10];
        let length = self.stream.read(&mut buffer)?;
        self.received.extend_from_slice(&buffer[..length]);
        if length == 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
    }

    /// Runs `work`, with limits that interrupt it once no one waits for the result.
    pub fn while_wanted<T>(&mut self, work: impl FnOnce(Limits) -> T) -> T {
        let gone = Arc::new(AtomicBool::new(false));
        let limits = Limits::default().interrupted_by(gone.clone());
        std::thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                    gone.fetch_or(self.probe().is_err(), Ordering::Relaxed);
                }
            });
            work(limits)
        })
    }

    /// Fails if the client has gone. One that has only finished sending looks the same until it is
    /// written to, so it is sent the opening of its reply.
    fn probe(&mut self) -> io::Result<()> {
        if let Some(error) = self.stream.take_error()? {
            return Err(error);
        }
        self.stream.set_read_timeout(Some(Duration::from_micros(1)))?;
        match self.stream.read(&mut [0; 1 << 10]) {
            Ok(0) if !std::mem::replace(&mut self.is_opening_sent, true) => {
                self.stream.write_all(OPENING.as_bytes())
            }
            Err(error)
                if !matches!(
                    error.kind(),
                    io::ErrorKind::WouldBlock
                        | io::ErrorKind::TimedOut
                        | io::ErrorKind::Interrupted
                ) =>
            {
                Err(error)
            }
            _ => Ok(()),
        }
    }

    pub fn reply(&mut self, answer: Answer) -> io::Result<()> {
        let allowed = WRONG_METHODS.iter().find(|(refusal, _)| answer == Err(*refusal));
        let (status, media, body) = match answer {
            Ok((media, body)) => ("200 OK", media, body),
            Err((status, reason)) => {
                (status, "application/json", json!({"error": reason}).to_string())
            }
        };
        let mut head = vec![
            format!("{}{status}", if self.is_opening_sent { "" } else { OPENING }),
            format!("Date: {}", httpdate::fmt_http_date(SystemTime::now())),
            format!("Content-Type: {media}; charset=utf-8"),
            format!("Content-Length: {}", body.len()),
            "Content-Security-Policy: default-src 'self'; img-src data:; frame-ancestors 'none'"
                .into(),
            "X-Content-Type-Options: nosniff".into(),
            "Cache-Control: no-store".into(),
            "Connection: close".into(),
        ];
        head.extend(allowed.map(|(_, methods)| format!("Allow: {methods}")));
        let body = if self.received.trim_ascii_start().starts_with(b"HEAD ") { "" } else { &body };
        self.stream.set_write_timeout(Some(PATIENCE))?;
        self.stream.write_all(format!("{}\r\n\r\n{body}", head.join("\r\n")).as_bytes())
    }

    /// Closing with input unread could reset the connection before a refusal is read.
    pub fn close(mut self) -> io::Result<()> {
        self.stream.shutdown(Shutdown::Write)?;
        while self.receive().is_ok() {
            self.received.clear();
        }
        Ok(())
    }
}
