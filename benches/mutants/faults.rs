//! Lists of faults to plant in the files of calculi. The tests read theirs with this too.

use std::path::Path;

use gamut::{Language, Registry, Source};

pub struct Fault<'a> {
    pub name: &'a str,
    pub description: &'a str,
    /// Each text, with what takes its place.
    edits: Vec<(&'a str, &'a str)>,
}

pub fn faults(list: &str) -> Vec<Fault<'_>> {
    let fault = |paragraph| {
        let lines = Vec::from_iter(str::lines(paragraph).filter(|line| !line.starts_with("//")));
        let (name, description) = lines.first()?.split_once(": ")?;
        let edits = lines[1..].chunks(2).map(|pair| (&pair[0][2..], &pair[1][2..])).collect();
        Some(Fault { name, description, edits })
    };
    list.split("\n\n").filter_map(fault).collect()
}

impl Fault<'_> {
    /// Its calculus in `folder`. Each text is changed in the first file that has it, from that one up.
    pub fn planted(&self, folder: &str) -> Language {
        let edits = std::cell::RefCell::new(self.edits.clone());
        let read = |path: &Path| {
            let mut text = std::fs::read_to_string(path).map_err(|error| error.to_string())?;
            for (old, new) in
                Vec::from_iter(edits.borrow_mut().extract_if(.., |(old, _)| text.contains(*old)))
            {
                text = text.replacen(old, new, 1);
            }
            Ok(Source::new(path.to_string_lossy(), text))
        };
        let file = read(&Path::new(folder).join(self.name).with_extension("gamut"));
        let language = Registry::built_in().load(&file.expect("the file is there"), read);
        assert_eq!(edits.take(), [], "{} does not have these texts", self.name);
        language.unwrap_or_else(|error| panic!("{}: {}: {error}", self.name, self.description))
    }
}
