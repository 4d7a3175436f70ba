use scoria_tests::*;

fn bind_new_texture(size: i32, color: Rgba) -> GLuint {
    let texture = generate(|count, name| glGenTextures(count, name));
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST as i32);
    let texels = vec![color; (size * size) as usize];
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8 as i32, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texels);
    texture
}

/// Textures, blending, depth, stencil, buffers and presentation, with an upload between two draws.
fn draw_a_scene() {
    let canvas = Canvas::window();
    for _ in 0..4 {
        clear(BLACK);
        glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        glDepthFunc(GL_LEQUAL);
        glBlendFunc(GL_ONE, GL_ONE);
        [GL_TEXTURE_2D, GL_BLEND, GL_DEPTH_TEST, GL_STENCIL_TEST].into_iter().for_each(glEnable);
        bind_new_texture(1, RED);
        fill();
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &GREEN);
        fill_from_buffer();
        assert_filled(YELLOW);
        canvas.swap();
    }
}

#[gl_test]
fn a_scene_draws_with_every_feature() {
    draw_a_scene();
}

#[gl_test(SCORIA_HIDE = "fallbacks")]
fn a_scene_draws_with_every_fallback() {
    draw_a_scene();
}

#[gl_test(SCORIA_HIDE = "transform_feedback,anisotropy")]
fn missing_features_lower_the_version_and_drop_extensions() {
    let _canvas = Canvas::new();
    assert!(get_string(GL_VERSION).starts_with("2.1"));
    assert!(!has_extension("GL_EXT_transform_feedback") && !has_extension("GL_EXT_texture_filter_anisotropic"));
    assert!(has_extension("GL_ARB_multitexture"));
}

#[gl_test(SCORIA_EXTENSION_YEAR = "1998")]
fn the_extension_string_can_stop_at_a_year() {
    let _canvas = Canvas::new();
    let extensions = get_string(GL_EXTENSIONS);
    assert!(extensions.contains("GL_ARB_multitexture") && !extensions.contains("GL_ARB_multisample"));
}

#[gl_test]
fn a_texture_can_be_sampled_while_another_level_is_attached() {
    let _canvas = Canvas::new();
    let texture = bind_new_texture(2 * SIZE, BLUE);
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA8 as i32, SIZE, SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBindFramebuffer(GL_FRAMEBUFFER, generate(|count, name| glGenFramebuffers(count, name)));
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 1);
    glEnable(GL_TEXTURE_2D);
    fill();
    assert_filled(BLUE);
}

#[gl_test(SCORIA_MEMORY_LIMIT = "400")]
fn memory_stays_bounded_when_a_program_never_flushes() {
    let _canvas = Canvas::new();
    glEnable(GL_TEXTURE_2D);
    // Twice the limit, counting each texture and its upload.
    for _ in 0..100 {
        let texture = bind_new_texture(1024, GREEN);
        fill();
        glDeleteTextures(1, &texture);
    }
    assert_no_error();
    assert_filled(GREEN);
}

#[gl_test(SCORIA_MEMORY_LIMIT = "32")]
fn running_out_of_memory_is_an_error_that_the_context_survives() {
    let _canvas = Canvas::new();
    glBindRenderbuffer(GL_RENDERBUFFER, generate(|count, name| glGenRenderbuffers(count, name)));
    assert_error(GL_OUT_OF_MEMORY, || glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4096, 4096));
    clear(GREEN);
    assert_filled(GREEN);
}

#[gl_test]
fn every_frame_of_an_animation_is_on_screen_after_a_finish() {
    let canvas = Canvas::window();
    for frame in 0..60 {
        let color = [4 * frame, 0, 255, 255];
        clear(color);
        canvas.swap();
        if frame % 3 == 2 {
            glFinish();
            assert_eq!(
                canvas.display.server_pixel(canvas.drawable, 1, 1) & 0xff_ffff,
                u32::from(color[0]) << 16 | 0xff
            );
        }
    }
}
