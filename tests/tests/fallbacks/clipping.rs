//! Clip planes on a device without clip distances.

use crate::*;

#[gl_test(SCORIA_HIDE = "clip_distance")]
fn opposite_planes_through_pixel_centres_share_the_pixels_out() {
    let _canvas = pixel_canvas();
    assert_eq!(get_integer(GL_MAX_CLIP_PLANES), 8);
    glBlendFunc(GL_ONE, GL_ONE);
    [GL_BLEND, GL_CLIP_PLANE0, GL_CLIP_DISTANCE7].into_iter().for_each(glEnable);
    glClipPlane(GL_CLIP_PLANE0, &[-1.0, 0.0, 0.0, 48.0]);
    for (sign, color) in [(1.0, RED), (-1.0, GREEN)] {
        glClipPlane(GL_CLIP_DISTANCE7, &[0.0, sign, 0.0, sign * -20.5]);
        glColor4ubv(&color);
        glRecti(0, 0, SIZE, SIZE);
    }
    assert_picture(|x, y| if x >= 48 { BLACK } else { [GREEN, RED][usize::from(y >= 20)] });
}

#[gl_test(SCORIA_HIDE = "clip_distance")]
fn only_enabled_distances_clip_and_a_point_goes_whole() {
    let _canvas = pixel_canvas();
    let vertex = "#version 130
        void main() {
            gl_Position = ftransform(); gl_FrontColor = gl_Color;
            gl_ClipDistance[0] = -1.0; gl_ClipDistance[1] = gl_Vertex.x - 31.0;
        }";
    use_program(vertex, "");
    glEnable(GL_CLIP_DISTANCE1);
    glPointSize(8.0);
    draw(GL_POINTS, &[[32.0, 8.0], [30.0, 40.0]]);
    assert_white_where(|x, y| (28..36).contains(&x) && (4..12).contains(&y));
}
