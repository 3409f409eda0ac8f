//! The head of an HTTP request, and whether it may be served.

const HEAD_LIMIT: usize = 256 << 10;
const BODY_LIMIT: usize = 512 << 10;

const BAD: &str = "400 Bad Request";

/// A status line's code and phrase, and why.
pub(super) type Refusal = (&'static str, &'static str);

pub(super) struct Request {
    pub method: String,
    pub path: String,
    pub body: String,
}

impl Request {
    /// The request that `bytes` start with. Nothing if more are needed.
    pub fn parse(bytes: &[u8]) -> Result<Option<Self>, Refusal> {
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut head = httparse::Request::new(&mut headers);
        let length = match head.parse(bytes) {
            Ok(httparse::Status::Complete(length)) => length,
            Ok(httparse::Status::Partial) if bytes.len() <= HEAD_LIMIT => return Ok(None),
            Ok(_) | Err(httparse::Error::TooManyHeaders) => {
                return Err(("431 Request Header Fields Too Large", "the headers are too long"));
            }
            Err(_) => return Err((BAD, "this is not an HTTP request")),
        };
        let values = |name: &str| -> Vec<String> {
            let named = head.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
            named.map(|header| String::from_utf8_lossy(header.value).to_lowercase()).collect()
        };
        check_sender(&values("host"), &values("origin"))?;
        let body_length = body_length(&values("content-length"), &values("transfer-encoding"))?;
        Ok(bytes.get(length..length + body_length).map(|body| Self {
            method: head.method.unwrap_or("").to_owned(),
            path: head.path.and_then(|path| path.split('?').next()).unwrap_or("").to_owned(),
            body: String::from_utf8_lossy(body).into_owned(),
        }))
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
