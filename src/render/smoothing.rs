//! Smooths a finished picture's edges with a filter.
//!
//! A software driver takes three times as long over a large model with multisampling as without. This takes the
//! same short time whatever the model.

use super::Renderer;

pub const SMOOTH_SHADER: &str = include_str!("../../shaders/smooth.wgsl");

impl Renderer {
    /// Draws `source` into `target`, which is of the same size.
    pub(super) fn filter_edges(&mut self, encoder: &mut wgpu::CommandEncoder, source: &wgpu::TextureView, target: &wgpu::TextureView) {
        let device = &self.gpu.device;
        let pipeline = self.edge_filter.get_or_insert_with(|| {
            let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source: wgpu::ShaderSource::Wgsl(SMOOTH_SHADER.into()) });
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("edge filter"),
                layout: None,
                vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                fragment: Some(wgpu::FragmentState { module, entry_point: None, compilation_options: Default::default(), targets: &[Some(self.format.into())] }),
                multiview_mask: None,
                cache: None,
            })
        });
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(source) }];
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &pipeline.get_bind_group_layout(0), entries });
        let mut pass = super::flat_pass(encoder, target, None);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
    }
}
