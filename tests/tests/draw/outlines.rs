//! Points, polygon modes and edge flags.

use crate::*;

/// A square through the centres of pixels 8 and 40, counter-clockwise, with a flag for each side.
fn outline(flags: [bool; 4]) {
    clear(BLACK);
    glBegin(GL_QUADS);
    for (corner, flag) in corners(8.5, 8.5, 32.0).iter().zip(flags) {
        glEdgeFlag(flag);
        glVertex2fv(corner);
    }
    glEnd();
}

#[gl_test]
fn a_quad_has_no_diagonal_and_only_its_flagged_sides() {
    let _canvas = pixel_canvas();
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    outline([true, false, true, true]);
    assert_rectangle(9, 9, 31, 31, BLACK);
    assert_rectangle(9, 8, 31, 1, WHITE);
    assert_rectangle(40, 9, 1, 31, BLACK);
    assert_rectangle(9, 40, 31, 1, WHITE);
    assert_rectangle(8, 9, 1, 31, WHITE);
}

#[gl_test]
fn points_mark_the_starts_of_flagged_sides() {
    let _canvas = pixel_canvas();
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    outline([true, false, true, false]);
    assert_eq!([(8, 8), (40, 8), (40, 40), (8, 40)].map(|(x, y)| pixel(x, y)), [WHITE, BLACK, WHITE, BLACK]);
}

#[gl_test]
fn each_face_has_its_own_mode_and_outlines_are_culled() {
    let _canvas = pixel_canvas();
    glPolygonMode(GL_BACK, GL_LINE);
    outline([true; 4]);
    assert_pixel(20, 30, WHITE);
    glFrontFace(GL_CW);
    outline([true; 4]);
    assert_eq!([pixel(20, 30), pixel(20, 8)], [BLACK, WHITE]);
    glEnable(GL_CULL_FACE);
    outline([true; 4]);
    assert_filled(BLACK);
}

#[gl_test]
fn a_plain_point_has_a_whole_number_of_pixels_a_side() {
    let _canvas = pixel_canvas();
    glPointSize(2.4);
    glBegin(GL_POINTS);
    (0..10).for_each(|step| glVertex2f(4.03 + 5.1 * step as f32, 8.53));
    glEnd();
    assert_eq!(picture().iter().filter(|&&pixel| pixel == WHITE).count(), 40);
}
