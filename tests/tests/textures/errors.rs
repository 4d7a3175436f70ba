use crate::*;

#[gl_test]
fn a_wrong_definition_changes_nothing() {
    let _canvas = Canvas::new();
    new_texture(GL_TEXTURE_2D);
    define(0, 1, GREEN);
    for (error, level, internal, width, border, format) in [
        (GL_INVALID_VALUE, -1, GL_RGBA, 1, 0, GL_RGBA),
        (GL_INVALID_VALUE, 0, 5, 1, 0, GL_RGBA),
        (GL_INVALID_VALUE, 0, GL_RGBA, -1, 0, GL_RGBA),
        (GL_INVALID_VALUE, 0, GL_RGBA, i32::MAX, 0, GL_RGBA),
        (GL_INVALID_VALUE, 0, GL_RGBA, 1, 1, GL_RGBA),
        (GL_INVALID_VALUE, 0, GL_RGBA, 8, 2, GL_RGBA),
        (GL_INVALID_ENUM, 0, GL_RGBA, 1, 0, GL_INTENSITY),
        (GL_INVALID_OPERATION, 0, GL_RGBA, 1, 0, GL_DEPTH_COMPONENT),
        (GL_INVALID_OPERATION, 0, GL_RGBA8UI, 1, 0, GL_RGBA),
    ] {
        assert_error(error, || {
            glTexImage2D(GL_TEXTURE_2D, level, internal as i32, width, width, border, format, GL_UNSIGNED_BYTE, NULL)
        });
    }
    assert_error(GL_INVALID_VALUE, || {
        glTexSubImage2D(GL_TEXTURE_2D, 0, i32::MAX, 0, i32::MAX, 1, GL_RGBA, GL_UNSIGNED_BYTE, &RED)
    });
    assert_error(GL_INVALID_OPERATION, || {
        glTexSubImage2D(GL_TEXTURE_2D, 1, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &RED)
    });
    assert_eq!(texels(GL_TEXTURE_2D, 0), [GREEN]);
}

#[gl_test]
fn a_texture_keeps_its_target_and_its_immutable_storage() {
    let _canvas = Canvas::new();
    let texture = new_texture(GL_TEXTURE_2D);
    assert_error(GL_INVALID_OPERATION, || glBindTexture(GL_TEXTURE_3D, texture));
    assert_error(GL_INVALID_OPERATION, || glTexStorage2D(GL_TEXTURE_2D, 3, GL_RGBA8, 2, 2));
    assert_error(GL_INVALID_ENUM, || glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGBA, 2, 2));
    glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGBA8, 2, 2);
    assert_error(GL_INVALID_OPERATION, || define(0, 2, RED));
}

#[gl_test]
fn a_robust_read_writes_nothing_into_too_little_room() {
    let _canvas = Canvas::new();
    define(0, 2, RED);
    let mut pixels = [GREEN; 4];
    assert_error(GL_INVALID_OPERATION, || {
        glGetnTexImageARB(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, 15, &mut pixels)
    });
    assert_eq!(pixels, [GREEN; 4]);
}

#[gl_test]
fn the_core_profile_refuses_what_it_removed() {
    let _canvas = Canvas::core();
    assert_error(GL_INVALID_OPERATION, || glBindTexture(GL_TEXTURE_2D, 77));
    assert_error(GL_INVALID_ENUM, || set(GL_TEXTURE_WRAP_S, GL_CLAMP));
    assert_error(GL_INVALID_ENUM, || set(GL_GENERATE_MIPMAP, 1));
    assert_error(GL_INVALID_VALUE, || define_as(GL_LUMINANCE, 0, 1, RED));
}
