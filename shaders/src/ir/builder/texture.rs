//! Texture lookups and queries.

use smallvec::smallvec;

use super::Builder;
use crate::ir::code::{Access, Arguments, Op, Texture};
use crate::ir::{Scalar, Shape, Stage, Type, Value};
use crate::{Sampler, SamplerSource, SamplerType};

#[derive(Clone, Copy, Debug)]
pub enum Lookup {
    /// Outside the fragment stage, this reads the base level.
    Implicit,
    Bias(Value),
    Lod(Value),
    Gradient(Value, Value),
    /// By integer coordinates, with the level or sample if the sampler has those.
    Fetch(Option<Value>),
}

#[derive(Clone, Copy, Debug)]
pub struct TextureCall {
    pub sampler: Value,
    /// Starts with the coordinates and the layer; further components are ignored.
    pub coordinates: Value,
    /// Given exactly when the sampler is a shadow sampler.
    pub reference: Option<Value>,
    /// Divides the coordinates and the reference.
    pub projector: Option<Value>,
    pub lookup: Lookup,
    pub offset: [i8; 3],
    /// A shadow lookup gives a `float`, as it does since GLSL 1.30, not a `vec4`.
    pub scalar_shadow: bool,
}

impl TextureCall {
    pub fn new(sampler: Value, coordinates: Value, lookup: Lookup) -> Self {
        Self { sampler, coordinates, reference: None, projector: None, lookup, offset: [0; 3], scalar_shadow: false }
    }
}

impl Builder {
    /// The sampler of a texture unit that is known now.
    pub fn unit_sampler(&mut self, unit: u32, ty: SamplerType) -> Value {
        let sampler = Sampler { source: SamplerSource::Unit(unit), ty };
        let index = self.samplers.iter().position(|&known| known == sampler).unwrap_or_else(|| {
            self.samplers.push(sampler);
            self.samplers.len() - 1
        });
        self.loaded_samplers.insert(index as u32);
        let index = self.int(index as i32);
        self.join(Type::Sampler(ty), smallvec![index])
    }

    pub fn texture(&mut self, call: TextureCall) -> Value {
        let (index, ty) = self.sampler(call.sampler);
        let mut args: Arguments = smallvec![index, self.truncate(call.coordinates, ty.coordinates())];
        args.extend(call.reference);
        if let Some(projector) = call.projector {
            for arg in &mut args[1..] {
                *arg = self.div(*arg, projector);
            }
        }
        let (access, first, second) = match call.lookup {
            Lookup::Implicit if self.stage == Stage::Fragment => (Access::Implicit, None, None),
            Lookup::Bias(bias) if self.stage == Stage::Fragment => (Access::Bias, Some(bias), None),
            Lookup::Implicit => (Access::Lod, Some(self.float(0.0)), None),
            Lookup::Bias(lod) | Lookup::Lod(lod) => (Access::Lod, Some(lod), None),
            Lookup::Gradient(x, y) => (Access::Gradient, Some(x), Some(y)),
            Lookup::Fetch(level) => (Access::Fetch, level, None),
        };
        args.extend(first.into_iter().chain(second));
        let shape = Shape::new(ty.class.into(), if ty.shadow && call.scalar_shadow { 1 } else { 4 });
        self.emit(Op::Texture(Texture { ty, access, offset: call.offset }), shape, &args)
    }

    /// `level` is given if the sampler has levels.
    pub fn texture_size(&mut self, sampler: Value, level: Option<Value>) -> Value {
        let (index, ty) = self.sampler(sampler);
        let args: Arguments = std::iter::once(index).chain(level).collect();
        let shape = Shape::new(Scalar::Int, ty.size_components());
        self.emit(Op::Texture(Texture { ty, access: Access::Size, offset: [0; 3] }), shape, &args)
    }

    /// Its index among the shader's samplers, and its type.
    pub(crate) fn sampler(&self, sampler: Value) -> (Value, SamplerType) {
        match self.as_aggregate(sampler) {
            Some((Type::Sampler(ty), index)) => (index[0], *ty),
            _ => unreachable!("not a sampler"),
        }
    }
}
