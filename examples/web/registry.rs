//! The languages of the site. `build` writes its own in place of this, from its arguments.

/// The name and the text of each language file to add.
pub const FILES: &[(&str, &str)] = &[];

pub fn registry() -> gamut::Registry {
    gamut::Registry::built_in()
}
