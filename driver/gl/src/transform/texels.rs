//! Texture lookups for interpreted shaders, in a copy of the texture.

use glam::{Vec3, Vec4};
use scoria_formats::{Channel, ClientFormat, Layout, PixelStore, srgb_to_linear};
use scoria_shaders::{Class, Sampler};

use crate::prelude::*;
use crate::textures::{self, Level, SamplerState, Target};

/// One level, with a cube's faces as its layers. Integers are held as their bits.
struct Image {
    size: [u32; 3],
    texels: Vec<[f32; 4]>,
}

pub struct TextureCopy {
    target: Target,
    state: SamplerState,
    is_shadow: bool,
    /// Where each component of a result comes from.
    channels: [Channel; 4],
    one: f32,
    /// From the base level on; never empty.
    levels: Vec<Image>,
}

fn read_level(gl: &mut Context, target: Target, mut level: Level, class: Class) -> Result<Vec<[f32; 4]>> {
    level.border = 0;
    let (format, type_) = match class {
        _ if level.format.base().has_depth() => (GL_DEPTH_COMPONENT, GL_FLOAT),
        Class::Float => (GL_RGBA, GL_FLOAT),
        Class::Int => (GL_RGBA_INTEGER, GL_INT),
        Class::Uint => (GL_RGBA_INTEGER, GL_UNSIGNED_INT),
    };
    let client = ClientFormat::new(format, type_).ok();
    let layout = client.and_then(|client| Layout::new(&PixelStore::TIGHT, 3, client, level.size));
    let layout = layout.ok_or(out_of_memory("a vertex shader's texture is too large to copy"))?;
    textures::Area::whole(level.size).require_room_to_convert()?;
    let mut values = vec![0.0f32; layout.extent() / size_of::<f32>()];
    let pack_buffer = gl.buffers.pixel_pack.take();
    let result = textures::read_faces(gl, target, &[level], layout, Out::of(&mut values).cast());
    gl.buffers.pixel_pack = pack_buffer;
    result?;
    Ok(match format {
        GL_DEPTH_COMPONENT => values.into_iter().map(|depth| [depth; 4]).collect(),
        _ => values.as_chunks().0.to_vec(),
    })
}

impl TextureCopy {
    /// `None` if the texture is incomplete or does not suit the sampler, and for buffer and multisample textures.
    pub fn read(gl: &mut Context, sampler: Sampler) -> Result<Option<Self>> {
        let (unit, target) = (gl.programs.sampler_unit(sampler.source), Target::of_sampler(&sampler.ty));
        let texture = gl.textures.texture(unit, target).clone();
        let data = texture.lock();
        let (parameters, first) = (data.parameters, data.base_level());
        let state = textures::sampler_state(gl, unit, &data);
        let is_integer = sampler.ty.class != Class::Float;
        let suits = |base: &&Level| !target.is_multisample() && base.format.internal.is_integer() == is_integer;
        let Some(base) = data.complete_base(&state).filter(suits).cloned() else { return Ok(None) };
        drop(data);

        let last = if state.uses_mipmaps() { first + target.chain_length(base.size) - 1 } else { first };
        let mut levels = Vec::new();
        for number in first..=last.min(parameters.max_level.max(first)) {
            let mut image = Image { size: target.minify(base.size, number - first), texels: Vec::new() };
            image.size[2] *= target.faces();
            for level in (0..target.faces()).filter_map(|face| texture.level(face, number)) {
                image.texels.extend(read_level(gl, target, level, sampler.ty.class)?);
            }
            if base.format.internal.is_srgb() && state.srgb_decode == GL_DECODE_EXT {
                image.texels.iter_mut().flat_map(|texel| &mut texel[..3]).for_each(|it| *it = srgb_to_linear(*it));
            }
            levels.push(image);
        }
        let channels = textures::sampled_channels(base.format.base(), &parameters);
        let one = if is_integer { f32::from_bits(1) } else { 1.0 };
        Ok(Some(Self { target, state, is_shadow: sampler.ty.shadow, channels, one, levels }))
    }

    pub fn size(&self, level: i32) -> [u32; 3] {
        self.target.minify(self.levels[0].size, level.clamp(0, 31) as u32)
    }

