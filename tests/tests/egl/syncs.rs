use crate::*;

#[gl_test(DISPLAY = "")]
fn a_fence_hands_a_texture_to_another_thread() {
    let egl = Egl::surfaceless();
    let sharing = created(egl.try_context(egl.draw_on(0), &[]));
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &GREEN);
    let fence = created(eglCreateSync(egl.dpy, EGL_SYNC_FENCE, NULL));
    on_another_thread(|| {
        assert_fails(EGL_BAD_MATCH, || eglWaitSync(egl.dpy, fence, 0));
        egl.make_current(egl.pbuffer(), sharing);
        assert_fails(EGL_BAD_PARAMETER, || eglWaitSync(egl.dpy, fence, 1));
        assert!(eglWaitSync(egl.dpy, fence, 0));
        assert_eq!(eglWaitSyncKHR(egl.dpy, fence, 0), EGL_TRUE);
        glBindTexture(GL_TEXTURE_2D, 1);
        glEnable(GL_TEXTURE_2D);
        fill();
        assert_filled(GREEN);
    });
}

#[gl_test(DISPLAY = "")]
fn a_fence_is_signalled_without_a_flush_or_its_context() {
    let egl = Egl::surfaceless();
    let context = egl.draw_on(egl.pbuffer());
    draw_halves();
    let fence = created(eglCreateSyncKHR(egl.dpy, EGL_SYNC_FENCE, NULL));
    on_another_thread(|| assert_eq!(eglClientWaitSync(egl.dpy, fence, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED));
    egl.make_current(0, 0);
    assert!(eglDestroyContext(egl.dpy, context));
    assert_eq!(eglClientWaitSyncKHR(egl.dpy, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, 0), EGL_CONDITION_SATISFIED);
    for (name, expected) in [
        (EGL_SYNC_TYPE, EGL_SYNC_FENCE),
        (EGL_SYNC_STATUS, EGL_SIGNALED),
        (EGL_SYNC_CONDITION, EGL_SYNC_PRIOR_COMMANDS_COMPLETE),
    ] {
        let (mut wide, mut narrow) = (usize::MAX, [0, 7u32]);
        assert!(
            eglGetSyncAttrib(egl.dpy, fence, name, &mut wide) && eglGetSyncAttribKHR(egl.dpy, fence, name, &mut narrow)
        );
        assert_eq!((wide, narrow), (expected as usize, [expected, 7]));
    }
    assert_fails(EGL_BAD_ATTRIBUTE, || eglGetSyncAttrib(egl.dpy, fence, EGL_WIDTH, &mut 0usize));
    assert!(eglDestroySyncKHR(egl.dpy, fence));
    assert_fails(EGL_BAD_PARAMETER, || eglClientWaitSync(egl.dpy, fence, 0, 0));
}

#[gl_test]
fn bad_requests_have_their_errors() {
    let (egl, (_, other)) = (Egl::surfaceless(), Egl::x11());
    assert_fails(EGL_BAD_MATCH, || eglCreateSync(egl.dpy, EGL_SYNC_FENCE, NULL));
    egl.draw_on(0);
    assert_fails(EGL_BAD_MATCH, || eglCreateSync(other.dpy, EGL_SYNC_FENCE, NULL));
    assert_fails(EGL_BAD_PARAMETER, || eglCreateSync(egl.dpy, EGL_WIDTH, NULL));
    assert_fails(EGL_BAD_ATTRIBUTE, || eglCreateSyncKHR(egl.dpy, EGL_WIDTH, NULL));
    assert_fails(EGL_BAD_ATTRIBUTE, || eglCreateSyncKHR(egl.dpy, EGL_SYNC_FENCE, &ints(&[(EGL_WIDTH, 1)])));
    assert_fails(EGL_BAD_DISPLAY, || eglCreateSyncKHR(0, EGL_SYNC_FENCE, NULL));
    assert!(eglTerminate(egl.dpy));
    assert_fails(EGL_BAD_DISPLAY, || eglCreateSync(egl.dpy, EGL_SYNC_FENCE, NULL));
}
