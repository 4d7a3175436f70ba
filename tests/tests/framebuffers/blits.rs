use crate::*;

const ALL_BUFFERS: GLenum = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;

/// A framebuffer object whose left quarter has red, depth 0.25 and stencil 0x5A; the rest has blue, 1 and 3.
fn striped(samples: i32) -> GLuint {
    let name =
        framebuffer(samples, &[(GL_COLOR_ATTACHMENT0, GL_RGBA8), (GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8)]);
    glClearStencil(3);
    glClearDepth(1.0);
    clear(BLUE);
    glClearStencil(0x5A);
    glClearDepth(0.25);
    scissored(0, 0, SIZE / 4, SIZE, || clear(RED));
    name
}

fn check_mirrored_blit(samples: i32) {
    let _canvas = Canvas::new();
    striped(samples);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIZE, SIZE, SIZE, 0, 0, SIZE, ALL_BUFFERS, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    assert_rectangle(48, 0, 16, SIZE, RED);
    assert_rectangle(0, 0, 48, SIZE, BLUE);
    assert_eq!((stencil_at(47, 0), stencil_at(48, 0)), (3, 0x5A));
    assert_near(&[depth_at(47, 0), depth_at(48, 0)], &[1.0, 0.25]);
}

#[gl_test]
fn a_blit_mirrors_every_buffer() {
    check_mirrored_blit(0);
}

#[gl_test]
fn a_blit_resolves_as_it_mirrors() {
    check_mirrored_blit(4);
}

#[gl_test(SCORIA_HIDE = "fallbacks")]
fn stencil_is_blitted_without_shader_export() {
    check_mirrored_blit(0);
}

#[gl_test]
fn a_depth_blit_keeps_the_stencil_beside_it() {
    let _canvas = Canvas::new();
    glClearStencil(9);
    clear(BLACK);
    striped(0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    assert_near(&[depth_at(0, 0)], &[0.25]);
    assert_eq!(stencil_at(0, 0), 9);
}

#[gl_test]
fn a_stretched_blit_is_clipped_and_scissored() {
    let _canvas = Canvas::new();
    clear(GREEN);
    striped(0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    scissored(0, 0, SIZE, 8, || glBlitFramebuffer(-8, 0, 24, 8, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_LINEAR));
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    assert_rectangle(0, 0, 16, 8, GREEN);
    assert_rectangle(16, 0, 31, 8, RED);
    assert_pixel(47, 0, [191, 0, 64, 255]);
    assert_rectangle(0, 8, SIZE, 8, GREEN);
}

#[gl_test]
fn srgb_is_converted_only_while_it_is_enabled() {
    let _canvas = Canvas::new();
    let source = framebuffer(0, &[(GL_COLOR_ATTACHMENT0, GL_SRGB8_ALPHA8)]);
    clear([188, 188, 188, 255]);
    let linear = framebuffer(0, &[(GL_COLOR_ATTACHMENT0, GL_RGBA8)]);
    for (switch, gray) in [(glDisable as fn(GLenum), 188), (glEnable, 128)] {
        switch(GL_FRAMEBUFFER_SRGB);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
        glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, linear);
        assert_filled([gray, gray, gray, 255]);
    }
}

#[gl_test]
fn impossible_blits_are_refused() {
    let _canvas = Canvas::new();
    striped(4);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    assert_error(GL_INVALID_OPERATION, || glBlitFramebuffer(0, 0, 8, 8, 0, 0, 9, 9, GL_COLOR_BUFFER_BIT, GL_NEAREST));
    assert_error(GL_INVALID_OPERATION, || glBlitFramebuffer(0, 0, 8, 8, 0, 0, 8, 8, ALL_BUFFERS, GL_LINEAR));
    framebuffer(0, &[(GL_COLOR_ATTACHMENT0, GL_RGBA8UI)]);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    assert_error(GL_INVALID_OPERATION, || glBlitFramebuffer(0, 0, 8, 8, 0, 0, 8, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST));
}
