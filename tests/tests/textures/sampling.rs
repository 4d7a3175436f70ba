use crate::*;

fn fill_at(s: f32, t: f32, r: f32) {
    glTexCoord3f(s, t, r);
    glRectf(-1.0, -1.0, 1.0, 1.0);
}

#[gl_test]
fn base_formats_spread_their_channels() {
    let _canvas = Canvas::new();
    shown_texture();
    for (format, expected) in [
        (GL_ALPHA, [255, 255, 255, 40]),
        (GL_LUMINANCE, [10, 10, 10, 255]),
        (GL_LUMINANCE_ALPHA, [10, 10, 10, 40]),
        (GL_INTENSITY, [10; 4]),
        (GL_RG8, [10, 20, 0, 255]),
        (GL_RGB, [10, 20, 30, 255]),
    ] {
        define_as(format, 0, 1, [10, 20, 30, 40]);
        assert_draws(expected);
    }
}

fn check_border_wrap_modes() {
    let _canvas = Canvas::new();
    shown_texture();
    define_as(GL_LUMINANCE, 0, 2, BLACK);
    set(GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    set(GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, &[1.0, 1.0, 1.0, 1.0]);
    for (wrap, grey) in [(GL_CLAMP_TO_EDGE, 0), (GL_CLAMP, 128), (GL_CLAMP_TO_BORDER, 255)] {
        set(GL_TEXTURE_WRAP_S, wrap);
        fill_at(3.0, 0.5, 0.0);
        assert_filled([grey, grey, grey, 255]);
    }
}

#[gl_test]
fn clamp_mixes_in_half_of_the_border() {
    check_border_wrap_modes();
}

#[gl_test(SCORIA_HIDE = "BORDER_COLOR_SWIZZLE")]
fn the_shader_swizzles_a_border_that_the_device_cannot() {
    check_border_wrap_modes();
}

#[gl_test]
fn a_comparison_goes_through_the_depth_mode() {
    let _canvas = Canvas::new();
    shown_texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT as i32, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &0.5f32);
    assert_draws([128, 128, 128, 255]);
    set(GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    set(GL_DEPTH_TEXTURE_MODE, GL_ALPHA);
    for (reference, alpha) in [(0.4, 255), (0.6, 0)] {
        fill_at(0.5, 0.5, reference);
        assert_filled([255, 255, 255, alpha]);
    }
}

#[gl_test]
fn a_sampler_object_overrides_the_texture() {
    let _canvas = Canvas::new();
    shown_texture();
    define_as(GL_SRGB8, 0, 1, [188, 0, 0, 0]);
    assert_draws([128, 0, 0, 255]);
    let sampler = generate(|count, name| glGenSamplers(count, name));
    glBindSampler(0, sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT as i32);
    assert_draws([188, 0, 0, 255]);
    glDeleteSamplers(1, &sampler);
    set(GL_TEXTURE_SWIZZLE_G, GL_RED);
    assert_draws([128, 128, 0, 255]);
}

#[gl_test]
fn cube_faces_are_chosen_by_direction() {
    let _canvas = Canvas::new();
    new_texture(GL_TEXTURE_CUBE_MAP);
    for face in (0..6).rev() {
        let target = GL_TEXTURE_CUBE_MAP_POSITIVE_X + u32::from(face);
        glTexImage2D(target, 0, GL_RGB as i32, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, &[face * 40u8, 0, 0]);
    }
    glEnable(GL_TEXTURE_CUBE_MAP);
    fill_at(0.0, -1.0, 0.0);
    assert_filled([120, 0, 0, 255]);
}

#[gl_test]
fn a_shader_reads_black_from_an_incomplete_texture() {
    let _canvas = Canvas::new();
    clear(RED);
    use_program("", "uniform sampler3D t; void main() { gl_FragColor = texture3D(t, vec3(0.5)); }");
    assert_draws(BLACK);
}

#[gl_test]
fn a_buffer_texture_follows_its_buffer() {
    let _canvas = Canvas::new();
    let buffer = generate(|count, name| glGenBuffers(count, name));
    glBindBuffer(GL_TEXTURE_BUFFER, buffer);
    new_texture(GL_TEXTURE_BUFFER);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_LUMINANCE8_ALPHA8, buffer);
    use_program("", "#version 140\nuniform samplerBuffer t; out vec4 color; void main() { color = texelFetch(t, 1); }");
    for value in [50u8, 90] {
        glBufferData(GL_TEXTURE_BUFFER, 4, &[0, 0, value, 200], GL_STATIC_DRAW);
        assert_draws([value, value, value, 200]);
    }
}

#[gl_test]
fn popping_restores_bindings_and_parameters_but_revives_nothing() {
    let _canvas = Canvas::new();
    let texture = shown_texture();
    define(0, 2, GREEN);
    glPushAttrib(GL_TEXTURE_BIT);
    set(GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glBindTexture(GL_TEXTURE_2D, 0);
    glPopAttrib();
    assert_draws(GREEN);
    glPushAttrib(GL_TEXTURE_BIT);
    glDeleteTextures(1, &texture);
    glPopAttrib();
    assert_eq!(get_integer(GL_TEXTURE_BINDING_2D), 0);
}
