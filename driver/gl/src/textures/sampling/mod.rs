//! What a draw needs in order to sample a texture unit.

mod sampler;
mod stand_in;

use std::sync::Arc;

use formats::{BaseFormat, Channel};
use shaders::{Dimension, SamplerLowering, SamplerType, fixed};

use super::storage::{gather, is_gathered};
use super::texels::image_storage;
use super::{Level, Parameters, SamplerState, Target, TextureData, aspect, gpu_format};
use crate::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub struct Sampled {
    pub resource: Resource,
    pub lowering: SamplerLowering,
    /// Present if the resource's sampler only comes near the border colour.
    pub lowered_border: Option<Arc<LoweredBorder>>,
}

/// What a shader needs in order to mix a border colour in by itself. See `SamplerLowering::border`.
#[derive(Debug, PartialEq)]
pub struct LoweredBorder {
    pub color: [u32; 4],
    pub view: gpu::ImageView,
    pub black: gpu::Sampler,
    pub white: gpu::Sampler,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Resource {
    Image(gpu::ImageView, gpu::Sampler),
    Buffer(gpu::TexelView),
}

/// The texture that a fixed-function unit applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FixedTexture {
    pub dimension: Dimension,
    pub shadow: bool,
    pub format: fixed::BaseFormat,
}

/// All that decides how a texture is sampled, apart from the texture itself.
#[derive(Clone, Copy, PartialEq)]
struct Use {
    state: SamplerState,
    ty: SamplerType,
    seamless: bool,
}

/// The last ways in which a texture was sampled. Most textures know only one.
#[derive(Default)]
pub(super) struct SampledCache(Vec<(Use, Sampled)>);

const CACHED_USES: usize = 4;

/// It may record copies, flush, and move levels that are attached to a framebuffer. So a draw calls it first.
#[inline]
pub fn sampled(gl: &mut Context, unit: usize, ty: &SamplerType) -> Result<Sampled> {
    let data = gl.textures.texture(unit, Target::of_sampler(ty)).lock();
    let state = sampler_state(gl, unit, &data);
    let wanted = Use { state, ty: *ty, seamless: gl.state.ungrouped.seamless_cube_map };
    if let Some((_, sampled)) = data.cache.0.iter().find(|(cached, _)| *cached == wanted) {
        return Ok(sampled.clone());
    }
    drop(data);
    prepare(gl, unit, &wanted)?.map_or_else(|| stand_in::get(gl, ty), Ok)
}

/// Among the enabled targets whose textures are complete, the one that takes precedence.
#[inline]
pub fn fixed_function(gl: &Context, unit: usize) -> Option<FixedTexture> {
    gl.state.texture.units[unit].enabled_dimensions().find_map(|dimension| fixed_texture(gl, unit, dimension))
}

#[inline]
fn fixed_texture(gl: &Context, unit: usize, dimension: Dimension) -> Option<FixedTexture> {
    let data = gl.textures.texture(unit, Target::of_sampler(&SamplerType::new(dimension))).lock();
    let state = sampler_state(gl, unit, &data);
    let base = data.complete_base(&state)?.format.base();
    let format = match apparent_format(base, &data.parameters) {
        BaseFormat::Alpha => fixed::BaseFormat::Alpha,
        BaseFormat::Luminance => fixed::BaseFormat::Luminance,
        BaseFormat::LuminanceAlpha => fixed::BaseFormat::LuminanceAlpha,
        BaseFormat::Intensity => fixed::BaseFormat::Intensity,
        BaseFormat::Rgba => fixed::BaseFormat::Rgba,
        _ => fixed::BaseFormat::Rgb,
    };
    Some(FixedTexture { dimension, shadow: base.has_depth() && state.compare_mode != GL_NONE, format })
}

/// That of the unit's sampler object, or else the texture's own. Its bias includes the unit's.
#[inline]
pub fn sampler_state(gl: &Context, unit: usize, data: &TextureData) -> SamplerState {
    let state = gl.textures.sampler(unit).map_or(data.parameters.sampler, |sampler| *sampler.state.lock());
    SamplerState { lod_bias: state.lod_bias + gl.state.texture.lod_bias[unit], ..state }
}

/// The base format that sampling shows: a depth texture's is its depth mode.
#[inline]
fn apparent_format(base: BaseFormat, parameters: &Parameters) -> BaseFormat {
    match parameters.depth_mode {
        _ if !base.has_depth() => base,
        GL_LUMINANCE => BaseFormat::Luminance,
        GL_INTENSITY => BaseFormat::Intensity,
        GL_ALPHA => BaseFormat::Alpha,
        _ => BaseFormat::Red,
    }
}

