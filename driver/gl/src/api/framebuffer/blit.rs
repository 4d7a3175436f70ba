//! Copying from the read framebuffer to the draw framebuffer.

use arrayvec::ArrayVec;
use formats::{Class, Plane, TexelFormat};

use crate::framebuffers::{self, Point, Side, Stretch, blit, points};
use crate::prelude::*;
use crate::queries;

/// `glBlitFramebuffer`
pub fn blit_framebuffer(
    gl: &mut Context,
    src_x0: GLint,
    src_y0: GLint,
    src_x1: GLint,
    src_y1: GLint,
    dst_x0: GLint,
    dst_y0: GLint,
    dst_x1: GLint,
    dst_y1: GLint,
    mask: GLbitfield,
    filter: GLenum,
) -> Result<()> {
    let (read, draw) = (framebuffers::extent(gl, Side::Read)?, framebuffers::extent(gl, Side::Draw)?);
    require(matches!(filter, GL_NEAREST | GL_LINEAR), invalid_enum("filter is not GL_NEAREST or GL_LINEAR"))?;
    let known = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
    require(mask & !known == 0, invalid_value("mask has a bit that names no buffer"))?;
    let linear = filter == GL_LINEAR;
    require(!linear || mask & !GL_COLOR_BUFFER_BIT == 0, invalid_operation("depth and stencil cannot be filtered"))?;

    let ends = |ends: [[GLint; 2]; 2]| ends.map(|axis| axis.map(f64::from));
    let stretch = Stretch {
        source: ends([[src_x0, src_x1], [src_y0, src_y1]]),
        destination: ends([[dst_x0, dst_x1], [dst_y0, dst_y1]]),
    };
    let size = |ends: [[f64; 2]; 2]| ends.map(|[first, last]| (last - first).abs());
    let is_scaled = size(stretch.source) != size(stretch.destination);
    require(
        !is_scaled || read.samples.max(draw.samples) == 0,
        invalid_operation("multisampled buffers cannot be scaled"),
    )?;
    let samples_agree = read.samples == draw.samples || read.samples.min(draw.samples) == 0;
    require(samples_agree, invalid_operation("the framebuffers differ in their samples"))?;

    let copies = plan(gl, mask, linear)?;
    if !queries::condition_passes(gl) {
        return Ok(());
    }
    let (bounds, options) =
        (framebuffers::scissored(gl, draw.size), blit::Options { linear, srgb: gl.state.color.srgb });
    for Copy { from, to, planes } in copies {
        let source = points::image(gl, Side::Read, from)?;
        let (Some(source), Some(destination)) = (source, points::image(gl, Side::Draw, to)?) else { continue };
        // An index buffer has two layers of bits.
        let layers = if planes == [Plane::Color] && points::is_indexed(gl, Side::Draw) { 2 } else { 1 };
        for layer in 0..layers {
            blit::stretch(
                gl,
                &source.only_layer(layer),
                &destination.only_layer(layer),
                planes,
                stretch,
                bounds,
                options,
            )?;
        }
    }
    Ok(())
}

struct Copy {
    from: Point,
    to: Point,
    planes: &'static [Plane],
}

/// The copies that `mask` asks for, without those for which either side has no buffer.
fn plan(gl: &Context, mask: GLbitfield, linear: bool) -> Result<ArrayVec<Copy, { Point::ALL.len() }>> {
    let formats =
        |from, to| Some((points::info(gl, Side::Read, from)?.format, points::info(gl, Side::Draw, to)?.format));
    let mut copies = ArrayVec::new();
    if let Some(from) = points::read_point(gl, Plane::Color).filter(|_| mask & GL_COLOR_BUFFER_BIT != 0) {
        for (_, to) in points::drawn_points(gl) {
            let Some((source, destination)) = formats(from, to) else { continue };
            let integers = |format: TexelFormat| Some(format.class()).filter(|class| class.is_integer());
            let is_alike = integers(source) == integers(destination)
                && points::is_indexed(gl, Side::Read) == points::is_indexed(gl, Side::Draw);
            require(is_alike, invalid_operation("the buffers hold different kinds of number"))?;
            require(!linear || integers(source).is_none(), invalid_operation("integers cannot be filtered"))?;
            copies.push(Copy { from, to, planes: &[Plane::Color] });
        }
    }

    let wanted = |bit: GLbitfield, point| formats(point, point).filter(|_| mask & bit != 0);
    let (depth, stencil) = (wanted(GL_DEPTH_BUFFER_BIT, Point::Depth), wanted(GL_STENCIL_BUFFER_BIT, Point::Stencil));
    for (source, destination) in depth.into_iter().chain(stencil) {
        let depth_kind = |format: TexelFormat| (format.bits().depth, format.class() == Class::Float);
        let both_have_depth = source.base().has_depth() && destination.base().has_depth();
        let is_alike = !both_have_depth || depth_kind(source) == depth_kind(destination);
        require(is_alike, invalid_operation("the depth and stencil formats differ"))?;
    }
    let (point, planes): (Point, &[Plane]) = match (depth, stencil) {
        (Some(_), Some(_)) => (Point::Depth, &[Plane::Depth, Plane::Stencil]),
        (Some(_), None) => (Point::Depth, &[Plane::Depth]),
        (None, Some(_)) => (Point::Stencil, &[Plane::Stencil]),
        (None, None) => return Ok(copies),
    };
    copies.push(Copy { from: point, to: point, planes });
    Ok(copies)
}
