//! The message shown over the view.

use trackball_viewer::rotation::Convention;

use super::State;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

/// What a notice's button does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offer {
    SwitchTo(Convention),
    /// Bring back the keys that an earlier run left unsaved.
    Recover,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub severity: Severity,
    pub text: String,
    pub offer: Option<Offer>,
    /// Plain information goes away by itself. The rest stays until it is dismissed.
    pub expires_at: Option<f64>,
}

impl Notice {
    pub fn new(severity: Severity, text: impl ToString) -> Self {
        let text = text.to_string();
        let mut letters = text.chars();
        let text = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        Self { severity, text, offer: None, expires_at: None }
    }

    pub fn info(text: impl ToString) -> Self {
        Self::new(Severity::Info, text)
    }

    pub fn error(text: impl ToString) -> Self {
        Self::new(Severity::Error, text)
    }
}

impl State {
    pub(super) fn notify(&mut self, notice: Notice) {
        const SECONDS_PER_LETTER: f64 = 0.06;
        let is_passing = notice.severity == Severity::Info && notice.offer.is_none();
        let expires_at = is_passing.then_some(self.now + 3.0 + SECONDS_PER_LETTER * notice.text.len() as f64);
        self.notice = Some(Notice { expires_at, ..notice });
    }
}