/// `None` if the texture is incomplete, or holds another kind of value than the shader expects.
#[cold]
fn prepare(gl: &mut Context, unit: usize, wanted: &Use) -> Result<Option<Sampled>> {
    let texture = gl.textures.texture(unit, Target::of_sampler(&wanted.ty)).clone();
    let mut data = texture.lock();
    let wants_integers = wanted.ty.class != shaders::Class::Float;
    if let Some(source) = data.buffer.as_mut() {
        let (swizzle, other_sign) =
            (source.format.sampled().map(shader_swizzle), has_other_sign(source.format.internal.class(), wanted));
        let lowering = SamplerLowering { swizzle, other_sign, ..Default::default() };
        let view = source.view(gl)?.filter(|_| source.format.internal.is_integer() == wants_integers);
        return Ok(view.map(|view| Sampled { resource: Resource::Buffer(view), lowering, lowered_border: None }));
    }
    let suits = |base: &&Level| {
        base.format.class().is_integer() == wants_integers && (!wanted.ty.shadow || base.format.base().has_depth())
    };
    let Some(base) = data.complete_base(&wanted.state).filter(suits) else { return Ok(None) };
    let first = data.base_level();
    let uses_mipmaps = wanted.state.uses_mipmaps() && texture.target.has_mipmaps();
    let levels = if uses_mipmaps { data.mipmap_levels() } else { first..=first };
    if !is_gathered(&data, levels.clone()) {
        drop(data);
        texture.edit(gl, |gl, data| {
            // Another thread may have changed the texture while it was unlocked.
            let is_intact = data.base_level() == first
                && data.complete_base(&wanted.state).is_some()
                && (!uses_mipmaps || data.mipmap_levels() == levels);
            if is_intact { gather(gl, data, levels) } else { Ok(()) }
        })?;
        return prepare(gl, unit, wanted);
    }
    let Some(sampled) = view_and_sampler(gl, &data, base, levels.count() as u32, wanted)? else { return Ok(None) };
    data.cache.0.truncate(CACHED_USES - 1);
    data.cache.0.insert(0, (*wanted, sampled.clone()));
    Ok(Some(sampled))
}

fn has_other_sign(stored: formats::Class, wanted: &Use) -> bool {
    matches!(
        (stored, wanted.ty.class),
        (formats::Class::Int, shaders::Class::Uint) | (formats::Class::Uint, shaders::Class::Int)
    )
}

fn view_and_sampler(
    gl: &Context,
    data: &TextureData,
    base: &Level,
    levels: u32,
    wanted: &Use,
) -> Result<Option<Sampled>> {
    let Some(place) = base.place() else { return Ok(None) };
    let (desc, mut lowering) = sampler::describe(&gl.device, data.target, base, wanted);
    lowering.other_sign = has_other_sign(base.format.class(), wanted);
    let channels = sampled_channels(base.format.base(), &data.parameters);
    // Vulkan leaves it open how a view's swizzle acts on a comparison, and without a feature on the border colour.
    let swizzles_border = desc.wrap.contains(&gpu::Wrap::ClampToBorder);
    let mut swizzle = channels.map(view_swizzle);
    if wanted.ty.shadow || (swizzles_border && !gl.device.has(gpu::Features::BORDER_COLOR_SWIZZLE)) {
        (swizzle, lowering.swizzle) = (gpu::Swizzle::IDENTITY, channels.map(shader_swizzle));
    }
    let storage = image_storage(&gl.device, base.format.storage);
    let view = place.image.view(&gpu::ViewDesc {
        kind: data.target.view_kind(),
        format: gpu_format(if wanted.state.srgb_decode == GL_DECODE_EXT { storage } else { storage.linear() }),
        aspects: aspect(base.format.base().planes()[0]),
        swizzle,
        first_level: place.mip,
        levels,
        first_layer: place.layer,
        layers: if matches!(data.target, Target::D2 | Target::D3) { 1 } else { place.image.desc().size[2] },
    })?;
    let lowered_border = sampler::lowered_border(&gl.device, &desc, &view)?.map(Arc::new);
    Ok(Some(Sampled {
        resource: Resource::Image(view, gpu::Sampler::new(&gl.device, &desc)?),
        lowering,
        lowered_border,
    }))
}

/// From the storage to the shader: the base format or the depth mode, and then the program's swizzle.
pub fn sampled_channels(base: BaseFormat, parameters: &Parameters) -> [Channel; 4] {
    let is_depth = |channel| base.has_depth() && channel == Channel::Alpha;
    let [red, green, blue, alpha] = apparent_format(base, parameters)
        .sampled()
        .map(|channel| if is_depth(channel) { Channel::Red } else { channel });
    parameters.swizzle.map(|source| match source {
        GL_RED => red,
        GL_GREEN => green,
        GL_BLUE => blue,
        GL_ALPHA => alpha,
        GL_ZERO => Channel::Zero,
        _ => Channel::One,
    })
}

fn view_swizzle(channel: Channel) -> gpu::Swizzle {
    use gpu::Swizzle::*;
    [R, G, B, A, Zero, One][channel as usize]
}

fn shader_swizzle(channel: Channel) -> shaders::Swizzle {
    use shaders::Swizzle::*;
    [R, G, B, A, Zero, One][channel as usize]
}
