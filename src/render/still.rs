//! A picture with smooth edges, drawn off screen in as many slices as the caller likes.

use wgpu::{TextureUsages, TextureView};

use super::{Attachments, Detail, DrawList, Edges, GpuModel, Plan, Renderer, TargetSize};

/// How a still's edges are made smooth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Smoothing {
    Multisampling,
    /// Rougher on thin things, but on a software driver far quicker for a large model.
    Filter,
}

pub struct Still {
    pub size: TargetSize,
    smoothing: Smoothing,
    samples: TextureView,
    depth: TextureView,
    /// Holds the picture once [`is_done`](Self::is_done).
    pub picture: TextureView,
    /// What is being drawn, and the next call of it.
    work: Option<(Plan, usize)>,
}

impl Smoothing {
    fn edges(self) -> Edges {
        if self == Self::Multisampling { Edges::Smooth } else { Edges::Jagged }
    }
}

impl Still {
    pub fn new(renderer: &Renderer, size: TargetSize, smoothing: Smoothing) -> Self {
        let usage = if smoothing == Smoothing::Filter { TextureUsages::COPY_SRC } else { TextureUsages::empty() };
        Self {
            size,
            smoothing,
            samples: renderer.texture(size.pixels, renderer.format, smoothing.edges(), usage),
            depth: renderer.depth_buffer(size.pixels, smoothing.edges()),
            picture: renderer.colour_buffer(size.pixels),
            work: None,
        }
    }

    /// Starts again on a new list, and gives its plan.
    pub fn begin(&mut self, renderer: &mut Renderer, list: &DrawList, model: &GpuModel, detail: Detail) -> &Plan {
        &self.work.insert((renderer.plan(list, model, self.size, detail, self.smoothing.edges()), 0)).0
    }

    /// Draws about `budget` more triangles, and waits for them.
    pub fn advance(&mut self, renderer: &Renderer, budget: usize) {
        let Some((plan, next)) = &mut self.work else { return };
        let mut encoder = renderer.gpu.encoder();
        let resolve = Some(&self.picture).filter(|_| self.smoothing == Smoothing::Multisampling);
        *next =
            plan.draw(&mut encoder, &Attachments { colour: &self.samples, depth: &self.depth, resolve }, *next, budget);
        renderer.gpu.finish(encoder);
        if *next < plan.call_count() {
            return;
        }
        self.work = None;
        if let Some(jagged) =
            (self.smoothing == Smoothing::Filter).then(|| renderer.gpu.read_pixels(self.samples.texture())).flatten()
        {
            let (picture, layout) = (
                self.picture.texture(),
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * jagged.width()), ..Default::default() },
            );
            renderer.gpu.queue.write_texture(
                picture.as_image_copy(),
                &super::smoothing::smoothed(&jagged),
                layout,
                picture.size(),
            );
        }
    }

    pub fn is_done(&self) -> bool {
        self.work.is_none()
    }
}
