//! The fonts of the window and of saved pictures.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{FontData, FontDefinitions, FontFamily, FontTweak};

const REGULAR: &str = "Inter";
const SEMIBOLD: &str = "Inter Semibold";
const MONOSPACE: &str = "Hack";
const SYMBOLS: &str = "symbols";

/// The family for headings.
pub fn semibold() -> FontFamily {
    FontFamily::Name(SEMIBOLD.into())
}

/// Inter in two weights for text, and Hack for numbers. Each is the other's fallback for a missing glyph, and egui's
/// symbol font is the last.
pub fn fonts() -> FontDefinitions {
    let inter = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
    let weight = FontTweak { coords: VariationCoords::new([(b"wght", 620.0)]), ..FontTweak::default() };
    let mut fonts = FontDefinitions::empty();
    for (name, data) in [
        (SEMIBOLD, inter.clone().tweak(weight)),
        (REGULAR, inter),
        (MONOSPACE, FontData::from_static(epaint_default_fonts::HACK_REGULAR)),
        (SYMBOLS, FontData::from_static(epaint_default_fonts::EMOJI_ICON)),
    ] {
        fonts.font_data.insert(name.to_owned(), Arc::new(data));
    }
    for (family, names) in [
        (FontFamily::Proportional, [REGULAR, MONOSPACE, SYMBOLS]),
        (semibold(), [SEMIBOLD, MONOSPACE, SYMBOLS]),
        (FontFamily::Monospace, [MONOSPACE, REGULAR, SYMBOLS]),
    ] {
        fonts.families.insert(family, names.map(str::to_owned).into());
    }
    fonts
}
