//! Mipmap generation.

use gpu::FormatFeatures;

use super::storage::{faces_and_levels, gather};
use super::{Area, Completeness, Level, Texture, aspect, gpu_format};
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
    faces_and_levels(texture.target, first + 1..=last).try_for_each(|(face, number)| derive(gl, texture, face, number))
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
        super::define_level(gl, texture, face, below, base.minified(texture.target, below - number))?;
        derive(gl, texture, face, below)?;
    }
    Ok(())
}

/// Fills a level from the one above it.
fn derive(gl: &mut Context, texture: &Texture, face: u32, number: u32) -> Result<()> {
    let (
        Some(Level { place: Some(source), size: from, format, .. }),
        Some(Level { place: Some(target), size: to, .. }),
    ) = (texture.level(face, number - 1), texture.level(face, number))
    else {
        return Ok(());
    };
    let features = gl.device.format_features(gpu_format(format.storage));
    let recorder = gl.gpu()?;
    for &plane in format.base().planes() {
        let regions = (source.region(Area::whole(from), aspect(plane)), target.region(Area::whole(to), aspect(plane)));
        if plane == formats::Plane::Color && features.contains(FormatFeatures::BLIT | FormatFeatures::FILTER) {
            recorder.blit(&source.image, &regions.0, &target.image, &regions.1, [false; 2], gpu::Filter::Linear)?;
        } else {
            let shrink = |texels: &[u8]| formats::downsample(format, plane, texels, from, to);
            let texels = recorder.read_image(&source.image, &regions.0, shrink)?;
            recorder.write_image(&target.image, &regions.1, &texels)?;
        }
    }
    Ok(())
}
