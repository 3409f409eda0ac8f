//! The playground's library as WebAssembly. `examples/web/build` makes a site of it.
//!
//! Exporting a function takes an unsafe attribute, and only `main` is exported without one. So the
//! worker finds [`MAILBOX`] in memory by its first two words, writes in it, and calls `main`.

mod registry;

use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::sync::{LazyLock, Mutex};

use gamut::{Registry, Source};

/// Its mark, then a task, and the address and the length of [`TEXT`].
static MAILBOX: [AtomicU32; 5] = [
    AtomicU32::new(u32::from_le_bytes(*b"\xF7gam")),
    AtomicU32::new(u32::from_le_bytes(*b"ut\xF7\xF7")),
    AtomicU32::new(0),
    AtomicU32::new(0),
    AtomicU32::new(0),
];
/// The task that makes room for a request of that length. The other answers it.
const MAKE_ROOM: u32 = 0;

static TEXT: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static LANGUAGES: LazyLock<Result<Registry, String>> = LazyLock::new(languages);

fn languages() -> Result<Registry, String> {
    let mut languages = registry::registry();
    let read = |path: &std::path::Path| {
        let file = registry::FILES.iter().find(|(name, _)| path.ends_with(name));
        file.map(|&(name, text)| Source::new(name, text))
            .ok_or("it is not among the site's files".to_owned())
    };
    for &(name, text) in registry::FILES {
        let language =
            languages.load(&Source::new(name, text), read).map_err(|it| it.to_string())?;
        languages.register(language).map_err(|it| it.to_string())?;
    }
    Ok(languages)
}

fn main() {
    if !cfg!(target_family = "wasm") {
        if let Err(mistakes) = &*LANGUAGES {
            eprintln!("{mistakes}");
            std::process::exit(2);
        }
        return;
    }
    let ([_, _, task, address, length], Ok(mut text)) =
        (std::hint::black_box(&MAILBOX), TEXT.lock())
    else {
        return;
    };
    *text = match task.load(SeqCst) {
        MAKE_ROOM => vec![0; length.load(SeqCst) as usize],
        _ => match &*LANGUAGES {
            Ok(languages) => {
                gamut::tools::respond(languages, &String::from_utf8_lossy(&text)).into()
            }
            // The worker takes what is not JSON for an error.
            Err(mistake) => mistake.clone().into(),
        },
    };
    address.store(text.as_mut_ptr().expose_provenance() as u32, SeqCst);
    length.store(text.len() as u32, SeqCst);
}
