use gamut::prelude::*;

struct Mine;

fn main() {
    let _ = Language::new("mine", Mine);
}
