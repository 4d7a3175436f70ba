//! One level of a texture or a renderbuffer, in which a cube's faces count as layers.

use std::ops::Range;

use crate::textures::{Level, Target, Texture};

pub struct Layers {
    pub target: Target,
    /// Never empty, and all alike.
    pub faces: Vec<Level>,
}

impl Layers {
    /// `None` unless the level is defined, and alike, on all those faces.
    pub fn of_faces(texture: &Texture, faces: Range<u32>, number: u32) -> Option<Self> {
        let faces = faces.map(|face| texture.level(face, number)).collect::<Option<Vec<_>>>()?;
        let shape = |face: &Level| (face.size, face.border, face.format);
        faces.iter().all(|face| shape(face) == shape(&faces[0])).then_some(Self { target: texture.target, faces })
    }

    pub fn of_texture(texture: &Texture, number: u32) -> Option<Self> {
        Self::of_faces(texture, 0..texture.target.faces(), number)
    }

    /// A level as large as all the faces together.
    pub fn bounds(&self) -> Level {
        let mut bounds = self.faces[0].clone();
        bounds.size[2] *= self.faces.len() as u32;
        bounds
    }

    /// The level that holds layer `z`, and the layer's number in it.
    pub fn layer(&self, z: u32) -> (&Level, u32) {
        if self.faces.len() > 1 { (&self.faces[z as usize], 0) } else { (&self.faces[0], z) }
    }
}
