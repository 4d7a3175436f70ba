//! Vertex arrays.

use crate::*;

/// Draws the first quad alone, which merges, and then all, which do not.
fn assert_draws_at_both_sizes(color: Rgba, draw: impl Fn(i32)) {
    clear(BLACK);
    draw(4);
    assert_pixel(0, 0, color);
    assert_pixel(1, 0, BLACK);
    draw(4 * SIZE * SIZE);
    assert_filled(color);
}

#[gl_test]
fn positions_of_every_type_from_memory_and_from_buffers() {
    fn check<T: Copy + Holds<std::ffi::c_void>>(ty: GLenum, convert: fn(f32) -> T) {
        let vertices: Vec<[T; 2]> = pixel_quads().into_iter().map(|vertex| vertex.map(convert)).collect();
        glBindBuffer(GL_ARRAY_BUFFER, 0);
        glVertexPointer(2, ty, 0, &vertices);
        assert_draws_at_both_sizes(WHITE, |count| glDrawArrays(GL_QUADS, 0, count));
        buffer_of(GL_ARRAY_BUFFER, &vertices, GL_STATIC_DRAW);
        glVertexPointer(2, ty, 0, Offset(0));
        assert_draws_at_both_sizes(WHITE, |count| glDrawArrays(GL_QUADS, 0, count));
    }
    let _canvas = pixel_canvas();
    glEnableClientState(GL_VERTEX_ARRAY);
    check(GL_SHORT, |value| value as i16);
    check(GL_INT, |value| value as i32);
    check(GL_FLOAT, |value| value);
    check(GL_DOUBLE, f64::from);
}

#[gl_test]
fn misaligned_and_interleaved_arrays() {
    let _canvas = pixel_canvas();
    let vertex = |[x, y]: [f32; 2]| [&[0, 255, 0][..], &x.to_ne_bytes(), &y.to_ne_bytes()].concat();
    buffer_of(GL_ARRAY_BUFFER, &pixel_quads().into_iter().flat_map(vertex).collect::<Vec<u8>>(), GL_STATIC_DRAW);
    glColorPointer(3, GL_UNSIGNED_BYTE, 11, Offset(0));
    glVertexPointer(2, GL_FLOAT, 11, Offset(3));
    glEnableClientState(GL_COLOR_ARRAY);
    glEnableClientState(GL_VERTEX_ARRAY);
    assert_draws_at_both_sizes(GREEN, |count| glDrawArrays(GL_QUADS, 0, count));
}

#[gl_test]
fn elements_with_a_base_vertex_and_restarts() {
    let _canvas = pixel_canvas();
    let vertices = [vec![[0.0; 2]; 1000], pixel_quads()].concat();
    glVertexPointer(2, GL_FLOAT, 0, &vertices);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnable(GL_PRIMITIVE_RESTART);
    for restart in [u16::MAX, 50_000] {
        let fan = |quad: u16| [4 * quad, 4 * quad + 1, 4 * quad + 2, 4 * quad + 3, restart];
        let elements: Vec<u16> = (0..(SIZE * SIZE) as u16).flat_map(fan).collect();
        glPrimitiveRestartIndex(restart.into());
        assert_draws_at_both_sizes(WHITE, |count| {
            glDrawElementsBaseVertex(GL_TRIANGLE_FAN, count / 4 * 5, GL_UNSIGNED_SHORT, &elements, 1000);
        });
    }
}

#[gl_test]
fn indices_and_ranges_past_a_buffers_end_do_no_harm() {
    let _canvas = pixel_canvas();
    buffer_of(GL_ARRAY_BUFFER, &corners(0.0, 0.0, 64.0).map(|corner| corner.map(f64::from)), GL_STATIC_DRAW);
    buffer_of(GL_ELEMENT_ARRAY_BUFFER, &[0u32, 1, 2, 3, 1 << 31, 1 << 31, u32::MAX, u32::MAX], GL_STATIC_DRAW);
    glVertexPointer(2, GL_DOUBLE, 0, Offset(0));
    glEnableClientState(GL_VERTEX_ARRAY);
    for count in [8, 1 << 30] {
        clear(BLACK);
        glDrawElements(GL_QUADS, count, GL_UNSIGNED_INT, Offset(0));
        glDrawElements(GL_QUADS, count, GL_UNSIGNED_INT, Offset(1 << 40));
        assert_filled(WHITE);
    }
}

#[gl_test]
fn instances_step_through_divided_arrays() {
    let _canvas = pixel_canvas();
    let vertex = "#version 330 compatibility
        layout(location = 1) in vec4 color;
        void main() { gl_FrontColor = color; gl_Position = gl_ModelViewProjectionMatrix * (gl_Vertex + vec4(8 * gl_InstanceID, 0, 0, 0)); }";
    use_program(vertex, "");
    let (quad, colors) = (corners(0.0, 0.0, 8.0), [WHITE, RED, GREEN]);
    glVertexPointer(2, GL_FLOAT, 0, &quad);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, true, 0, &colors);
    glVertexAttribDivisor(1, 2);
    glEnableVertexAttribArray(1);
    glDrawArraysInstancedBaseInstance(GL_QUADS, 0, 4, 4, 1);
    assert_rectangle(0, 0, 16, 8, RED);
    assert_rectangle(16, 0, 16, 8, GREEN);
}

#[gl_test]
fn flat_shading_takes_each_primitives_provoking_vertex() {
    check_provoking_vertices();
}

#[gl_test(SCORIA_HIDE = "provoking_last")]
fn flat_shading_without_the_devices_help() {
    check_provoking_vertices();
}

fn check_provoking_vertices() {
    let _canvas = pixel_canvas();
    glShadeModel(GL_FLAT);
    for (mode, order, provoking) in
        [(GL_QUADS, [0, 1, 2, 3], 3), (GL_QUAD_STRIP, [0, 1, 3, 2], 3), (GL_POLYGON, [0, 1, 2, 3], 0)]
    {
        let colors = [RED, GREEN, BLUE, YELLOW];
        glBegin(mode);
        for (corner, color) in order.into_iter().zip(colors) {
            glColor4ubv(&color);
            glVertex2fv(&corners(0.0, 0.0, 64.0)[corner]);
        }
        glEnd();
        assert_filled(colors[provoking]);
    }
}

#[gl_test]
fn a_core_profile_refuses_what_it_lacks() {
    let _canvas = Canvas::core();
    assert_error(GL_INVALID_OPERATION, || glBegin(GL_TRIANGLES));
    assert_error(GL_INVALID_ENUM, || glDrawArrays(GL_QUADS, 0, 4));
    assert_error(GL_INVALID_OPERATION, || glVertexAttribPointer(0, 2, GL_FLOAT, false, 0, &[0.0f32; 2]));
    assert_error(GL_INVALID_OPERATION, || glBindBuffer(GL_ARRAY_BUFFER, 77));
    glBindVertexArray(0);
    assert_error(GL_INVALID_OPERATION, || glDrawArrays(GL_TRIANGLES, 0, 3));
}
