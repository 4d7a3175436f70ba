//! What a shader reads besides its inputs.

use crate::ir::code::{Access, Texture, Uniform, Words};
use crate::{Dimension, Sampler, StateVar};

/// Where a shader's uniforms and texels come from. The defaults suit shaders that have only GL state to read.
pub trait Environment {
    fn state(&self, var: StateVar) -> [f32; 4];

    /// A slot of the program's own uniforms.
    fn uniform(&self, _slot: u32) -> [u32; 4] {
        [0; 4]
    }

    /// The 16 bytes at `16 * slot` in one of the program's uniform blocks.
    fn block(&self, _block: u32, _slot: u32) -> [u32; 4] {
        [0; 4]
    }

    /// The texel at normalised `coordinates`, which the layer follows. A shadow lookup's reference is the fourth.
    fn sample(&self, _sampler: Sampler, _coordinates: [f32; 4], _lod: f32) -> [f32; 4] {
        [0.0, 0.0, 0.0, 1.0]
    }

    /// What `textureSize` gives.
    fn texture_size(&self, _sampler: Sampler, _level: i32) -> [u32; 3] {
        [1; 3]
    }
}

pub fn read_uniform(environment: &dyn Environment, uniform: &Uniform, offset: u32) -> Words {
    let state = |var: StateVar| match var {
        StateVar::Literal(words) => words,
        _ => environment.state(var).map(f32::to_bits),
    };
    match *uniform {
        Uniform::Own { slot, .. } => environment.uniform(slot + offset),
        Uniform::Block { block, slot, .. } => environment.block(block, slot + offset),
        Uniform::State(var) => state(var),
        Uniform::StateArray(ref vars) => state(vars[offset as usize]),
    }
}

/// `args` are those of the instruction, after the sampler.
pub fn read_texture(environment: &dyn Environment, sampler: Sampler, texture: Texture, args: &[Words]) -> Words {
    let Texture { ty, access, offset } = texture;
    let floats = |position: usize| args[position].map(f32::from_bits);
    let integer = |position: usize| args.get(position).filter(|_| !ty.multisample).map_or(0, |words| words[0] as i32);
    if access == Access::Size {
        let [width, height, depth] = environment.texture_size(sampler, integer(0));
        return [width, height, depth, 0];
    }

    let (axes, extra) = (usize::from(ty.axes()), 1 + usize::from(ty.shadow));
    let in_texels = access == Access::Fetch || ty.dimension == Dimension::Rectangle;
    let lod = match access {
        Access::Fetch => integer(1) as f32,
        Access::Gradient => {
            let size = if in_texels { [1; 3] } else { environment.texture_size(sampler, 0) };
            let square = |step: [f32; 4]| (0..axes).map(|axis| (step[axis] * size[axis] as f32).powi(2)).sum::<f32>();
            square(floats(extra)).max(square(floats(extra + 1))).log2() / 2.0
        }
        _ => floats(extra)[0],
    };
    let mut coordinates = if access == Access::Fetch { args[0].map(|word| word as i32 as f32) } else { floats(0) };
    if in_texels || offset != [0; 3] {
        let size = environment.texture_size(sampler, lod.max(0.0) as i32);
        let center = if access == Access::Fetch { 0.5 } else { 0.0 };
        for axis in 0..axes {
            let (shift, size) = (f32::from(offset[axis]) + center, size[axis] as f32);
            coordinates[axis] = coordinates[axis] / if in_texels { size } else { 1.0 } + shift / size;
        }
    }
    if ty.shadow {
        coordinates[3] = floats(1)[0];
    }
    environment.sample(sampler, coordinates, lod).map(f32::to_bits)
}
