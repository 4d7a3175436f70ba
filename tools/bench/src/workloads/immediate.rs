//! Workloads between `glBegin` and `glEnd`.

use scoria_tests::*;

use super::Content;
use crate::scene::*;

/// 10,000 quads, a colour each.
pub fn quads(_: Window, scale: u32) -> Content {
    Box::new(move |frame| {
        for item in 0..10_000 * scale {
            glColor4fv(&color(item, frame));
            quad(place(item, frame));
        }
    })
}

/// 3,000 quads, each under its own matrix.
pub fn matrices(_: Window, scale: u32) -> Content {
    Box::new(move |frame| {
        for item in 0..3000 * scale {
            let [x, y] = place(item, frame);
            glPushMatrix();
            glTranslatef(x, y, 0.0);
            glRotatef(((item + frame) % 360) as f32, 0.0, 0.0, 1.0);
            glColor4fv(&color(item, frame));
            quad([0.0, 0.0]);
            glPopMatrix();
        }
    })
}

/// 3,000 quads, cycling through 64 textures.
pub fn textures(_: Window, scale: u32) -> Content {
    let textures: Vec<GLuint> = (0..64).map(|seed| texture(4, &texels(4 * 4, seed * 3))).collect();
    glEnable(GL_TEXTURE_2D);
    Box::new(move |frame| {
        for item in 0..3000 * scale {
            glBindTexture(GL_TEXTURE_2D, textures[(item + frame) as usize % textures.len()]);
            textured_quad(place(item, frame), SMALL);
        }
    })
}

/// 2,000 quads, each inside `glPushAttrib(GL_ALL_ATTRIB_BITS)`, every other one with the depth test.
pub fn push_attrib(_: Window, scale: u32) -> Content {
    Box::new(move |frame| {
        for item in 0..2000 * scale {
            glPushAttrib(GL_ALL_ATTRIB_BITS);
            if item % 2 == 0 {
                glEnable(GL_DEPTH_TEST);
            }
            glColor4fv(&color(item, frame));
            quad(place(item, frame));
            glPopAttrib();
        }
    })
}

/// Uploads a 512×512 texture, draws a little of it, and reads the whole window back.
pub fn transfer(_: Window, scale: u32) -> Content {
    let area = (SIDE * SIDE) as usize;
    let (source, mut read_back) = (texels(area as u32 + 64, 0), vec![[0u8; 4]; area]);
    texture(SIDE, &source);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_2D);
    Box::new(move |frame| {
        for item in 0..scale {
            let texels = &source[(frame + item) as usize % 64..];
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, texels);
            textured_quad(place(item, frame).map(|coordinate| coordinate + 0.01), 16.0);
            glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, &mut read_back);
        }
    })
}
