//! `SCORIA_HUD`: a panel in the window's top left corner.
//!
//! It goes into a copy of the frame that only the window gets, so the program never reads it back.

mod font;
mod panel;

use gpu::Rect;
use panel::Panel;
use scoria_profile::now;

use crate::framebuffers::{AttachedImage, Surface, Window};
use crate::prelude::*;

/// Numbers that change more often cannot be read.
const REPAINTED_EVERY: u64 = 100_000_000;

/// A window this high gets a panel of twice the size.
const LARGE_FROM: u32 = 600;

#[derive(Default)]
pub struct Hud {
    panel: Panel,
    painted: u64,
    copy: Option<gpu::Image>,
}

fn scale(size: [u32; 2]) -> u32 {
    1 + u32::from(size[1] >= LARGE_FROM)
}

/// What the panel covers of a window of this size, counting from the bottom left.
pub fn area(gl: &Context, surface: &Surface, window: &dyn Window, size: [u32; 2]) -> Option<Rect> {
    // A pixmap is there to be read, and a colour index has no colour that we could choose.
    gl.profile
        .session()
        .filter(|session| session.shows_hud && !window.is_pixmap() && !surface.format().is_indexed())?;
    let [width, height] = panel::SIZE.map(|length| length * scale(size));
    Some(Rect { x: 0, y: size[1] as i32 - height as i32, width, height }.clipped_to(size))
}

/// A copy of a single-sampled frame, with the panel in `area`.
pub fn over(gl: &mut Context, frame: &AttachedImage, area: Rect) -> Result<AttachedImage> {
    let (session, hud, desc) = (gl.profile.session(), &mut gl.profile.hud, frame.image.desc());
    if let Some(session) = session.filter(|_| now() > hud.painted + REPAINTED_EVERY) {
        (hud.panel, hud.painted) = (Panel::of(&session.recent_frames()), now());
    }
    let kept = hud.copy.take().filter(|copy| copy.desc() == desc);
    let image = hud.copy.insert(kept.map_or_else(|| gpu::Image::new(&gl.device, desc), Ok)?).clone();
    let copy = AttachedImage { image, ..frame.clone() };

    gl.gpu()?.copy_image(&frame.image, &frame.image.region(0), &copy.image, 0, [0; 3])?;
    let (panel, scale, bytes) = (&gl.profile.hud.panel, scale(frame.size) as usize, desc.format.bytes());
    gl.recorder.write_image_with(&copy.image, &copy.region(&[formats::Plane::Color], area), |texels| {
        for (y, row) in texels.rchunks_exact_mut(area.width as usize * bytes).enumerate() {
            for (texels, &color) in row.chunks_mut(bytes * scale).zip(panel.row(y / scale)) {
                let texel = if bytes == 2 { to_565(color) } else { color | 0xff00_0000 }.to_le_bytes();
                texels.chunks_exact_mut(bytes).for_each(|to| to.copy_from_slice(&texel[..bytes]));
            }
        }
    })?;
    Ok(copy)
}

fn to_565(color: u32) -> u32 {
    color >> 8 & 0xf800 | color >> 5 & 0x07e0 | color >> 3 & 0x001f
}
