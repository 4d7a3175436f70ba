//! Queries, and setters that refuse bad values.

use scoria_tests::*;

#[gl_test]
fn values_convert_to_the_type_asked_for() {
    let _canvas = Canvas::new();
    glLineWidth(2.6);
    assert_eq!(get_integer(GL_LINE_WIDTH), 3);
    glColor4f(1.0, 0.0, -1.0, 1.0);
    assert_eq!(get_integers(GL_CURRENT_COLOR), [i32::MAX, 0, -i32::MAX, i32::MAX]);
    let mut booleans = [9_u8; 4];
    glGetBooleanv(GL_CURRENT_COLOR, &mut booleans);
    assert_eq!(booleans, [1, 0, 1, 1]);
    assert_eq!(get_floats(GL_DEPTH_FUNC), [GL_LESS as f32]);
    let mut mask = 0_i64;
    glGetInteger64v(GL_STENCIL_WRITEMASK, &mut mask);
    assert_eq!((get_integer(GL_STENCIL_WRITEMASK), mask), (-1, u32::MAX.into()));
}

#[gl_test]
fn matrix_commands_compose_on_the_right() {
    let _canvas = Canvas::new();
    glTranslatef(1.0, 2.0, 3.0);
    glRotatef(90.0, 0.0, 0.0, 5.0);
    glRotatef(45.0, 0.0, 0.0, 0.0);
    glScalef(2.0, 3.0, 4.0);
    let rows = [[0.0, -3.0, 0.0, 1.0], [2.0, 0.0, 0.0, 2.0], [0.0, 0.0, 4.0, 3.0], [0.0, 0.0, 0.0, 1.0]];
    assert_near(&get_floats::<16>(GL_TRANSPOSE_MODELVIEW_MATRIX), rows.as_flattened());
    glLoadIdentity();
    glFrustum(0.0, 2.0, -1.0, 1.0, 1.0, 3.0);
    let rows = [[1.0, 0.0, 1.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, -2.0, -3.0], [0.0, 0.0, -1.0, 0.0]];
    assert_near(&get_floats::<16>(GL_TRANSPOSE_MODELVIEW_MATRIX), rows.as_flattened());
}

#[gl_test]
fn planes_are_kept_in_eye_space() {
    let _canvas = Canvas::new();
    glTranslatef(2.0, 0.0, 0.0);
    glClipPlane(GL_CLIP_PLANE1, &[1.0, 0.0, 0.0, 0.0]);
    glTexGenfv(GL_T, GL_EYE_PLANE, &[1.0, 0.0, 0.0, 0.0]);
    let mut planes = [[0.0; 4]; 2];
    glGetClipPlane(GL_CLIP_PLANE1, &mut planes[0]);
    glGetTexGendv(GL_T, GL_EYE_PLANE, &mut planes[1]);
    assert_eq!(planes, [[1.0, 0.0, 0.0, -2.0]; 2]);
}

#[gl_test]
fn blending_and_masks_are_kept_for_each_buffer() {
    let _canvas = Canvas::new();
    glEnable(GL_BLEND);
    glDisablei(GL_BLEND, 1);
    glColorMaski(2, true, false, true, false);
    assert_eq!([0, 1, 2].map(|buffer| glIsEnabledi(GL_BLEND, buffer)), [true, false, true]);
    let mut mask = [9; 4];
    glGetIntegeri_v(GL_COLOR_WRITEMASK, 2, &mut mask);
    assert_eq!((mask, get_integers(GL_COLOR_WRITEMASK)), ([1, 0, 1, 0], [1; 4]));
    assert_error(GL_INVALID_VALUE, || glEnablei(GL_BLEND, get_integer(GL_MAX_DRAW_BUFFERS) as u32));
}

#[gl_test]
fn a_refused_call_changes_nothing() {
    let _canvas = Canvas::new();
    let calls: [(GLenum, GLenum, fn()); 8] = [
        (GL_INVALID_ENUM, GL_BLEND_SRC, || glBlendFunc(GL_SRC_ALPHA, GL_FOG)),
        (GL_INVALID_ENUM, GL_STENCIL_FAIL, || glStencilOp(GL_INCR, GL_KEEP, GL_LESS)),
        (GL_INVALID_ENUM, GL_ALPHA_TEST_REF, || glAlphaFunc(GL_KEEP, 0.5)),
        (GL_INVALID_ENUM, GL_FOG_COLOR, || glFogf(GL_FOG_COLOR, 1.0)),
        (GL_INVALID_ENUM, GL_ACTIVE_TEXTURE, || glActiveTexture(GL_TEXTURE0 + 1000)),
        (GL_INVALID_VALUE, GL_VIEWPORT, || glViewport(1, 1, -1, 1)),
        (GL_INVALID_VALUE, GL_POINT_SIZE, || glPointSize(f32::NAN)),
        (GL_INVALID_VALUE, GL_MODELVIEW_MATRIX, || glOrtho(1.0, 1.0, 0.0, 1.0, 0.0, 1.0)),
    ];
    for (error, name, call) in calls {
        let before = get_floats::<16>(name);
        assert_error(error, call);
        assert_eq!(get_floats::<16>(name), before, "{name:#x}");
    }
}

#[gl_test]
fn the_core_profile_lacks_fixed_function_state() {
    let _canvas = Canvas::core();
    for name in [GL_LIGHTING, GL_MODELVIEW_MATRIX, GL_MAX_LIGHTS, GL_FOG_HINT, GL_VERTEX_ARRAY_SIZE] {
        assert_error(GL_INVALID_ENUM, || get_integer(name));
    }
    assert_error(GL_INVALID_ENUM, || glEnable(GL_TEXTURE_2D));
    assert_error(GL_INVALID_ENUM, || get_string(GL_EXTENSIONS));
    assert!(get_string(GL_VERSION).contains("(Core Profile)"));
}

#[gl_test]
fn both_extension_queries_agree() {
    let _canvas = Canvas::new();
    let count = get_integer(GL_NUM_EXTENSIONS) as u32;
    let names: Vec<String> = (0..count).map(|index| c_string(glGetStringi(GL_EXTENSIONS, index))).collect();
    assert_eq!(get_string(GL_EXTENSIONS).split_whitespace().collect::<Vec<_>>(), names);
    assert_error(GL_INVALID_VALUE, || glGetStringi(GL_EXTENSIONS, count));
}
