//! Runs the vertex and geometry stages in the interpreter.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::Vec4;
use scoria_shaders::fixed::{self, TEXTURE_UNITS, VertexKey};
use scoria_shaders::interpret::{Interpreter, Outputs};
use scoria_shaders::ir::{Io, OutputPrimitive, Shader};

use super::assembly::assemble;
use super::clip::ClipVertex;
use super::environment::Uniforms;
use crate::draw::{Packed, Primitive, Slots, Vertex, slot};
use crate::prelude::*;
use crate::programs::Active;
use crate::shading;
use crate::state::{CLIP_PLANES, PolygonMode};

// Where each output lies among an interpreter's results.
const POSITION: usize = 0;
const CLIP_VERTEX: usize = 1;
const CLIP_DISTANCES: usize = 2;
pub const COLOR: usize = CLIP_DISTANCES + CLIP_PLANES;
const BACK_COLOR: usize = COLOR + 1;
pub const TEX_COORDS: usize = BACK_COLOR + 1;
pub const SECONDARY_COLOR: usize = TEX_COORDS + TEXTURE_UNITS;
pub const FOG_COORD: usize = SECONDARY_COLOR + 1;

const CACHED_STAGES: usize = 16;

/// Each purpose needs the outputs of the one before, and more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Select,
    Feedback,
    RasterPosition,
}

fn wanted_outputs(shader: &Shader, purpose: Purpose) -> Vec<Io> {
    let or_else = |io: Io, substitute: Io| if shader.writes(io) { io } else { substitute };
    let mut outputs = vec![Io::Position, or_else(Io::ClipVertex, Io::Position)];
    outputs.extend((0..CLIP_PLANES as u32).map(Io::ClipDistance));
    outputs.extend([Io::Color, or_else(Io::BackColor, Io::Color)]);
    outputs.extend((0..TEXTURE_UNITS as u32).map(Io::TexCoord));
    outputs.extend([Io::SecondaryColor, Io::FogCoord]);
    match purpose {
        Purpose::Select => outputs.truncate(COLOR),
        Purpose::Feedback => outputs.truncate(TEX_COORDS + 1),
        Purpose::RasterPosition => {}
    }
    outputs
}

#[derive(PartialEq)]
struct Key {
    fixed: Option<VertexKey>,
    /// Of the vertex and the geometry code.
    ids: [Option<u64>; 2],
    purpose: Purpose,
}

struct Stages {
    key: Key,
    vertex: Interpreter,
    geometry: Option<Interpreter>,
    /// The last stage writes clip distances, which take the place of the clip planes.
    writes_distances: bool,
}

impl Stages {
    fn new(key: Key, active: &Active) -> Self {
        let fixed = || Arc::new(fixed::vertex(&key.fixed.unwrap_or_default()));
        let vertex = active.vertex.as_ref().map_or_else(fixed, |code| code.shader.clone());
        let geometry = active.geometry.as_ref().map(|code| &*code.shader);
        let last = geometry.unwrap_or(&vertex);
        let outputs = wanted_outputs(last, key.purpose);
        let geometry = geometry.map(|shader| Interpreter::new(shader, &outputs));
        Self {
            vertex: Interpreter::new(&vertex, geometry.as_ref().map_or(&outputs, Interpreter::varyings)),
            geometry,
            writes_distances: (0..CLIP_PLANES as u32).any(|plane| last.writes(Io::ClipDistance(plane))),
            key,
        }
    }
}

/// The stages that ran lately, the latest last.
#[derive(Default)]
pub struct Cache(VecDeque<Box<Stages>>);

