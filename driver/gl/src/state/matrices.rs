//! The matrix stacks, and the matrices derived from their tops.

use std::cell::OnceCell;

use glam::{Mat3, Mat4, Vec4};
use scoria_shaders::arb::PROGRAM_MATRICES;
use scoria_shaders::fixed::TEXTURE_UNITS;
use scoria_shaders::state::Matrix;

/// A stack of matrices. What derives from the top is computed on first use, and forgotten when the top changes.
#[derive(Clone, Debug)]
pub struct MatrixStack {
    top: Mat4,
    below: Vec<Mat4>,
    inverse: OnceCell<Mat4>,
    normal: OnceCell<Mat3>,
}

impl MatrixStack {
    /// The depth of every stack. GL asks for so much only of the modelview stack, but programs count on more.
    pub const MAX_DEPTH: usize = 32;

    #[inline]
    pub fn top(&self) -> &Mat4 {
        &self.top
    }

    pub fn depth(&self) -> usize {
        self.below.len() + 1
    }

    pub fn is_identity(&self) -> bool {
        self.top == Mat4::IDENTITY
    }

    pub fn inverse(&self) -> &Mat4 {
        self.inverse.get_or_init(|| invert(&self.top))
    }

    /// The upper 3x3 of the inverse transpose, which transforms normals.
    #[inline]
    pub fn normal(&self) -> &Mat3 {
        self.normal.get_or_init(|| {
            if self.top.row(3) != Vec4::W {
                return Mat3::from_mat4(self.inverse().transpose());
            }
            let Mat3 { x_axis: x, y_axis: y, z_axis: z } = Mat3::from_mat4(self.top);
            let cofactors = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
            let scale = x.dot(cofactors.x_axis).recip();
            if scale.is_finite() { cofactors * scale } else { Mat3::IDENTITY }
        })
    }

    #[inline]
    pub fn load(&mut self, matrix: Mat4) {
        self.top = matrix;
        self.inverse.take();
        self.normal.take();
    }

    /// False if the stack is full.
    #[inline]
    pub fn push(&mut self) -> bool {
        let has_room = self.depth() < Self::MAX_DEPTH;
        if has_room {
            self.below.push(self.top);
        }
        has_room
    }

    /// False if only the top is left.
    #[inline]
    pub fn pop(&mut self) -> bool {
        self.below.pop().map(|matrix| self.load(matrix)).is_some()
    }
}

impl Default for MatrixStack {
    fn default() -> Self {
        Self { top: Mat4::IDENTITY, below: Vec::new(), inverse: OnceCell::new(), normal: OnceCell::new() }
    }
}

/// GL leaves the inverse of a singular matrix undefined; the identity keeps NaN out of the state.
fn invert(matrix: &Mat4) -> Mat4 {
    let matrix = matrix.as_dmat4();
    if matrix.determinant().is_normal() { matrix.inverse().as_mat4() } else { Mat4::IDENTITY }
}

/// Names one stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stack {
    ModelView,
    Projection,
    Texture(u8),
    Program(u8),
}

#[derive(Clone, Debug, Default)]
pub struct Matrices {
    modelview: MatrixStack,
    projection: MatrixStack,
    texture: [MatrixStack; TEXTURE_UNITS],
    program: [MatrixStack; PROGRAM_MATRICES],
    /// Only its top is used.
    modelview_projection: OnceCell<MatrixStack>,
}

impl Matrices {
    #[inline]
    pub fn modelview(&self) -> &MatrixStack {
        &self.modelview
    }

    #[inline]
    pub fn modelview_projection(&self) -> &MatrixStack {
        self.modelview_projection
            .get_or_init(|| MatrixStack { top: self.projection.top * self.modelview.top, ..Default::default() })
    }

    #[inline]
    pub fn stack(&self, stack: Stack) -> &MatrixStack {
        match stack {
            Stack::ModelView => &self.modelview,
            Stack::Projection => &self.projection,
            Stack::Texture(unit) => &self.texture[usize::from(unit)],
            Stack::Program(index) => &self.program[usize::from(index)],
        }
    }

    #[inline]
    pub fn stack_mut(&mut self, stack: Stack) -> &mut MatrixStack {
        if matches!(stack, Stack::ModelView | Stack::Projection) {
            self.modelview_projection.take();
        }
        match stack {
            Stack::ModelView => &mut self.modelview,
            Stack::Projection => &mut self.projection,
            Stack::Texture(unit) => &mut self.texture[usize::from(unit)],
            Stack::Program(index) => &mut self.program[usize::from(index)],
        }
    }

    /// The stack whose top is the matrix that a shader names.
    #[inline]
    pub fn named(&self, matrix: Matrix) -> &MatrixStack {
        match matrix {
            Matrix::ModelView => &self.modelview,
            Matrix::Projection => &self.projection,
            Matrix::ModelViewProjection => self.modelview_projection(),
            Matrix::Texture(unit) => self.stack(Stack::Texture(unit)),
            Matrix::Program(index) => self.stack(Stack::Program(index)),
        }
    }
}
