//! The head of an HTTP request, and whether it may be served.

const HEAD_LIMIT: usize = 256 << 10;
const BODY_LIMIT: usize = 512 << 10;

const BAD: &str = "400 Bad Request";

/// A status line's code and phrase, and why.
pub(super) type Refusal = (&'static str, &'static str);

/// The refusals of a method, each with the methods that its target allows.
pub(super) const WRONG_METHODS: [(Refusal, &str); 2] = [
    (("405 Method Not Allowed", "/api is for POST"), "POST"),
    (("405 Method Not Allowed", "the page is for GET and HEAD"), "GET, HEAD"),
];

pub(super) struct Request {
    pub method: String,
    pub path: String,
    pub body: String,
}

pub(super) enum Progress {
    Partial,
    /// The head is whole, and its client waits for `100 Continue` before it sends the body.
    AwaitingConsent,
    Whole(Request),
}

impl Request {
    /// The request that `bytes` start with, or else what is lacking.
    pub fn parse(bytes: &[u8]) -> Result<Progress, Refusal> {
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut head = httparse::Request::new(&mut headers);
        let length = match head.parse(bytes) {
            Ok(httparse::Status::Complete(length)) => length,
            Ok(httparse::Status::Partial) if bytes.len() <= HEAD_LIMIT => {
                return Ok(Progress::Partial);
            }
            Ok(_) | Err(httparse::Error::TooManyHeaders) => {
                return Err(("431 Request Header Fields Too Large", "the headers are too long"));
            }
            Err(_) => return Err((BAD, "this is not an HTTP request")),
        };
        let values = |name: &str| -> Vec<String> {
            let named = head.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
            named.map(|header| String::from_utf8_lossy(header.value).to_lowercase()).collect()
        };
        let (authority, path) = split_target(head.path.unwrap_or(""));
        let mut hosts = values("host");
        // A target with a host of its own overrides the header.
        if let ([host], Some(authority)) = (&mut hosts[..], authority) {
            *host = authority.to_lowercase();
        }
        check_sender(&hosts, &values("origin"))?;
        let body_length = body_length(&values("content-length"), &values("transfer-encoding"))?;
        let waits =
            head.version == Some(1) && values("expect").iter().any(|it| it == "100-continue");
        Ok(match bytes.get(length..length + body_length) {
            Some(body) => Progress::Whole(Self {
                method: head.method.unwrap_or("").to_owned(),
                path: path.to_owned(),
                body: String::from_utf8_lossy(body).into_owned(),
            }),
            None if waits => Progress::AwaitingConsent,
            None => Progress::Partial,
        })
    }
}

/// The host of a target such as `http://localhost/api?query`, if it has one, and its path.
fn split_target(target: &str) -> (Option<&str>, &str) {
    let target = target.split('?').next().unwrap_or("");
    match target.split_once("://").filter(|(scheme, _)| scheme.eq_ignore_ascii_case("http")) {
        Some((_, rest)) => match rest.find('/') {
            Some(slash) => (Some(&rest[..slash]), &rest[slash..]),
            None => (Some(rest), "/"),
        },
        None => (None, target),
    }
}

/// Another site must not reach this server, by a request from its page or by a name of its own.
/// Any port will do, since a tunnel may lead here from one.
fn check_sender(hosts: &[String], origins: &[String]) -> Result<(), Refusal> {
    let [host] = hosts else { return Err((BAD, "a request needs exactly one Host")) };
    let with_port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    if !matches!(with_port.map_or(&host[..], |(name, _)| name), "localhost" | "127.0.0.1" | "[::1]")
    {
        return Err(("403 Forbidden", "the Host is not this computer"));
    }
    if origins.iter().any(|origin| origin.strip_prefix("http://") != Some(host)) {
        return Err(("403 Forbidden", "the Origin is not the playground"));
    }
    Ok(())
}

fn body_length(lengths: &[String], encodings: &[String]) -> Result<usize, Refusal> {
    let mut lengths = lengths.iter().flat_map(|list| list.split(',')).map(str::trim);
    let first = match (lengths.next(), encodings) {
        (None, []) => return Ok(0),
        (None, _) => return Err(("411 Length Required", "a request needs a Content-Length")),
        (Some(first), []) if lengths.all(|other| other == first) => first,
        _ => return Err((BAD, "the request gives its length in two ways")),
    };
    if first.is_empty() || !first.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err((BAD, "the Content-Length is not a number"));
    }
    first.parse().ok().filter(|&length| length <= BODY_LIMIT).ok_or((
        "413 Content Too Large",
        "the program is too long for the playground; the command line takes larger ones",
    ))
}
