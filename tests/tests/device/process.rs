use scoria_tests::*;

/// Runs `body` on the main thread of a forked child, and returns the child's wait status.
fn in_child(body: impl FnOnce() -> i32) -> i32 {
    let mut status = -1;
    // SAFETY: the test has this process to itself, and the child never returns.
    unsafe {
        match libc::fork() {
            0 => libc::exit(std::panic::catch_unwind(std::panic::AssertUnwindSafe(body)).unwrap_or(1)),
            child => libc::waitpid(child, &mut status, 0),
        }
    };
    status
}

#[gl_test]
fn a_program_can_exit_with_work_in_flight_and_draw_from_an_exit_handler() {
    extern "C" fn draw_late() {
        glEnable(GL_LIGHTING);
        fill();
        glFinish();
    }
    let status = in_child(|| {
        // SAFETY: the handler takes no arguments.
        unsafe { libc::atexit(draw_late) };
        std::mem::forget(Canvas::new());
        fill();
        pixel(0, 0);
        glEnable(GL_FOG);
        fill();
        glFlush();
        0
    });
    assert_eq!(status, 0);
}

#[gl_test]
fn a_forked_child_exits_and_leaves_its_parent_alone() {
    let _canvas = Canvas::new();
    clear(GREEN);
    let status = in_child(|| {
        glFinish();
        0
    });
    assert_eq!(status, 0);
    assert_filled(GREEN);
}
