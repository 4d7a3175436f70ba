//! Colour-index contexts.

use scoria_tests::*;

fn index_config(display: Display, screen: i32, drawable_type: u32, double_buffered: bool) -> GLXFBConfig {
    let wish = [(GLX_DRAWABLE_TYPE, drawable_type), (GLX_DOUBLEBUFFER, double_buffered.into()), (GLX_DEPTH_SIZE, 1)];
    display.configs(screen, &[&wish[..], &[(GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT)]].concat())[0]
}

fn make_current(display: Display, config: GLXFBConfig, drawable: GLXDrawable) {
    display.make_current(drawable, glXCreateNewContext(display, config, GLX_COLOR_INDEX_TYPE, 0, true));
    assert_eq!([GL_INDEX_MODE, GL_RGBA_MODE, GL_INDEX_BITS].map(get_integer), [1, 0, 8]);
}

fn use_pbuffer() {
    let display = Display::open();
    let config = index_config(display, 0, GLX_PBUFFER_BIT, false);
    make_current(display, config, display.pbuffer(config, 64, 64));
}

fn index_at(x: i32, y: i32) -> u32 {
    let mut index = u32::MAX;
    glReadPixels(x, y, 1, 1, GL_COLOR_INDEX, GL_UNSIGNED_INT, &mut index);
    assert_no_error();
    index
}

fn clear_to(index: f32) {
    glClearIndex(index);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

/// Along the bottom half: full, half and no diffuse light, on a ramp from 16 to 80. The top is 3.
const LIT_SCENE: [((i32, i32), u32); 4] = [((8, 8), 80), ((24, 8), 48), ((40, 8), 16), ((8, 56), 3)];

fn draw_lit_scene() {
    clear_to(3.0);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_SPECULAR, &[0.0f32; 4]);
    glMaterialfv(GL_FRONT, GL_COLOR_INDEXES, &[16.0f32, 80.0, 100.0]);
    for (left, facing) in [(-1.0, 1.0), (-0.5, 0.5), (0.0, -1.0)] {
        glNormal3f(0.0, 0.0, facing);
        glRectf(left, -1.0, left + 0.5, 0.0);
    }
}

#[gl_test]
fn a_lit_scene_is_read_back_from_a_pbuffer() {
    let display = Display::open();
    for screen in [0, 1] {
        let config = index_config(display, screen, GLX_PBUFFER_BIT, false);
        make_current(display, config, display.pbuffer(config, 64, 64));
        draw_lit_scene();
        assert_eq!(LIT_SCENE.map(|((x, y), _)| ((x, y), index_at(x, y))), LIT_SCENE);
    }
}

#[gl_test]
fn a_lit_scene_reaches_depth_8_windows_and_pixmaps() {
    let display = Display::open();
    let check = |config, glx_drawable, x_drawable| {
        make_current(display, config, glx_drawable);
        draw_lit_scene();
        glXSwapBuffers(display, glx_drawable);
        glXWaitGL();
        assert_eq!(LIT_SCENE.map(|((x, y), _)| ((x, y), display.server_pixel(x_drawable, x, 63 - y))), LIT_SCENE);
    };
    for double_buffered in [false, true] {
        let config = index_config(display, 1, GLX_WINDOW_BIT, double_buffered);
        let window = display.window(config, 64, 64);
        check(config, window, window);
    }
    let config = index_config(display, 1, GLX_PIXMAP_BIT, false);
    let pixmap = display.pixmap(config, 64, 64);
    check(config, glXCreatePixmap(display, config, pixmap, NULL), pixmap);
}

#[gl_test]
fn the_old_functions_find_indexed_visuals() {
    let display = Display::open();
    for wish in [&[GLX_DOUBLEBUFFER, 0][..], &[GLX_BUFFER_SIZE, 4, 0]] {
        let visual = glXChooseVisual(display, 1, wish);
        let window = display.window(glXGetFBConfigFromVisualSGIX(display, visual), 7, 7);
        display.make_current(window, glXCreateContext(display, visual, 0, true));
        clear_to(201.0);
        glXSwapBuffers(display, window);
        glXWaitGL();
        assert_eq!(display.server_pixel(window, 6, 6), 201);
    }
}

#[gl_test]
fn indices_pass_through_masks_and_logic_ops() {
    use_pbuffer();
    clear_to(0x1A5 as f32);
    assert_eq!(index_at(0, 0), 0xA5);
    glIndexMask(0x3C);
    glIndexi(0x5A);
    fill();
    assert_eq!(index_at(0, 0), 0x99);
    clear_to(0.0);
    assert_eq!(index_at(0, 0), 0x81);
    glIndexMask(!0);
    glEnable(GL_INDEX_LOGIC_OP);
    glLogicOp(GL_XOR);
    fill();
    assert_eq!(index_at(0, 0), 0x81 ^ 0x5A);
}

#[gl_test]
fn index_arrays_are_interpolated_and_fogged() {
    use_pbuffer();
    let (corners, indices) = ([-1.0f32, -1.0, -1.0, 1.0, 1.0, -1.0, 1.0, 1.0], [0u8, 0, 128, 128]);
    glVertexPointer(2, GL_FLOAT, 0, &corners);
    glIndexPointer(GL_UNSIGNED_BYTE, 0, &indices);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_INDEX_ARRAY);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    assert_eq!([0, 20, 63].map(|x| index_at(x, 9)), [1, 41, 127]);

    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_INDEX, 40.0);
    glTranslatef(0.0, 0.0, -0.5);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    assert_eq!(index_at(20, 9), 61);
}

#[gl_test]
fn index_images_are_shifted_mapped_and_copied() {
    use_pbuffer();
    clear_to(0.0);
    glIndexi(77);
    glWindowPos2i(4, 4);
    glBitmap(2, 1, 0.0, 0.0, 8.0, 0.0, &[0x80u8; 4]);
    assert_eq!([4, 5].map(|x| index_at(x, 4)), [77, 0]);

    glPixelTransferi(GL_INDEX_SHIFT, 1);
    glPixelTransferi(GL_INDEX_OFFSET, 1);
    glPixelTransferi(GL_MAP_COLOR, 1);
    glPixelMapuiv(GL_PIXEL_MAP_I_TO_I, 4, &[10u32, 20, 30, 240]);
    glDrawPixels(2, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, &[0u8, 1, 0, 0]);
    assert_eq!(index_at(12, 4), 20, "reading shifts 20 to 41, and maps that to 20");
    for name in [GL_INDEX_SHIFT, GL_INDEX_OFFSET, GL_MAP_COLOR] {
        glPixelTransferi(name, 0);
    }
    assert_eq!([12, 13].map(|x| index_at(x, 4)), [20, 240]);
    glWindowPos2i(30, 30);
    glCopyPixels(12, 4, 2, 1, GL_COLOR);
    assert_eq!([30, 31].map(|x| index_at(x, 30)), [20, 240]);
    assert_error(GL_INVALID_OPERATION, || glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &RED));
}
