//! A picture with smooth edges, drawn off screen in as many slices as the caller likes.

use wgpu::TextureUsages;

use super::{Attachments, Detail, DrawList, Edges, GpuModel, Plan, Renderer, TargetSize};

pub struct Still {
    pub size: TargetSize,
    samples: wgpu::TextureView,
    depth: wgpu::TextureView,
    /// Holds the picture once [`is_done`](Self::is_done).
    pub picture: wgpu::TextureView,
    /// What is being drawn, and the next call of it.
    work: Option<(Plan, usize)>,
}

impl Still {
    pub fn new(renderer: &Renderer, size: TargetSize) -> Self {
        let readable = TextureUsages::COPY_SRC | TextureUsages::TEXTURE_BINDING;
        Self {
            size,
            samples: renderer.texture(size.pixels, renderer.format, Edges::Smooth, TextureUsages::empty()),
            depth: renderer.depth_buffer(size.pixels, Edges::Smooth),
            picture: renderer.texture(size.pixels, renderer.format, Edges::Jagged, readable),
            work: None,
        }
    }

    /// Starts again on a new list, and gives its plan.
    pub fn begin(&mut self, renderer: &mut Renderer, list: &DrawList, model: &GpuModel, detail: Detail) -> &Plan {
        &self.work.insert((renderer.plan(list, model, self.size, detail, Edges::Smooth), 0)).0
    }

    /// Draws about `budget` more triangles, and waits for them.
    pub fn advance(&mut self, renderer: &Renderer, budget: usize) {
        let Some((plan, next)) = &mut self.work else { return };
        let mut encoder = renderer.gpu.encoder();
        let target = Attachments { colour: &self.samples, depth: &self.depth, resolve: Some(&self.picture) };
        *next = plan.draw(&mut encoder, &target, *next, budget);
        renderer.gpu.finish(encoder);
        if *next == plan.call_count() {
            self.work = None;
        }
    }

    pub fn is_done(&self) -> bool {
        self.work.is_none()
    }
}
