//! Works a setup out from the state.

use std::sync::Arc;

use shaders::ir::{InputPrimitive, OutputPrimitive};
use shaders::{Binding, SamplerLowering, Variant};
use smallvec::SmallVec;

use super::primitive::Shape;
use super::program::{ProgramKey, StageSet};
use super::setup::{Kind, Resource, Setup};
use super::vertex::Value;
use super::{fixed_state, general, variant};
use crate::framebuffers::DrawTarget;
use crate::prelude::*;
use crate::state::PolygonMode;
use crate::{framebuffers, programs, shading, textures};

/// Stages that a draw may use, with the textures that they sample.
pub struct Candidate {
    pub stages: StageSet,
    lowerings: Vec<SamplerLowering>,
    textures: SmallVec<[Resource; 4]>,
}

impl Candidate {
    pub fn new(gl: &mut Context, stages: StageSet) -> Result<Self> {
        let (mut lowerings, mut textures) = (Vec::new(), SmallVec::new());
        for sampler in stages.shaders().samplers() {
            let sampled = textures::sampled(gl, gl.programs.sampler_unit(sampler.source), &sampler.ty)?;
            lowerings.push(sampled.lowering);
            textures.push(match sampled.resource {
                textures::Resource::Image(view, sampler) => Resource::Texture(view, sampler),
                textures::Resource::Buffer(view) => Resource::TexelBuffer(view),
            });
        }
        Ok(Self { stages, lowerings, textures })
    }

    pub fn key(&self, variant: &Variant) -> ProgramKey {
        (self.stages.ids(), Variant { samplers: self.lowerings.clone(), ..variant.clone() })
    }
}

/// `last` is the draw target as it was in a generation of the share group, unless this context has changed it since.
pub fn setup(gl: &mut Context, kind: &Kind, last: Option<(Arc<DrawTarget>, u64)>) -> Result<Setup> {
    let active = programs::active(gl)?;
    let is_fixed = variant::FixedStages { vertex: active.vertex.is_none(), fragment: active.fragment.is_none() };
    let stages = fill_in_stages(gl, kind, active)?;
    let shape = rasterized_shape(kind, &stages)?;
    let mut chosen = Candidate::new(gl, stages)?;
    // After the textures, which may have moved an attached level to another image.
    let target = match last {
        Some((target, generation)) if generation == gl.share.generation() => target,
        _ => Arc::new(framebuffers::draw_target(gl)?),
    };
    let variant = variant::variant(gl, kind, shape, is_fixed, &target)?;
    let mut program = gl.share.draw_programs.lock().built(&chosen.key(&variant));
    if program.is_none()
        && is_fixed.vertex
        && is_fixed.fragment
        && kind.pixels.is_none()
        && chosen.stages.geometry.is_none()
        && !target.color_index
    {
        program = general::stand_in(gl, &variant, &mut chosen)?;
    }
    let program = match program {
        Some(program) => program,
        None => gl.share.draw_programs.lock().program(&gl.device, &chosen.stages, chosen.key(&variant))?,
    };
    let Candidate { stages, textures, .. } = chosen;

    let mut resources = SmallVec::new();
    for binding in &program.layout.bindings {
        match (*binding, &kind.pixels) {
            (Binding::UniformBlock(block), _) => resources.push(Resource::Uniforms(uniform_block(gl, block)?)),
            (Binding::Sampler(index, _), _) => resources.push(textures[index as usize].clone()),
            (Binding::PixelSource, Some((_, view))) => {
                resources.push(Resource::Texture(
                    view.clone(),
                    gpu::Sampler::new(&gl.device, &gpu::SamplerDesc::default())?,
                ));
            }
            _ => {}
        }
    }
    let is_filled = shape == Shape::Triangle && kind.polygon_mode(gl) == PolygonMode::Fill;
    Ok(Setup {
        resources,
        scene: program.layout.scene_state.iter().map(|&var| shading::state_value(gl, var)).collect(),
        primitive: kind.primitive,
        state: fixed_state::draw_state(gl, kind, shape, &target),
        is_plainly_placed: kind.pixels.is_some() || is_filled && is_fixed.vertex && stages.geometry.is_none(),
        target,
        program,
    })
}

fn fill_in_stages(gl: &mut Context, kind: &Kind, active: programs::Active) -> Result<StageSet> {
    let vertex_is_fixed = active.vertex.is_none();
    let (vertex, geometry) = match active.vertex {
        _ if kind.pixels.is_some() => (gl.share.draw_programs.lock().fixed_vertex(None)?, None),
        Some(code) => (code, active.geometry),
        None => {
            let key = shading::vertex_key(gl);
            (gl.share.draw_programs.lock().fixed_vertex(Some(key))?, active.geometry)
        }
    };
    let fragment = match active.fragment {
        Some(code) => code,
        None => {
            let key = shading::fragment_key(gl, vertex_is_fixed);
            gl.share.draw_programs.lock().fixed_fragment(key)?
        }
    };
    Ok(StageSet { vertex, geometry, fragment })
}

fn rasterized_shape(kind: &Kind, stages: &StageSet) -> Result<Shape> {
    let Some(geometry) = &stages.geometry else { return Ok(kind.primitive.shape()) };
    let layout = geometry.shader.layout.geometry;
    let given = match (kind.primitive.shape(), kind.primitive.has_adjacency()) {
        (Shape::Point, _) => InputPrimitive::Points,
        (Shape::Line, false) => InputPrimitive::Lines,
        (Shape::Line, true) => InputPrimitive::LinesAdjacency,
        (Shape::Triangle, false) => InputPrimitive::Triangles,
        (Shape::Triangle, true) => InputPrimitive::TrianglesAdjacency,
    };
    require(given == layout.input, WRONG_FOR_GEOMETRY_SHADER)?;
    Ok(match layout.output {
        OutputPrimitive::Points => Shape::Point,
        OutputPrimitive::LineStrip => Shape::Line,
        OutputPrimitive::TriangleStrip => Shape::Triangle,
    })
}

pub const WRONG_FOR_GEOMETRY_SHADER: GlError = invalid_operation("mode is not what the geometry shader takes");

/// A block without a buffer has undefined values, for which zeros will do.
fn uniform_block(gl: &mut Context, block: u32) -> Result<gpu::BufferSlice> {
    let binding = gl.buffers.uniform.get(gl.programs.block_binding(block)).cloned().unwrap_or_default();
    if let Some(buffer) = &binding.buffer {
        let buffer = buffer.for_gpu_read(gl)?;
        let range = binding.range_in(buffer.size());
        if !range.is_empty() {
            return Ok(
                buffer.slice(range.start..range.end.min(range.start + gl.device.info().limits.uniform_buffer_size))
            );
        }
    }
    let size =
        gl.programs.executable().map_or(0, |executable| executable.interface.blocks[block as usize].size as usize);
    Ok(gl.recorder.stream_uniforms(&vec![0; size.max(size_of::<Value>())])?)
}
