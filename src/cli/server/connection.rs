//! One connection: reading its request in time, noticing that its client has gone, and replying.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde_json::json;

use super::request::{Refusal, Request};
use crate::runtime::Limits;

const PATIENCE: Duration = Duration::from_secs(10);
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
        loop {
            self.receive()?;
            if let Some(request) = Request::parse(&self.received).transpose() {
                return Ok(request);
            }
        }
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
        let (status, media, body) = match answer {
            Ok((media, body)) => ("200 OK", media, body),
            Err((status, reason)) => {
                (status, "application/json", json!({"error": reason}).to_string())
            }
        };
        let head = [
            format!("{}{status}", if self.is_opening_sent { "" } else { OPENING }),
            format!("Content-Type: {media}; charset=utf-8"),
            format!("Content-Length: {}", body.len()),
            "Content-Security-Policy: default-src 'self'; img-src data:; frame-ancestors 'none'"
                .into(),
            "X-Content-Type-Options: nosniff".into(),
            "Cache-Control: no-store".into(),
            "Connection: close".into(),
        ];
        let body = if self.received.starts_with(b"HEAD ") { "" } else { &body };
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
