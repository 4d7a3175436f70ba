//! Image types and texture instructions.

use rspirv::dr::Operand;
use rspirv::spirv::{Capability, Dim, ImageFormat, ImageOperands, Op, StorageClass, Word};

use super::Writer;
use super::module::{ids, literal};
use crate::ir::code::{Access, Texture};
use crate::ir::{Scalar, Shape, Value};
use crate::{Dimension, SamplerType};

impl Writer<'_> {
    pub(super) fn texture(&mut self, Texture { ty, access, offset }: Texture, shape: Shape, args: &[Value]) -> Word {
        let image = self.load_image(args[0], ty, matches!(access, Access::Fetch | Access::Size));
        let args: Vec<Word> = std::iter::once(image).chain(args[1..].iter().map(|&arg| self.id(arg))).collect();
        if access == Access::Size {
            self.module.require(Capability::ImageQuery);
            return self.op(if args.len() > 1 { Op::ImageQuerySizeLod } else { Op::ImageQuerySize }, shape, &args);
        }

        let (fixed, optional) = args.split_at(if ty.shadow { 3 } else { 2 });
        let mut mask = match access {
            _ if optional.is_empty() => ImageOperands::NONE,
            Access::Bias => ImageOperands::BIAS,
            Access::Gradient => ImageOperands::GRAD,
            _ if ty.multisample => ImageOperands::SAMPLE,
            _ => ImageOperands::LOD,
        };
        let mut optional = ids(optional);
        if offset != [0; 3] {
            let words = [offset[0], offset[1], offset[2], 0].map(|texels| i32::from(texels) as u32);
            optional.push(Operand::IdRef(self.module.constant(Shape::new(Scalar::Int, ty.axes()), words)));
            mask |= ImageOperands::CONST_OFFSET;
        }
        let mut operands = ids(fixed);
        if !optional.is_empty() {
            operands.push(mask.into());
            operands.append(&mut optional);
        }
        let op = match (access, ty.shadow) {
            (Access::Fetch, _) => Op::ImageFetch,
            (Access::Implicit | Access::Bias, false) => Op::ImageSampleImplicitLod,
            (Access::Implicit | Access::Bias, true) => Op::ImageSampleDrefImplicitLod,
            (_, false) => Op::ImageSampleExplicitLod,
            (_, true) => Op::ImageSampleDrefExplicitLod,
        };
        let result = self.module.ty(shape);
        self.module.compute(op, result, operands)
    }

    /// Loads the combined image and sampler, or the image alone. A texel buffer has no sampler.
    fn load_image(&mut self, index: Value, ty: SamplerType, without_sampler: bool) -> Word {
        let [index, ..] = self.shader.code.words(index).expect("finished code has constant samplers");
        let binding = self.resources.sampler_binding(self.shader.stage, self.shader.samplers[index as usize]);
        let image = self.image_type(ty);
        let bound = match ty.dimension {
            Dimension::Buffer => image,
            _ => self.module.other_type(Op::TypeSampledImage, ids(&[image])),
        };
        let variable = self.descriptor(binding, StorageClass::UniformConstant, |_| bound);
        let loaded = self.module.compute(Op::Load, bound, ids(&[variable]));
        if without_sampler && bound != image { self.module.compute(Op::Image, image, ids(&[loaded])) } else { loaded }
    }

    fn image_type(&mut self, ty: SamplerType) -> Word {
        let (dim, capability) = match ty.dimension {
            Dimension::D1 => (Dim::Dim1D, Some(Capability::Sampled1D)),
            Dimension::D2 | Dimension::Rectangle => (Dim::Dim2D, None),
            Dimension::D3 => (Dim::Dim3D, None),
            Dimension::Cube => (Dim::DimCube, ty.array.then_some(Capability::SampledCubeArray)),
            Dimension::Buffer => (Dim::DimBuffer, Some(Capability::SampledBuffer)),
        };
        if let Some(capability) = capability {
            self.module.require(capability);
        }
        let mut operands = vec![Operand::IdRef(self.module.ty(Shape::new(ty.class.into(), 1))), dim.into()];
        operands.extend([ty.shadow, ty.array, ty.multisample, true].map(|flag| literal(flag.into())));
        operands.push(ImageFormat::Unknown.into());
        self.module.other_type(Op::TypeImage, operands)
    }
}
