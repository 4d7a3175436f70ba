use crate::*;

fn status() -> GLenum {
    glCheckFramebufferStatus(GL_FRAMEBUFFER)
}

fn attachment_parameter(attachment: GLenum, name: GLenum) -> GLenum {
    let mut value = -1;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, attachment, name, &mut value);
    value as GLenum
}

#[gl_test]
fn each_kind_of_incompleteness_is_named() {
    let _canvas = Canvas::new();
    framebuffer(0, &[]);
    assert_eq!(status(), GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    assert_error(GL_INVALID_FRAMEBUFFER_OPERATION, || clear(RED));
    assert_error(GL_INVALID_FRAMEBUFFER_OPERATION, || pixel(0, 0));
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_DEPTH_COMPONENT16, 0);
    assert_eq!(status(), GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 4);
    assert_eq!(status(), GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT16, 8, 8);
    assert_eq!(status(), GL_FRAMEBUFFER_COMPLETE);
}

#[gl_test]
fn drawing_follows_a_texture_that_is_redefined() {
    let _canvas = Canvas::new();
    let texture = generate(|count, name| glGenTextures(count, name));
    glBindTexture(GL_TEXTURE_2D, texture);
    framebuffer(0, &[]);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    for (size, color) in [(8, RED), (SIZE, GREEN)] {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8 as i32, size, size, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
        glColor4ub(color[0], color[1], color[2], 0);
        fill();
        assert_rectangle(0, 0, size, size, color);
    }
    assert_eq!(attachment_parameter(GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE), 0);
}

#[gl_test]
fn a_deleted_renderbuffer_leaves_only_the_bound_framebuffer() {
    let _canvas = Canvas::new();
    let unbound = framebuffer(0, &[]);
    let renderbuffer = attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    clear(BLUE);
    framebuffer(0, &[]);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glDeleteRenderbuffers(1, &renderbuffer);
    assert_eq!(attachment_parameter(GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), GL_NONE);
    glBindFramebuffer(GL_FRAMEBUFFER, unbound);
    assert_filled(BLUE);
}

#[gl_test]
fn draw_buffers_belong_to_their_framebuffer() {
    let _canvas = Canvas::window();
    assert_error(GL_INVALID_OPERATION, || glDrawBuffer(GL_COLOR_ATTACHMENT0));
    assert_error(GL_INVALID_ENUM, || glDrawBuffers(1, &[GL_FRONT_AND_BACK]));
    framebuffer(0, &[]);
    assert_error(GL_INVALID_OPERATION, || glReadBuffer(GL_BACK));
    assert_error(GL_INVALID_OPERATION, || glDrawBuffers(2, &[GL_COLOR_ATTACHMENT1; 2]));
    assert_eq!(get_integer(GL_DRAW_BUFFER) as GLenum, GL_COLOR_ATTACHMENT0);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    assert_eq!(get_integer(GL_DRAW_BUFFER) as GLenum, GL_BACK);
}

#[gl_test]
fn only_the_core_profile_refuses_names_that_were_not_generated() {
    let compatibility = Canvas::new();
    glBindFramebufferEXT(GL_FRAMEBUFFER, 77);
    assert!(glIsFramebuffer(77));
    drop(compatibility);
    let _core = Canvas::core();
    assert_error(GL_INVALID_OPERATION, || glBindFramebuffer(GL_FRAMEBUFFER, 77));
    assert_error(GL_INVALID_OPERATION, || glBindRenderbuffer(GL_RENDERBUFFER, 77));
}

#[gl_test]
fn contexts_share_framebuffer_objects() {
    let canvas = Canvas::new();
    let name = framebuffer(0, &[(GL_COLOR_ATTACHMENT0, GL_RGBA8)]);
    clear(GREEN);
    let _other = canvas.shared();
    glBindFramebufferEXT(GL_FRAMEBUFFER, name);
    assert_filled(GREEN);
}

#[gl_test]
fn named_commands_leave_the_bindings_alone() {
    let _canvas = Canvas::new();
    let name = generate(|count, name| glCreateFramebuffers(count, name));
    let renderbuffer = generate(|count, name| glCreateRenderbuffers(count, name));
    glNamedRenderbufferStorage(renderbuffer, GL_RGBA8, SIZE, SIZE);
    glNamedFramebufferRenderbuffer(name, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    fill();
    glClearNamedFramebufferfv(name, GL_COLOR, 0, &[0f32, 1.0, 0.0, 1.0]);
    assert_filled(WHITE);
    glBlitNamedFramebuffer(name, 0, 0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    assert_filled(GREEN);
    assert_eq!(
        [GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING, GL_RENDERBUFFER_BINDING].map(get_integer),
        [0; 3]
    );
    let unbound = generate(|count, name| glGenFramebuffers(count, name));
    assert_error(GL_INVALID_OPERATION, || glNamedFramebufferDrawBuffer(unbound, GL_NONE));
}
