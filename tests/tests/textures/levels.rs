use crate::*;

fn show_level(level: u32) {
    set(GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    set(GL_TEXTURE_MIN_LOD, level);
    set(GL_TEXTURE_MAX_LOD, level);
}

#[gl_test]
fn levels_may_come_in_any_order() {
    let _canvas = Canvas::new();
    let colors = [RED, GREEN, BLUE];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        shown_texture();
        for level in order {
            define(level, 4 >> level, colors[level as usize]);
        }
        for (level, color) in (0..).zip(colors) {
            show_level(level);
            assert_draws(color);
        }
    }
}

#[gl_test]
fn a_level_that_does_not_fit_is_kept_while_the_texture_is_incomplete() {
    let _canvas = Canvas::new();
    shown_texture();
    show_level(1);
    define(0, 2, RED);
    define(1, 2, GREEN);
    define(2, 1, BLUE);
    assert_draws(WHITE);
    define(0, 4, RED);
    assert_draws(GREEN);
}

#[gl_test]
fn a_draw_keeps_the_texels_that_it_was_given() {
    let _canvas = Canvas::new();
    shown_texture();
    use_pixel_coordinates();
    for (x, color) in [(0, RED), (32, GREEN)] {
        define(0, 2, color);
        glRecti(x, 0, x + 32, SIZE);
    }
    assert_pixel(8, 8, RED);
    assert_pixel(40, 8, GREEN);
}

#[gl_test]
fn new_storage_is_zero() {
    let _canvas = Canvas::new();
    for _ in 0..4 {
        let texture = new_texture(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8 as i32, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        assert_eq!(texels(GL_TEXTURE_2D, 0), [[0; 4]; 256]);
        define(0, 16, WHITE);
        glDeleteTextures(1, &texture);
        glFinish();
    }
}

#[gl_test]
fn another_context_sees_levels_that_the_first_gathered() {
    let first = Canvas::new();
    let second = first.shared();
    let texture = shown_texture();
    define(1, 1, GREEN);
    define(0, 2, RED);
    show_level(1);
    glFlush();
    fill();
    first.make_current();
    glBindTexture(GL_TEXTURE_2D, texture);
    glEnable(GL_TEXTURE_2D);
    assert_draws(GREEN);
    drop(second);
}

#[gl_test]
fn mipmaps_are_generated_for_plain_compressed_and_shared_exponent_formats() {
    let _canvas = Canvas::new();
    for format in [GL_RGBA8, GL_RGB16F, GL_RGB9_E5, GL_COMPRESSED_RGB_S3TC_DXT1_EXT] {
        new_texture(GL_TEXTURE_2D);
        let stripes: Vec<Rgba> = (0..64).map(|index| if index % 2 == 0 { RED } else { BLUE }).collect();
        glTexImage2D(GL_TEXTURE_2D, 0, format as i32, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, &stripes);
        glGenerateMipmap(GL_TEXTURE_2D);
        let smallest = texels(GL_TEXTURE_2D, 3);
        assert!(is_close(smallest[0], [128, 0, 128, 255]), "{format:#x}: {smallest:?}");
    }
}

#[gl_test]
fn automatic_mipmaps_follow_the_base_level() {
    let _canvas = Canvas::new();
    new_texture(GL_TEXTURE_2D);
    set(GL_GENERATE_MIPMAP, 1);
    define(0, 2, RED);
    assert_eq!(texels(GL_TEXTURE_2D, 1), [RED]);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, &[GREEN; 4]);
    assert_eq!(texels(GL_TEXTURE_2D, 1), [GREEN]);
}

#[gl_test]
fn a_border_counts_in_sizes_and_offsets() {
    let _canvas = Canvas::new();
    shown_texture();
    let mut pixels = [RED; 9];
    pixels[4] = GREEN;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA as i32, 3, 3, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixels);
    assert_eq!([GL_TEXTURE_WIDTH, GL_TEXTURE_BORDER].map(|pname| level_parameter(GL_TEXTURE_2D, 0, pname)), [3, 1]);
    assert_draws(GREEN);
    glTexSubImage2D(GL_TEXTURE_2D, 0, -1, 0, 2, 1, GL_RGBA, GL_UNSIGNED_BYTE, &[RED, BLUE]);
    assert_draws(BLUE);
}

#[gl_test]
fn a_proxy_answers_without_an_error() {
    let _canvas = Canvas::new();
    let largest = get_integer(GL_MAX_TEXTURE_SIZE);
    for (width, answer) in [(largest, largest), (largest * 2, 0)] {
        glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA as i32, width, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        assert_eq!(level_parameter(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), answer);
    }
}
