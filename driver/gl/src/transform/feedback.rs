//! Feedback: primitives as tokens and numbers.

use super::{ResultBuffer, WindowVertex};
use crate::prelude::*;
use crate::state::gl_enum;

gl_enum!(
    /// What is recorded of each vertex.
    FeedbackLayout {
        Xy = GL_2D,
        Xyz = GL_3D,
        XyzColor = GL_3D_COLOR,
        XyzColorTexture = GL_3D_COLOR_TEXTURE,
        XyzwColorTexture = GL_4D_COLOR_TEXTURE,
    }
);

#[derive(Default)]
pub struct Feedback {
    pub buffer: ResultBuffer,
    pub layout: FeedbackLayout,
    /// A colour is one number.
    pub is_color_index: bool,
}

impl Feedback {
    fn push(&mut self, values: &[f32]) {
        self.buffer.push(bytemuck::cast_slice(values));
    }

    pub(super) fn record(&mut self, token: GLenum, vertices: &[WindowVertex]) {
        self.push(&[token as f32]);
        if token == GL_POLYGON_TOKEN {
            self.push(&[vertices.len() as f32]);
        }
        let color = if self.is_color_index { 1 } else { 4 };
        let (position, color, tex_coord) = match self.layout {
            FeedbackLayout::Xy => (2, 0, 0),
            FeedbackLayout::Xyz => (3, 0, 0),
            FeedbackLayout::XyzColor => (3, color, 0),
            FeedbackLayout::XyzColorTexture => (3, color, 4),
            FeedbackLayout::XyzwColorTexture => (4, color, 4),
        };
        for vertex in vertices {
            self.push(&vertex.position[..position]);
            self.push(&vertex.color[..color]);
            self.push(&vertex.tex_coord[..tex_coord]);
        }
    }

    pub fn pass_through(&mut self, value: f32) {
        self.push(&[GL_PASS_THROUGH_TOKEN as f32, value]);
    }

    /// Returns the number of values, or `None` if they overflowed the buffer.
    pub fn finish(&mut self) -> Option<usize> {
        self.buffer.rewind()
    }
}
