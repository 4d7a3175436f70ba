//! The fixed-function fragment stage: texture environments, colour sum and fog.

use super::fog::{apply_fog, apply_index_fog};
use super::{Argument, BaseFormat, CombineFunction, Combiner, FragmentKey, Source, TexEnv, TextureUnit, switched};
use crate::ir::{Builder, Io, Lookup, Math, Shader, Shape, Stage, TextureCall, Value};
use crate::state::Switch;
use crate::{Dimension, SamplerType, StateVar};

pub fn fragment(key: &FragmentKey) -> Shader {
    let mut b = Builder::new(Stage::Fragment);
    let primary = b.read(Io::Color, Shape::VEC4);
    let color = match (key.color_index, key.fog) {
        (true, Some(mode)) => apply_index_fog(&mut b, mode, primary),
        (true, None) => primary,
        (false, _) => Shading { b: &mut b, key, primary, previous: primary }.run(),
    };
    b.write(Io::FragColor, color);
    b.finish()
}

struct Shading<'a> {
    b: &'a mut Builder,
    key: &'a FragmentKey,
    primary: Value,
    previous: Value,
}

impl Shading<'_> {
    fn run(mut self) -> Value {
        for (unit, index) in self.key.units.iter().zip(0..) {
            if let Some(unit) = unit.filter(|unit| self.has_sources(unit.env)) {
                let color = match unit.env {
                    TexEnv::Combine { rgb, alpha } => self.combine(index, rgb, alpha),
                    env => self.blend(index, env, unit.format),
                };
                let color = self.clamp(color);
                self.previous =
                    switched(self.b, self.key.general && index == 0, Switch::FirstTexture, color, self.previous);
            }
        }
        let mut color = self.previous;
        if self.key.color_sum {
            let secondary = self.b.read(Io::SecondaryColor, Shape::VEC4);
            let sum = self.b.add(color, secondary);
            let sum = self.clamp(sum);
            color = self.b.insert(color, &[0, 1, 2], sum);
        }
        let Some(mode) = self.key.fog else { return color };
        let fogged = apply_fog(self.b, mode, color);
        switched(self.b, self.key.general, Switch::Fog, fogged, color)
    }

    /// A unit that names another one which has no texture acts as if it were disabled.
    fn has_sources(&self, env: TexEnv) -> bool {
        let TexEnv::Combine { rgb, alpha } = env else { return true };
        let missing = |argument: &Argument| matches!(argument.source, Source::Unit(unit) if self.unit(unit).is_none());
        let alpha = (rgb.function != CombineFunction::Dot3Rgba).then_some(&alpha);
        ![&rgb].into_iter().chain(alpha).any(|c| c.arguments[..c.function.argument_count()].iter().any(missing))
    }

    fn unit(&self, unit: u8) -> Option<TextureUnit> {
        *self.key.units.get(usize::from(unit))?
    }

    fn clamp(&mut self, color: Value) -> Value {
        if self.key.unclamped { color } else { self.b.saturate(color) }
    }

    fn texel(&mut self, unit: u8) -> Value {
        let TextureUnit { dimension, shadow, .. } = self.unit(unit).unwrap_or_default();
        let b = &mut *self.b;
        let sampler = b.unit_sampler(unit.into(), SamplerType { shadow, ..SamplerType::new(dimension) });
        let coordinates = b.read(Io::TexCoord(unit.into()), Shape::VEC4);
        // A cube map takes a direction, which leaves q free to be the reference.
        let cube = dimension == Dimension::Cube;
        let reference = shadow.then(|| b.extract(coordinates, if cube { 3 } else { 2 }));
        let projector = (!cube).then(|| b.extract(coordinates, 3));
        b.texture(TextureCall { reference, projector, ..TextureCall::new(sampler, coordinates, Lookup::Implicit) })
    }

    /// The environments that came before combiners.
    fn blend(&mut self, unit: u8, env: TexEnv, format: BaseFormat) -> Value {
        let (texel, previous) = (self.texel(unit), self.previous);
        let b = &mut *self.b;
        let modulated = b.mul(previous, texel);
        let blended = match env {
            TexEnv::Replace => texel,
            TexEnv::Modulate | TexEnv::Combine { .. } => modulated,
            TexEnv::Add => b.add(previous, texel),
            TexEnv::Blend => {
                let constant = b.state_value(StateVar::TexEnvColor(unit));
                b.math(Math::Mix, &[previous, constant, texel])
            }
            TexEnv::Decal => {
                let opacity = b.extract(texel, 3);
                b.math(Math::Mix, &[previous, texel, opacity])
            }
        };
        let rgb = if format == BaseFormat::Alpha { previous } else { blended };
        let alpha = match (env, format) {
            (TexEnv::Decal, _) | (_, BaseFormat::Luminance | BaseFormat::Rgb) => previous,
            (TexEnv::Replace, _) | (_, BaseFormat::Intensity) => blended,
            _ => modulated,
        };
        b.gather(&[(rgb, 0), (rgb, 1), (rgb, 2), (alpha, 3)])
    }

    fn combine(&mut self, unit: u8, rgb: Combiner, alpha: Combiner) -> Value {
        let color = self.combiner(unit, rgb, false);
        if rgb.function == CombineFunction::Dot3Rgba {
            return self.b.splat(color, 4);
        }
        let (color, alpha) = (self.b.splat(color, 3), self.combiner(unit, alpha, true));
        self.b.concat(&[color, alpha])
    }

    /// Gives a `vec3`, or a scalar if all three channels are equal.
    fn combiner(&mut self, unit: u8, combiner: Combiner, for_alpha: bool) -> Value {
        let arguments = &combiner.arguments[..combiner.function.argument_count()];
        let args: Vec<Value> = arguments.iter().map(|&argument| self.argument(unit, argument, for_alpha)).collect();
        let b = &mut *self.b;
        let mut result = match combiner.function {
            CombineFunction::Replace => args[0],
            CombineFunction::Modulate => b.mul(args[0], args[1]),
            CombineFunction::Add | CombineFunction::AddSigned => b.add(args[0], args[1]),
            CombineFunction::Subtract => b.sub(args[0], args[1]),
            CombineFunction::Interpolate => b.math(Math::Mix, &[args[1], args[0], args[2]]),
            CombineFunction::ModulateAdd | CombineFunction::ModulateSignedAdd => b.mul_add(args[0], args[2], args[1]),
            CombineFunction::ModulateSubtract => {
                let product = b.mul(args[0], args[2]);
                b.sub(product, args[1])
            }
            CombineFunction::AddProducts | CombineFunction::AddProductsSigned => {
                let product = b.mul(args[2], args[3]);
                b.mul_add(args[0], args[1], product)
            }
            CombineFunction::Dot3Rgb | CombineFunction::Dot3Rgba => {
                let [first, second] = [args[0], args[1]].map(|arg| {
                    let signed = b.math_with(Math::Sub, arg, 0.5);
                    b.splat(signed, 3)
                });
                let dot = b.dot(first, second);
                b.math_with(Math::Mul, dot, 4.0)
            }
        };
        if let CombineFunction::AddSigned | CombineFunction::ModulateSignedAdd | CombineFunction::AddProductsSigned =
            combiner.function
        {
            result = b.math_with(Math::Sub, result, 0.5);
        }
        b.math_with(Math::Mul, result, f32::from(combiner.shift).exp2())
    }

    fn argument(&mut self, unit: u8, argument: Argument, for_alpha: bool) -> Value {
        let color = match argument.source {
            Source::Previous => self.previous,
            Source::Primary => self.primary,
            Source::Texture => self.texel(unit),
            Source::Unit(other) => self.texel(other),
            Source::Constant => self.b.state_value(StateVar::TexEnvColor(unit)),
            Source::Zero => self.b.vector(&[0.0; 4]),
            Source::One => self.b.vector(&[1.0; 4]),
        };
        let operand = if for_alpha || argument.alpha { self.b.extract(color, 3) } else { self.b.truncate(color, 3) };
        if argument.one_minus { self.b.one_minus(operand) } else { operand }
    }
}
