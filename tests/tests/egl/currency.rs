use crate::*;

#[gl_test(DISPLAY = "")]
fn a_failed_switch_keeps_what_was_current() {
    let egl = Egl::surfaceless();
    let surface = egl.pbuffer();
    let (context, other) = (egl.draw_on(surface), egl.context());
    let depthless = egl.with(&[(EGL_DEPTH_SIZE, 0)]).pbuffer();
    assert_fails(EGL_BAD_MATCH, || eglMakeCurrent(egl.dpy, depthless, depthless, other));
    assert_fails(EGL_BAD_MATCH, || eglMakeCurrent(egl.dpy, surface, 0, other));
    assert_fails(EGL_BAD_SURFACE, || eglMakeCurrent(egl.dpy, other, other, other));
    assert_fails(EGL_BAD_CONTEXT, || eglMakeCurrent(egl.dpy, surface, surface, surface));
    assert_eq!(eglGetCurrentContext(), context);
    assert_eq!(egl.context_attribute(context, EGL_RENDER_BUFFER), EGL_BACK_BUFFER);
    draw_halves();
    assert_halves();
}

#[gl_test(DISPLAY = "")]
fn reading_and_drawing_may_use_two_surfaces() {
    let egl = Egl::surfaceless();
    let (source, destination) = (egl.pbuffer(), egl.pbuffer());
    let context = egl.draw_on(source);
    draw_halves();
    assert!(eglMakeCurrent(egl.dpy, destination, source, context));
    glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    egl.make_current(destination, context);
    assert_halves();
}

#[gl_test(DISPLAY = "")]
fn contexts_and_surfaces_belong_to_one_thread_until_it_lets_go() {
    let egl = Egl::surfaceless();
    let surface = egl.pbuffer();
    let (context, other) = (egl.draw_on(surface), egl.context());
    draw_halves();
    on_another_thread(|| {
        assert_fails(EGL_BAD_ACCESS, || eglMakeCurrent(egl.dpy, 0, 0, context));
        assert_fails(EGL_BAD_ACCESS, || eglMakeCurrent(egl.dpy, surface, surface, other));
    });
    assert!(eglReleaseThread());
    assert_eq!((eglGetCurrentContext(), egl.context_attribute(context, EGL_RENDER_BUFFER)), (0, EGL_NONE));
    on_another_thread(|| {
        egl.make_current(surface, context);
        assert_halves();
        clear(GREEN);
    });
    // That thread has ended.
    egl.make_current(surface, other);
    assert_filled(GREEN);
}

#[gl_test(DISPLAY = "")]
fn destroyed_objects_work_while_they_are_current() {
    let egl = Egl::surfaceless();
    let surface = egl.pbuffer();
    let context = egl.draw_on(surface);
    assert!(eglDestroySurface(egl.dpy, surface) && eglDestroyContext(egl.dpy, context));
    assert_fails(EGL_BAD_SURFACE, || eglDestroySurface(egl.dpy, surface));
    assert_fails(EGL_BAD_CONTEXT, || eglQueryContext(egl.dpy, context, EGL_CONFIG_ID, &mut 0u32));
    draw_halves();
    assert_halves();
    egl.make_current(0, 0);
}

#[gl_test]
fn glx_and_egl_take_turns_on_a_thread() {
    let egl = Egl::surfaceless();
    let (surface, context) = (egl.pbuffer(), egl.context());
    let canvas = Canvas::new();
    clear(GREEN);
    assert!(eglReleaseThread());
    assert_filled(GREEN);

    canvas.display.make_current(0, 0);
    egl.make_current(surface, context);
    draw_halves();
    assert_halves();
    egl.make_current(0, 0);
    canvas.make_current();
    assert_filled(GREEN);
}
