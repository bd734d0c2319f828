//! The published layouts that we recognise, each of which has its own axes.

use trackball_viewer::rotation::Convention;

use super::names;
use super::preview::Preview;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "UPPERCASE")]
pub enum KnownLayout {
    #[strum(to_string = "EuRoC")]
    EuRoC,
    Kitti,
    Px4,
    Ros,
    Tum,
}

impl KnownLayout {
    /// Recognises a layout by its header.
    pub fn from_names(preview: &Preview) -> Option<Self> {
        // Words alone are compared, so that a header's case and punctuation do not hide its layout.
        let spelled: Vec<String> = preview.names.iter().map(|name| names::words(name).join(" ")).collect();
        let has_words = |words: &str| spelled.iter().any(|name| format!(" {name} ").contains(&format!(" {words} ")));
        let has_text = |text: &str| preview.names.iter().any(|name| name.to_lowercase().contains(text));

        if has_words("q rs w") {
            Some(Self::EuRoC)
        } else if has_words("timestamp") && has_text("q[0]") && !preview.has_lists {
            Some(Self::Px4)
        } else if spelled.join(" ").ends_with("tx ty tz q x q y q z q w") {
            Some(Self::Tum)
        } else if has_words("header stamp") || has_text("field.") || has_text("__time") {
            Some(Self::Ros)
        } else {
            None
        }
    }

    pub fn convention(self) -> Convention {
        match self {
            Self::EuRoC | Self::Ros | Self::Tum => Convention::Ros,
            Self::Kitti => Convention::OpenCv,
            Self::Px4 => Convention::Ned,
        }
    }
}
