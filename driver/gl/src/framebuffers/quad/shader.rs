//! The shaders of rectangle draws.

use shaders::ir::{Builder, Io, Lookup, Math, Scalar, Shader, Shape, Stage, TextureCall, Value};
use shaders::{Class, Dimension, SamplerType};

use crate::prelude::*;
use crate::state::DRAW_BUFFERS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// A constant for each attachment that has a class.
    Fill([Option<Class>; DRAW_BUFFERS]),
    Copy(Read, Write),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Read {
    Nearest(Class),
    Linear,
    Sample(Class),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Write {
    Color,
    Depth,
    Stencil,
    /// Discards the fragment unless the texel has the bit.
    StencilBit,
}

/// The uniform slots of a copy. Those of a fill are the attachments' values.
pub mod slot {
    /// The source coordinates of the first pixel's centre, then the texels for each pixel.
    pub const MAPPING: u32 = 0;
    /// The first pixel, then the source coordinates of the last texel's centre.
    pub const BOUNDS: u32 = 1;
    /// Multiplies floating-point colours.
    pub const FACTOR: u32 = 2;
    /// Integers: the sample, then the stencil bit.
    pub const SELECT: u32 = 3;
    pub const COUNT: usize = 4;
}

/// A strip of two triangles that fills the viewport.
pub fn vertex() -> Shader {
    let mut b = Builder::new(Stage::Vertex);
    let index = b.read(Io::VertexId, Shape::INT);
    let [x, y] = [1, 2].map(|bit| {
        let (bit, far, near) = (b.int(bit), b.float(1.0), b.float(-1.0));
        let masked = b.math(Math::And, &[index, bit]);
        let is_far = b.equal(masked, bit);
        b.select(is_far, far, near)
    });
    let rest = b.vector(&[0.0, 1.0]);
    let position = b.concat(&[x, y, rest]);
    b.write(Io::Position, position);
    b.finish()
}

pub fn fragment(key: Key) -> Shader {
    let mut b = Builder::new(Stage::Fragment);
    match key {
        Key::Fill(classes) => {
            for (attachment, class) in (0..).zip(classes) {
                if let Some(class) = class {
                    let value = b.uniform_value(attachment, Shape::new(class.into(), 4));
                    b.write(Io::FragData(attachment), value);
                }
            }
        }
        Key::Copy(read, write) => {
            let texel = read_texel(&mut b, read);
            write_texel(&mut b, write, texel);
        }
    }
    b.finish()
}

fn halves(b: &mut Builder, slot: u32) -> (Value, Value) {
    let value = b.uniform_value(slot, Shape::VEC4);
    (b.swizzle(value, &[0, 1]), b.swizzle(value, &[2, 3]))
}

fn read_texel(b: &mut Builder, read: Read) -> Value {
    let ((origin, step), (first_pixel, last_texel)) = (halves(b, slot::MAPPING), halves(b, slot::BOUNDS));
    let pixel = b.read(Io::FragCoord, Shape::VEC4);
    let pixel = b.truncate(pixel, 2);
    let pixel = b.math(Math::Floor, &[pixel]);
    let offset = b.sub(pixel, first_pixel);
    let at = b.mul_add(offset, step, origin);
    let first_texel = b.float(0.5);
    let at = b.math(Math::Clamp, &[at, first_texel, last_texel]);

    let plain = SamplerType::new(Dimension::D2);
    let (ty, level_or_sample) = match read {
        Read::Linear => {
            let (sampler, level) = (b.unit_sampler(0, SamplerType::new(Dimension::Rectangle)), b.float(0.0));
            return b.texture(TextureCall::new(sampler, at, Lookup::Lod(level)));
        }
        Read::Nearest(class) => (SamplerType { class, ..plain }, b.int(0)),
        Read::Sample(class) => {
            (SamplerType { class, multisample: true, ..plain }, b.uniform_value(slot::SELECT, Shape::INT))
        }
    };
    let (sampler, at) = (b.unit_sampler(0, ty), b.convert(at, Scalar::Int));
    b.texture(TextureCall::new(sampler, at, Lookup::Fetch(Some(level_or_sample))))
}

fn write_texel(b: &mut Builder, write: Write, texel: Value) {
    let red = b.extract(texel, 0);
    match write {
        Write::Color if b.shape(texel) == Shape::VEC4 => {
            let factor = b.uniform_value(slot::FACTOR, Shape::VEC4);
            let color = b.mul(texel, factor);
            b.write(Io::FragData(0), color);
        }
        Write::Color => b.write(Io::FragData(0), texel),
        Write::Depth => b.write(Io::FragDepth, red),
        Write::Stencil => {
            let value = b.convert(red, Scalar::Int);
            b.write(Io::FragStencil, value);
        }
        Write::StencilBit => {
            let select = b.uniform_value(slot::SELECT, Shape::new(Scalar::Uint, 2));
            let (bit, zero) = (b.extract(select, 1), b.uint(0));
            let masked = b.math(Math::And, &[red, bit]);
            let is_clear = b.equal(masked, zero);
            b.discard_if(is_clear);
        }
    }
}
