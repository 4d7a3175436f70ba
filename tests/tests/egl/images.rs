use crate::*;

fn try_image(egl: Egl, target: u32, name: GLuint, attributes: &[(u32, u32)]) -> EGLImage {
    eglCreateImage(egl.dpy, eglGetCurrentContext(), target, name as usize, &attribs(attributes)[..])
}

fn define(target: GLenum, level: i32, side: i32, color: Rgba) {
    let texels = vec![color; (side * side) as usize];
    glTexImage2D(target, level, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texels);
}

fn borrow_as_texture(name: GLuint, image: EGLImage) {
    glBindTexture(GL_TEXTURE_2D, name);
    glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, image);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
}

/// Runs `body` with the image as the framebuffer.
fn through_renderbuffer<T>(image: EGLImage, body: impl FnOnce() -> T) -> T {
    glBindRenderbuffer(GL_RENDERBUFFER, 9);
    glEGLImageTargetRenderbufferStorageOES(GL_RENDERBUFFER, image);
    glBindFramebuffer(GL_FRAMEBUFFER, 9);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 9);
    let result = body();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    result
}

#[track_caller]
fn assert_samples(name: GLuint, expected: Rgba) {
    glBindTexture(GL_TEXTURE_2D, name);
    glEnable(GL_TEXTURE_2D);
    fill();
    assert_filled(expected);
}

#[gl_test(DISPLAY = "")]
fn siblings_in_two_share_groups_see_each_others_writes() {
    let egl = Egl::surfaceless();
    let surface = egl.pbuffer();
    let lender = egl.draw_on(surface);
    assert!(has_extension("GL_OES_EGL_image"));
    glBindTexture(GL_TEXTURE_2D, 1);
    define(GL_TEXTURE_2D, 0, 1, RED);

    let borrower = egl.draw_on(surface);
    let image =
        created(eglCreateImageKHR(egl.dpy, lender, EGL_GL_TEXTURE_2D, 1, &ints(&[(EGL_IMAGE_PRESERVED, EGL_TRUE)])));
    borrow_as_texture(5, image);
    assert!(eglDestroyImageKHR(egl.dpy, image));
    assert_error(GL_INVALID_VALUE, || glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, image));
    assert_samples(5, RED);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &GREEN);

    egl.make_current(surface, lender);
    assert_samples(1, GREEN);
    glDeleteTextures(1, &1u32);
    egl.make_current(surface, borrower);
    assert_samples(5, GREEN);
}

#[gl_test(DISPLAY = "")]
fn new_storage_parts_a_texture_from_its_siblings() {
    let egl = Egl::surfaceless();
    egl.draw_on(egl.pbuffer());
    glBindTexture(GL_TEXTURE_2D, 1);
    // In this order the levels start out in two device images.
    define(GL_TEXTURE_2D, 1, 1, BLUE);
    define(GL_TEXTURE_2D, 0, 2, RED);
    let image = created(try_image(egl, EGL_GL_TEXTURE_2D, 1, &[]));
    assert_samples(1, RED);
    through_renderbuffer(image, || clear(GREEN));
    assert_samples(1, GREEN);

    borrow_as_texture(2, image);
    define(GL_TEXTURE_2D, 1, 1, WHITE);
    define(GL_TEXTURE_2D, 0, 2, YELLOW);
    let mut smallest = BLACK;
    glBindTexture(GL_TEXTURE_2D, 1);
    glGetTexImage(GL_TEXTURE_2D, 1, GL_RGBA, GL_UNSIGNED_BYTE, &mut smallest);
    assert_eq!(smallest, BLUE);
    define(GL_TEXTURE_2D, 0, 2, RED);
    assert_samples(1, RED);
    assert_samples(2, YELLOW);
    assert_eq!(through_renderbuffer(image, || pixel(0, 0)), GREEN);
}

