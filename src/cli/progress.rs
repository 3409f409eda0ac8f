//! The bar that long work shows on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is over sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);

/// It is cleared when it is dropped.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub fn new(things: &str) -> Self {
        let template = format!("{{wide_bar}} {{human_pos}}/{{human_len}} {things}, {{eta}} left");
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        bar.set_style(
            ProgressStyle::with_template(&template).unwrap_or(ProgressStyle::default_bar()),
        );
        Self(bar)
    }

    pub fn show(&self, done: u64, count: u64) {
        if self.0.elapsed() > PATIENCE {
            self.0.set_length(count);
            self.0.set_position(done);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
