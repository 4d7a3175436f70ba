use crate::*;

#[gl_test]
fn glyphs_take_the_raster_color_and_advance() {
    let _canvas = Canvas::new();
    clear(BLACK);
    glColor4ubv(&RED);
    glWindowPos2i(1, 0);
    glColor4ubv(&BLUE);
    glBitmap(3, 1, 1.0, 0.0, 3.0, 0.0, &[0b1100_0001u8]);
    glPixelStorei(GL_UNPACK_LSB_FIRST, 1);
    glBitmap(3, 1, 1.0, 0.0, 3.0, 0.0, &[0b1100_0001u8]);
    glBitmap(0, 0, 0.0, 0.0, 0.5, 2.0, NULL);
    assert_eq!(pixels(0, 0, 6, 1), [RED, RED, BLACK, RED, BLACK, BLACK]);
    assert_near(&get_floats::<2>(GL_CURRENT_RASTER_POSITION), &[7.5, 2.0]);
}

#[gl_test]
fn glyphs_outlast_a_full_atlas() {
    let _canvas = Canvas::new();
    clear(BLACK);
    // Far more of the largest glyphs than fit at once. Each marks one pixel of two rows.
    for index in 0..128 {
        let mut glyph = [[0u8; 16]; 128];
        glyph[index / 64][index % 64 / 8] = 0x80 >> (index % 8);
        glWindowPos2i(0, 0);
        glBitmap(128, 128, 0.0, 0.0, 0.0, 0.0, &glyph);
    }
    assert_rectangle(0, 0, SIZE, 2, WHITE);
    assert_rectangle(0, 2, SIZE, SIZE - 2, BLACK);
}

#[gl_test]
fn a_large_bitmap_is_drawn_without_zoom() {
    let _canvas = Canvas::new();
    clear(BLACK);
    glPixelZoom(2.0, 2.0);
    glWindowPos2i(0, 0);
    glBitmap(320, 1, 256.0, 0.0, 0.0, 0.0, &[0xF0u8; 40]);
    assert_rectangle(8, 0, 4, 1, WHITE);
    assert_rectangle(12, 0, 4, 1, BLACK);
    assert_pixel(8, 1, BLACK);
}
