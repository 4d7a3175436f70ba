//! Mipmap generation.

use std::ops::RangeInclusive;

use gpu::FormatFeatures;

use super::storage::{faces_and_levels, gather};
use super::{Area, Completeness, Level, Texture, gpu_format};
use crate::prelude::*;

/// Derives the levels below the base level, which is complete, on every face.
pub fn generate_mipmap(gl: &mut Context, texture: &Texture) -> Result<()> {
    let data = texture.lock();
    let (levels, is_defined) = (data.mipmap_levels(), data.completeness() == Completeness::Mipmap);
    let (first, last) = levels.clone().into_inner();
    let Some(base) = data.level(0, first).filter(|_| last > first).cloned() else { return Ok(()) };
    drop(data);
    if !is_defined {
        texture.edit(gl, |gl, data| {
            let below = || faces_and_levels(texture.target, first + 1..=last);
            below().for_each(|(face, number)| {
                data.set_level(face, number, Some(base.minified(texture.target, number - first)))
            });
            gather(gl, data, levels)
                .inspect_err(|_| below().for_each(|(face, number)| data.set_level(face, number, None)))
        })?;
    }
    (0..texture.target.faces()).try_for_each(|face| derive(gl, texture, face, first..=last))
}

/// Call after changing a level's texels: `GL_GENERATE_MIPMAP` makes the smaller levels of that face follow.
pub fn level_written(gl: &mut Context, texture: &Texture, face: u32, number: u32) -> Result<()> {
    let data = texture.lock();
    if !data.parameters.generate_mipmap || number != data.base_level() {
        return Ok(());
    }
    let Some(base) = data.level(face, number).filter(|base| !base.is_empty()).cloned() else { return Ok(()) };
    let smallest = number + texture.target.chain_length(base.size) - 1;
    let last = smallest.min(data.parameters.max_level).min(data.immutable_levels.map_or(u32::MAX, |levels| levels - 1));
    drop(data);
    for below in number + 1..=last {
        super::define_level(gl, texture, face, below, base.minified(texture.target, below - number), |_, _| Ok(()))?;
    }
    derive(gl, texture, face, number..=last)
}

/// Fills the levels after the first of `numbers`, each from the one before it.
fn derive(gl: &mut Context, texture: &Texture, face: u32, numbers: RangeInclusive<u32>) -> Result<()> {
    let levels: Vec<Level> = numbers.map_while(|number| texture.level(face, number)).collect();
    let [base, smaller @ ..] = &levels[..] else { return Ok(()) };
    let features = gl.device.format_features(gpu_format(base.format.storage));
    if base.format.base().is_color() && features.contains(FormatFeatures::BLIT | FormatFeatures::FILTER) {
        return levels.iter().zip(smaller).try_for_each(|(source, target)| shrink_on_device(gl, source, target));
    }
    let _phase = gl.profile.activity.in_phase(crate::profile::Phase::MipmapOnCpu);
    let sizes: Vec<[u32; 3]> = levels.iter().map(|level| level.size).collect();
    for &plane in base.format.base().planes().iter().filter(|_| !smaller.is_empty()) {
        Area::whole(base.size).require_room_to_convert()?;
        let texels = base.read_texels(gl, plane, Area::whole(base.size))?;
        for (level, texels) in smaller.iter().zip(formats::downsample(base.format, plane, &texels, &sizes)) {
            level.write_texels(gl, plane, Area::whole(level.size), |staged| staged.copy_from_slice(&texels))?;
        }
    }
    Ok(())
}

fn shrink_on_device(gl: &mut Context, source: &Level, target: &Level) -> Result<()> {
    let (Some(from), Some(to)) = (source.place(), target.place()) else { return Ok(()) };
    let (read, written) = (from.full_region(Area::whole(source.size)), to.full_region(Area::whole(target.size)));
    Ok(gl.gpu()?.blit(&from.image, &read, &to.image, &written, [false; 2], gpu::Filter::Linear)?)
}
