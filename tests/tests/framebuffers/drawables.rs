use crate::*;

#[gl_test]
fn both_buffers_hold_the_frame_after_a_swap() {
    let canvas = Canvas::window();
    clear(RED);
    canvas.swap();
    clear(GREEN);
    glReadBuffer(GL_FRONT);
    assert_filled(RED);
    canvas.swap();
    canvas.swap();
    scissored(0, 0, 8, 8, || clear(BLUE));
    assert_filled(GREEN);
    glReadBuffer(GL_BACK);
    assert_pixel(7, 7, BLUE);
    assert_pixel(8, 8, GREEN);
}

#[gl_test]
fn every_flush_shows_the_front_buffer() {
    let canvas = Canvas::window();
    glDrawBuffer(GL_FRONT);
    for (color, shown) in [(RED, 0xFF0000), (BLUE, 0x0000FF)] {
        glColor4ubv(&color);
        fill();
        glXWaitGL();
        assert_eq!(canvas.display.server_pixel(canvas.drawable as _, 5, 5) & 0xFFFFFF, shown);
    }
    glReadBuffer(GL_BACK);
    assert_pixel(5, 5, [0; 4]);
}

#[gl_test]
fn a_new_viewport_finds_a_resize_and_the_pixels_stay() {
    let canvas = Canvas::window();
    clear(RED);
    canvas.display.resize_window(canvas.drawable as _, 100, 80);
    glViewport(0, 0, 100, 80);
    scissored(90, 70, 10, 10, || clear(GREEN));
    assert_filled(RED);
    assert_pixel(99, 79, GREEN);
}

#[gl_test]
fn a_multisampled_drawable_reads_resolved() {
    let _canvas = Canvas::with(&[(GLX_SAMPLE_BUFFERS, 1), (GLX_SAMPLES, 4)], &[]);
    glClearStencil(7);
    clear(BLACK);
    glEnable(GL_SAMPLE_COVERAGE);
    glSampleCoverage(0.5, false);
    fill();
    assert_filled([128, 128, 128, 255]);
    assert_eq!(stencil_at(9, 9), 7);
}

#[gl_test]
fn a_multisampled_drawable_without_alpha_reads_into_a_buffer() {
    let display = Display::open();
    let config = display.config(&[(GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT), (GLX_RED_SIZE, 8), (GLX_SAMPLES, 4)]);
    assert_eq!(display.config_attribute(config, GLX_ALPHA_SIZE), 0);
    display.make_current(display.pbuffer(config, 8, 8), display.context(config, 0));
    clear([255, 0, 0, 0]);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, generate(|count, name| glGenBuffers(count, name)));
    let mut contents = [GREEN; 4];
    glBufferData(GL_PIXEL_PACK_BUFFER, 16, &contents, GL_STREAM_READ);
    glReadPixels(3, 3, 2, 2, GL_BGRA, GL_UNSIGNED_BYTE, Offset(0));
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 16, &mut contents);
    assert_eq!(contents, [[0, 0, 255, 255]; 4]);
}
