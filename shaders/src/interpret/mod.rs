//! Runs vertex and geometry shaders on the CPU, for the raster position, selection and feedback.

mod environment;
mod prepare;

pub use environment::Environment;

use crate::ir::code::{Texture, Uniform, Words};
use crate::ir::{Io, Math, Scalar, Shader, Shape};
use crate::{Attrib, Sampler};

/// The outputs for one vertex, in the order that [`Interpreter::new`] was given. Integers are held as their bits.
pub type Outputs = [[f32; 4]];

const UNWRITTEN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// An endless loop must not hang the program: one invocation stops looping after this many turns in all.
const LOOP_TURNS: u32 = 1 << 20;

/// Each step has the register of the instruction that it came from. Operands name registers.
struct Step {
    action: Action,
    register: u32,
    operands: [u32; 4],
}

enum Action {
    Math {
        math: Math,
        operand: Shape,
        result: Scalar,
    },
    Gather([u8; 4]),
    /// An attribute's slot, or a position among a vertex's varyings.
    Input {
        vertex: usize,
        position: usize,
    },
    /// The vertex or primitive id (0), or the instance (1).
    Id(usize),
    Uniform(Uniform),
    /// The address in memory, to which the last operand is added.
    Load(usize),
    Store(usize),
    Texture(Sampler, Texture, Vec<u32>),
    Output {
        position: usize,
        size: usize,
    },
    Jump(usize),
    JumpUnless(usize),
    /// Back to the start of a loop, or out of it when the turns are used up.
    Repeat {
        start: usize,
        exit: usize,
    },
    EmitVertex,
    EndPrimitive,
}

#[derive(Default)]
struct Program {
    /// The steps that give the same result for every vertex.
    setup: Vec<Step>,
    body: Vec<Step>,
    attributes: u32,
    varyings: Vec<Io>,
    max_vertices: u32,
}

#[derive(Default)]
struct Machine {
    /// The last one stays zero, and stands for absent operands.
    registers: Vec<Words>,
    memory: Vec<Words>,
    outputs: Vec<[f32; 4]>,
    ids: [i32; 2],
}

/// A shader prepared to compute some of its outputs.
pub struct Interpreter {
    program: Program,
    machine: Machine,
}

impl Interpreter {
    /// Keeps only the code that `outputs` need. One that the shader does not write reads as (0, 0, 0, 1).
    pub fn new(shader: &Shader, outputs: &[Io]) -> Self {
        let (program, machine) = prepare::prepare(shader, outputs);
        Self { program, machine }
    }

    /// The mask of the attributes that `run_vertex` reads.
    pub fn attributes(&self) -> u32 {
        self.program.attributes
    }

    /// What a geometry shader reads of each vertex: the outputs to ask the vertex stage for.
    pub fn varyings(&self) -> &[Io] {
        &self.program.varyings
    }

    /// Reads the uniforms and state. Call it before running, and again when they change.
    pub fn bind(&mut self, environment: &dyn Environment) {
        self.machine.run(&self.program.setup, &[], environment, &mut |_| {});
    }

    pub fn set_ids(&mut self, vertex_or_primitive: i32, instance: i32) {
        self.machine.ids = [vertex_or_primitive, instance];
    }

    pub fn run_vertex(&mut self, attributes: &[[f32; 4]; Attrib::COUNT], environment: &dyn Environment) -> &Outputs {
        self.machine.run(&self.program.body, &[attributes], environment, &mut |_| {});
        &self.machine.outputs
    }

    /// Runs a geometry shader on one primitive. `emit` gets each vertex, and `None` at the end of each strip.
    pub fn run_geometry(
        &mut self,
        vertices: &[&Outputs],
        environment: &dyn Environment,
        emit: &mut dyn FnMut(Option<&Outputs>),
    ) {
        let mut emitted = 0;
        self.machine.run(&self.program.body, vertices, environment, &mut |vertex| {
            emitted += u32::from(vertex.is_some());
            if emitted <= self.program.max_vertices {
                emit(vertex);
            }
        });
        emit(None);
    }
}

impl Machine {
    fn run(
        &mut self,
        steps: &[Step],
        inputs: &[&Outputs],
        environment: &dyn Environment,
        emit: &mut dyn FnMut(Option<&Outputs>),
    ) {
        self.memory.fill([0; 4]);
        let (mut next, mut turns) = (0, 0);
        while let Some(Step { action, register, operands }) = steps.get(next) {
            next += 1;
            let operand = |position: usize| self.registers[operands[position] as usize];
            self.registers[*register as usize] = match *action {
                Action::Math { math, operand: shape, result } => math.apply(shape, result, &[0, 1, 2].map(operand)),
                Action::Gather(lanes) => std::array::from_fn(|i| operand(i)[usize::from(lanes[i] & 3)]),
                Action::Input { vertex, position } => {
                    inputs.get(vertex).map_or(UNWRITTEN, |input| input[position]).map(f32::to_bits)
                }
                Action::Id(which) => [self.ids[which] as u32; 4],
                Action::Uniform(ref uniform) => environment::read_uniform(environment, uniform, operand(0)[0]),
                Action::Load(address) => self.memory[address + operand(0)[0] as usize],
                Action::Texture(sampler, texture, ref args) => {
                    let args: Vec<Words> = args.iter().map(|&arg| self.registers[arg as usize]).collect();
                    environment::read_texture(environment, sampler, texture, &args)
                }
                _ => {
                    match *action {
                        Action::Store(address) => self.memory[address + operand(1)[0] as usize] = operand(0),
                        Action::Output { position, size } => {
                            self.outputs[position][..size].copy_from_slice(&operand(0).map(f32::from_bits)[..size]);
                        }
                        Action::Jump(target) => next = target,
                        Action::JumpUnless(target) if operand(0)[0] == 0 => next = target,
                        Action::Repeat { start, exit } => {
                            turns += 1;
                            next = if turns < LOOP_TURNS { start } else { exit };
                        }
                        Action::EmitVertex => emit(Some(&self.outputs)),
                        Action::EndPrimitive => emit(None),
                        _ => {}
                    }
                    continue;
                }
            };
        }
    }
}
