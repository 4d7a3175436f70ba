//! Runs the vertex and geometry stages in the interpreter.

use std::sync::Arc;

use glam::Vec4;
use scoria_shaders::fixed::{self, TEXTURE_UNITS, VertexKey};
use scoria_shaders::interpret::{Interpreter, Outputs};
use scoria_shaders::ir::{Io, OutputPrimitive, Shader};
use scoria_shaders::Attrib;

use super::assembly::{assemble, takes_edge_flags};
use super::clip::ClipVertex;
use super::environment::Uniforms;
use crate::draw::Vertex;
use crate::prelude::*;
use crate::programs::Active;
use crate::shading;
use crate::state::CLIP_PLANES;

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
pub struct Cache(Vec<Stages>);

/// Lends out the stages for the current state, with their uniforms bound.
fn with_stages<R>(
    gl: &mut Context,
    active: &Active,
    purpose: Purpose,
    run: impl FnOnce(&mut Stages, &Uniforms) -> R,
) -> Result<R> {
    let key = Key {
        fixed: active.vertex.is_none().then(|| shading::vertex_key(gl)),
        ids: [&active.vertex, &active.geometry].map(|code| code.as_ref().map(|code| code.id)),
        purpose,
    };
    let cache = &mut gl.legacy.stages.0;
    let cached = cache.iter().rposition(|stages| stages.key == key);
    let mut stages = cached.map_or_else(|| Stages::new(key, active), |at| cache.remove(at));
    if cache.len() >= CACHED_STAGES {
        cache.remove(0);
    }
    let uniforms = Uniforms::gather(gl, active)?;
    stages.vertex.bind(&uniforms);
    stages.geometry.iter_mut().for_each(|geometry| geometry.bind(&uniforms));
    let result = run(&mut stages, &uniforms);
    gl.legacy.stages.0.push(stages);
    Ok(result)
}

fn plane_distances(gl: &Context, distance: impl Fn(usize, Vec4) -> f32) -> [f32; CLIP_PLANES] {
    let transform = &gl.state.transform;
    std::array::from_fn(|at| if transform.clip_enabled[at] { distance(at, transform.clip_planes[at].into()) } else { 0.0 })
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

/// A primitive mode and its vertices.
pub type Run = (GLenum, Vec<ClipVertex>);

/// One run, or one for each strip that a geometry shader makes.
pub fn shade(gl: &mut Context, active: &Active, purpose: Purpose, mode: GLenum, vertices: &[Vertex]) -> Result<Vec<Run>> {
    if let Some(geometry) = &active.geometry {
        let output = geometry.shader.layout.geometry.output;
        return with_stages(gl, active, purpose, |stages, uniforms| shade_strips(stages, uniforms, mode, vertices, output));
    }
    let mut shaded: Vec<ClipVertex> = if purpose == Purpose::Select && active.vertex.is_none() {
        vertices.iter().map(|vertex| place(gl, vertex[Attrib::POSITION.slot()].into())).collect()
    } else {
        with_stages(gl, active, purpose, |stages, uniforms| {
            let shade = |(vertex, id): (&Vertex, i32)| {
                stages.vertex.set_ids(id, 0);
                clip_vertex(uniforms.gl, stages.vertex.run_vertex(vertex, uniforms), stages.writes_distances)
            };
            vertices.iter().zip(0..).map(shade).collect()
        })?
    };
    if takes_edge_flags(mode) {
        for (shaded, vertex) in shaded.iter_mut().zip(vertices) {
            shaded.is_boundary = vertex[Attrib::EDGE_FLAG.slot()][0] != 0.0;
        }
    }
    Ok(vec![(mode, shaded)])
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

fn shade_strips(stages: &mut Stages, uniforms: &Uniforms, mode: GLenum, vertices: &[Vertex], output: OutputPrimitive) -> Vec<Run> {
    let Stages { vertex: vertex_stage, geometry: Some(geometry), writes_distances, .. } = stages else { return Vec::new() };
    let shade = |(vertex, id): (&Vertex, i32)| {
        vertex_stage.set_ids(id, 0);
        vertex_stage.run_vertex(vertex, uniforms).to_vec()
    };
    let varyings: Vec<Vec<[f32; 4]>> = vertices.iter().zip(0..).map(shade).collect();
    let strip_mode = match output {
        OutputPrimitive::Points => GL_POINTS,
        OutputPrimitive::LineStrip => GL_LINE_STRIP,
        OutputPrimitive::TriangleStrip => GL_TRIANGLE_STRIP,
    };
    let (mut runs, mut strip, mut id) = (Vec::new(), Vec::new(), 0);
    let mut emit = |outputs: Option<&Outputs>| match outputs {
        Some(outputs) => strip.push(clip_vertex(uniforms.gl, outputs, *writes_distances)),
        None if strip.is_empty() => {}
        None => runs.push((strip_mode, std::mem::take(&mut strip))),
    };
    assemble(mode, vertices.len(), false, |primitive| {
        let inputs: Vec<&Outputs> = primitive.corners.iter().map(|&corner| &varyings[corner][..]).collect();
        geometry.set_ids(id, 0);
        geometry.run_geometry(&inputs, uniforms, &mut emit);
        emit(None);
        id += 1;
    });
    runs
}
