use crate::*;

#[gl_test]
fn a_clear_obeys_the_scissor_and_every_mask() {
    let _canvas = Canvas::new();
    glClearStencil(0xAA);
    clear(RED);
    glColorMask(false, true, false, true);
    glStencilMask(0x0F);
    glDepthMask(false);
    glClearStencil(0x55);
    glClearDepth(0.25);
    scissored(-4, 8, 12, 8, || clear(GREEN));
    assert_rectangle(0, 8, 8, 8, YELLOW);
    assert_pixel(8, 8, RED);
    assert_eq!((stencil_at(7, 15), stencil_at(7, 16)), (0xA5, 0xAA));
    assert_near(&[depth_at(7, 15)], &[1.0]);
}

#[gl_test]
fn a_masked_clear_is_not_counted_by_a_query() {
    let _canvas = Canvas::new();
    let (query, mut samples) = (generate(|count, name| glGenQueries(count, name)), 1u32);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glColorMask(true, false, false, true);
    clear(WHITE);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &mut samples);
    assert_eq!(samples, 0);
    assert_filled(RED);
}

#[gl_test]
fn each_draw_buffer_clears_in_its_own_class() {
    let _canvas = Canvas::core();
    framebuffer(0, &[(GL_COLOR_ATTACHMENT0, GL_RGBA32F), (GL_COLOR_ATTACHMENT1, GL_RG16I)]);
    glDrawBuffers(2, &[GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT0]);
    glColorMaski(0, false, true, true, true);
    glClearBufferiv(GL_COLOR, 0, &[5, -7, 9, 9]);
    glClearBufferfv(GL_COLOR, 1, &[2.5f32, -1.0, 0.0, 4.0]);
    let (mut floats, mut integers) = ([0f32; 4], [0i32; 4]);
    glReadPixels(3, 3, 1, 1, GL_RGBA, GL_FLOAT, &mut floats);
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    glReadPixels(3, 3, 1, 1, GL_RGBA_INTEGER, GL_INT, &mut integers);
    assert_eq!((floats, integers), ([2.5, -1.0, 0.0, 4.0], [0, -7, 0, 1]));
    assert_error(GL_INVALID_OPERATION, || pixel(0, 0));
    assert_error(GL_INVALID_VALUE, || glClearBufferfv(GL_DEPTH, 1, &[0f32]));
    assert_error(GL_INVALID_VALUE, || glClear(GL_ACCUM_BUFFER_BIT));
}

#[gl_test]
fn a_masked_clear_reaches_every_layer() {
    let _canvas = Canvas::core();
    let texture = generate(|count, name| glGenTextures(count, name));
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, SIZE, SIZE, 3);
    framebuffer(0, &[]);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    clear(RED);
    glColorMask(false, true, true, true);
    clear(GREEN);
    for layer in 0..3 {
        glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, layer);
        assert_filled(YELLOW);
    }
}

#[gl_test]
fn accumulation_averages_frames() {
    let _canvas = Canvas::with(&[(GLX_ACCUM_RED_SIZE, 1)], &[]);
    clear(RED);
    glAccum(GL_LOAD, 0.5);
    clear(BLUE);
    glAccum(GL_ACCUM, 0.25);
    glAccum(GL_ADD, -0.125);
    glAccum(GL_MULT, 2.0);
    scissored(0, 0, 8, 8, || glAccum(GL_RETURN, 1.0));
    assert_rectangle(0, 0, 8, 8, [191, 0, 64, 255]);
    assert_pixel(8, 8, BLUE);
    framebuffer(0, &[(GL_COLOR_ATTACHMENT0, GL_RGBA8)]);
    assert_error(GL_INVALID_OPERATION, || glAccum(GL_LOAD, 1.0));
}
