//! Copies of the target, for a fragment stage that does the blender's work. A copy is renewed before each primitive that
//! overlaps an earlier one.

use arrayvec::ArrayVec;
use glam::DVec2;

use super::setup::{self, Setup};
use crate::framebuffers::DrawTarget;
use crate::prelude::*;

/// For each colour attachment that the fragment stage reads, the image that its pixels are copied to.
pub type Destinations = [Option<gpu::Image>; gpu::MAX_COLOR_ATTACHMENTS];

/// The image that takes the copies of an attachment. The context keeps the last ones.
pub fn image_for(gl: &mut Context, target: &DrawTarget, attachment: usize) -> Result<gpu::Image> {
    let view = target.render.colors[attachment].as_ref().expect("only an attachment that exists is read");
    let desc =
        gpu::ImageDesc { samples: target.render.samples, ..gpu::ImageDesc::d2(view.desc().format, target.render.size) };
    let kept = &mut gl.drawing.destinations[attachment];
    let image =
        kept.take().filter(|image| *image.desc() == desc).map_or_else(|| gpu::Image::new(&gl.device, &desc), Ok)?;
    Ok(kept.insert(image).clone())
}

/// The pixels of the target that a shape between these least and greatest window coordinates may touch.
pub fn pixels_within([least, greatest]: [DVec2; 2], setup: &Setup) -> gpu::Rect {
    let size = glam::UVec2::from(setup.target.render.size);
    let [start, end] = [least.floor(), greatest.ceil()].map(|corner| corner.as_uvec2().min(size));
    let size = end.saturating_sub(start);
    gpu::Rect { x: start.x as i32, y: start.y as i32, width: size.x, height: size.y }
}

/// Brings the prepared draw's copies up to date in `area`.
pub fn renew(gl: &mut Context, area: gpu::Rect) -> Result<()> {
    let setup = setup::prepared(gl).clone();
    let Some(destinations) = &setup.destinations else { return Ok(()) };
    let _phase = gl.profile.activity.in_phase(crate::profile::Phase::Emulate);
    let gpu::Rect { x, y, width, height } = area;
    for (view, copy) in setup.target.render.colors.iter().zip(&**destinations) {
        let Some((view, copy)) = view.as_ref().zip(copy.as_ref()) else { continue };
        let gpu::ViewDesc { first_level: level, first_layer, aspects, .. } = *view.desc();
        let from = gpu::Region { level, aspects, offset: [x as u32, y as u32, first_layer], size: [width, height, 1] };
        gl.gpu()?.copy_image(view.image(), &from, copy, 0, [x as u32, y as u32, 0])?;
    }
    Ok(())
}

/// Areas that share no pixel, so that one copy serves the primitives in all of them.
#[derive(Default)]
pub struct Disjoint(ArrayVec<[i32; 4], 64>);

fn edges(area: gpu::Rect) -> [i32; 4] {
    [area.x, area.y, area.x + area.width as i32, area.y + area.height as i32]
}

impl Disjoint {
    pub fn admits(&self, area: gpu::Rect) -> bool {
        let [left, bottom, right, top] = edges(area);
        !self.0.is_full() && self.0.iter().all(|it| it[2] <= left || it[3] <= bottom || right <= it[0] || top <= it[1])
    }

    pub fn add(&mut self, area: gpu::Rect) {
        self.0.push(edges(area));
    }

    /// Forgets the areas, and gives the one that holds them all.
    pub fn take_bounds(&mut self) -> Option<gpu::Rect> {
        let join = |a: [i32; 4], b: [i32; 4]| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
        let [x, y, right, top] = self.0.drain(..).reduce(join)?;
        Some(gpu::Rect { x, y, width: (right - x) as u32, height: (top - y) as u32 })
    }
}
