//! Works out what a draw needs from the state, when the state has changed.

use std::sync::Arc;

use shaders::ir::{InputPrimitive, OutputPrimitive};
use shaders::state::Side;
use shaders::{Binding, PixelSource};
use smallvec::SmallVec;

use super::primitive::{Assembly, Primitive, Shape};
use super::program::{DrawProgram, StageSet};
use super::vertex::Value;
use super::{fixed_state, variant};
use crate::prelude::*;
use crate::state::PolygonMode;
use crate::{framebuffers, programs, shading, textures};

/// What a draw brings of its own that bears on its setup.
#[derive(Clone, PartialEq)]
pub struct Kind {
    /// As [`Primitive::assembled`] gives it.
    pub primitive: Primitive,
    /// Front and back faces have different polygon modes, and this pass draws only one of them.
    pub only: Option<Side>,
    pub edge_mask: bool,
    pub pixels: Option<(PixelSource, gpu::ImageView)>,
}

impl Kind {
    #[inline]
    pub fn of(gl: &Context, primitive: Primitive) -> Self {
        Self { primitive: primitive.assembled(assembly(gl)), only: None, edge_mask: false, pixels: None }
    }

    /// The polygon mode of the faces that this pass draws.
    pub fn polygon_mode(&self, gl: &Context) -> PolygonMode {
        let polygon = &gl.state.polygon;
        let front_is_culled = polygon.cull && polygon.cull_face.includes(Side::Front);
        polygon.modes[usize::from(self.only.map_or(front_is_culled, |side| side == Side::Back))]
    }
}

/// The passes that a primitive takes: one, unless its two faces both show, in different polygon modes.
#[inline]
pub fn passes(gl: &Context, primitive: Primitive) -> &'static [Option<Side>] {
    let polygon = &gl.state.polygon;
    let is_split = polygon.modes[0] != polygon.modes[1] && !polygon.cull && primitive.shape() == Shape::Triangle;
    if is_split { &[Some(Side::Back), Some(Side::Front)] } else { &[None] }
}

#[inline]
pub fn assembly(gl: &Context) -> Assembly {
    let lighting = &gl.state.lighting;
    let first_provokes = lighting.provoking_first;
    let may_be_flat = || lighting.flat_shade || gl.programs.current.is_some();
    let rotate = !first_provokes && !gl.device.has(gpu::Features::PROVOKING_LAST) && may_be_flat();
    Assembly { first_provokes, rotate, join_lines: gl.state.line.stipple }
}

#[derive(Clone, PartialEq)]
pub enum Resource {
    Uniforms(gpu::BufferSlice),
    Texture(gpu::ImageView, gpu::Sampler),
    TexelBuffer(gpu::TexelView),
}

/// All that draws must have in common to become one Vulkan draw.
pub struct Setup {
    pub program: Arc<DrawProgram>,
    /// The bindings after the draw and scene blocks.
    pub resources: SmallVec<[Resource; 2]>,
    pub scene: Vec<Value>,
    pub primitive: Primitive,
    pub state: gpu::DrawState,
    pub target: gpu::RenderTarget,
    /// Positions are the modelview-projection matrix times the vertex, and polygons are filled.
    pub is_plainly_placed: bool,
}

impl Setup {
    /// Whether the two are the same, given that they have one target.
    pub fn matches(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || Arc::ptr_eq(&self.program, &other.program)
                && self.resources == other.resources
                && self.primitive == other.primitive
                && self.state == other.state
                && bytemuck::cast_slice::<_, u8>(&self.scene) == bytemuck::cast_slice::<_, u8>(&other.scene)
    }

    /// Records one Vulkan draw.
    pub fn draw(
        &self,
        recorder: &mut gpu::Recorder,
        program: &gpu::Program,
        blocks: [&Block; 2],
        vertices: &gpu::Vertices,
    ) -> Result<()> {
        let blocks = blocks.map(|block| block.as_ref().map_or(gpu::Binding::Unused, gpu::Binding::Uniforms));
        let resources = self.resources.iter().map(|resource| match resource {
            Resource::Uniforms(slice) => gpu::Binding::Uniforms(slice),
            Resource::Texture(view, sampler) => gpu::Binding::Texture(view, sampler),
            Resource::TexelBuffer(view) => gpu::Binding::TexelBuffer(view),
        });
        let bindings: SmallVec<[gpu::Binding; 8]> = blocks.into_iter().chain(resources).collect();
        Ok(recorder.draw(&self.target, program, &self.state, &bindings, vertices)?)
    }
}

/// The draw block or the scene block on the device, unless it is empty.
pub type Block = Option<gpu::BufferSlice>;

