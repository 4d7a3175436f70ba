use std::ffi::c_char;
use std::sync::Mutex;

use crate::*;

/// The error, the command, the type, and the thread's and the object's labels.
type Message = (u32, String, u32, usize, usize);

static HEARD: Mutex<Vec<Message>> = Mutex::new(Vec::new());

extern "C" fn listen(error: u32, command: *const c_char, kind: u32, thread: usize, object: usize, text: *const c_char) {
    assert!(!c_string(text).is_empty());
    HEARD.lock().unwrap().push((error, c_string(command), kind, thread, object));
}

#[gl_test(DISPLAY = "")]
fn the_callback_hears_the_chosen_errors_with_their_labels() {
    let egl = Egl::surfaceless();
    let surface = egl.pbuffer();
    assert_eq!(eglDebugMessageControlKHR(Some(listen), NULL), EGL_SUCCESS);
    for (kind, object, label) in
        [(EGL_OBJECT_THREAD_KHR, 0, 1), (EGL_OBJECT_DISPLAY_KHR, egl.dpy, 2), (EGL_OBJECT_SURFACE_KHR, surface, 3)]
    {
        assert_eq!(eglLabelObjectKHR(egl.dpy, kind, object, label), EGL_SUCCESS);
    }
    assert_fails(EGL_BAD_SURFACE, || eglSwapBuffers(egl.dpy, surface));

    eglDebugMessageControlKHR(Some(listen), &attribs(&[(EGL_DEBUG_MSG_ERROR_KHR, EGL_FALSE)])[..]);
    assert_eq!(eglLabelObjectKHR(egl.dpy, EGL_OBJECT_CONTEXT_KHR, surface, 4), EGL_BAD_PARAMETER);
    assert_fails(EGL_BAD_ALLOC, || egl.try_pbuffer(&[(EGL_WIDTH, 1 << 30)]));
    let expected = [
        (EGL_BAD_SURFACE, "eglSwapBuffers".into(), EGL_DEBUG_MSG_ERROR_KHR, 1, 3),
        (EGL_BAD_ALLOC, "eglCreatePbufferSurface".into(), EGL_DEBUG_MSG_CRITICAL_KHR, 1, 2),
    ];
    assert_eq!(*HEARD.lock().unwrap(), expected);
}
