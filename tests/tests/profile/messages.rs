//! Performance messages.

use crate::*;

const DEBUG: [(u32, u32); 1] = [(GLX_CONTEXT_FLAGS_ARB, GLX_CONTEXT_DEBUG_BIT_ARB)];

/// The messages that `action` causes.
fn messages(action: impl FnOnce()) -> Vec<String> {
    let next = || {
        let (mut kind, mut text) = (0, [0_u8; 512]);
        let count = glGetDebugMessageLog(1, 512, NULL, &mut kind, NULL, NULL, NULL, &mut text);
        (count == 1)
            .then(|| c_string::<u8>(&text))
            .inspect(|text| assert_eq!(kind, GL_DEBUG_TYPE_PERFORMANCE, "{text}"))
    };
    std::iter::from_fn(next).for_each(drop);
    action();
    std::iter::from_fn(next).collect()
}

#[track_caller]
fn assert_tells(start: &str, action: impl FnOnce()) {
    let messages = messages(action);
    assert!(messages.iter().any(|message| message.starts_with(start)), "{messages:?}");
}

fn stall() {
    fill();
    pixel(0, 0);
}

#[gl_test]
fn a_debug_context_hears_of_stalls_and_slow_paths() {
    let canvas = Canvas::with(&[(GLX_DOUBLEBUFFER, 1)], &DEBUG);
    assert_eq!(messages(|| animate(&canvas, 3, |_| fill())), [""; 0]);
    assert_tells("glReadPixels stalled, waiting for the GPU; read into a pixel buffer object", stall);
    assert_tells("glLinkProgram compiled a shader after the first frame", || _ = use_heavy_program(1));
    glUseProgram(0);
    assert_tells("glDrawArrays converted a vertex array on the CPU", || {
        let corners = [0.0f64; 3 * 300];
        glVertexPointer(3, GL_DOUBLE, 0, &corners);
        glEnableClientState(GL_VERTEX_ARRAY);
        glDrawArrays(GL_TRIANGLES, 0, 300);
    });
    let told = messages(|| animate(&canvas, 1, |_| break_batches(300)));
    assert!(told.iter().any(|message| message.contains("mostly for a change of blending")), "{told:?}");
}

#[gl_test]
fn the_remedy_for_a_stall_ends_its_messages() {
    let _canvas = Canvas::with(&[], &DEBUG);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, generate(|count, name| glGenBuffers(count, name)));
    glBufferData(GL_PIXEL_PACK_BUFFER, 4, NULL, GL_STREAM_READ);
    let read_later = || {
        fill();
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, Offset(0));
        glFinish();
        glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY);
    };
    assert_eq!(messages(read_later), [""; 0]);
}

#[gl_test]
fn messages_are_only_for_debug_contexts_that_want_them_and_do_not_go_on_for_ever() {
    let _plain = Canvas::new();
    glEnable(GL_DEBUG_OUTPUT);
    assert_eq!(messages(stall), [""; 0]);

    let _debug = Canvas::with(&[], &DEBUG);
    let stalls = || (0..40).for_each(|_| stall());
    let enable = |is_on| glDebugMessageControl(GL_DONT_CARE, GL_DEBUG_TYPE_PERFORMANCE, GL_DONT_CARE, 0, NULL, is_on);
    enable(false);
    assert_eq!(messages(stalls).len(), 0);
    enable(true);
    assert_eq!(messages(stalls).len(), 32);
}