pub fn stream_block(recorder: &mut gpu::Recorder, values: &[Value]) -> Result<Block> {
    Ok((!values.is_empty()).then(|| recorder.stream_uniforms(bytemuck::cast_slice(values))).transpose()?)
}

pub struct Prepared {
    pub setup: Arc<Setup>,
    kind: Kind,
    share_generation: u64,
    /// The current colour that the record holds as material, if it does.
    tracked_color: Option<Value>,
}

/// Changes that touch only the draw block.
const PER_DRAW: Dirty = Dirty::MODELVIEW.union(Dirty::MATERIAL).union(Dirty::UNIFORMS);

/// Groups on which no draw depends.
const UNDRAWN: Group =
    Group::CURRENT.union(Group::PIXEL).union(Group::ACCUM).union(Group::HINT).union(Group::EVAL).union(Group::LIST);

/// Brings `gl.drawing`'s setup and record up to date, or gives the error that the draw raises.
#[inline]
pub fn prepare(gl: &mut Context, kind: &Kind) -> Result<()> {
    let is_unchanged = PER_DRAW.contains(gl.dirty) && UNDRAWN.contains(gl.changed_groups);
    match &gl.drawing.prepared {
        Some(last) if is_unchanged && last.kind == *kind && last.share_generation == gl.share.generation() => {
            if !gl.dirty.is_empty() || last.tracked_color.is_some_and(|color| color != gl.current[super::slot::COLOR]) {
                refresh_record(gl);
            }
            Ok(())
        }
        _ => prepare_anew(gl, kind),
    }
}

/// The setup that [`prepare`] has just made.
#[inline]
pub fn prepared(gl: &Context) -> &Arc<Setup> {
    &gl.drawing.prepared.as_ref().expect("a draw is prepared before it is made").setup
}

fn prepare_anew(gl: &mut Context, kind: &Kind) -> Result<()> {
    gl.drawing.prepared = None;
    let share_generation = gl.share.generation();
    let setup = Arc::new(build(gl, kind)?);
    (gl.dirty, gl.changed_groups) = (Dirty::empty(), Group::empty());
    gl.drawing.prepared = Some(Prepared { setup, kind: kind.clone(), share_generation, tracked_color: None });
    refresh_record(gl);
    Ok(())
}

pub fn refresh_record(gl: &mut Context) {
    let mut record = std::mem::take(&mut gl.drawing.record);
    let program = &prepared(gl).program;
    record.clear();
    record.resize(program.layout.uniform_slots as usize, [0.0; 4]);
    gl.programs.copy_uniforms(bytemuck::cast_slice_mut(&mut record));
    record.extend(program.layout.draw_state.iter().map(|&var| shading::state_value(gl, var)));
    let tracks_color = program.reads_material && gl.state.lighting.color_material;
    if let Some(prepared) = &mut gl.drawing.prepared {
        prepared.tracked_color = tracks_color.then_some(gl.current[super::slot::COLOR]);
    }
    gl.drawing.record = record;
    gl.dirty -= PER_DRAW;
}

fn build(gl: &mut Context, kind: &Kind) -> Result<Setup> {
    let active = programs::active(gl)?;
    let is_fixed = variant::FixedStages { vertex: active.vertex.is_none(), fragment: active.fragment.is_none() };
    let stages = fill_in_stages(gl, kind, active)?;
    let shape = rasterized_shape(kind, &stages)?;

    let mut samplers = Vec::new();
    let mut textures: SmallVec<[Resource; 4]> = SmallVec::new();
    for sampler in stages.shaders().samplers() {
        let sampled = textures::sampled(gl, gl.programs.sampler_unit(sampler.source), &sampler.ty)?;
        samplers.push(sampled.lowering);
        textures.push(match sampled.resource {
            textures::Resource::Image(view, sampler) => Resource::Texture(view, sampler),
            textures::Resource::Buffer(view) => Resource::TexelBuffer(view),
        });
    }
    // After the textures, which may have moved an attached level to another image.
    let target = framebuffers::draw_target(gl)?;
    let variant = shaders::Variant { samplers, ..variant::variant(gl, kind, shape, is_fixed, &target)? };
    let program = gl.share.draw_programs.lock().program(&gl.device, &stages, variant)?;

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
        target: target.render,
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

const WRONG_FOR_GEOMETRY_SHADER: GlError = invalid_operation("mode is not what the geometry shader takes");

/// Prepares a draw of `primitive`, and says whether it is to go ahead.
#[inline]
pub fn admit(gl: &mut Context, primitive: Primitive, kind: &Kind) -> Result<bool> {
    prepare(gl, kind)?;
    require(!primitive.has_diagonals() || prepared(gl).program.stages.geometry.is_none(), WRONG_FOR_GEOMETRY_SHADER)?;
    crate::queries::before_draw(gl, primitive.to_gl())
}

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
