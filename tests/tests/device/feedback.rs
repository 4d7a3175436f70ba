use scoria_tests::*;

use crate::queries::{measure, result};

/// Captures each vertex's number into a buffer with room for `capacity`.
fn prepare(capacity: usize) {
    let source =
        "#version 150\nflat out int number; void main() { number = gl_VertexID; gl_Position = vec4(0, 0, 0, 1); }";
    let program = attach_shaders(&[(GL_VERTEX_SHADER, source)]);
    glTransformFeedbackVaryings(program, 1, &[c"number".as_ptr()], GL_INTERLEAVED_ATTRIBS);
    link_and_use(program);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, generate(|count, name| glGenBuffers(count, name)));
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 4 * capacity as isize, &vec![-1i32; capacity], GL_STREAM_READ);
}

fn captured<const N: usize>() -> [i32; N] {
    let mut numbers = [0; N];
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 4 * N as isize, &mut numbers);
    numbers
}

fn capture_resumes() {
    let _canvas = Canvas::core();
    prepare(7);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 10, 2);
    glEnable(GL_DEPTH_CLAMP);
    glDrawArrays(GL_POINTS, 20, 1);
    glColorMask(true, false, true, true);
    clear(RED);
    glDrawArrays(GL_POINTS, 30, 1);
    glFlush();
    glDrawArrays(GL_POINTS, 40, 2);
    glEndTransformFeedback();
    glDrawArrays(GL_POINTS, 50, 1);
    assert_eq!(captured(), [10, 11, 20, 30, 40, 41, -1]);
}

#[gl_test]
fn capture_resumes_after_state_changes_clears_and_flushes() {
    capture_resumes();
}

#[gl_test(SCORIA_HIDE = "fallbacks")]
fn capture_resumes_on_a_plain_device() {
    capture_resumes();
}

#[gl_test]
fn a_full_buffer_stops_capture_but_not_counting() {
    let _canvas = Canvas::core();
    prepare(5);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_LINES);
    let mut written = 0;
    let generated = measure(GL_PRIMITIVES_GENERATED, || {
        written = measure(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, || glDrawArrays(GL_LINE_STRIP, 0, 5));
    });
    assert_error(GL_INVALID_OPERATION, || glDrawArrays(GL_POINTS, 0, 1));
    glEndTransformFeedback();
    assert_eq!((result(generated), result(written)), (4, 2));
    assert_eq!(captured(), [0, 1, 1, 2, -1]);
}
