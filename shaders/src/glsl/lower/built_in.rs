//! The built-in functions that sample, write an argument, or emit.

use super::{Lowered, Lowering};
use crate::glsl::builtins::{Action, Level, Sampling};
use crate::glsl::types::Type;
use crate::glsl::unit::ExprId;
use crate::ir::{Lookup, TextureCall, Value};

impl Lowering<'_> {
    pub(super) fn built_in(&mut self, action: Action, arguments: &[ExprId], ty: &Type) -> Lowered<Option<Value>> {
        let inputs = if let Action::Modf = action { &arguments[..1] } else { arguments };
        let values = self.values(inputs)?;
        Ok(match action {
            Action::Sample(sampling) => Some(self.sample(sampling, arguments, &values, ty)),
            Action::TextureSize => Some(self.builder.texture_size(values[0], values.get(1).copied())),
            Action::Modf => {
                let target = self.operand(arguments[1])?;
                let (fraction, whole) = self.builder.modf(values[0]);
                self.write(&target, whole);
                Some(fraction)
            }
            Action::Ftransform => Some(self.builder.ftransform(values[0])),
            Action::Noise => Some(self.builder.constant(ty.lower(), &[])),
            Action::EmitVertex => {
                self.builder.emit_vertex();
                None
            }
            Action::EndPrimitive => {
                self.builder.end_primitive();
                None
            }
        })
    }

    fn sample(&mut self, sampling: Sampling, arguments: &[ExprId], values: &[Value], ty: &Type) -> Value {
        let (sampler, coordinates) = (values[0], values[1]);
        let offset = sampling.offset_position(arguments.len());
        let mut rest = (2..values.len()).filter(|&index| Some(index) != offset).map(|index| values[index]);
        let lookup = match (sampling.level, rest.next(), rest.next()) {
            (Level::Fetch, level, _) => Lookup::Fetch(level),
            (Level::Gradient, Some(x), Some(y)) => Lookup::Gradient(x, y),
            (Level::Explicit, Some(level), _) => Lookup::Lod(level),
            (_, Some(bias), _) => Lookup::Bias(bias),
            _ => Lookup::Implicit,
        };
        let mut call = TextureCall { scalar_shadow: ty.is_scalar(), ..TextureCall::new(sampler, coordinates, lookup) };

        let last = u32::from(self.builder.shape(coordinates).size) - 1;
        call.projector = sampling.is_projective.then(|| self.builder.extract(coordinates, last));
        if matches!(self.unit[arguments[0]].ty, Type::Sampler(sampler) if sampler.shadow) {
            call.reference = Some(self.builder.extract(coordinates, last - u32::from(sampling.is_projective)));
        }
        // GL leaves an offset past the limits undefined, but Vulkan forbids it.
        let limits = &self.unit.limits;
        let words = offset.and_then(|index| self.unit[arguments[index]].value.as_deref()).unwrap_or_default();
        for (lane, &word) in call.offset.iter_mut().zip(words) {
            *lane = (word as i32).clamp(limits.min_texel_offset, limits.max_texel_offset) as i8;
        }
        self.builder.texture(call)
    }
}
