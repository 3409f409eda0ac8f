//! `gamut serve`: one page and one endpoint, for a browser on this computer.
//!
//! It answers one request on each connection. That is little enough HTTP to bound every size and
//! wait itself, which a general server leaves to whatever stands in front of it.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use serde_json::json;

use super::App;
use super::console::{Done, Stop};
use crate::registry::Registry;

const HEAD_LIMIT: usize = 256 << 10;
const BODY_LIMIT: usize = 512 << 10;
const CONNECTION_LIMIT: usize = 32;
const PATIENCE: Duration = Duration::from_secs(10);

const SCRIPT: &str = "text/javascript";

/// Each path, with its media type and its contents.
const FILES: [(&str, &str, &str); 9] = [
    ("/", "text/html", include_str!("page/index.html")),
    ("/style.css", "text/css", include_str!("page/style.css")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/api.js", SCRIPT, include_str!("page/api.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/editor.js", SCRIPT, include_str!("page/editor.js")),
    ("/views.js", SCRIPT, include_str!("page/views.js")),
    ("/derivation.js", SCRIPT, include_str!("page/derivation.js")),
    ("/walkthrough.js", SCRIPT, include_str!("page/walkthrough.js")),
];

/// A status line's code and phrase, and why.
type Refusal = (&'static str, &'static str);

impl App<'_> {
    pub(super) fn serve(&self, port: u16, open: bool) -> Done {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            Stop::Usage(match error.kind() {
                io::ErrorKind::AddrInUse => format!(
                    "port {port} is in use; give another with --port, or --port 0 for any free one"
                ),
                _ => format!("cannot listen on port {port}: {error}"),
            })
        })?;
        let port = listener.local_addr()?.port();
        let start = self
            .lang
            .as_ref()
            .map(|_| self.language(None))
            .transpose()?
            .map(|it| format!("#lang={}", it.name()));
        let address = format!("http://127.0.0.1:{port}/{}", start.unwrap_or_default());
        match self.console.json {
            true => self.console.say(json!({"url": address}))?,
            false => {
                self.console.say(format!("The playground is at {address}\nCtrl-C stops it."))?
            }
        }
        if open && open::that_detached(&address).is_err() {
            self.console.warn("warning", "no browser could be opened; visit the address yourself");
        }

        let (registry, connections) = (self.registry, &AtomicUsize::new(0));
        std::thread::scope(|scope| {
            for stream in listener.incoming().flatten() {
                if connections.load(Ordering::Relaxed) >= CONNECTION_LIMIT {
                    let _ =
                        reply(&stream, Err(("503 Service Unavailable", "the playground is busy")));
                    continue;
                }
                connections.fetch_add(1, Ordering::Relaxed);
                scope.spawn(move || {
                    // A browser that has gone away needs no answer.
                    let _ = converse(&stream, registry, port);
                    connections.fetch_sub(1, Ordering::Relaxed);
                });
            }
        });
        Ok(true)
    }
}

fn converse(stream: &TcpStream, registry: &Registry, port: u16) -> io::Result<()> {
    let mut incoming = Incoming { stream, deadline: Instant::now() + PATIENCE, bytes: Vec::new() };
    reply(stream, answer(&mut incoming, registry, port)?)?;
    // Closing with input unread could reset the connection before a refusal is read.
    stream.shutdown(Shutdown::Write)?;
    while incoming.more().is_ok() {
        incoming.bytes.clear();
    }
    Ok(())
}

