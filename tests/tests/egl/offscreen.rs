use crate::*;

fn native_pixmap(x: Display, side: u32, depth: u32) -> xlib::Pixmap {
    // SAFETY: the display is open.
    unsafe { (XLIB.XCreatePixmap)(x.raw(), (XLIB.XDefaultRootWindow)(x.raw()), side, side, depth) }
}

#[gl_test(DISPLAY = "")]
fn a_pbuffer_has_the_size_that_fits() {
    let egl = Egl::surfaceless();
    let most = egl.config_attribute(egl.config, EGL_MAX_PBUFFER_WIDTH);
    assert_fails(EGL_BAD_ALLOC, || egl.try_pbuffer(&[(EGL_WIDTH, most + 1)]));
    assert_fails(EGL_BAD_PARAMETER, || egl.try_pbuffer(&[(EGL_WIDTH, !0)]));
    let largest = created(egl.try_pbuffer(&[(EGL_WIDTH, most + 1), (EGL_LARGEST_PBUFFER, EGL_TRUE)]));
    let queried = [EGL_WIDTH, EGL_HEIGHT, EGL_LARGEST_PBUFFER, EGL_HORIZONTAL_RESOLUTION];
    assert_eq!(queried.map(|name| egl.surface_attribute(largest, name)), [most, SIDE, EGL_TRUE, EGL_UNKNOWN]);

    let empty = created(eglCreatePbufferSurface(egl.dpy, egl.config, NULL));
    egl.draw_on(empty);
    draw_halves();
    assert_eq!((egl.surface_attribute(empty, EGL_WIDTH), get_integers(GL_VIEWPORT)), (0, [0; 4]));
    assert_no_error();
}

#[gl_test(DISPLAY = "")]
fn a_pbuffer_is_neither_swapped_nor_a_texture() {
    let egl = Egl::surfaceless();
    assert_fails(EGL_BAD_ATTRIBUTE, || egl.try_pbuffer(&[(EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA)]));
    let surface = created(egl.try_pbuffer(&[(EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE)]));
    egl.draw_on(surface);
    draw_halves();
    assert!(eglSwapBuffers(egl.dpy, surface));
    assert_eq!(egl.surface_attribute(surface, EGL_BUFFER_AGE_EXT), 0);
    assert_halves();
    assert_fails(EGL_BAD_SURFACE, || eglBindTexImage(egl.dpy, surface, EGL_BACK_BUFFER));
    assert_fails(EGL_BAD_SURFACE, || eglReleaseTexImage(egl.dpy, surface, EGL_BACK_BUFFER));
    assert_fails(EGL_BAD_PARAMETER, || eglSurfaceAttrib(egl.dpy, surface, EGL_MIPMAP_LEVEL, 1));
    assert_fails(EGL_BAD_PARAMETER, || {
        eglCreatePbufferFromClientBuffer(egl.dpy, EGL_OPENVG_IMAGE, 1, egl.config, NULL)
    });
}

#[gl_test(DISPLAY = "")]
fn the_color_space_decides_whether_colors_are_encoded() {
    let egl = Egl::surfaceless();
    let context = egl.draw_on(0);
    glEnable(GL_FRAMEBUFFER_SRGB);
    for (space, gray) in [(EGL_GL_COLORSPACE_LINEAR, 128), (EGL_GL_COLORSPACE_SRGB, 188)] {
        let surface = created(egl.try_pbuffer(&[(EGL_GL_COLORSPACE, space)]));
        assert_eq!(egl.surface_attribute(surface, EGL_GL_COLORSPACE), space);
        egl.make_current(surface, context);
        glColor3f(0.5, 0.5, 0.5);
        fill();
        assert_filled([gray, gray, gray, 255]);
    }
    let shallow = egl.with(&[(EGL_RED_SIZE, 0), (EGL_ALPHA_SIZE, 0)]);
    assert_fails(EGL_BAD_MATCH, || shallow.try_pbuffer(&[(EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB)]));
}

#[gl_test]
fn x_and_opengl_take_turns_on_a_pixmap() {
    let (x, egl) = Egl::x11();
    let pixmap = native_pixmap(x, SIDE, 24);
    let egl = egl.with(&[(EGL_SURFACE_TYPE, EGL_PIXMAP_BIT), (EGL_MATCH_NATIVE_PIXMAP, pixmap as u32)]);
    let surface = created(eglCreatePixmapSurface(egl.dpy, egl.config, pixmap, NULL));
    assert_eq!(egl.surface_attribute(surface, EGL_RENDER_BUFFER), EGL_SINGLE_BUFFER);
    egl.draw_on(surface);
    draw_halves();
    assert_shows_halves(x, pixmap);

    // SAFETY: the display is open.
    unsafe {
        let pen = (XLIB.XCreateGC)(x.raw(), pixmap, 0, std::ptr::null_mut());
        (XLIB.XSetForeground)(x.raw(), pen, 0xFF00);
        (XLIB.XFillRectangle)(x.raw(), pixmap, pen, 0, 0, SIDE, SIDE);
    }
    assert_fails(EGL_BAD_PARAMETER, || eglWaitNative(0));
    assert!(eglWaitNative(EGL_CORE_NATIVE_ENGINE));
    assert_filled(GREEN);

    draw_halves();
    assert!(eglDestroySurface(egl.dpy, surface));
    assert_shows_halves(x, pixmap);
}

#[gl_test]
fn unsuitable_pixmaps_are_refused() {
    let (x, egl) = Egl::x11();
    let create =
        |egl: Egl, mut pixmap: xlib::Pixmap| eglCreatePlatformPixmapSurface(egl.dpy, egl.config, &mut pixmap, NULL);
    let (pixmap, shallow) = (native_pixmap(x, SIDE, 24), native_pixmap(x, SIDE, 8));
    assert_eq!(egl.choose(&[(EGL_MATCH_NATIVE_PIXMAP, shallow as u32)]), []);
    assert_fails(EGL_BAD_MATCH, || create(egl, shallow));
    assert_fails(EGL_BAD_MATCH, || create(egl.with(&[(EGL_SAMPLES, 4)]), pixmap));
    assert_fails(EGL_BAD_NATIVE_PIXMAP, || create(egl, egl.native_window(x)));
    created(create(egl, pixmap));
    assert_fails(EGL_BAD_ALLOC, || create(egl, pixmap));
}

#[gl_test]
fn copying_buffers_fills_a_pixmap_of_the_same_size() {
    let (x, egl) = Egl::x11();
    for egl in [egl, egl.with(&[(EGL_SAMPLES, 4)])] {
        let (surface, pixmap) = (egl.pbuffer(), native_pixmap(x, SIDE, 24));
        assert_fails(EGL_BAD_SURFACE, || eglCopyBuffers(egl.dpy, surface, pixmap));
        egl.draw_on(surface);
        draw_halves();
        assert_fails(EGL_BAD_MATCH, || eglCopyBuffers(egl.dpy, surface, native_pixmap(x, 8, 24)));
        assert_fails(EGL_BAD_NATIVE_PIXMAP, || eglCopyBuffers(egl.dpy, surface, 1));
        assert!(eglCopyBuffers(egl.dpy, surface, pixmap));
        assert_shows_halves(x, pixmap);
        assert_halves();
    }
}
