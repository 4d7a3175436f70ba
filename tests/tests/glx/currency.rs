//! Making contexts current, and destroying things that are.

use scoria_tests::*;

use crate::*;

#[gl_test]
fn a_refused_binding_keeps_the_old_one() {
    let canvas = Canvas::new();
    let Canvas { display, config, drawable, .. } = canvas;
    let other = display.context(config, 0);
    let refuse = |error, draw, read| {
        assert!(!display.assert_error(error, || glXMakeContextCurrent(display, draw, read, other)));
        assert_eq!(glXGetCurrentContext(), canvas.context);
        clear(GREEN);
        assert_filled(GREEN);
    };
    let shallow = display.config(&[(GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT), (GLX_BUFFER_SIZE, 16)]);
    refuse(XError::GLXBadDrawable, 0x7654321, drawable);
    refuse(XError::GLXBadDrawable, drawable, display.pixmap(config, 4, 4));
    refuse(XError::BadMatch, drawable, 0);
    refuse(XError::BadMatch, 0, 0);
    refuse(XError::BadMatch, display.pbuffer(shallow, 4, 4), drawable);
    refuse(XError::BadMatch, display.pbuffer(config_of_second_screen(display), 4, 4), drawable);
    while_current_elsewhere(display, display.pbuffer(config, 4, 4), other, || {
        refuse(XError::BadAccess, drawable, drawable)
    });

    let window = display.window(config, 4, 4);
    let glx_window = glXCreateWindow(display, config, window, NULL);
    display.destroy_window(window);
    refuse(XError::GLXBadWindow, glx_window, glx_window);

    let mut hits = [0u32; 4];
    glSelectBuffer(4, &mut hits);
    glRenderMode(GL_SELECT);
    assert!(!display.assert_error(XError::GLXBadContextState, || glXMakeCurrent(display, drawable, other)));
    glRenderMode(GL_RENDER);
}

#[gl_test]
fn only_the_first_binding_sets_the_viewport() {
    let canvas = Canvas::new();
    canvas.display.make_current(canvas.display.pbuffer(canvas.config, 5, 7), canvas.context);
    assert_eq!([GL_VIEWPORT, GL_SCISSOR_BOX].map(get_integers), [[0, 0, SIZE, SIZE]; 2]);
}

#[gl_test]
fn reading_and_drawing_may_have_separate_drawables() {
    let canvas = Canvas::new();
    let target = canvas.display.pbuffer(canvas.config, 64, 64);
    clear(BLUE);
    assert!(glXMakeCurrentReadSGI(canvas.display, target, canvas.drawable, canvas.context));
    assert_eq!((glXGetCurrentDrawable(), glXGetCurrentReadDrawableSGI()), (target, canvas.drawable));
    clear(RED);
    assert_filled(BLUE);
    glWindowPos2i(0, 0);
    glCopyPixels(0, 0, 8, 8, GL_COLOR);
    canvas.display.make_current(target, canvas.context);
    assert_eq!((pixel(7, 7), pixel(8, 8)), (BLUE, RED));
}

#[gl_test]
fn a_modern_context_needs_no_drawable() {
    let canvas = Canvas::core();
    canvas.display.make_current(0, canvas.context);
    assert_eq!(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
}

#[gl_test]
fn a_context_and_pbuffer_destroyed_while_current_go_on() {
    let display = Display::open();
    let config = display.config(&USUAL_CONFIG);
    let (pbuffer, context) = (display.pbuffer(config, 64, 64), display.context(config, 0));
    display.make_current(pbuffer, context);
    glXDestroyContext(display, context);
    glXDestroyPbuffer(display, pbuffer);
    clear(GREEN);
    assert_filled(GREEN);
    display.make_current(0, 0);
    display.assert_error(XError::GLXBadContext, || glXMakeCurrent(display, display.pbuffer(config, 1, 1), context));
    display.assert_error(XError::GLXBadDrawable, || glXMakeCurrent(display, pbuffer, display.context(config, 0)));
}

#[gl_test]
fn a_window_destroyed_while_current_is_reported_and_survived() {
    let canvas = Canvas::window();
    canvas.swap();
    clear(RED);
    canvas.display.destroy_window(canvas.drawable);
    canvas.display.assert_error(XError::GLXBadCurrentDrawable, glXWaitGL);
    fill();
    canvas.display.assert_error(XError::GLXBadCurrentDrawable, || canvas.swap());
    canvas.display.make_current(canvas.display.pbuffer(canvas.config, 64, 64), canvas.context);
    clear(GREEN);
    assert_filled(GREEN);
}

#[gl_test]
fn a_thread_that_ends_releases_its_context() {
    let canvas = Canvas::new();
    let Canvas { display, drawable, context, .. } = canvas;
    display.make_current(0, 0);
    let draw = move || {
        display.make_current(drawable, context);
        clear(YELLOW);
    };
    std::thread::spawn(draw).join().unwrap();
    canvas.make_current();
    assert_filled(YELLOW);
}

#[gl_test]
fn closing_a_display_takes_all_that_it_had() {
    for color in [RED, GREEN, BLUE] {
        let display = Display::open();
        let config = display.config(&[(GLX_DOUBLEBUFFER, 1)]);
        let window = display.window(config, 16, 16);
        display.make_current(window, display.context(config, 0));
        clear(color);
        glXSwapBuffers(display, window);
        assert_shows(display, window, 8, 8, color);
        fill();
        display.close();
        assert_eq!(glXGetCurrentContext(), 0);
    }
}

#[gl_test]
fn a_display_may_close_under_another_threads_context() {
    let display = Display::open();
    let config = display.config(&[(GLX_DOUBLEBUFFER, 1)]);
    let (window, context) = (display.window(config, 16, 16), display.context(config, 0));
    display.make_current(window, context);
    glXSwapBuffers(display, window);
    std::thread::spawn(move || display.close()).join().unwrap();
    glDrawBuffer(GL_FRONT);
    clear(GREEN);
    glFinish();
    assert_no_error();
    let _canvas = Canvas::new();
    clear(BLUE);
    assert_filled(BLUE);
}

#[gl_test]
fn a_forked_child_may_let_go_of_its_parents_context() {
    let canvas = Canvas::window();
    canvas.swap();
    glDrawBuffer(GL_FRONT);
    clear(GREEN);
    let mut status = -1;
    // SAFETY: the child makes two GLX calls and ends without running exit handlers.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            let is_released = glXMakeCurrent(canvas.display, 0, 0);
            glXDestroyContext(canvas.display, canvas.context);
            libc::_exit((!is_released).into());
        }
        libc::waitpid(child, &mut status, 0);
    }
    assert_eq!(status, 0);
    glFlush();
    assert_shows(canvas.display, canvas.drawable, 1, 1, GREEN);
}
