//! The accumulation buffer: a floating-point image, on which each operation is one blended draw.

use formats::Plane;
use gpu::BlendFactor::{self, One, SrcColor, Zero};

use crate::framebuffers::{self, AttachedImage, DrawImages, Stretch, blit, quad};
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Load,
    Accumulate,
    Add,
    Multiply,
    Return,
}

fn blended(src: BlendFactor, dst: BlendFactor) -> gpu::ColorOutput {
    let equation = gpu::BlendEquation { src, dst, op: gpu::BlendOp::Add };
    gpu::ColorOutput { blend: Some(gpu::Blend { color: equation, alpha: equation }), ..Default::default() }
}

pub fn accumulate(gl: &mut Context, buffer: &AttachedImage, operation: Operation, value: f32) -> Result<()> {
    let rect = framebuffers::scissored(gl, buffer.size);
    if rect.is_empty() {
        return Ok(());
    }
    let in_place = Stretch::zoomed(gpu::Rect::covering(buffer.size), [0.0; 2], [1.0; 2]);
    let copy = |gl: &mut Context, source: &AttachedImage, destination: &AttachedImage, write| {
        let Some(placement) = in_place.place(source.size, rect) else { return Ok(()) };
        let (source, placement) =
            &if source.samples() > 1 { blit::staged(gl, source, placement, 1)? } else { (source.clone(), placement) };
        let (output, srgb) = (quad::Output::Color { factor: [value; 4], write }, gl.state.color.srgb);
        quad::Copy { source, destination, placement: *placement, output, linear: false, srgb }.draw(gl)
    };
    match operation {
        Operation::Load | Operation::Accumulate => {
            let colors = framebuffers::read_image(gl, Plane::Color)?;
            let write = if operation == Operation::Load { gpu::ColorOutput::default() } else { blended(One, One) };
            copy(gl, &colors, buffer, write)
        }
        Operation::Add | Operation::Multiply => {
            let mut fill = quad::Fill::default();
            let write = if operation == Operation::Add { blended(One, One) } else { blended(Zero, SrcColor) };
            fill.colors[0] = Some((gpu::ClearColor::Float([value; 4]), write));
            fill.draw(gl, &buffer.render_target(false)?, rect)
        }
        Operation::Return => DrawImages::find(gl)?.colors.iter().flatten().try_for_each(|(index, colors)| {
            let write_mask = quad::channel_bits(gl.state.color.masks[usize::from(*index)]);
            copy(gl, buffer, colors, gpu::ColorOutput { blend: None, write_mask })
        }),
    }
}
