use crate::*;

const QUARTERS: [Rgba; 4] = [RED, GREEN, BLUE, WHITE];

#[gl_test]
fn an_image_is_zoomed_and_mirrored() {
    let _canvas = Canvas::new();
    clear(BLACK);
    glWindowPos2i(10, 20);
    glPixelZoom(3.0, -2.0);
    glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, &QUARTERS);
    for ((x, y), color) in [(10, 18), (13, 18), (10, 16), (13, 16)].into_iter().zip(QUARTERS) {
        assert_rectangle(x, y, 3, 2, color);
    }
    assert_pixel(10, 20, BLACK);
    assert_pixel(16, 18, BLACK);
}

#[gl_test]
fn an_image_may_be_wider_than_any_texture() {
    let _canvas = Canvas::new();
    let width = get_integer(GL_MAX_TEXTURE_SIZE) + 10;
    let row: Vec<Rgba> = (0..width).map(|x| if x < width - 20 { RED } else { GREEN }).collect();
    glWindowPos2i(SIZE - width, 0);
    glDrawPixels(width, 1, GL_RGBA, GL_UNSIGNED_BYTE, &row);
    assert_rectangle(0, 0, SIZE - 20, 1, RED);
    assert_rectangle(SIZE - 20, 0, 20, 1, GREEN);
}

#[gl_test]
fn depths_are_tested_and_stencil_values_are_masked() {
    let _canvas = Canvas::new();
    glClearDepth(0.5);
    glClearStencil(0xF0);
    clear(BLACK);
    glEnable(GL_DEPTH_TEST);
    glStencilMask(0x3C);
    glWindowPos2i(0, 0);
    glDrawPixels(2, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &[0.25f32, 0.75]);
    glDrawPixels(1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, &[0x0Fu8]);
    assert_near(&[depth_at(0, 0), depth_at(1, 0)], &[0.25, 0.5]);
    assert_eq!(pixels(0, 0, 2, 1), [WHITE, BLACK]);
    assert_eq!(stencil_at(0, 0), 0xCC);
}

#[gl_test]
fn a_copy_may_overlap_and_takes_the_transfer_once() {
    let _canvas = Canvas::new();
    glWindowPos2i(0, 0);
    glDrawPixels(4, 1, GL_RGBA, GL_UNSIGNED_BYTE, &QUARTERS);
    glWindowPos2i(1, 0);
    glCopyPixels(0, 0, 4, 1, GL_COLOR);
    assert_eq!(pixels(1, 0, 4, 1), QUARTERS);
    glPixelTransferf(GL_RED_SCALE, 0.5);
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
    glPixelTransferf(GL_RED_SCALE, 1.0);
    assert_pixel(1, 0, [128, 0, 0, 255]);
}

#[gl_test]
fn indices_go_through_the_maps() {
    let _canvas = Canvas::new();
    glPixelMapfv(GL_PIXEL_MAP_I_TO_G, 2, &[0f32, 1.0]);
    glPixelMapusv(GL_PIXEL_MAP_I_TO_A, 1, &[u16::MAX]);
    glPixelTransferi(GL_INDEX_OFFSET, 1);
    glWindowPos2i(0, 0);
    glDrawPixels(2, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, &[0u8, 1]);
    assert_eq!(pixels(0, 0, 2, 1), [GREEN, BLACK]);
    assert_error(GL_INVALID_VALUE, || glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 3, &[0f32; 3]));
    assert_eq!(get_integer(GL_PIXEL_MAP_I_TO_G_SIZE), 2);
}

#[gl_test]
fn a_read_writes_only_pixels_that_exist() {
    let _canvas = Canvas::new();
    clear(RED);
    let mut read = [BLUE; 4];
    glReadPixels(-1, SIZE - 1, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, &mut read);
    assert_eq!(read, [BLUE, RED, BLUE, BLUE]);
    assert_error(GL_INVALID_OPERATION, || glReadnPixelsARB(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, 15, &mut read));
    assert_error(GL_INVALID_VALUE, || glPixelStorei(GL_PACK_ALIGNMENT, 3));
}

#[gl_test]
fn a_read_into_a_buffer_keeps_the_padding() {
    let _canvas = Canvas::new();
    clear(YELLOW);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, generate(|count, name| glGenBuffers(count, name)));
    glPixelStorei(GL_PACK_ROW_LENGTH, 2);
    // The device lays out the first, and the CPU the second.
    for (format, yellow) in [(GL_RGBA, YELLOW), (GL_ABGR_EXT, [255, 0, 255, 255])] {
        let mut contents = [GREEN; 4];
        glBufferData(GL_PIXEL_PACK_BUFFER, 16, &contents, GL_STREAM_READ);
        glReadPixels(0, 0, 1, 2, format, GL_UNSIGNED_BYTE, Offset(4));
        assert_error(GL_INVALID_OPERATION, || glReadPixels(0, 0, 1, 2, format, GL_UNSIGNED_BYTE, Offset(8)));
        glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 16, &mut contents);
        assert_eq!(contents, [GREEN, yellow, GREEN, yellow]);
    }
}
