//! Workloads of vertex arrays and buffers.

use scoria_tests::*;

use super::Content;
use crate::scene::*;

/// 2,000 draws of 4 triangles from client memory, a colour each.
pub fn client_arrays(_: Window, scale: u32) -> Content {
    glEnableClientState(GL_VERTEX_ARRAY);
    Box::new(move |frame| {
        for item in 0..2000 * scale {
            let [a, b, c, d] = corners(place(item, frame));
            let middle = [a[0] + SMALL / 2.0, a[1] + SMALL / 2.0];
            let triangles = [[a, b, middle], [b, c, middle], [c, d, middle], [d, a, middle]];
            glColor4fv(&color(item, frame));
            glVertexPointer(2, GL_FLOAT, 0, &triangles);
            glDrawArrays(GL_TRIANGLES, 0, 12);
        }
    })
}

/// Binds a buffer with one quad as the vertex array.
fn quad_buffer(usage: GLenum) {
    let corners = corners([0.0, 0.0]);
    glBindBuffer(GL_ARRAY_BUFFER, generate(|count, name| glGenBuffers(count, name)));
    glBufferData(GL_ARRAY_BUFFER, size_of_val(&corners) as isize, &corners, usage);
    glVertexPointer(2, GL_FLOAT, 0, Offset(0));
    glEnableClientState(GL_VERTEX_ARRAY);
}

/// 3,000 GLSL draws from a buffer, with new uniforms each.
pub fn uniforms(_: Window, scale: u32) -> Content {
    let program = use_program(
        "uniform vec2 place; void main() { gl_Position = gl_ProjectionMatrix * (gl_Vertex + vec4(place, 0, 0)); }",
        "uniform vec4 color; void main() { gl_FragColor = color; }",
    );
    let (place_location, color_location) = (uniform(program, "place"), uniform(program, "color"));
    quad_buffer(GL_STATIC_DRAW);
    Box::new(move |frame| {
        for item in 0..3000 * scale {
            glUniform2fv(place_location, 1, &place(item, frame));
            glUniform4fv(color_location, 1, &color(item, frame));
            glDrawArrays(GL_TRIANGLE_FAN, 0, 4);
        }
    })
}

/// 1,000 pairs of `glBufferSubData` and a draw, on the same bytes of one buffer.
pub fn buffer_updates(_: Window, scale: u32) -> Content {
    quad_buffer(GL_DYNAMIC_DRAW);
    Box::new(move |frame| {
        for item in 0..1000 * scale {
            let corners = corners(place(item, frame));
            glBufferSubData(GL_ARRAY_BUFFER, 0, size_of_val(&corners) as isize, &corners);
            glDrawArrays(GL_TRIANGLE_FAN, 0, 4);
        }
    })
}
