//! Points larger than a pixel.

use crate::*;

#[gl_test(SCORIA_HIDE = "large_points")]
fn a_large_point_is_a_square_that_is_clipped_only_by_its_centre() {
    let _canvas = pixel_canvas();
    glViewport(0, 0, 32, 64);
    glPointSize(5.3);
    draw(GL_POINTS, &[[21.0, 10.5], [63.0, 30.5], [65.0, 50.5]]);
    assert_white_where(|x, y| [(10, 10), (31, 30)].iter().any(|at| (x - at.0).abs().max((y - at.1).abs()) <= 2));
}

#[gl_test(SCORIA_HIDE = "large_points")]
fn a_smooth_point_is_a_disc() {
    let _canvas = pixel_canvas();
    blend_by_alpha();
    glEnable(GL_POINT_SMOOTH);
    glPointSize(20.0);
    draw(GL_POINTS, &[[32.0, 32.0]]);
    assert!((red_area() - 314.2).abs() < 3.0, "{}", red_area());
    assert_eq!([pixel(32, 40), pixel(40, 40)], [WHITE, BLACK]);
}

#[gl_test(SCORIA_HIDE = "large_points")]
fn a_sprite_has_the_shaders_size_and_its_own_coordinates() {
    let _canvas = Canvas::new();
    use_program(
        "#version 120\nvoid main() { gl_Position = gl_Vertex; gl_PointSize = 64.0; }",
        "#version 120\nvoid main() { gl_FragColor = vec4(step(0.5, gl_PointCoord), 0, 1); }",
    );
    [GL_POINT_SPRITE, GL_VERTEX_PROGRAM_POINT_SIZE].into_iter().for_each(glEnable);
    draw(GL_POINTS, &[[0.0, 0.0]]);
    assert_picture(|x, y| [[GREEN, YELLOW], [BLACK, RED]][y as usize / 32][x as usize / 32]);
}
