//! Evaluators.

use scoria_tests::*;

use crate::feedback::feedback;

/// The viewport's square, with u along x.
const SQUARE: [f32; 12] = [-1.0, -1.0, 0.0, -1.0, 1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0];

#[gl_test]
fn a_curve_follows_its_control_points() {
    let _canvas = Canvas::new();
    use_pixel_coordinates();
    glMap1f(GL_MAP1_VERTEX_3, 2.0, 4.0, 4, 3, &[0.0, 0.0, 0.0, 9.0, 16.0, 32.0, 0.0, 9.0, 32.0, 0.0, 0.0]);
    glEnable(GL_MAP1_VERTEX_3);
    glMapGrid1f(4, 2.0, 4.0);
    let point = GL_POINT_TOKEN as f32;
    assert_near(&feedback(GL_2D, || glEvalMesh1(GL_POINT, 1, 2)), &[point, 8.0, 12.0, point, 16.0, 16.0]);
}

#[gl_test]
fn a_listed_patch_has_normals_and_leaves_the_current_one() {
    let _canvas = Canvas::new();
    glNewList(1, GL_COMPILE);
    glMap2f(GL_MAP2_VERTEX_3, 0.0, 1.0, 6, 2, 0.0, 1.0, 3, 2, &SQUARE);
    glMapGrid2f(3, 0.0, 1.0, 2, 0.0, 1.0);
    glEvalMesh2(GL_FILL, 0, 3, 0, 2);
    glEndList();
    [GL_MAP2_VERTEX_3, GL_AUTO_NORMAL, GL_LIGHTING, GL_LIGHT0].into_iter().for_each(glEnable);
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, &[0.0, 1.0, 0.0, 1.0]);
    glNormal3f(1.0, 0.0, 0.0);
    glCallList(1);
    assert_filled(GREEN);
    assert_eq!(get_floats(GL_CURRENT_NORMAL), [1.0, 0.0, 0.0]);
}

#[gl_test]
fn a_map_reads_back_and_survives_bad_definitions() {
    let _canvas = Canvas::new();
    glMap2f(GL_MAP2_NORMAL, 0.0, 1.0, 6, 2, 2.0, 3.0, 3, 2, &SQUARE);
    assert_error(GL_INVALID_VALUE, || glMap2f(GL_MAP2_NORMAL, 0.0, 1.0, 2, 1, 0.0, 1.0, 3, 1, &SQUARE));
    assert_error(GL_INVALID_VALUE, || glMap2f(GL_MAP2_NORMAL, 1.0, 1.0, 3, 1, 0.0, 1.0, 3, 1, &SQUARE));
    assert_error(GL_INVALID_ENUM, || glMap1f(GL_MAP2_NORMAL, 0.0, 1.0, 3, 1, &SQUARE));
    let (mut points, mut domain) = ([0.0; 12], [0; 4]);
    glGetMapfv(GL_MAP2_NORMAL, GL_COEFF, &mut points);
    glGetMapiv(GL_MAP2_NORMAL, GL_DOMAIN, &mut domain);
    assert_eq!((points, domain), (SQUARE, [0, 1, 2, 3]));
    assert_error(GL_INVALID_OPERATION, || glGetnMapfvARB(GL_MAP2_NORMAL, GL_COEFF, 47, &mut points));
}

#[gl_test]
fn a_huge_mesh_ends_at_once() {
    let _canvas = Canvas::new();
    assert_error(GL_NO_ERROR, || glEvalMesh2(GL_FILL, 0, 1, i32::MIN, i32::MAX));
    glEnable(GL_MAP1_VERTEX_3);
    glEnable(GL_MAP2_VERTEX_3);
    assert_error(GL_NO_ERROR, || glEvalMesh2(GL_LINE, 1, 0, i32::MIN, i32::MAX));
    assert_error(GL_OUT_OF_MEMORY, || glEvalMesh2(GL_FILL, 0, 1, i32::MIN, i32::MAX));
    assert_error(GL_OUT_OF_MEMORY, || glEvalMesh1(GL_LINE, 0, 1 << 26));
}
