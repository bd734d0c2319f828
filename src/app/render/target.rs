//! Render targets, and helpers to begin render passes on them.

use egui::Color32;
use wgpu::{LoadOp, TextureView};

pub(super) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// Depth runs from 0 at the near plane to this at the far plane.
pub(super) const FURTHEST_DEPTH: f32 = 1.0;

/// The size and scale factor of a render target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TargetSize {
    pub pixels: [u32; 2],
    pub pixels_per_point: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quality {
    /// One pass without anti-aliasing, with the same lighting and colours as `Fine`.
    Quick,
    /// Full quality, drawn off screen in several steps by a [`ProgressiveFrame`](super::ProgressiveFrame).
    Fine,
}

/// What one render pass draws into.
pub(super) struct Attachments<'a> {
    pub colour: Option<&'a TextureView>,
    pub depth: &'a TextureView,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DepthStart {
    Cleared,
    Kept,
}

/// Whether a later pass reads the depths. If none does, a tile-based GPU need not write them to memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DepthEnd {
    Stored,
    Discarded,
}

/// Begins a pass with a depth attachment. Clears the colour attachment if `clear` is given.
pub(super) fn begin_pass<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    label: &str,
    target: &Attachments<'_>,
    clear: Option<Color32>,
    (depth_start, depth_end): (DepthStart, DepthEnd),
) -> wgpu::RenderPass<'e> {
    let colour = target.colour.map(|view| colour_attachment(view, clear));
    let load = if depth_start == DepthStart::Cleared { LoadOp::Clear(FURTHEST_DEPTH) } else { LoadOp::Load };
    let store = if depth_end == DepthEnd::Stored { wgpu::StoreOp::Store } else { wgpu::StoreOp::Discard };
    let depth = wgpu::RenderPassDepthStencilAttachment {
        view: target.depth,
        depth_ops: Some(wgpu::Operations { load, store }),
        stencil_ops: None,
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: if colour.is_some() { std::slice::from_ref(&colour) } else { &[] },
        depth_stencil_attachment: Some(depth),
        ..Default::default()
    })
}

/// Begins a pass without a depth attachment. Clears the target if `clear` is given.
pub fn colour_pass(
    encoder: &mut wgpu::CommandEncoder,
    label: &str,
    target: &TextureView,
    clear: Option<Color32>,
) -> wgpu::RenderPass<'static> {
    let attachment = colour_attachment(target, clear);
    let descriptor =
        wgpu::RenderPassDescriptor { label: Some(label), color_attachments: &[Some(attachment)], ..Default::default() };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}

/// Begins a pass that only reads its depth attachment, so that a shader may sample that too.
pub(super) fn depth_tested_pass(
    encoder: &mut wgpu::CommandEncoder,
    label: &str,
    target: &TextureView,
    depth: &TextureView,
) -> wgpu::RenderPass<'static> {
    let depth = wgpu::RenderPassDepthStencilAttachment { view: depth, depth_ops: None, stencil_ops: None };
    let descriptor = wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: &[Some(colour_attachment(target, None))],
        depth_stencil_attachment: Some(depth),
        ..Default::default()
    };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}

fn colour_attachment(view: &TextureView, clear: Option<Color32>) -> wgpu::RenderPassColorAttachment<'_> {
    let load = match clear.map(|colour| colour.to_normalized_gamma_f32().map(f64::from)) {
        Some([r, g, b, a]) => LoadOp::Clear(wgpu::Color { r, g, b, a }),
        None => LoadOp::Load,
    };
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }
}
