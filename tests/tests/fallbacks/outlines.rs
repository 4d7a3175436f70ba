//! The line and point polygon modes.

use crate::*;

/// Counter-clockwise, through the centres of pixels 8 and 40.
const SQUARE: [[f32; 2]; 4] = [[8.5, 8.5], [40.5, 8.5], [40.5, 40.5], [8.5, 40.5]];

fn square_with(each_corner: impl Fn(usize)) {
    clear(BLACK);
    glBegin(GL_QUADS);
    for (at, corner) in SQUARE.iter().enumerate() {
        each_corner(at);
        glVertex2fv(corner);
    }
    glEnd();
}

/// How far round the square's outline a pixel lies.
fn step_round(x: i32, y: i32) -> Option<i32> {
    match (x, y) {
        (8..40, 8) => Some(x - 8),
        (40, 8..40) => Some(32 + y - 8),
        (9..=40, 40) => Some(64 + 40 - x),
        (8, 9..=40) => Some(96 + 40 - y),
        _ => None,
    }
}

#[gl_test(SCORIA_HIDE = "polygon_mode")]
fn an_outline_has_its_flagged_sides_and_a_stipple_that_runs_round() {
    let _canvas = pixel_canvas();
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    square_with(|corner| glEdgeFlag(corner != 1));
    assert_white_where(|x, y| step_round(x, y).is_some_and(|step| step / 32 != 1));

    glEnable(GL_LINE_STIPPLE);
    glLineStipple(3, 0x00ff);
    square_with(|_| glEdgeFlag(true));
    assert_white_where(|x, y| step_round(x, y).is_some_and(|step| step / 24 % 2 == 0));

    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    square_with(|corner| glEdgeFlag(corner % 2 == 0));
    assert_white_where(|x, y| [(8, 8), (40, 40)].contains(&(x, y)));
}

#[gl_test(SCORIA_HIDE = "polygon_mode")]
fn an_outline_keeps_its_polygons_facing_and_flat_colour() {
    let _canvas = pixel_canvas();
    glPolygonMode(GL_BACK, GL_LINE);
    glShadeModel(GL_FLAT);
    let colored_square = || square_with(|corner| glColor4ubv(&[RED, RED, RED, GREEN][corner]));
    colored_square();
    assert_pixel(20, 30, GREEN);
    glFrontFace(GL_CW);
    colored_square();
    assert_picture(|x, y| step_round(x, y).map_or(BLACK, |_| GREEN));

    use_program("", "void main() { gl_FragColor = gl_FrontFacing ? vec4(1) : vec4(0, 0, 1, 1); }");
    colored_square();
    assert_picture(|x, y| step_round(x, y).map_or(BLACK, |_| BLUE));
    glEnable(GL_CULL_FACE);
    colored_square();
    assert_filled(BLACK);
}

#[gl_test(SCORIA_HIDE = "polygon_mode")]
fn an_outline_is_offset_by_its_polygons_slope() {
    let _canvas = pixel_canvas();
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_POLYGON_OFFSET_LINE);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    let depth_of_level_side = |factor: f32| {
        clear(BLACK);
        glPolygonOffset(factor, 0.0);
        glBegin(GL_TRIANGLES);
        [[8.5, 8.5, 0.0], [40.5, 8.5, 0.0], [8.5, 40.5, 0.64f32]].iter().for_each(glVertex3fv);
        glEnd();
        let mut depth = 0f32;
        glReadPixels(20, 8, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &mut depth);
        depth
    };
    assert_near(&[0.0, 10.0, -20.0].map(depth_of_level_side), &[0.5, 0.6, 0.3]);
}

#[gl_test(SCORIA_HIDE = "polygon_mode")]
fn a_clip_plane_gives_an_outline_a_new_side() {
    let _canvas = pixel_canvas();
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glClipPlane(GL_CLIP_PLANE0, &[-1.0, 0.0, 0.0, 24.5]);
    glEnable(GL_CLIP_PLANE0);
    square_with(|_| {});
    assert_white_where(|x, y| x == 24 && (8..40).contains(&y) || step_round(x, y).is_some() && (x, -y) <= (24, -40));
}
