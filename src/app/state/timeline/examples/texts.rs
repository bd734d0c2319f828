//! The title, chapter and explanatory text of each lesson.

use super::Example;

impl Example {
    pub fn title(self) -> &'static str {
        match self {
            Self::BuildUp => "Three angles make a rotation",
            Self::IntrinsicExtrinsic => "Fixed axes against moving axes",
            Self::OrderMatters => "Order matters",
            Self::GimbalLock => "Gimbal lock",
            Self::OneTurn => "One turn about one axis",
            Self::Complex => "One axis: complex multiplication",
            Self::DoubleCover => "q and −q, and the 720° turn",
            Self::ActivePassive => "q v q* against q* v q",
            Self::Twist => "The twist of a closed drag",
            Self::EulerDetour => "Euler’s detour against slerp",
            Self::NlerpSpeed => "nlerp’s speed",
            Self::MatrixBlend => "A blend of matrices collapses",
            Self::Spline => "A spline against slerp’s corners",
        }
    }

    /// Returns the menu heading under which the lesson is listed.
    pub fn chapter(self) -> &'static str {
        match self {
            Self::BuildUp | Self::IntrinsicExtrinsic | Self::OrderMatters | Self::GimbalLock => "Euler angles",
            Self::OneTurn | Self::Complex | Self::DoubleCover | Self::ActivePassive | Self::Twist => "Quaternions",
            Self::EulerDetour | Self::NlerpSpeed | Self::MatrixBlend | Self::Spline => "Interpolation",
        }
    }

    pub fn what_to_watch(self) -> &'static str {
        match self {
            Self::BuildUp => {
                "Head, pitch and roll are three successive rotations about the world’s fixed y, x and z axes. Each \
                 multiplies the matrix from the left, so the product Rz · Rx · Ry reads from right to left."
            }
            Self::IntrinsicExtrinsic => {
                "One model rotates about the world’s fixed axes. The other uses the same angles about its own axes, \
                 in reverse order. Their paths differ, but the matrix product is the same, so they end in the same \
                 pose."
            }
            Self::OrderMatters => {
                "Both models make the same two 90° rotations, about the world’s x and y, in opposite order. They end \
                 120° apart, because rotations do not commute."
            }
            Self::GimbalLock => {
                "At a pitch of 90° two rings lie in one plane, and head and roll rotate about the same axis. Drag \
                 any ring: no angle can rotate the model about the dashed axis."
            }
            Self::OneTurn => {
                "Euler’s theorem says that every orientation is one rotation about one axis. Points on the axis do \
                 not move. The quaternion encodes that axis n and half of the angle θ."
            }
            Self::Complex => {
                "For rotation about z (up), a quaternion is a complex number, with k in place of i. It goes round its \
                 circle half as fast as the model. Squaring it doubles its angle, so q² points where the nose does."
            }
            Self::DoubleCover => {
                "After 360° the model is back at its start, but w is −1: q and −q are the same rotation. The \
                 quaternion returns to its starting value only after 720°."
            }
            Self::ActivePassive => {
                "With q = ½(1, 1, 1, 1), which is 120° about (1, 1, 1), q v q* rotates the vector and maps x to y. \
                 Books that write q* v q rotate the frame instead, which maps x to z."
            }
            Self::Twist => {
                "The pointer drags round a closed loop, yet the model ends up twisted from its starting pose, shown \
                 as a ghost. The twist angle equals the area that the loop encloses on the unit ball."
            }
            Self::EulerDetour => {
                "Both models move between the same two poses. Slerp takes the shortest arc. Interpolating each Euler \
                 angle separately, even by its smallest change, gives a much longer path."
            }
            Self::NlerpSpeed => {
                "Both follow the same path, and the dots mark equal times. Slerp’s dots are evenly spaced. Those of \
                 nlerp are closer at the ends, because it is fastest in the middle."
            }
            Self::MatrixBlend => {
                "Blending two matrices entry by entry does not give a rotation. Each point moves in a straight line, \
                 so the model shrinks towards the axis. Half-way through 180° it is a line, and the determinant is 0."
            }
            Self::Spline => {
                "Both pass through the same keyframes, but slerp’s trail has a corner and a jump in speed at each. \
                 The Bézier spline rounds the corners, so its angular velocity is continuous."
            }
        }
    }
}