/// Takes the stages for the current state out of the cache, or makes them.
fn take_stages(gl: &mut Context, active: &Active, purpose: Purpose) -> Box<Stages> {
    let key = Key {
        fixed: active.vertex.is_none().then(|| shading::vertex_key(gl)),
        ids: [&active.vertex, &active.geometry].map(|code| code.as_ref().map(|code| code.id)),
        purpose,
    };
    let cache = &mut gl.legacy.stages.0;
    let cached = cache.iter().rposition(|stages| stages.key == key).and_then(|at| cache.remove(at));
    if cache.len() >= CACHED_STAGES {
        cache.pop_front();
    }
    cached.unwrap_or_else(|| Box::new(Stages::new(key, active)))
}

/// Lends out the stages for the current state, with their uniforms bound.
fn with_stages<R>(
    gl: &mut Context,
    active: &Active,
    purpose: Purpose,
    run: impl FnOnce(&mut Stages, &Uniforms) -> R,
) -> Result<R> {
    let mut stages = take_stages(gl, active, purpose);
    let uniforms = Uniforms::gather(gl, active)?;
    stages.vertex.bind(&uniforms);
    stages.geometry.iter_mut().for_each(|geometry| geometry.bind(&uniforms));
    let result = run(&mut stages, &uniforms);
    gl.legacy.stages.0.push_back(stages);
    Ok(result)
}

/// Fixed-function selection is one product for each vertex, which is done without the interpreter.
fn needs_only_placing(active: &Active, purpose: Purpose) -> bool {
    purpose == Purpose::Select && active.vertex.is_none() && active.geometry.is_none()
}

pub fn wanted_slots(gl: &mut Context, active: &Active, purpose: Purpose) -> Slots {
    let mut slots = Slots::default().with(slot::POSITION);
    if gl.state.polygon.modes != [PolygonMode::Fill; 2] {
        slots = slots.with(slot::EDGE_FLAG);
    }
    if !needs_only_placing(active, purpose) {
        let stages = take_stages(gl, active, purpose);
        slots.0 |= stages.vertex.attributes();
        gl.legacy.stages.0.push_back(stages);
    }
    slots
}

fn plane_distances(gl: &Context, distance: impl Fn(usize, Vec4) -> f32) -> [f32; CLIP_PLANES] {
    let transform = &gl.state.transform;
    std::array::from_fn(
        |at| if transform.clip_enabled[at] { distance(at, transform.clip_planes[at].into()) } else { 0.0 },
    )
}

/// A colour as it leaves the last vertex stage.
pub fn vertex_color(gl: &Context, color: [f32; 4]) -> [f32; 4] {
    let is_clamped = !shading::is_color_index(gl) && shading::clamps_vertex_colors(gl);
    if is_clamped { color.map(|component| component.clamp(0.0, 1.0)) } else { color }
}

fn clip_vertex(gl: &Context, outputs: &Outputs, writes_distances: bool) -> ClipVertex {
    let output = |at: usize| outputs.get(at).copied().unwrap_or_default();
    ClipVertex {
        position: outputs[POSITION].into(),
        distances: plane_distances(gl, |at, plane| match writes_distances {
            true => outputs[CLIP_DISTANCES + at][0],
            false => plane.dot(outputs[CLIP_VERTEX].into()),
        }),
        colors: [COLOR, BACK_COLOR].map(|at| vertex_color(gl, output(at)).into()),
        tex_coord: output(TEX_COORDS).into(),
        is_boundary: true,
        ..ClipVertex::default()
    }
}

/// Runs the vertex stage on the raster position's vertex, and gives `finish` its outputs.
pub fn shade_raster_vertex<R>(
    gl: &mut Context,
    active: &Active,
    vertex: &Vertex,
    finish: impl FnOnce(&Context, ClipVertex, &Outputs) -> R,
) -> Result<R> {
    let active = Active { vertex: active.vertex.clone(), ..Active::default() };
    with_stages(gl, &active, Purpose::RasterPosition, |stages, uniforms| {
        let outputs = stages.vertex.run_vertex(vertex, uniforms);
        finish(uniforms.gl, clip_vertex(uniforms.gl, outputs, stages.writes_distances), outputs)
    })
}

