//! The smallest language there is: numbers, names and sums.

use gamut::prelude::*;

struct Sums;

impl Syntax for Sums {
    fn grammar(&self) -> Grammar {
        Grammar::words().form("sum(<e1>, <e2>)", &ADD).form("number", &NUMBER_TYPE)
    }
}

impl TypeSystem for Sums {
    fn rules(&self) -> Rules {
        Rules::standard()
    }
}

impl Runtime for Sums {}

#[test]
fn two_forms_make_a_language() {
    let mut registry = Registry::new();
    registry.register(Language::new("sums", Sums)).unwrap();
    let outcome = registry.get("sums").unwrap().run(&"sum(1, 2)".into(), &Default::default());
    assert_eq!((outcome.value.unwrap(), outcome.r#type.unwrap()), ("3".into(), "number".into()));
}
