//! What is drawn into.

use egui::Color32;
use wgpu::{LoadOp, TextureView};

pub(super) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// The size of what is drawn into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TargetSize {
    pub pixels: [u32; 2],
    pub pixels_per_point: f32,
}

/// Whether a target is multisampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edges {
    Jagged,
    Smooth,
}

impl Edges {
    /// Only 1× and 4× multisampling are sure to exist.
    pub(super) fn sample_count(self) -> u32 {
        match self {
            Self::Jagged => 1,
            Self::Smooth => 4,
        }
    }
}

/// What one render pass draws into.
pub struct Attachments<'a> {
    pub colour: &'a TextureView,
    pub depth: &'a TextureView,
    /// Where multisampled colour goes once the last call is drawn.
    pub resolve: Option<&'a TextureView>,
}

/// Begins a pass without depth. It draws over the colour `clear`, or else over what the target holds.
pub fn flat_pass(
    encoder: &mut wgpu::CommandEncoder,
    target: &TextureView,
    clear: Option<Color32>,
) -> wgpu::RenderPass<'static> {
    let load = match clear {
        Some(colour) => clear_to(colour),
        None => LoadOp::Load,
    };
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    let attachment = wgpu::RenderPassColorAttachment { view: target, depth_slice: None, resolve_target: None, ops };
    let descriptor = wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}

pub(super) fn clear_to(colour: Color32) -> LoadOp<wgpu::Color> {
    let [r, g, b, a] = colour.to_normalized_gamma_f32().map(f64::from);
    LoadOp::Clear(wgpu::Color { r, g, b, a })
}
