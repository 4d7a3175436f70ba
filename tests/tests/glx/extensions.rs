//! Extensions that have functions of their own.

use scoria_tests::*;

use crate::*;

#[gl_test]
fn the_swap_interval_belongs_to_the_window() {
    let canvas = Canvas::window();
    let Canvas { display, drawable, .. } = canvas;
    let intervals = || (drawable_attribute(display, drawable, GLX_SWAP_INTERVAL_EXT), glXGetSwapIntervalMESA());
    assert_eq!(intervals(), (1, 1));
    glXSwapIntervalEXT(display, drawable, 0);
    assert_eq!(intervals(), (0, 0));
    canvas.swap();
    assert_eq!((glXSwapIntervalSGI(2), glXSwapIntervalSGI(0)), (0, GLX_BAD_VALUE as i32));
    assert_eq!(intervals(), (2, 2));
    assert_eq!(glXSwapIntervalMESA(1), 0);
    display.assert_error(XError::BadValue, || glXSwapIntervalEXT(display, drawable, -1));
    display.assert_error(XError::GLXBadWindow, || glXSwapIntervalEXT(display, 0x7654321, 1));
    clear(GREEN);
    canvas.swap();
    assert_shows(display, drawable, 0, 0, GREEN);
    display.make_current(0, 0);
    assert_eq!(glXSwapIntervalSGI(1), GLX_BAD_CONTEXT as i32);
}

#[gl_test]
fn the_buffer_age_tells_which_frame_is_back() {
    let canvas = Canvas::window();
    let age = || drawable_attribute(canvas.display, canvas.drawable, GLX_BACK_BUFFER_AGE_EXT) as usize;
    assert_eq!(age(), 0);
    let colors = [RED, GREEN, BLUE, YELLOW];
    for color in colors {
        clear(color);
        canvas.swap();
    }
    assert_filled(colors[colors.len() - age()]);
    canvas.swap();
    canvas.display.resize_window(canvas.drawable, 80, 80);
    assert_eq!(age(), 0);
    canvas.display.make_current(0, 0);
    canvas.display.assert_error(XError::GLXBadDrawable, age);
}

#[gl_test]
fn part_of_the_back_buffer_can_be_shown() {
    let canvas = Canvas::window();
    clear(RED);
    canvas.swap();
    clear(GREEN);
    glXCopySubBufferMESA(canvas.display, canvas.drawable, -5, 0, 15, 10);
    assert_shows(canvas.display, canvas.drawable, 9, 54, GREEN);
    assert_shows(canvas.display, canvas.drawable, 10, 54, RED);
    assert_shows(canvas.display, canvas.drawable, 9, 53, RED);
    assert_filled(GREEN);
}

#[gl_test]
fn a_pixmap_becomes_a_texture_with_its_top_row_first() {
    let canvas = Canvas::new();
    let display = canvas.display;
    let config = display.config(&[(GLX_BIND_TO_TEXTURE_RGB_EXT, 1), (GLX_Y_INVERTED_EXT, 1)]);
    let pixmap = display.pixmap(config, 8, 8);
    let attributes =
        [GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT, GLX_TEXTURE_TARGET_EXT, GLX_TEXTURE_2D_EXT, 0];
    let glx_pixmap = glXCreatePixmap(display, config, pixmap, &attributes);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_2D);
    paint(display, pixmap, [0, 0, 8, 8], 0x0000FF);
    for (top, color) in [(0xFF0000, RED), (0x00FF00, GREEN)] {
        paint(display, pixmap, [0, 0, 8, 4], top);
        glXBindTexImageEXT(display, glx_pixmap, GLX_FRONT_LEFT_EXT as i32, NULL);
        fill();
        glXReleaseTexImageEXT(display, glx_pixmap, GLX_FRONT_LEFT_EXT as i32);
        assert_eq!((pixel(5, 5), pixel(5, 60)), (color, BLUE));
    }
    let bind = |drawable, buffer: u32| glXBindTexImageEXT(display, drawable, buffer as i32, NULL);
    display.assert_error(XError::BadValue, || bind(glx_pixmap, GLX_AUX0_EXT));
    display.assert_error(XError::GLXBadPixmap, || bind(canvas.drawable, GLX_FRONT_LEFT_EXT));
    display.assert_error(XError::BadMatch, || bind(glXCreatePixmap(display, config, pixmap, NULL), GLX_FRONT_LEFT_EXT));
}

#[gl_test]
fn the_renderer_is_described_before_there_is_a_context() {
    let display = Display::open();
    let name = c_string(glXQueryRendererStringMESA(display, 0, 0, GLX_RENDERER_DEVICE_ID_MESA));
    let vendor = c_string(glXQueryRendererStringMESA(display, 0, 0, GLX_RENDERER_VENDOR_ID_MESA));
    let mut version = [0u32; 2];
    assert!(glXQueryRendererIntegerMESA(display, 0, 0, GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA, &mut version));
    assert!(!glXQueryRendererIntegerMESA(display, 0, 1, GLX_RENDERER_VENDOR_ID_MESA, &mut version));
    assert!(!glXQueryCurrentRendererIntegerMESA(GLX_RENDERER_VENDOR_ID_MESA, &mut version));
    let _canvas = Canvas::core();
    assert_eq!((name, vendor), (get_string(GL_RENDERER), get_string(GL_VENDOR)));
    assert_eq!(version, [GL_MAJOR_VERSION, GL_MINOR_VERSION].map(|name| get_integer(name) as u32));
}

#[gl_test]
fn the_sgix_functions_reach_a_pbuffer() {
    let display = Display::open();
    let visual = glXChooseVisual(display, 0, &[GLX_RGBA, 0]);
    let config = glXGetFBConfigFromVisualSGIX(display, visual);
    let (mut id, mut count, mut height) = (0u32, 0, 0);
    assert_eq!(glXGetFBConfigAttribSGIX(display, config, GLX_FBCONFIG_ID, &mut id), 0);
    assert!(!glXChooseFBConfigSGIX(display, 0, &[GLX_FBCONFIG_ID, id, 0], &mut count).is_null() && count == 1);
    let pbuffer = glXCreateGLXPbufferSGIX(display, config, 64, 70, NULL);
    display.make_current(pbuffer, glXCreateContextWithConfigSGIX(display, config, GLX_RGBA_TYPE, 0, true));
    clear(GREEN);
    assert_filled(GREEN);
    glXQueryGLXPbufferSGIX(display, pbuffer, GLX_HEIGHT, &mut height);
    assert_eq!((height, glXGetCurrentDisplayEXT()), (70, display.raw()));
    glXDestroyGLXPbufferSGIX(display, pbuffer);
    display.assert_error(XError::GLXBadPbuffer, || glXDestroyGLXPbufferSGIX(display, pbuffer));
}
