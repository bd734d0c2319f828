//! The colours of each theme. The x, y and z axes are red, green and blue everywhere.

use egui::Color32;
use trackball_rotation::Axis;

use crate::state::Theme;

#[derive(Clone, Copy, Debug)]
pub struct Palette {
    pub background: Color32,
    /// Centre colour of the window's background gradient.
    pub glow: Color32,
    /// Fill of buttons and fields.
    pub raised: Color32,
    pub line: Color32,
    pub text: Color32,
    pub faint_text: Color32,
    pub accent: Color32,
    pub warning: Color32,
    pub error: Color32,
    /// Colour of the second of two compared logs, and of the error between them.
    pub ghost: Color32,
    axes: [Color32; 3],
    /// One colour for each interpolation method, all distinct from the axis colours.
    tracks: [Color32; 7],
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

const DARK: Palette = Palette {
    background: hex(0x1b1f27),
    glow: hex(0x29303c),
    raised: hex(0x2b313d),
    line: hex(0x3a4150),
    text: hex(0xeef1f6),
    faint_text: hex(0xa3adbf),
    accent: hex(0x3f6fd8),
    warning: hex(0xffc53d),
    error: hex(0xff8078),
    ghost: hex(0xe58aff),
    axes: [hex(0xff6b6b), hex(0x5fd068), hex(0x66a8ff)],
    tracks: [hex(0x3fd6e0), hex(0xffa53d), hex(0xf57ad0), hex(0xb79cff), hex(0xe8dc5a), hex(0xb6e86a), hex(0xd9b8a0)],
};

const LIGHT: Palette = Palette {
    background: hex(0xe9ecf1),
    glow: hex(0xf8fafc),
    raised: hex(0xfcfdfe),
    line: hex(0xbfc6d2),
    text: hex(0x10141b),
    faint_text: hex(0x4b5566),
    accent: hex(0x2f62d0),
    warning: hex(0xa85d00),
    error: hex(0xc0261c),
    ghost: hex(0xa324cf),
    axes: [hex(0xd42f2f), hex(0x18862a), hex(0x1f66dd)],
    tracks: [hex(0x00899a), hex(0xd96c00), hex(0xc8329a), hex(0x7451d6), hex(0x948400), hex(0x5a8f00), hex(0x8c6144)],
};

impl Palette {
    pub fn of(theme: Theme) -> &'static Self {
        match theme {
            Theme::Dark => &DARK,
            Theme::Light => &LIGHT,
        }
    }

    /// The light theme's colours, for white paper.
    pub fn on_white() -> &'static Self {
        &const { Self { background: Color32::WHITE, line: hex(0xd5dae3), ..LIGHT } }
    }

    pub fn axis(&self, axis: Axis) -> Color32 {
        self.axes[axis.index()]
    }

    /// The colour of a label's outline. It matches the background, so the outline is visible only over the model.
    pub fn halo(&self) -> Color32 {
        self.background.gamma_multiply(0.55)
    }

    /// A patch behind text in the viewport's corners. It shows only where a model that is zoomed in lies under it.
    pub fn text_backing(&self) -> Color32 {
        self.background.gamma_multiply(0.85)
    }

    /// Colours of the two arrows of "Align one direction with another": the body direction, then the world direction.
    pub fn aim(&self) -> [Color32; 2] {
        [self.warning, self.track(2)]
    }

    pub fn track(&self, index: usize) -> Color32 {
        self.tracks[index % self.tracks.len()]
    }
}
