//! The sequence, names and signs in which a tool lists its Euler angles.

use super::{Angle, Axis, Direction, EulerAngles, EulerFrame, EulerOrder};

/// How a tool lists three Euler angles: in what sequence, under what names and with what signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EulerListing {
    order: EulerOrder,
    names: [&'static str; 3],
    turns: [Turn; 3],
}

/// What one listed angle does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Turn {
    /// The direction that it turns about.
    pub about: Direction,
    /// Its place among the letters of the Euler order.
    pub place: usize,
}

impl Turn {
    /// Changes a listed angle into one about the positive axis, or back again.
    fn signed(self, angle: Angle) -> Angle {
        match self.about {
            Direction::Plus(_) => angle,
            Direction::Minus(_) => -angle,
        }
    }
}

impl EulerListing {
    pub(super) const fn new(frame: EulerFrame, names: [&'static str; 3], turns: [Turn; 3]) -> Self {
        let [first, second, third] = turns;
        let mut axes = [Axis::X; 3];
        axes[first.place] = first.about.axis();
        axes[second.place] = second.about.axis();
        axes[third.place] = third.about.axis();
        Self { order: EulerOrder { frame, axes }, names, turns }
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
        let turns = [0, 1, 2].map(|place| Turn { about: Direction::Plus(order.axes[place]), place });
        Self { order, names, turns }
    }

    /// The order of the turns.
    pub fn order(self) -> EulerOrder {
        self.order
    }

    /// The tool's names for the listed angles.
    pub fn names(self) -> [&'static str; 3] {
        self.names
    }

    /// The direction that each listed angle turns about.
    pub fn directions(self) -> [Direction; 3] {
        self.turns.map(|turn| turn.about)
    }

    /// Each listed angle's place in [`EulerAngles::angles`].
    pub fn places(self) -> [usize; 3] {
        self.turns.map(|turn| turn.place)
    }

    /// The angles that a list of the tool's stands for.
    pub fn read(self, listed: [Angle; 3]) -> EulerAngles {
        let mut angles = [Angle::ZERO; 3];
        for (turn, angle) in self.turns.into_iter().zip(listed) {
            angles[turn.place] = turn.signed(angle);
        }
        EulerAngles { order: self.order, angles }
    }

    /// The tool's list for angles of this listing's order, each in (−180°, 180°].
    pub fn list(self, euler: EulerAngles) -> [Angle; 3] {
        self.turns.map(|turn| turn.signed(euler.angles[turn.place]).wrapped())
    }
}
