//! Rotations that come in as text.

use trackball_viewer::rotation::{Note, ReadError, Reader, Reading, Rotation};

use super::{Control, KeyAction, Notice, Offer, Operation, Severity, Space, State};

/// What the rotation in a text is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PasteTarget {
    Pose,
    Key(usize),
    Compose(Space),
}

#[derive(Clone, Debug, PartialEq)]
pub enum PasteAction {
    Read {
        text: String,
        target: PasteTarget,
    },
    /// Takes a reading as it is, and says nothing.
    Take(Reading),
    /// Takes numbers typed into a readout, and says if they had to be repaired by more than rounding.
    Enter(Reading),
    Preview(Option<usize>),
    Pick(usize),
}

/// The readings of an ambiguous text.
pub struct Choices {
    pub readings: Vec<Reading>,
    pub previewed: Option<usize>,
    target: PasteTarget,
}

impl State {
    /// The orientation that the reading under the pointer would give.
    pub fn previewed_orientation(&self) -> Option<Rotation> {
        let choices = self.choices.as_ref()?;
        let in_view = choices.readings.get(choices.previewed?)?.in_opengl();
        Some(match choices.target {
            PasteTarget::Pose | PasteTarget::Key(_) => in_view,
            PasteTarget::Compose(Space::World) => self.to_view(self.to_convention(in_view) * self.readout()),
            PasteTarget::Compose(Space::Body) => self.to_view(self.readout() * self.to_convention(in_view)),
        })
    }

    pub(super) fn apply_paste(&mut self, action: PasteAction) {
        match action {
            PasteAction::Read { text, target } => {
                self.choices = None;
                match Reader::new().convention(self.settings.convention).read(&text) {
                    Ok(reading) => self.accept(&reading, target),
                    Err(ReadError::Ambiguous(readings)) => {
                        (self.notice, self.choices) = (None, Some(Choices { readings, previewed: None, target }));
                    }
                    Err(error) => self.notify(Notice::error(format_args!("That is not a rotation: {error}."))),
                }
            }
            PasteAction::Take(reading) => self.take(&reading),
            PasteAction::Enter(reading) => {
                self.take(&reading);
                let is_notable = |note: &&Note| {
                    !matches!(**note, Note::Length(off) if (off - 1.0).abs() < 1e-3)
                        && !matches!(**note, Note::Drift(..1e-3))
                };
                self.notice.take_if(|notice| notice.severity == Severity::Error);
                reading
                    .notes
                    .iter()
                    .filter(is_notable)
                    .for_each(|note| self.notify(Notice::info(format_args!("{note}."))));
            }
            PasteAction::Preview(index) => self.choices.iter_mut().for_each(|choices| choices.previewed = index),
            PasteAction::Pick(index) => {
                if let Some(choices) = self.choices.take().filter(|choices| index < choices.readings.len()) {
                    self.accept(&choices.readings[index], choices.target);
                }
            }
        }
    }

    fn take(&mut self, reading: &Reading) {
        let scheme = self.settings.scheme();
        self.place(reading.in_opengl());
        // Under Euler control, angles of its own kind stay as they were written: at the lock, others would be extracted.
        let is_own_kind = |order| {
            self.settings.control == Control::Euler
                && (reading.convention, order) == (scheme.convention, scheme.listing.order())
        };
        if let Some(euler) = reading.euler.filter(|euler| is_own_kind(euler.order)) {
            self.place_angles(scheme.listing.list(euler));
        }
    }

    fn accept(&mut self, reading: &Reading, target: PasteTarget) {
        match target {
            PasteTarget::Pose => self.take(reading),
            PasteTarget::Key(index) => self.apply_key(KeyAction::Set(index, reading.in_opengl())),
            PasteTarget::Compose(space) => {
                self.operate(Operation::Compose(self.to_convention(reading.in_opengl()), space))
            }
        }
        let mut text = format!("Read as {reading}.");
        reading.notes.iter().for_each(|note| text += &format!("\n{}.", Notice::info(note).text));
        let offer = (reading.convention != self.convention()).then_some(Offer::SwitchTo(reading.convention));
        self.notify(Notice { offer, ..Notice::info(text) });
    }
}
