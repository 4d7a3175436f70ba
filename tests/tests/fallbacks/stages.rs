//! Shaders, queries and transform feedback under draws whose vertices the CPU shades.

use crate::*;

fn measure(target: GLenum, action: impl FnOnce()) -> u32 {
    let (query, mut result) = (generate(|count, name| glGenQueries(count, name)), 0);
    glBeginQuery(target, query);
    action();
    glEndQuery(target);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &mut result);
    result
}

/// Each instance is a line across the canvas, 32 pixels above the last.
const ROWS: &str = "#version 150
    in vec4 color; flat out int number; out vec4 shade;
    void main() {
        gl_Position = vec4(gl_VertexID % 2 * 2 - 1, gl_InstanceID - 0.5, 0, 1);
        number = gl_VertexID; shade = color;
    }";

#[gl_test(SCORIA_HIDE = "wide_lines")]
fn instances_and_vertices_keep_their_numbers_and_are_counted_and_captured_once() {
    let _canvas = pixel_canvas();
    let fragment = "#version 150
        flat in int number; in vec4 shade;
        void main() { gl_FragColor = number == 7 && gl_PrimitiveID == 0 ? shade : vec4(1); }";
    let program = attach_shaders(&[(GL_VERTEX_SHADER, ROWS), (GL_FRAGMENT_SHADER, fragment)]);
    glBindAttribLocation(program, 1, c"color");
    glTransformFeedbackVaryings(program, 1, &[c"number".as_ptr()], GL_INTERLEAVED_ATTRIBS);
    link_and_use(program);
    let colors = [RED, BLUE];
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, true, 0, &colors);
    glVertexAttribDivisor(1, 1);
    glEnableVertexAttribArray(1);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, generate(|count, name| glGenBuffers(count, name)));
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 20, &[-1i32; 5], GL_STREAM_READ);

    glLineWidth(32.0);
    glBeginTransformFeedback(GL_LINES);
    let mut samples = 0;
    let lines = measure(GL_PRIMITIVES_GENERATED, || {
        samples = measure(GL_SAMPLES_PASSED, || glDrawArraysInstanced(GL_LINES, 6, 2, 2));
    });
    glEndTransformFeedback();
    let mut captured = [0i32; 5];
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 20, &mut captured);
    assert_eq!((lines, samples, captured), (2, 64 * 64, [6, 7, 6, 7, -1]));
    assert_picture(|_, y| colors[y as usize / 32]);
}

#[gl_test(SCORIA_HIDE = "large_points")]
fn an_attribute_that_only_transform_feedback_wants_is_captured() {
    let _canvas = pixel_canvas();
    let vertex = "#version 130\nout float fog; void main() { gl_Position = ftransform(); fog = gl_FogCoord; }";
    let program = attach_shaders(&[(GL_VERTEX_SHADER, vertex)]);
    glTransformFeedbackVaryings(program, 1, &[c"fog".as_ptr()], GL_INTERLEAVED_ATTRIBS);
    link_and_use(program);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, generate(|count, name| glGenBuffers(count, name)));
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 8, NULL, GL_STREAM_READ);
    glPointSize(4.0);
    glBeginTransformFeedback(GL_POINTS);
    glBegin(GL_POINTS);
    for fog in [3.0, 5.0] {
        glFogCoordf(fog);
        glVertex2i(8, 8);
    }
    glEnd();
    glEndTransformFeedback();
    let mut captured = [0f32; 2];
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 8, &mut captured);
    assert_eq!(captured, [3.0, 5.0]);
}

#[gl_test(SCORIA_HIDE = "fallbacks")]
fn numbers_that_are_not_finite_spoil_no_other_primitive() {
    let _canvas = pixel_canvas();
    [GL_LINE_STIPPLE, GL_COLOR_LOGIC_OP, GL_POLYGON_OFFSET_LINE].into_iter().for_each(glEnable);
    glLogicOp(GL_OR);
    glPolygonMode(GL_BACK, GL_LINE);
    for odd in [f32::NAN, f32::INFINITY, f32::MAX, 1e-40] {
        glLineWidth(odd);
        glPointSize(odd);
        glPolygonOffset(odd, odd);
        for mode in [GL_POINTS, GL_LINE_LOOP, GL_TRIANGLE_STRIP] {
            glBegin(mode);
            (0..16).for_each(|at| glVertex4fv(&[0, 1, 2, 3].map(|lane| if at >> lane & 1 != 0 { odd } else { 1.0 })));
            glEnd();
        }
        // A NaN may count as a bad size.
        assert!([GL_NO_ERROR, GL_INVALID_VALUE].contains(&glGetError()));
    }
    clear(BLACK);
    glLineWidth(64.0);
    draw(GL_LINES, &[[f32::NAN, 0.0], [5.0, 5.0], [0.0, 32.0], [64.0, 32.0]]);
    assert_filled(WHITE);
}

#[gl_test(SCORIA_HIDE = "line_stipple")]
fn the_lines_of_a_geometry_shader_are_stippled() {
    let _canvas = pixel_canvas();
    let geometry = "#version 150
        layout(points) in; layout(line_strip, max_vertices = 3) out;
        void main() {
            for (int x = -1; x <= 1; x++) { gl_Position = gl_in[0].gl_Position + vec4(x, 0, 0, 0); EmitVertex(); }
        }";
    link_and_use(attach_shaders(&[
        (GL_VERTEX_SHADER, "#version 150 compatibility\nvoid main() { gl_Position = ftransform(); }"),
        (GL_GEOMETRY_SHADER, geometry),
        (GL_FRAGMENT_SHADER, "#version 150\nvoid main() { gl_FragColor = vec4(1); }"),
    ]));
    glEnable(GL_LINE_STIPPLE);
    glLineStipple(5, 0x5555);
    draw(GL_POINTS, &[[32.0, 10.5], [32.0, 20.5]]);
    assert_white_where(|x, y| [10, 20].contains(&y) && x / 5 % 2 == 0);
}