/// The vertices of a draw.
pub struct Input<'a> {
    pub primitive: Primitive,
    pub vertices: Packed<'a>,
    pub order: &'a [u32],
}

impl Input<'_> {
    /// Runs the vertex stage on each vertex.
    fn shade<R>(&self, stage: &mut Interpreter, uniforms: &Uniforms, keep: impl Fn(&Outputs) -> R) -> Vec<R> {
        let mut attributes = uniforms.gl.current;
        let shade = |&number: &u32| {
            self.vertices.unpack(number as usize, &mut attributes);
            stage.set_ids(number as i32, 0);
            keep(stage.run_vertex(&attributes, uniforms))
        };
        self.order.iter().map(shade).collect()
    }
}

pub type Run = (Primitive, Vec<ClipVertex>);

/// One run, or one for each strip that a geometry shader makes.
pub fn shade(gl: &mut Context, active: &Active, purpose: Purpose, input: &Input) -> Result<Vec<Run>> {
    if let Some(geometry) = &active.geometry {
        let output = geometry.shader.layout.geometry.output;
        return with_stages(gl, active, purpose, |stages, uniforms| shade_strips(stages, uniforms, input, output));
    }
    let mut shaded: Vec<ClipVertex> = if needs_only_placing(active, purpose) {
        let position = |number: u32| input.vertices.value(number, slot::POSITION, &gl.current);
        input.order.iter().map(|&number| place(gl, position(number).into())).collect()
    } else {
        let mut shaded = Vec::new();
        super::with_each_material(gl, input.order.len(), |gl, places| {
            let part = Input { order: &input.order[places], ..*input };
            shaded.extend(with_stages(gl, active, purpose, |Stages { vertex, writes_distances, .. }, uniforms| {
                part.shade(vertex, uniforms, |outputs| clip_vertex(uniforms.gl, outputs, *writes_distances))
            })?);
            Ok(())
        })?;
        shaded
    };
    if input.primitive.takes_edge_flags() {
        for (vertex, &number) in shaded.iter_mut().zip(input.order) {
            vertex.is_boundary = input.vertices.value(number, slot::EDGE_FLAG, &gl.current)[0] != 0.0;
        }
    }
    Ok(vec![(input.primitive, shaded)])
}

/// All that selection needs of the fixed-function stage.
#[inline]
fn place(gl: &Context, object: Vec4) -> ClipVertex {
    ClipVertex {
        position: *gl.matrices.modelview_projection().top() * object,
        distances: plane_distances(gl, |_, plane| plane.dot(*gl.matrices.modelview().top() * object)),
        is_boundary: true,
        ..ClipVertex::default()
    }
}

fn shade_strips(stages: &mut Stages, uniforms: &Uniforms, input: &Input, output: OutputPrimitive) -> Vec<Run> {
    let Stages { vertex, geometry: Some(geometry), writes_distances, .. } = stages else { return Vec::new() };
    let varyings = input.shade(vertex, uniforms, <[_]>::to_vec);
    let strip_primitive = match output {
        OutputPrimitive::Points => Primitive::Points,
        OutputPrimitive::LineStrip => Primitive::LineStrip,
        OutputPrimitive::TriangleStrip => Primitive::TriangleStrip,
    };
    let (mut runs, mut strip, mut id) = (Vec::new(), Vec::new(), 0);
    let mut emit = |outputs: Option<&Outputs>| match outputs {
        Some(outputs) => strip.push(clip_vertex(uniforms.gl, outputs, *writes_distances)),
        None if strip.is_empty() => {}
        None => runs.push((strip_primitive, std::mem::take(&mut strip))),
    };
    assemble(input.primitive, varyings.len(), false, |element| {
        let inputs: Vec<&Outputs> = element.corners.iter().map(|&corner| &varyings[corner][..]).collect();
        geometry.set_ids(id, 0);
        geometry.run_geometry(&inputs, uniforms, &mut emit);
        emit(None);
        id += 1;
    });
    runs
}
