//! A picture with smooth edges, drawn off screen in as many slices as the caller likes.

use wgpu::{TextureUsages, TextureView};

use super::{Attachments, Detail, DrawList, Edges, Gpu, GpuModel, Plan, Renderer, TargetSize, smoothing};

/// How a still's edges are made smooth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Smoothing {
    Multisampling,
    /// A filter is rougher on thin things, but on a software driver it is far quicker for a large model.
    Filter,
}

impl Smoothing {
    /// The edges that the triangles are drawn with.
    fn edges(self) -> Edges {
        match self {
            Self::Multisampling => Edges::Smooth,
            Self::Filter => Edges::Jagged,
        }
    }
}

pub struct Still {
    pub size: TargetSize,
    smoothing: Smoothing,
    /// The triangles are drawn into this, and at the end it is resolved or filtered into `picture`.
    canvas: TextureView,
    depth: TextureView,
    /// This holds the picture once the still [`is_done`](Self::is_done).
    pub picture: TextureView,
    unfinished: Option<Unfinished>,
}

/// A picture that is partly drawn.
struct Unfinished {
    plan: Plan,
    next_call: usize,
}

impl Still {
    pub fn new(renderer: &Renderer, size: TargetSize, smoothing: Smoothing) -> Self {
        let canvas_usage = match smoothing {
            Smoothing::Multisampling => TextureUsages::empty(),
            Smoothing::Filter => TextureUsages::COPY_SRC,
        };
        Self {
            size,
            smoothing,
            canvas: renderer.attachment(size.pixels, renderer.format, smoothing.edges(), canvas_usage),
            depth: renderer.depth_buffer(size.pixels, smoothing.edges()),
            picture: renderer.colour_buffer(size.pixels),
            unfinished: None,
        }
    }

    /// Starts again on a new list, and gives its plan.
    pub fn begin(&mut self, renderer: &mut Renderer, list: &DrawList, model: &GpuModel, detail: Detail) -> &Plan {
        let plan = renderer.plan(list, model, self.size, detail, self.smoothing.edges());
        let unfinished = self.unfinished.insert(Unfinished { plan, next_call: 0 });
        &unfinished.plan
    }

    /// Draws about `budget` more triangles, and waits for them.
    pub fn advance(&mut self, renderer: &Renderer, budget: usize) {
        let Some(Unfinished { plan, next_call }) = &mut self.unfinished else { return };
        let resolve = match self.smoothing {
            Smoothing::Multisampling => Some(&self.picture),
            Smoothing::Filter => None,
        };
        let target = Attachments { colour: &self.canvas, depth: &self.depth, resolve };
        let mut encoder = renderer.gpu.encoder();
        *next_call = plan.draw(&mut encoder, &target, *next_call, budget);
        renderer.gpu.finish(encoder);

        if *next_call == plan.call_count() {
            self.unfinished = None;
            if self.smoothing == Smoothing::Filter {
                self.filter_into_picture(&renderer.gpu);
            }
        }
    }

    pub fn is_done(&self) -> bool {
        self.unfinished.is_none()
    }

    fn filter_into_picture(&self, gpu: &Gpu) {
        // A lost device gives no pixels, and the caller learns of that from the device.
        let Some(jagged) = gpu.read_pixels(self.canvas.texture()) else { return };
        gpu.write_pixels(self.picture.texture(), &smoothing::smoothed(&jagged));
    }
}
