//! The raster position.

use scoria_tests::*;

#[gl_test]
fn it_is_transformed_lit_and_given_texture_coordinates() {
    let _canvas = Canvas::new();
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    glMaterialfv(GL_FRONT, GL_EMISSION, &[0.5, 2.0, 0.0, 1.0]);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR as i32);
    glEnable(GL_TEXTURE_GEN_S);
    glTranslatef(0.25, 0.0, 0.0);
    glRasterPos3f(0.25, 0.0, 0.5);
    assert_near(&get_floats::<4>(GL_CURRENT_RASTER_POSITION), &[48.0, 32.0, 0.75, 1.0]);
    assert_near(&get_floats::<4>(GL_CURRENT_RASTER_COLOR), &[0.5, 1.0, 0.0, 1.0]);
    assert_near(&get_floats::<4>(GL_CURRENT_RASTER_TEXTURE_COORDS), &[0.25, 0.0, 0.0, 1.0]);
}

#[gl_test]
fn clipping_makes_it_invalid() {
    let _canvas = Canvas::new();
    let is_valid_at = |x| {
        glRasterPos2f(x, 0.0);
        get_integer(GL_CURRENT_RASTER_POSITION_VALID) == 1
    };
    glClipPlane(GL_CLIP_PLANE0, &[1.0, 0.0, 0.0, 0.0]);
    glEnable(GL_CLIP_PLANE0);
    assert_eq!([-0.5, 1.0, 1.5].map(is_valid_at), [false, true, false]);
    glWindowPos2i(-5, 0);
    assert_eq!(get_integer(GL_CURRENT_RASTER_POSITION_VALID), 1);
}

#[gl_test]
fn a_vertex_shader_places_it() {
    let _canvas = Canvas::new();
    let program =
        use_program("uniform float x; void main() { gl_Position = vec4(x, 0, 0, 1); gl_FrontColor = vec4(x); }", "");
    glUniform1f(uniform(program, "x"), 0.5);
    glRasterPos2i(9, 9);
    assert_near(&get_floats::<4>(GL_CURRENT_RASTER_POSITION), &[48.0, 32.0, 0.5, 1.0]);
    assert_near(&get_floats::<4>(GL_CURRENT_RASTER_COLOR), &[0.5; 4]);
}
