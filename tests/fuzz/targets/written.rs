//! The name of a language on a line, and then a derivation or a reduction.

#![no_main]

use gamut_fuzz::REGISTRY;
use serde_json::{Value, json};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((name, work)) = text.split_once('\n') else { return };
    let request =
        json!({"action": "verify", "lang": name, "program": "", "work": work, "hint": true});
    let answer = gamut::tools::respond(&REGISTRY, &request.to_string());
    let answer: Value = serde_json::from_str(&answer).expect("the answer is JSON");
    assert!(answer["ok"] != true || answer["errors"] == json!([]));
});
