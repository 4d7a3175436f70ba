//! Runs the vertex stages of an expanded draw in the interpreter.

use std::sync::Arc;

use parking_lot::Mutex;
use shaders::interpret::{Interpreter, Outputs};
use shaders::ir::{Io, OutputPrimitive};
use shaders::{Relay, Relayed};

use super::Ids;
use crate::draw::fetch::{MOST_COPIED_BYTES, TOO_LARGE_TO_COPY};
use crate::draw::gathered::{Geometry, Piece};
use crate::draw::primitive::{Primitive, Shape};
use crate::draw::program::StageSet;
use crate::draw::vertex::{Slots, Value, slot};
use crate::prelude::*;
use crate::programs::{Active, StageCode};
use crate::state::CLIP_PLANES;
use crate::transform::{self, Uniforms};

// Where each output lies in a shaded vertex.
pub const POSITION: usize = 0;
pub const POINT_SIZE: usize = 1;
const CLIP_VERTEX: usize = 2;
const CLIP_DISTANCES: usize = 3;

/// What the expanded draws of one set of stages share.
pub struct Expander {
    /// The stages that the program asked for.
    pub stages: StageSet,
    /// The vertex stage that the device runs in their place.
    pub relay: StageCode,
    pub inputs: Slots,
    /// Each with its output's place in a shaded vertex.
    pub components: Vec<(usize, Relayed)>,
    pub counts_vertices: bool,
    pub writes_point_size: bool,
    writes_distances: bool,
    output_count: usize,
    interpreters: Mutex<(Interpreter, Option<Interpreter>)>,
}

/// Primitives as they leave the last vertex stage.
#[derive(Default)]
pub struct Shaded {
    pub pieces: Vec<Piece>,
    /// The vertices of the pieces, by their numbers.
    pub order: Vec<u32>,
    /// By vertex. Empty if every edge shows.
    pub edge_flags: Vec<bool>,
    values: Vec<Value>,
    output_count: usize,
}

impl Shaded {
    pub fn outputs(&self, vertex: usize) -> &Outputs {
        &self.values[vertex * self.output_count..][..self.output_count]
    }

    fn reserve(&mut self, vertices: usize) -> Result<()> {
        let values = vertices.saturating_mul(self.output_count);
        require(self.values.len().saturating_add(values) <= MOST_COPIED_BYTES / size_of::<Value>(), TOO_LARGE_TO_COPY)?;
        Ok(self.values.try_reserve(values)?)
    }
}

impl Expander {
    /// `None` if the device cannot take what the fragment stage reads as vertex attributes.
    pub fn new(device: &gpu::Device, stages: &StageSet) -> Option<Arc<Self>> {
        let last = stages.last_vertex_stage();
        if last.writes(Io::Layer) && !device.has(gpu::Features::VERTEX_LAYER) {
            return None;
        }
        let relay = Relay::new(last, &stages.fragment.shader, device.info().limits.vertex_attributes as usize)?;

        let clip_vertex = if last.writes(Io::ClipVertex) { Io::ClipVertex } else { Io::Position };
        let mut outputs = vec![Io::Position, Io::PointSize, clip_vertex];
        let distances = (0..CLIP_PLANES as u32).map(Io::ClipDistance);
        let writes_distances = distances.clone().any(|io| last.writes(io));
        outputs.extend(distances.filter(|_| writes_distances));
        let mut components = Vec::new();
        for component in relay.components {
            outputs.extend((component.lane == 0).then_some(component.io));
            components.push((outputs.len() - 1, component));
        }

        let geometry = stages.geometry.as_ref().map(|code| Interpreter::new(&code.shader, &outputs));
        let vertex = Interpreter::new(&stages.vertex.shader, geometry.as_ref().map_or(&outputs, Interpreter::varyings));
        Some(Arc::new(Self {
            stages: stages.clone(),
            relay: StageCode::new(Arc::new(relay.shader)),
            inputs: Slots(vertex.attributes()),
            components,
            counts_vertices: stages.counts_vertices(),
            writes_point_size: last.writes(Io::PointSize),
            writes_distances,
            output_count: outputs.len(),
            interpreters: Mutex::new((vertex, geometry)),
        }))
    }

