//! The sequence, names and signs in which a tool lists its Euler angles.

use super::{Angle, Axis, Direction, EulerAngles, EulerFrame, EulerOrder};

/// How a tool lists three Euler angles: in what sequence, under what names and with what signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EulerListing {
    order: EulerOrder,
    names: [&'static str; 3],
    entries: [ListedAngle; 3],
}

/// The axis, sign and position of one angle in a tool's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ListedAngle {
    /// The signed axis that the angle rotates about.
    pub about: Direction,
    /// The angle's index in the Euler order.
    pub index: usize,
}

impl ListedAngle {
    /// Negates the angle if its axis is negative. This converts to the tool's sign, and also back.
    fn signed(self, angle: Angle) -> Angle {
        match self.about {
            Direction::Plus(_) => angle,
            Direction::Minus(_) => -angle,
        }
    }
}

impl EulerListing {
    pub(super) const fn new(frame: EulerFrame, names: [&'static str; 3], entries: [ListedAngle; 3]) -> Self {
        let [first, second, third] = entries;
        let mut axes = [Axis::X; 3];
        axes[first.index] = first.about.axis();
        axes[second.index] = second.about.axis();
        axes[third.index] = third.about.axis();
        Self { order: EulerOrder { frame, axes }, names, entries }
    }

    /// The angles in the sequence of the order's letters, each named by its axis.
    pub fn plain(order: EulerOrder) -> Self {
        let [first, second, third] = order.axes;
        let names = match (first, third) {
            (Axis::X, Axis::X) => ["x₁", second.name(), "x₂"],
            (Axis::Y, Axis::Y) => ["y₁", second.name(), "y₂"],
            (Axis::Z, Axis::Z) => ["z₁", second.name(), "z₂"],
            _ => order.axes.map(Axis::name),
        };
        let entries = [0, 1, 2].map(|index| ListedAngle { about: Direction::Plus(order.axes[index]), index });
        Self { order, names, entries }
    }

    /// The Euler order.
    pub fn order(self) -> EulerOrder {
        self.order
    }

    /// The tool's names for the listed angles.
    pub fn names(self) -> [&'static str; 3] {
        self.names
    }

    /// The signed axis of each listed angle.
    pub fn directions(self) -> [Direction; 3] {
        self.entries.map(|entry| entry.about)
    }

    /// Each listed angle's index in [`EulerAngles::angles`].
    pub fn places(self) -> [usize; 3] {
        self.entries.map(|entry| entry.index)
    }

    /// Converts angles from the tool's sequence and signs.
    pub fn read(self, listed: [Angle; 3]) -> EulerAngles {
        let mut angles = [Angle::ZERO; 3];
        for (entry, angle) in self.entries.into_iter().zip(listed) {
            angles[entry.index] = entry.signed(angle);
        }
        EulerAngles { order: self.order, angles }
    }

    /// Converts angles of this listing's order to the tool's sequence and signs, each in (−180°, 180°].
    pub fn list(self, euler: EulerAngles) -> [Angle; 3] {
        self.list_unwrapped(euler).map(Angle::wrapped)
    }

    /// Like [`list`](Self::list), but keeps angles beyond ±180°.
    pub fn list_unwrapped(self, euler: EulerAngles) -> [Angle; 3] {
        self.entries.map(|entry| entry.signed(euler.angles[entry.index]))
    }
}
