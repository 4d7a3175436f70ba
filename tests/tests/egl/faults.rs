use crate::*;

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn after_a_lost_device_a_new_context_draws_to_the_same_window() {
    let (x, egl) = Egl::x11();
    let window = egl.native_window(x);
    let surface = created(eglCreateWindowSurface(egl.dpy, egl.config, window, NULL));
    let robust = [(EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET)];
    let context = created(egl.try_context(0, &robust));
    egl.make_current(surface, context);
    clear(GREEN);
    assert!(eglSwapBuffers(egl.dpy, surface));
    let fence = created(eglCreateSync(egl.dpy, EGL_SYNC_FENCE, NULL));

    draw_halves();
    Fault::DeviceLost.plan(0, 1);
    assert_fails(EGL_CONTEXT_LOST, || eglSwapBuffers(egl.dpy, surface));
    assert!(end_faults().is_some());
    assert_eq!(glGetGraphicsResetStatus(), GL_UNKNOWN_CONTEXT_RESET);
    assert_eq!(eglClientWaitSync(egl.dpy, fence, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    assert!(eglDestroyContext(egl.dpy, context));

    egl.draw_on(surface);
    draw_halves();
    assert!(eglSwapBuffers(egl.dpy, surface));
    assert_shows_halves(x, window);
}

#[gl_test(DISPLAY = "", SCORIA_MEMORY_LIMIT = "64")]
fn a_pbuffer_that_does_not_fit_in_memory_fails_or_shrinks() {
    let egl = Egl::surfaceless();
    let huge = [(EGL_WIDTH, 4096), (EGL_HEIGHT, 4096)];
    assert_fails(EGL_BAD_ALLOC, || egl.try_pbuffer(&huge));
    let surface = created(egl.try_pbuffer(&[huge[0], huge[1], (EGL_LARGEST_PBUFFER, EGL_TRUE)]));
    assert!((1..4096).contains(&egl.surface_attribute(surface, EGL_WIDTH)));
    egl.draw_on(surface);
    clear(GREEN);
    assert_filled(GREEN);
}
