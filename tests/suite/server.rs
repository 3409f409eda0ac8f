//! The playground's server and its one function. `tests/browser` drives the page itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{GAMUT, REGISTRY, gamut};

struct Server {
    process: Child,
    host: String,
}

impl Server {
    fn start() -> Self {
        let mut process = Command::new(GAMUT)
            .args(["serve", "--port", "0", "--json"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let url = serde_json::from_str::<Value>(&line).unwrap()["url"].as_str().unwrap().to_owned();
        Self { process, host: url.trim_start_matches("http://").trim_end_matches('/').to_owned() }
    }

    fn send(&self, head: &str, body: &str) -> String {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{}\r\n\r\n{body}", head.replace("HERE", &self.host).replace('\n', "\r\n"))
            .unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        response
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn the_server_answers_only_its_own_page() {
    let server = Server::start();
    assert!(server.host.starts_with("127.0.0.1:"));
    // A connection that says nothing must not hold up the others.
    let _idle = TcpStream::connect(&server.host).unwrap();
    let cases = [
        ("GET / HTTP/1.1\nHost: HERE", "200"),
        ("GET / HTTP/1.1\nHost: elsewhere.example", "403"),
        ("GET / HTTP/1.1\nHost: localhost.elsewhere.example:80", "403"),
        ("GET / HTTP/1.1\nHost: localhost:9\nOrigin: http://localhost:9", "200"),
        ("GET / HTTP/1.1\nHost: [::1]:9", "200"),
        ("GET / HTTP/1.1\nHost: localhost", "200"),
        ("GET / HTTP/1.1\nHost: localhost:9\nOrigin: http://localhost:10", "403"),
        ("GET http://HERE/ HTTP/1.1\nHost: HERE", "200"),
        ("GET http://elsewhere.example/ HTTP/1.1\nHost: HERE", "403"),
        ("GET / HTTP/1.1", "400"),
        ("GET / HTTP/1.1\nHost: HERE\nHost: HERE", "400"),
        ("POST /api HTTP/1.1\nHost: HERE\nContent-Length: 0\nContent-Length: 1", "400"),
        ("POST /api HTTP/1.1\nHost: HERE\nContent-Length: 0\nTransfer-Encoding: chunked", "400"),
        ("POST /api HTTP/1.1\nHost: HERE\nOrigin: http://elsewhere.example", "403"),
        ("POST /api HTTP/1.1\nHost: HERE\nOrigin: null", "403"),
        ("POST /api HTTP/1.1\nHost: HERE\nContent-Length: 99999999999999", "413"),
        ("GET /../Cargo.toml HTTP/1.1\nHost: HERE", "404"),
        ("GET /api HTTP/1.1\nHost: HERE", "405"),
        ("nonsense", "400"),
    ];
    for (head, status) in cases {
        assert_eq!(&server.send(head, "")[9..12], status, "{head}");
    }
    let body = json!({"action": "run", "lang": "flang", "program": "{* 6 7}"}).to_string();
    let head = format!(
        "POST /api HTTP/1.1\nHost: HERE\nOrigin: http://HERE\nContent-Length: {}",
        body.len()
    );
    assert!(server.send(&head, &body).contains(r#""value":"42""#));

    let got = server.send("GET / HTTP/1.1\nHost: HERE", "");
    let only_head = server.send("\nHEAD / HTTP/1.1\nHost: HERE", "");
    assert!(only_head.starts_with("HTTP/1.1 200") && only_head.contains("\r\nDate: "));
    assert_eq!(got.find("\r\n\r\n").unwrap() + 4, only_head.len());
    assert!(server.send("GET /api HTTP/1.1\nHost: HERE", "").contains("\r\nAllow: POST\r\n"));

    let mut waiting = TcpStream::connect(&server.host).unwrap();
    let head = head.replace("HERE", &server.host).replace('\n', "\r\n");
    write!(waiting, "{head}\r\nExpect: 100-continue\r\n\r\n").unwrap();
    let mut leave = [0; 12];
    waiting.read_exact(&mut leave).unwrap();
    assert_eq!(&leave, b"HTTP/1.1 100");
    waiting.write_all(body.as_bytes()).unwrap();
    assert!(std::io::read_to_string(waiting).unwrap().contains(r#""value":"42""#));

    let second = gamut(&["serve", "--port", server.host.rsplit(':').next().unwrap()]);
    assert!(second.status == 2 && second.errors.contains("is in use"), "{second:?}");
}

#[test]
fn a_client_that_has_only_finished_sending_gets_its_whole_answer() {
    let server = Server::start();
    let body =
        json!({"action": "run", "lang": "rcfae", "program": "{rec {f {fun {n} {f n}}} {f 0}}"})
            .to_string();
    let mut stream = TcpStream::connect(&server.host).unwrap();
    write!(
        stream,
        "POST /api HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .unwrap();
    stream.shutdown(std::net::Shutdown::Write).unwrap();
    let response = std::io::read_to_string(stream).unwrap();
    assert!(
        response.starts_with("HTTP/1.1 200 OK\r\n") && response.contains("E0507"),
        "{response}"
    );
}

fn ask(request: &Value) -> Value {
    serde_json::from_str(&gamut::tools::respond(&REGISTRY, &request.to_string())).unwrap()
}

#[test]
fn every_request_is_bounded() {
    let code = |program: &str| {
        ask(&json!({"action": "run", "lang": "rcfae", "program": program}))["errors"][0]["code"]
            .clone()
    };
    assert_eq!(code("{rec {f {fun {n} {f n}}} {f 0}}"), "E0507");
    assert_eq!(code("{rec {f {fun {n} {f {pair n n}}}} {f 0}}"), "E0504");
    let wrong = [
        json!({"action": "run", "lang": "rcfae", "program": " ".repeat(100_000)}),
        json!({"action": "run", "lang": "cobol", "program": "1"}),
        json!({"action": "dance", "lang": "rcfae", "program": "1"}),
        json!([1]),
    ];
    assert!(wrong.iter().all(|request| ask(request)["error"].is_string()));
}
