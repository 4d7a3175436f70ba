use crate::*;

fn devices() -> Vec<usize> {
    let (mut devices, mut count) = ([0usize; 16], 0u32);
    assert!(eglQueryDevicesEXT(16, &mut devices, &mut count));
    devices[..count as usize].to_vec()
}

#[gl_test(DISPLAY = "")]
fn the_strings_name_version_1_5_and_the_platforms() {
    let Egl { dpy, .. } = Egl::surfaceless();
    let (mut major, mut minor) = (0u32, 0u32);
    assert!(eglInitialize(dpy, &mut major, &mut minor));
    assert_eq!((major, minor), (1, 5));
    assert_eq!(c_string(eglQueryString(dpy, EGL_VERSION)), "1.5");
    assert_eq!(c_string(eglQueryString(dpy, EGL_CLIENT_APIS)), "OpenGL");
    assert_fails(EGL_BAD_PARAMETER, || eglQueryString(dpy, EGL_WIDTH));

    let client = c_string(eglQueryString(0, EGL_EXTENSIONS));
    for name in [
        "EXT_platform_base",
        "KHR_platform_x11",
        "EXT_platform_xcb",
        "EXT_platform_device",
        "MESA_platform_surfaceless",
    ] {
        assert!(client.contains(name), "{client}");
    }
    assert!(!client.contains("wayland") && !client.contains("gbm"));
    assert!(c_string(eglQueryString(dpy, EGL_EXTENSIONS)).split_whitespace().all(|name| !client.contains(name)));
}

#[gl_test(DISPLAY = "")]
fn wayland_and_opengl_es_are_refused() {
    assert_fails(EGL_BAD_PARAMETER, || platform_display(EGL_PLATFORM_WAYLAND_KHR, 0, &[]));
    assert_fails(EGL_BAD_PARAMETER, || platform_display(EGL_PLATFORM_GBM_KHR, 0, &[]));
    let egl = Egl::surfaceless();
    assert_fails(EGL_BAD_PARAMETER, || eglBindAPI(EGL_OPENGL_ES_API));
    assert_eq!(egl.choose(&[(EGL_SURFACE_TYPE, 0), (EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT)]), []);
    // A new thread starts out asking for OpenGL ES.
    on_another_thread(|| assert_fails(EGL_BAD_MATCH, || egl.try_context(0, &[])));
}

#[gl_test(DISPLAY = "")]
fn without_a_server_the_default_display_is_surfaceless() {
    assert_fails(EGL_SUCCESS, || platform_display(EGL_PLATFORM_X11_KHR, 0, &[]));
    let egl = Egl::on(eglGetDisplay(0));
    assert_eq!(egl.dpy, Egl::surfaceless().dpy);
    egl.draw_on(egl.pbuffer());
    draw_halves();
    assert_halves();
    assert_eq!(egl.choose(&[]), []);
    assert_fails(EGL_BAD_NATIVE_WINDOW, || eglCreateWindowSurface(egl.dpy, egl.config, 1, NULL));
    assert_fails(EGL_BAD_NATIVE_PIXMAP, || eglCreatePlatformPixmapSurface(egl.dpy, egl.config, NULL, NULL));
}

#[gl_test(EGL_PLATFORM = "surfaceless")]
fn the_environment_chooses_the_default_platform() {
    assert_eq!(eglGetDisplay(0), Egl::surfaceless().dpy);
}

#[gl_test(DISPLAY = "")]
fn each_device_has_a_display_that_renders_on_it() {
    let all = devices();
    let egl = Egl::on(platform_display(EGL_PLATFORM_DEVICE_EXT, all[all.len() - 1], &[]));
    egl.draw_on(egl.pbuffer());
    draw_halves();
    assert_halves();

    let mut device = 0usize;
    assert!(eglQueryDisplayAttribEXT(egl.dpy, EGL_DEVICE_EXT, &mut device));
    assert_eq!(device, all[all.len() - 1]);
    assert_eq!(c_string(eglQueryDeviceStringEXT(device, EGL_RENDERER_EXT)), get_string(GL_RENDERER));
    assert_fails(EGL_BAD_PARAMETER, || eglQueryDeviceStringEXT(device, EGL_WIDTH));
    assert_fails(EGL_BAD_ATTRIBUTE, || eglQueryDeviceAttribEXT(device, EGL_WIDTH, &mut 0usize));
    assert_fails(EGL_BAD_DEVICE_EXT, || eglQueryDeviceStringEXT(8, EGL_EXTENSIONS));
    for &other in &all[..all.len() - 1] {
        assert_fails(EGL_NOT_INITIALIZED, || {
            eglInitialize(platform_display(EGL_PLATFORM_DEVICE_EXT, other, &[]), NULL, NULL)
        });
    }
}