    /// `coordinates` are normalised, and followed by the layer; a shadow lookup's reference is the fourth.
    pub fn sample(&self, coordinates: [f32; 4], lod: f32) -> [f32; 4] {
        let state = &self.state;
        let lod = (lod + state.lod_bias).max(state.min_lod).min(state.max_lod);
        let filter = if lod > 0.0 { state.min_filter } else { state.mag_filter };
        let is_linear = matches!(filter, GL_LINEAR | GL_LINEAR_MIPMAP_NEAREST | GL_LINEAR_MIPMAP_LINEAR);
        let at =
            |level: f32| self.filter(&self.levels[(level as usize).min(self.levels.len() - 1)], coordinates, is_linear);
        let texel = match filter {
            GL_NEAREST_MIPMAP_LINEAR | GL_LINEAR_MIPMAP_LINEAR => at(lod).lerp(at(lod + 1.0), lod.fract()),
            _ => at((lod - 0.5).ceil()),
        };
        self.channels.map(|channel| match channel {
            Channel::Zero => 0.0,
            Channel::One => self.one,
            stored => texel[stored as usize],
        })
    }

    fn filter(&self, image: &Image, [s, t, r, reference]: [f32; 4], is_linear: bool) -> Vec4 {
        let (point, axes) = match self.target {
            Target::Cube => (cube_point(Vec3::new(s, t, r)), 2),
            target => ([s, t, r], target.axes()),
        };
        // Along each axis: two texels, and the weight of the second.
        let taps: [([Option<u32>; 2], f32); 3] = std::array::from_fn(|axis| {
            let size = image.size[axis];
            if axis >= axes {
                return ([Some((point[axis].round() as u32).min(size - 1)); 2], 0.0);
            }
            let mode = if self.target == Target::Cube { GL_CLAMP_TO_EDGE } else { self.state.wrap[axis] };
            let mode = if mode == GL_CLAMP && !is_linear { GL_CLAMP_TO_EDGE } else { mode };
            let place = size as f32 * if mode == GL_CLAMP { point[axis].clamp(0.0, 1.0) } else { point[axis] };
            let place = if is_linear { place - 0.5 } else { place.floor() };
            ([0.0, 1.0].map(|step| wrap((place.floor() + step) as i64, size.into(), mode)), place - place.floor())
        });
        let corner = |corner: usize| {
            let [x, y, z] = [0, 1, 2].map(|axis| taps[axis].0[corner >> axis & 1].map(|index| index as usize));
            let [width, height, _] = image.size.map(|size| size as usize);
            let texel = x.zip(y).zip(z).and_then(|((x, y), z)| image.texels.get((z * height + y) * width + x));
            self.compare(texel.copied().unwrap_or(self.state.border_color.map(f32::from_bits)), reference)
        };
        let weight = |corner: usize| -> f32 {
            (0..3).map(|axis| if corner >> axis & 1 == 1 { taps[axis].1 } else { 1.0 - taps[axis].1 }).product()
        };
        if is_linear { (0..8).map(|at| corner(at) * weight(at)).sum() } else { corner(0) }
    }

    fn compare(&self, texel: [f32; 4], reference: f32) -> Vec4 {
        if !self.is_shadow {
            return texel.into();
        }
        // A comparison's number has a bit for each of less, equal and greater.
        let outcome = reference.partial_cmp(&texel[0]).map_or(0, |order| 1 << (order as i8 + 1));
        Vec4::splat(f32::from(self.state.compare_func as u8 & outcome != 0))
    }
}

/// `None` for the border.
fn wrap(index: i64, size: i64, mode: GLenum) -> Option<u32> {
    let index = match mode {
        GL_REPEAT => index.rem_euclid(size),
        GL_MIRRORED_REPEAT => index.rem_euclid(2 * size).min(2 * size - 1 - index.rem_euclid(2 * size)),
        GL_CLAMP | GL_CLAMP_TO_BORDER => index,
        _ => index.clamp(0, size - 1),
    };
    (0..size).contains(&index).then_some(index as u32)
}

/// The place on a face that a direction points at, and the face's number.
fn cube_point(direction: Vec3) -> [f32; 3] {
    let (Vec3 { x, y, z }, axis) = (direction, direction.abs().max_position());
    let face = 2 * axis + usize::from(direction[axis] < 0.0);
    let [s, t] = [[-z, -y], [z, -y], [x, z], [x, -z], [x, -y], [-x, -y]][face];
    let [s, t] = [s, t].map(|along| (along / direction[axis].abs() + 1.0) / 2.0);
    [s, t, face as f32]
}
