//! `gamut serve`: one page and one endpoint, for a browser on this computer.
//!
//! It answers one request on each connection. That is little enough HTTP to bound every size and
//! wait itself, which a general server leaves to whatever stands in front of it.

mod connection;
mod request;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use super::App;
use super::console::{Done, Stop};
use crate::registry::Registry;
use crate::runtime::Limits;
use crate::tools::playground::respond_within;
use connection::{Answer, Connection};
use request::{Request, WRONG_METHODS};

const CONNECTION_LIMIT: usize = 32;

macro_rules! scripts {
    ($($name:literal),*) => {
        [$((concat!("/", $name, ".js"), "text/javascript", include_str!(concat!("../page/", $name, ".js")))),*]
    };
}

macro_rules! manual {
    ($($name:literal),*) => {
        [$((concat!("/", $name, ".md"), "text/plain", include_str!(concat!("../../../docs/", $name, ".md")))),*]
    };
}

/// Each path, with its media type and its contents.
const FILES: [&[(&str, &str, &str)]; 3] = [
    &[
        ("/", "text/html", include_str!("../page/index.html")),
        ("/style.css", "text/css", include_str!("../page/style.css")),
    ],
    &scripts![
        "address",
        "api",
        "backend",
        "derivation",
        "dom",
        "drafts",
        "editor",
        "exercises",
        "files",
        "frame",
        "help",
        "inference",
        "keys",
        "lines",
        "main",
        "practice",
        "reports",
        "steps",
        "tabs",
        "tip",
        "views",
        "walkthrough",
        "workshop"
    ],
    &manual!["calculi", "errors", "language-files", "playground", "verify"],
];

/// What the page is given beside its own files.
struct Site {
    registry: Registry,
    /// The exercises, as JSON.
    sheets: String,
}

impl App<'_> {
    pub(super) fn serve(&self, sheets: &[PathBuf], port: u16, open: bool) -> Done {
        let read = |path: &PathBuf| {
            self.with_sheet(path, true, &Limits::default(), |sheet, it| {
                self.for_the_page(sheet, it, false)
            })
        };
        let sheets = sheets.iter().map(read).collect::<Result<Value, Stop>>()?.to_string();
        let site = &Site { registry: self.with_own_language()?, sheets };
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
        if self.console.is_closed() {
            return Ok(true);
        }
        if open && open::that_detached(&address).is_err() {
            self.console.warn("warning", "no browser could be opened; visit the address yourself");
        }

        // Each conversation holds a clone of this, so its slot is free however it ends.
        let (served, turned_away) = (Arc::new(()), Arc::new(()));
        std::thread::scope(|scope| {
            for connection in listener.incoming().flatten().map(Connection::new) {
                let is_busy = Arc::strong_count(&served) > CONNECTION_LIMIT;
                let slot = if is_busy { &turned_away } else { &served }.clone();
                // Turning a client away is soon over, so past that limit the next ones can wait.
                if is_busy && Arc::strong_count(&turned_away) > CONNECTION_LIMIT {
                    let _ = connection.turn_away();
                    continue;
                }
                scope.spawn(move || {
                    let _slot = slot;
                    // A browser that has gone away needs no answer.
                    let _ =
                        if is_busy { connection.turn_away() } else { converse(connection, site) };
                });
            }
        });
        Ok(true)
    }
}

fn converse(mut connection: Connection, site: &Site) -> io::Result<()> {
    let answer = connection.request()?.and_then(|request| answer(&request, &mut connection, site));
    connection.reply(answer)?;
    connection.close()
}

fn answer(request: &Request, connection: &mut Connection, site: &Site) -> Answer {
    let (registry, sheets) =
        (&site.registry, ("/sheets.json", "application/json", &site.sheets[..]));
    let file =
        FILES.into_iter().flatten().chain([&sheets]).find(|(path, ..)| *path == request.path);
    match (request.method.as_str(), request.path.as_str(), file) {
        ("GET" | "HEAD", _, Some(&(_, media, contents))) => Ok((media, contents.to_owned())),
        ("POST", "/api", _) => {
            let response = connection.while_wanted(|limits| {
                catch_unwind(AssertUnwindSafe(|| respond_within(registry, &request.body, limits)))
            });
            let failure = (
                "500 Internal Server Error",
                "this request made the server fail; its terminal says where",
            );
            response.map(|body| ("application/json", body)).map_err(|_| failure)
        }
        (_, "/api", _) => Err(WRONG_METHODS[0].0),
        (_, _, Some(_)) => Err(WRONG_METHODS[1].0),
        _ => Err(("404 Not Found", "there is nothing at this path")),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::TcpStream;

    use super::*;
    use crate::prelude::*;

    /// A client that has sent a request to run `1`, and the server's end of its connection.
    fn connected() -> (TcpStream, Connection) {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let mut client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let body = r#"{"action": "run", "lang": "faulty", "program": "1"}"#;
        let head =
            format!("POST /api HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}", body.len());
        write!(client, "{head}\r\n\r\n{body}").unwrap();
        (client, Connection::new(listener.accept().unwrap().0))
    }

    #[test]
    fn work_is_interrupted_once_its_client_has_gone() {
        let (client, mut connection) = connected();
        assert!(connection.request().unwrap().is_ok());
        drop(client);
        let is_interrupted = connection.while_wanted(|limits| {
            let mut waits =
                (0..3_000).map(|_| std::thread::sleep(std::time::Duration::from_millis(10)));
            waits.any(|()| limits.is_interrupted())
        });
        assert!(is_interrupted);
    }

    struct Faulty;

    impl Syntax for Faulty {
        fn grammar(&self) -> Grammar {
            Grammar::brackets()
        }
    }

    impl TypeSystem for Faulty {
        fn rules(&self) -> Rules {
            let number = |_: &mut Checker, _: Datum| -> Type { panic!("a faulty rule") };
            Rules::standard().with(Rule::new("Num", &NUMBER, number))
        }
    }

    impl Runtime for Faulty {}

    #[test]
    fn a_panic_costs_one_request() {
        let mut registry = Registry::new();
        registry.register(Language::new("faulty", Faulty)).unwrap();
        let (client, connection) = connected();
        client.shutdown(std::net::Shutdown::Write).unwrap();
        converse(connection, &Site { registry, sheets: String::new() }).unwrap();
        assert!(io::read_to_string(client).unwrap().starts_with("HTTP/1.1 500"));
    }
}