#[gl_test(DISPLAY = "", SCORIA_DEVICE = "no such device")]
fn without_a_device_initializing_fails_with_one_line() {
    if role().is_none() {
        let output = run_to_success(&mut second_process("fails"));
        return assert_eq!(output.matches("scoria: cannot initialize EGL: SCORIA_DEVICE").count(), 1, "{output}");
    }
    assert_eq!(devices(), []);
    for _ in 0..2 {
        assert_fails(EGL_NOT_INITIALIZED, || eglInitialize(eglGetDisplay(0), NULL, NULL));
    }
}

#[gl_test]
fn a_display_stands_for_one_screen_of_one_connection() {
    let (x, egl) = Egl::x11();
    let on_screen =
        |screen| platform_display(EGL_PLATFORM_X11_KHR, x.raw().addr(), &[(EGL_PLATFORM_X11_SCREEN_KHR, screen)]);
    assert_eq!(on_screen(0), egl.dpy);
    assert_ne!(Egl::x11().1.dpy, egl.dpy);
    assert_fails(EGL_BAD_ATTRIBUTE, || on_screen(2));
    assert_fails(EGL_BAD_ATTRIBUTE, || platform_display(EGL_PLATFORM_X11_KHR, 0, &[(EGL_WIDTH, 0)]));
    assert_fails(EGL_BAD_PARAMETER, || platform_display(EGL_PLATFORM_SURFACELESS_MESA, 8, &[]));

    let indexed = Egl::on(on_screen(1));
    assert_ne!(indexed.dpy, egl.dpy);
    assert_eq!(indexed.choose(&[(EGL_SURFACE_TYPE, EGL_WINDOW_BIT)]), []);
    assert_fails(EGL_BAD_CONFIG, || Egl { dpy: indexed.dpy, ..egl }.try_context(0, &[]));
    let context = egl.context();
    assert_fails(EGL_BAD_CONTEXT, || indexed.try_context(context, &[]));
}

#[gl_test]
fn terminating_ends_handles_but_not_what_is_current() {
    let (x, egl) = Egl::x11();
    let surface = created(eglCreateWindowSurface(egl.dpy, egl.config, egl.native_window(x), NULL));
    let context = egl.draw_on(surface);
    assert!(eglSwapBuffers(egl.dpy, surface));
    assert!(eglTerminate(egl.dpy) && eglTerminate(egl.dpy));
    assert_fails(EGL_NOT_INITIALIZED, || eglSwapBuffers(egl.dpy, surface));
    assert_fails(EGL_NOT_INITIALIZED, || eglQueryString(egl.dpy, EGL_VENDOR));
    draw_halves();
    assert_halves();

    let egl = Egl::on(egl.dpy);
    assert_fails(EGL_BAD_SURFACE, || eglSwapBuffers(egl.dpy, surface));
    assert_fails(EGL_BAD_CONTEXT, || eglDestroyContext(egl.dpy, context));
    assert!(eglTerminate(egl.dpy));
    x.close();
    egl.make_current(0, 0);
    assert_eq!(eglGetCurrentContext(), 0);
}

#[gl_test]
fn a_program_may_clean_up_after_closing_its_connection() {
    let (x, egl) = Egl::x11();
    let window = egl.native_window(x);
    let surface = created(eglCreateWindowSurface(egl.dpy, egl.config, window, NULL));
    let context = egl.draw_on(surface);
    assert!(eglSwapBuffers(egl.dpy, surface));
    x.close();
    assert_fails(EGL_BAD_NATIVE_WINDOW, || eglSwapBuffers(egl.dpy, surface));
    assert_fails(EGL_BAD_NATIVE_WINDOW, || eglCreateWindowSurface(egl.dpy, egl.config, window, NULL));
    egl.make_current(0, 0);
    assert!(eglDestroySurface(egl.dpy, surface) && eglDestroyContext(egl.dpy, context) && eglTerminate(egl.dpy));
    assert_fails(EGL_NOT_INITIALIZED, || eglInitialize(egl.dpy, NULL, NULL));
    assert_ne!(Egl::x11().1.dpy, egl.dpy);
}