#[gl_test(DISPLAY = "")]
fn an_image_may_be_a_level_of_a_face_or_a_slice() {
    let egl = Egl::surfaceless();
    egl.draw_on(egl.pbuffer());
    glBindTexture(GL_TEXTURE_CUBE_MAP, 1);
    for face in GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z {
        define(face, 0, 4, RED);
        define(face, 1, 2, if face == GL_TEXTURE_CUBE_MAP_NEGATIVE_Y { GREEN } else { BLUE });
        define(face, 2, 1, RED);
    }
    borrow_as_texture(2, created(try_image(egl, EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 1, &[(EGL_GL_TEXTURE_LEVEL, 1)])));
    assert_samples(2, GREEN);
    glGenerateMipmap(GL_TEXTURE_2D);
    assert_samples(2, GREEN);

    glBindTexture(GL_TEXTURE_3D, 3);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, &[RED, BLUE]);
    assert_fails(EGL_BAD_PARAMETER, || try_image(egl, EGL_GL_TEXTURE_3D, 3, &[(EGL_GL_TEXTURE_ZOFFSET, 2)]));
    let slice = created(try_image(egl, EGL_GL_TEXTURE_3D, 3, &[(EGL_GL_TEXTURE_ZOFFSET, 1)]));
    assert_error(GL_INVALID_OPERATION, || glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, slice));
    assert_eq!(through_renderbuffer(slice, || pixel(0, 0)), BLUE);
    through_renderbuffer(slice, || clear(GREEN));
    let mut texels = [BLACK; 2];
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RGBA, GL_UNSIGNED_BYTE, &mut texels);
    assert_eq!(texels, [RED, GREEN]);
}

#[gl_test(DISPLAY = "")]
fn a_renderbuffer_can_be_sampled_through_an_image() {
    let egl = Egl::surfaceless();
    egl.draw_on(egl.pbuffer());
    glBindRenderbuffer(GL_RENDERBUFFER, 1);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 4, 4);
    assert_fails(EGL_BAD_PARAMETER, || try_image(egl, EGL_GL_RENDERBUFFER, 1, &[]));
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
    let image = created(try_image(egl, EGL_GL_RENDERBUFFER, 1, &[]));
    assert_fails(EGL_BAD_ACCESS, || try_image(egl, EGL_GL_RENDERBUFFER, 1, &[]));
    borrow_as_texture(1, image);
    for color in [GREEN, BLUE] {
        through_renderbuffer(image, || clear(color));
        assert_samples(1, color);
    }
}

#[gl_test(DISPLAY = "")]
fn bad_sources_have_their_errors() {
    let egl = Egl::surfaceless();
    egl.draw_on(0);
    let texture = |name, attributes: &[(u32, u32)]| try_image(egl, EGL_GL_TEXTURE_2D, name, attributes);
    glBindTexture(GL_TEXTURE_2D, 1);
    assert_fails(EGL_BAD_PARAMETER, || texture(1, &[]));
    define(GL_TEXTURE_2D, 0, 4, RED);
    define(GL_TEXTURE_2D, 1, 2, RED);
    assert_fails(EGL_BAD_PARAMETER, || texture(1, &[]));
    define(GL_TEXTURE_2D, 2, 1, RED);
    assert_fails(EGL_BAD_PARAMETER, || texture(0, &[]));
    assert_fails(EGL_BAD_PARAMETER, || texture(1, &[(EGL_WIDTH, 0)]));
    assert_fails(EGL_BAD_MATCH, || texture(1, &[(EGL_GL_TEXTURE_LEVEL, !0)]));
    assert_fails(EGL_BAD_MATCH, || texture(1, &[(EGL_GL_TEXTURE_ZOFFSET, 0)]));
    assert_fails(EGL_BAD_PARAMETER, || try_image(egl, EGL_GL_TEXTURE_3D, 1, &[]));
    assert_fails(EGL_BAD_PARAMETER, || try_image(egl, EGL_WIDTH, 1, &[]));
    assert_fails(EGL_BAD_CONTEXT, || eglCreateImage(egl.dpy, 0, EGL_GL_TEXTURE_2D, 1, NULL));

    let image = created(texture(1, &[]));
    assert_fails(EGL_BAD_ACCESS, || texture(1, &[]));
    assert!(eglDestroyImage(egl.dpy, image));
    assert_fails(EGL_BAD_PARAMETER, || eglDestroyImage(egl.dpy, image));
    created(texture(1, &[]));
}