fn answer(
    incoming: &mut Incoming,
    registry: &Registry,
    port: u16,
) -> io::Result<Result<(&'static str, String), Refusal>> {
    let head = loop {
        incoming.more()?;
        match Head::parse(&incoming.bytes, port) {
            Ok(Some(head)) => break head,
            Ok(None) if incoming.bytes.len() <= HEAD_LIMIT => {}
            Ok(None) => {
                return Ok(Err((
                    "431 Request Header Fields Too Large",
                    "the headers are too long",
                )));
            }
            Err(refusal) => return Ok(Err(refusal)),
        }
    };
    Ok(
        match (
            head.method.as_str(),
            head.path.as_str(),
            FILES.iter().find(|(path, ..)| *path == head.path),
        ) {
            ("GET", _, Some(&(_, media, contents))) => Ok((media, contents.to_owned())),
            ("POST", "/api", _) => {
                while incoming.bytes.len() < head.length + head.body_length {
                    incoming.more()?;
                }
                let body =
                    String::from_utf8_lossy(&incoming.bytes[head.length..][..head.body_length]);
                Ok(("application/json", crate::tools::respond(registry, &body)))
            }
            (_, "/api", _) | (_, _, Some(_)) => {
                Err(("405 Method Not Allowed", "the page is for GET, and /api for POST"))
            }
            _ => Err(("404 Not Found", "there is nothing at this path")),
        },
    )
}

struct Head {
    method: String,
    path: String,
    length: usize,
    body_length: usize,
}

impl Head {
    /// Nothing if more bytes are needed.
    fn parse(bytes: &[u8], port: u16) -> Result<Option<Self>, Refusal> {
        const MALFORMED: Refusal = ("400 Bad Request", "this is not an HTTP request");
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut request = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(length) = request.parse(bytes).map_err(|_| MALFORMED)?
        else {
            return Ok(None);
        };
        let values = |name: &str| -> Vec<String> {
            let named =
                request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
            named.map(|header| String::from_utf8_lossy(header.value).to_lowercase()).collect()
        };

        // Another site must not reach this server, by a request from its page or by a name of its own.
        let is_ours = |host: &str| {
            matches!(
                host.strip_suffix(&format!(":{port}")).or((port == 80).then_some(host)),
                Some("localhost" | "127.0.0.1")
            )
        };
        if !matches!(&values("host")[..], [host] if is_ours(host)) {
            return Err(("403 Forbidden", "the Host is not this computer"));
        }
        if !values("origin")
            .iter()
            .all(|origin| origin.strip_prefix("http://").is_some_and(is_ours))
        {
            return Err(("403 Forbidden", "the Origin is not the playground"));
        }
        if !values("transfer-encoding").is_empty() {
            return Err(("411 Length Required", "a request needs a Content-Length"));
        }
        let body_length = values("content-length")
            .first()
            .map_or(Ok(0), |it| it.parse())
            .map_err(|_| MALFORMED)?;
        if body_length > BODY_LIMIT {
            return Err((
                "413 Content Too Large",
                "the program is too long for the playground; the command line takes larger ones",
            ));
        }
        let path = request.path.and_then(|path| path.split('?').next()).unwrap_or("").to_owned();
        Ok(Some(Self {
            method: request.method.unwrap_or("").to_owned(),
            path,
            length,
            body_length,
        }))
    }
}

struct Incoming<'a> {
    stream: &'a TcpStream,
    deadline: Instant,
    bytes: Vec<u8>,
}

impl Incoming<'_> {
    fn more(&mut self) -> io::Result<()> {
        let left =
            self.deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
        self.stream.set_read_timeout(Some(left))?;
        let mut buffer = [0; 16 << 10];
        let length = self.stream.read(&mut buffer)?;
        self.bytes.extend_from_slice(&buffer[..length]);
        if length == 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
    }
}

fn reply(mut stream: &TcpStream, answer: Result<(&str, String), Refusal>) -> io::Result<()> {
    let (status, media, body) = match answer {
        Ok((media, body)) => ("200 OK", media, body),
        Err((status, reason)) => (status, "application/json", json!({"error": reason}).to_string()),
    };
    let head = [
        format!("HTTP/1.1 {status}"),
        format!("Content-Type: {media}; charset=utf-8"),
        format!("Content-Length: {}", body.len()),
        "Content-Security-Policy: default-src 'self'; img-src data:; frame-ancestors 'none'".into(),
        "X-Content-Type-Options: nosniff".into(),
        "Cache-Control: no-store".into(),
        "Connection: close".into(),
    ];
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.write_all(format!("{}\r\n\r\n{body}", head.join("\r\n")).as_bytes())
}
