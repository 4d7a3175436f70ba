//! What interpreted shaders read besides their inputs.

use scoria_shaders::interpret::Environment;
use scoria_shaders::{Sampler, StateVar};

use super::texels::TextureCopy;
use crate::prelude::*;
use crate::programs::Active;
use crate::shading::state_value;

pub struct Uniforms<'a> {
    pub gl: &'a Context,
    /// The contents of the program's uniform blocks.
    blocks: Vec<Vec<[u32; 4]>>,
    textures: Vec<(Sampler, TextureCopy)>,
}

impl<'a> Uniforms<'a> {
    /// Fetches what lives on the device.
    pub fn gather(gl: &'a mut Context, active: &Active) -> Result<Self> {
        let is_programmable = active.vertex.is_some() || active.geometry.is_some();
        let executable = gl.programs.executable().filter(|_| is_programmable);
        let block_count = executable.map_or(0, |executable| executable.interface.blocks.len());
        let blocks = (0..block_count as u32).map(|block| read_block(gl, block)).collect::<Result<_>>()?;
        let mut textures = Vec::new();
        for &sampler in active.vertex.iter().chain(&active.geometry).flat_map(|code| &code.shader.samplers) {
            textures.extend(TextureCopy::read(gl, sampler)?.map(|texture| (sampler, texture)));
        }
        Ok(Self { gl, blocks, textures })
    }

    fn texture(&self, sampler: Sampler) -> Option<&TextureCopy> {
        self.textures.iter().find(|(known, _)| *known == sampler).map(|(_, texture)| texture)
    }
}

fn read_block(gl: &mut Context, block: u32) -> Result<Vec<[u32; 4]>> {
    let binding = gl.buffers.uniform.get(gl.programs.block_binding(block)).cloned().unwrap_or_default();
    let Some(buffer) = &binding.buffer else { return Ok(Vec::new()) };
    let range = binding.range_in(buffer.size());
    let end = range.end.min(range.start + gl.caps.glsl.limits.uniform_block_size as usize);
    buffer.read(gl, range.start..end, bytemuck::pod_collect_to_vec)
}

impl Environment for Uniforms<'_> {
    fn state(&self, var: StateVar) -> [f32; 4] {
        state_value(self.gl, var)
    }

    fn uniform(&self, slot: u32) -> [u32; 4] {
        self.gl.programs.uniform(slot)
    }

    fn block(&self, block: u32, slot: u32) -> [u32; 4] {
        self.blocks.get(block as usize).and_then(|slots| slots.get(slot as usize)).copied().unwrap_or_default()
    }

    fn sample(&self, sampler: Sampler, coordinates: [f32; 4], lod: f32) -> [f32; 4] {
        self.texture(sampler).map_or([0.0, 0.0, 0.0, 1.0], |texture| texture.sample(coordinates, lod))
    }

    fn texture_size(&self, sampler: Sampler, level: i32) -> [u32; 3] {
        self.texture(sampler).map_or([1; 3], |texture| texture.size(level))
    }
}