    /// A shaded vertex's distance to a plane.
    pub fn plane_distance(&self, outputs: &Outputs, plane: usize, equation: Value) -> f32 {
        match self.writes_distances {
            true => outputs[CLIP_DISTANCES + plane][0],
            false => glam::Vec4::from(equation).dot(outputs[CLIP_VERTEX].into()),
        }
    }

    pub fn shade(&self, gl: &mut Context, geometry: &Geometry, ids: Ids) -> Result<Shaded> {
        let (vertex_stage, geometry_stage) = &mut *self.interpreters.lock();
        let output_count = geometry_stage.as_ref().map_or(self.output_count, |stage| stage.varyings().len());
        let mut shaded = Shaded { pieces: geometry.pieces.to_vec(), output_count, ..Shaded::default() };
        let (vertices, places) = (geometry.vertices, geometry.corners() as u32);
        shaded.reserve(vertices.count() as usize)?;
        shaded.values.resize(vertices.count() as usize * output_count, [0.0; 4]);
        shaded.order.try_reserve(places as usize)?;
        shaded.order.extend((0..places).map(|place| geometry.vertex(place)));

        let stages = &self.stages;
        let active = Active { vertex: Some(stages.vertex.clone()), geometry: stages.geometry.clone(), fragment: None };
        let mut is_shaded = vec![false; vertices.count() as usize];
        transform::with_each_material(gl, places as usize, |gl, places| {
            let uniforms = Uniforms::gather(gl, &active)?;
            vertex_stage.bind(&uniforms);
            let mut attributes = uniforms.gl.current;
            for place in places {
                let number = shaded.order[place] as usize;
                if !std::mem::replace(&mut is_shaded[number], true) {
                    vertices.unpack(number, &mut attributes);
                    vertex_stage.set_ids((ids.vertex)(place as u32) as i32, ids.instance as i32);
                    let outputs = vertex_stage.run_vertex(&attributes, &uniforms);
                    shaded.values[number * output_count..][..output_count].copy_from_slice(outputs);
                }
            }
            Ok(())
        })?;

        if let Some(stage) = geometry_stage {
            return self.shade_strips(stage, &Uniforms::gather(gl, &active)?, &shaded);
        }
        if geometry.pieces[0].0.shape() == Shape::Triangle && !gl.caps.is_core() {
            shaded.edge_flags = vec![true; vertices.count() as usize];
            for (_, places) in geometry.pieces.iter().filter(|piece| piece.0.takes_edge_flags()) {
                for number in places.clone().map(|place| geometry.vertex(place)) {
                    shaded.edge_flags[number as usize] = vertices.value(number, slot::EDGE_FLAG, &gl.current)[0] != 0.0;
                }
            }
        }
        Ok(shaded)
    }

    fn shade_strips(&self, stage: &mut Interpreter, uniforms: &Uniforms, input: &Shaded) -> Result<Shaded> {
        let primitive = match self.stages.geometry.as_ref().map(|code| code.shader.layout.geometry.output) {
            Some(OutputPrimitive::LineStrip) => Primitive::LineStrip,
            Some(OutputPrimitive::TriangleStrip) => Primitive::TriangleStrip,
            _ => Primitive::Points,
        };
        let (mut strips, mut result) = (Shaded { output_count: self.output_count, ..Shaded::default() }, Ok(()));
        let mut emit = |outputs: Option<&Outputs>| {
            let (start, end) = (strips.pieces.last().map_or(0, |piece| piece.1.end), strips.order.len() as u32);
            result = result.and_then(|()| strips.reserve(1));
            match outputs {
                Some(outputs) if result.is_ok() => {
                    strips.values.extend_from_slice(outputs);
                    strips.order.push(end);
                }
                _ => strips.pieces.extend((start < end).then_some((primitive, start..end))),
            }
        };
        stage.bind(uniforms);
        let mut id = 0;
        for (primitive, places) in &input.pieces {
            transform::assemble(*primitive, places.len(), false, |element| {
                let outputs = |&at: &usize| input.outputs(input.order[places.start as usize + at] as usize);
                let corners: Vec<&Outputs> = element.corners.iter().map(outputs).collect();
                stage.set_ids(id, 0);
                stage.run_geometry(&corners, uniforms, &mut emit);
                id += 1;
            });
        }
        result.map(|()| strips)
    }
}
