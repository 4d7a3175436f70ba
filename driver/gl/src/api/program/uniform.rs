//! Setting and reading the values of uniforms.

use shaders::glsl::BasicType;
use shaders::ir::{Scalar, Shape};

use super::{linked, vectors};
use crate::prelude::*;
use crate::programs::{Location, Slots};

/// A type in which `glUniform` takes values.
pub trait Component: Param {
    const SCALAR: Scalar;
}

impl Component for f32 {
    const SCALAR: Scalar = Scalar::Float;
}

impl Component for i32 {
    const SCALAR: Scalar = Scalar::Int;
}

impl Component for u32 {
    const SCALAR: Scalar = Scalar::Uint;
}

const WRONG_TYPE: GlError = invalid_operation("the command does not suit the uniform's type");

/// `glUniform{1,2,3,4}{f,i,ui}`
#[inline]
pub fn uniform<const N: usize, T: Component>(gl: &mut Context, location: GLint, value: [T; N]) -> Result<()> {
    uniform_array::<N, T>(gl, location, 1, In::of(&value))
}

/// `glUniform{1,2,3,4}{f,i,ui}v`
#[inline]
pub fn uniform_array<const N: usize, T: Component>(
    gl: &mut Context,
    location: GLint,
    number: GLsizei,
    values: In<T>,
) -> Result<()> {
    let units = gl.caps.glsl.limits.combined_texture_image_units;
    update(gl, location, number, |slots, Location { ty, slot, .. }, number| {
        let vectors = vectors::<N>(values.cast(), number);
        match ty {
            BasicType::Vector(shape) if shape == Shape::new(T::SCALAR, N as u8) => Ok(slots.set(slot, vectors)),
            BasicType::Vector(shape) if shape == Shape::BOOL.with_size(N as u8) => {
                let truth = |bits: u32| u32::from(bytemuck::cast::<u32, T>(bits) != T::default());
                Ok(slots.set(slot, vectors.map(|vector| vector.map(truth))))
            }
            BasicType::Sampler(_) if N == 1 && T::SCALAR == Scalar::Int => {
                let exist = vectors.clone().flatten().all(|unit| unit < units);
                require(exist, invalid_value("a sampler's value is not a texture unit"))?;
                Ok(slots.set(slot, vectors))
            }
            _ => Err(WRONG_TYPE),
        }
    })
}

/// `glUniformMatrix{2,3,4,2x3,3x2,2x4,4x2,3x4,4x3}fv`
#[inline]
pub fn uniform_matrix<const C: usize, const R: usize>(
    gl: &mut Context,
    location: GLint,
    number: GLsizei,
    transpose: bool,
    values: In<f32>,
) -> Result<()> {
    update(gl, location, number, |slots, Location { ty, slot, .. }, number| {
        require(ty == BasicType::Matrix { columns: C as u8, rows: R as u8 }, WRONG_TYPE)?;
        if !transpose {
            return Ok(slots.set(slot, vectors::<R>(values.cast(), number * C)));
        }
        let mut rows = vectors::<C>(values.cast(), number * R);
        let matrices = (0..number).map(|_| std::array::from_fn::<_, R, _>(|_| rows.next().unwrap_or([0; C])));
        Ok(slots.set(slot, matrices.flat_map(|rows| (0..C).map(move |column| rows.map(|row| row[column])))))
    })
}

/// The checks that all setters share. `write` gets the number of elements to set, and says whether any changed.
#[inline]
fn update(
    gl: &mut Context,
    location: GLint,
    number: GLsizei,
    write: impl FnOnce(&Slots, Location, usize) -> Result<bool>,
) -> Result<()> {
    let current = gl.programs.current.as_mut().ok_or(invalid_operation("no program is in use"))?;
    let number = count(number)?;
    if location == -1 {
        return Ok(());
    }
    let location = current.executable.location(location)?;
    require(number <= 1 || location.is_array, invalid_operation("count is above 1, and the uniform is no array"))?;
    if write(&current.executable.uniforms, location, number.min(location.remaining))? {
        current.note_edit();
        // Which units the samplers name decides whether the program is valid.
        let is_sampler = matches!(location.ty, BasicType::Sampler(_));
        gl.touch(if is_sampler { Dirty::TEXTURES | Dirty::PROGRAM } else { Dirty::UNIFORMS });
    }
    Ok(())
}

/// `glGetUniform{f,i,ui,d}v`
pub fn get_uniform<T: Param>(gl: &mut Context, program: GLuint, location: GLint, values: Out<T>) -> Result<()> {
    get_uniform_bounded(gl, program, location, GLsizei::MAX, values)
}

/// `glGetnUniform{f,i,ui,d}v{,ARB}`
pub fn get_uniform_bounded<T: Param>(
    gl: &mut Context,
    program: GLuint,
    location: GLint,
    capacity: GLsizei,
    values: Out<T>,
) -> Result<()> {
    let executable = linked(gl, program)?;
    let Location { ty, slot, .. } = executable.location(location)?;
    let size = ty.components() as usize * size_of::<T>();
    require(size as GLsizei <= capacity, invalid_operation("the uniform is larger than bufSize"))?;

    let Shape { scalar, size: rows } = match ty {
        BasicType::Vector(shape) => shape,
        BasicType::Matrix { rows, .. } => Shape::FLOAT.with_size(rows),
        BasicType::Sampler(_) => Shape::INT,
    };
    let convert = |bits: u32| match scalar {
        Scalar::Float => T::from_f32(f32::from_bits(bits)),
        Scalar::Int => T::from_i32(bits as i32),
        Scalar::Uint | Scalar::Bool => T::from_f64(bits.into()),
    };
    let columns = (slot..slot + ty.slots() as usize).map(|slot| executable.uniforms.get(slot));
    values.write(&columns.flat_map(|column| column.into_iter().take(rows.into())).map(convert).collect::<Vec<_>>());
    Ok(())
}
