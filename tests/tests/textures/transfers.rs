use crate::*;

#[gl_test]
fn pixel_buffers_feed_textures_with_and_without_conversion() {
    let _canvas = Canvas::new();
    new_texture(GL_TEXTURE_2D);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, generate(|count, name| glGenBuffers(count, name)));
    glBufferData(GL_PIXEL_UNPACK_BUFFER, 16, &[BLACK, RED, WHITE, GREEN], GL_STREAM_DRAW);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 2);
    for (format, first) in [(GL_RGBA, RED), (GL_BGRA, BLUE)] {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8 as i32, 1, 2, 0, format, GL_UNSIGNED_BYTE, Offset(4));
        assert_eq!(texels(GL_TEXTURE_2D, 0), [first, GREEN]);
    }
    assert_error(GL_INVALID_OPERATION, || {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8 as i32, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, Offset(4))
    });
    assert_eq!(texels(GL_TEXTURE_2D, 0), [BLUE, GREEN]);
}

#[gl_test]
fn copies_from_the_framebuffer_are_clipped_and_converted() {
    let _canvas = Canvas::new();
    clear(YELLOW);
    for (format, expected) in [(GL_RGBA8, YELLOW), (GL_RGB16F, YELLOW), (GL_LUMINANCE, RED), (GL_RGB9_E5, YELLOW)] {
        new_texture(GL_TEXTURE_2D);
        define_as(format, 0, 2, BLACK);
        glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, -1, SIZE - 1, 2, 2);
        assert_eq!(texels(GL_TEXTURE_2D, 0), [BLACK, expected, BLACK, BLACK], "{format:#x}");
    }
    glPixelTransferf(GL_RED_SCALE, 0.0);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 0, 0, 1, 1, 0);
    assert_eq!(texels(GL_TEXTURE_2D, 0), [GREEN]);
}

#[gl_test]
fn rows_become_the_layers_of_a_1d_array() {
    let _canvas = Canvas::new();
    new_texture(GL_TEXTURE_1D_ARRAY);
    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_RGBA8 as i32, 1, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, &[RED, GREEN, BLUE]);
    clear(WHITE);
    glCopyTexSubImage2D(GL_TEXTURE_1D_ARRAY, 0, 0, 1, 0, 0, 1, 2);
    assert_eq!(texels(GL_TEXTURE_1D_ARRAY, 0), [RED, WHITE, WHITE]);
}

#[gl_test]
fn compressed_blocks_come_back_unchanged() {
    check_compressed_blocks();
}

#[gl_test(SCORIA_HIDE = "BLOCK_COMPRESSION")]
fn a_device_without_block_compression_gives_the_same_results() {
    check_compressed_blocks();
}

fn check_compressed_blocks() {
    let _canvas = Canvas::new();
    shown_texture();
    let green_block: [u8; 8] = [0xE0, 0x07, 0x12, 0x00, 0, 0, 0, 0];
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 3, 2, 0, 8, &green_block);
    assert_draws(GREEN);
    let mut block = [0u8; 8];
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, &mut block);
    assert_eq!(block, green_block);
    assert_eq!(texels(GL_TEXTURE_2D, 0), [GREEN; 6]);

    define_as(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 0, 8, RED);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 4, 4, 4, 4, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, &green_block);
    glGenerateMipmap(GL_TEXTURE_2D);
    assert_eq!(texels(GL_TEXTURE_2D, 2), [RED, RED, RED, GREEN]);
    fill();
    assert_pixel(0, SIZE - 1, RED);
    assert_pixel(SIZE - 1, SIZE - 1, GREEN);
}

#[gl_test]
fn clears_and_raw_copies_reach_a_cubes_faces() {
    let _canvas = Canvas::core();
    let cube = new_texture(GL_TEXTURE_CUBE_MAP);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, GL_RGBA8, 1, 1);
    glClearTexImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, &RED);
    glClearTexSubImage(cube, 0, 0, 0, 4, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &GREEN);
    let volume = new_texture(GL_TEXTURE_3D);
    glTexStorage3D(GL_TEXTURE_3D, 1, GL_SRGB8_ALPHA8, 1, 1, 3);
    glCopyImageSubData(cube, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 3, volume, GL_TEXTURE_3D, 0, 0, 0, 1, 1, 1, 2);
    assert_eq!(texels(GL_TEXTURE_3D, 0), [[0; 4], RED, GREEN]);
}

#[gl_test]
fn a_named_cube_is_six_layers() {
    let _canvas = Canvas::core();
    let cube = generate(|count, name| glCreateTextures(GL_TEXTURE_CUBE_MAP, count, name));
    glTextureStorage2D(cube, 1, GL_RGBA8, 1, 1);
    glTextureSubImage3D(cube, 0, 0, 0, 2, 1, 1, 2, GL_RGBA, GL_UNSIGNED_BYTE, &[RED, GREEN]);
    clear(BLUE);
    glCopyTextureSubImage3D(cube, 0, 0, 0, 5, 0, 0, 1, 1);
    let mut faces = [WHITE; 6];
    glGetTextureImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, 24, &mut faces);
    assert_eq!(faces, [[0; 4], [0; 4], RED, GREEN, [0; 4], BLUE]);
    assert_eq!(get_integer(GL_TEXTURE_BINDING_CUBE_MAP), 0);
    assert_error(GL_INVALID_OPERATION, || glTextureSubImage2D(cube, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &RED));
}
