//! `glXCopyContext`: what it copies, what it leaves, and its errors.

use scoria_tests::*;

use crate::*;

/// For each attribute group: a change to it, and a query that shows the change.
#[rustfmt::skip]
const GROUPS: &[(GLbitfield, fn(), GLenum)] = &[
    (GL_CURRENT_BIT, || glColor3f(0.0, 1.0, 0.0), GL_CURRENT_COLOR),
    (GL_POINT_BIT, || glPointSize(5.0), GL_POINT_SIZE),
    (GL_LINE_BIT, || glLineWidth(3.0), GL_LINE_WIDTH),
    (GL_POLYGON_BIT, || glFrontFace(GL_CW), GL_FRONT_FACE),
    (GL_PIXEL_MODE_BIT, || glPixelZoom(2.0, 2.0), GL_ZOOM_X),
    (GL_LIGHTING_BIT, || glShadeModel(GL_FLAT), GL_SHADE_MODEL),
    (GL_FOG_BIT, || glFogf(GL_FOG_DENSITY, 0.25), GL_FOG_DENSITY),
    (GL_DEPTH_BUFFER_BIT, || glDepthFunc(GL_GREATER), GL_DEPTH_FUNC),
    (GL_ACCUM_BUFFER_BIT, || glClearAccum(0.5, 0.0, 0.0, 0.0), GL_ACCUM_CLEAR_VALUE),
    (GL_STENCIL_BUFFER_BIT, || glClearStencil(7), GL_STENCIL_CLEAR_VALUE),
    (GL_VIEWPORT_BIT, || glDepthRange(0.25, 1.0), GL_DEPTH_RANGE),
    (GL_TRANSFORM_BIT, || glMatrixMode(GL_TEXTURE), GL_MATRIX_MODE),
    (GL_ENABLE_BIT, || glEnable(GL_MAP1_INDEX), GL_MAP1_INDEX),
    (GL_COLOR_BUFFER_BIT, || glAlphaFunc(GL_LESS, 0.5), GL_ALPHA_TEST_FUNC),
    (GL_HINT_BIT, || glHint(GL_FOG_HINT, GL_NICEST), GL_FOG_HINT),
    (GL_EVAL_BIT, || glMapGrid1f(9, 0.0, 1.0), GL_MAP1_GRID_SEGMENTS),
    (GL_LIST_BIT, || glListBase(40), GL_LIST_BASE),
    (GL_TEXTURE_BIT, || glActiveTexture(GL_TEXTURE1), GL_ACTIVE_TEXTURE),
    (GL_SCISSOR_BIT, || glScissor(3, 0, 9, 9), GL_SCISSOR_BOX),
    (GL_MULTISAMPLE_BIT, || glSampleCoverage(0.5, false), GL_SAMPLE_COVERAGE_VALUE),
];

fn group_values() -> Vec<f32> {
    GROUPS.iter().map(|&(_, _, query)| get_floats::<1>(query)[0]).collect()
}

/// Copies from the canvas to a context that has never been current, and makes that one current.
fn copy_to_new(canvas: &Canvas, share: GLXContext, mask: GLbitfield) {
    let destination = canvas.display.context(canvas.config, share);
    glXCopyContext(canvas.display, canvas.context, destination, mask.into());
    canvas.display.make_current(canvas.drawable, destination);
    glXDestroyContext(canvas.display, destination);
}

#[gl_test]
fn each_group_is_copied_alone() {
    let canvas = Canvas::new();
    let initial = group_values();
    GROUPS.iter().for_each(|(_, change, _)| change());
    let changed = group_values();
    assert!(initial.iter().zip(&changed).all(|(before, after)| before != after));
    for &(mask, ..) in GROUPS {
        copy_to_new(&canvas, 0, mask);
        for (index, (value, &(group, ..))) in group_values().into_iter().zip(GROUPS).enumerate() {
            // An enable also belongs to the group of what it enables.
            let is_copied = group == mask || (group == GL_ENABLE_BIT && mask == GL_EVAL_BIT);
            assert_eq!(value, if is_copied { changed[index] } else { initial[index] }, "{group:#x} after {mask:#x}");
        }
    }
}

/// A scene that every group which affects drawing can alter.
fn scene() -> Vec<Rgba> {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glRectf(-0.75, -0.75, -0.25, -0.25);
    glBegin(GL_LINES);
    glVertex2f(0.0, 0.3);
    glVertex2f(0.9, 0.3);
    glEnd();
    glBegin(GL_POINTS);
    glVertex2f(-0.51, 0.51);
    glEnd();
    glWindowPos2i(40, 8);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &YELLOW);
    pixels(0, 0, SIZE, SIZE)
}

#[gl_test]
fn the_next_draw_shows_each_group() {
    #[rustfmt::skip]
    let changes: &[(GLbitfield, fn())] = &[
        (GL_CURRENT_BIT, || glColor4ubv(&GREEN)),
        (GL_POINT_BIT, || glPointSize(5.0)),
        (GL_LINE_BIT, || glLineWidth(3.0)),
        (GL_POLYGON_BIT, || glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)),
        (GL_POLYGON_STIPPLE_BIT, || glPolygonStipple(&[0x0Fu8; 128])),
        (GL_PIXEL_MODE_BIT, || glPixelZoom(3.0, 3.0)),
        (GL_LIGHTING_BIT, || glEnable(GL_LIGHTING)),
        (GL_FOG_BIT, || { glEnable(GL_FOG); glFogi(GL_FOG_MODE, GL_LINEAR); glFogf(GL_FOG_START, -1.0) }),
        (GL_DEPTH_BUFFER_BIT, || { glEnable(GL_DEPTH_TEST); glClearDepth(0.0) }),
        (GL_STENCIL_BUFFER_BIT, || { glEnable(GL_STENCIL_TEST); glStencilFunc(GL_NEVER, 0, 0) }),
        (GL_VIEWPORT_BIT, || glViewport(8, 8, 32, 32)),
        (GL_TRANSFORM_BIT, || { glEnable(GL_CLIP_PLANE0); glClipPlane(GL_CLIP_PLANE0, &[1.0, 0.0, 0.0, 0.0]) }),
        (GL_ENABLE_BIT, || glEnable(GL_LIGHTING)),
        (GL_COLOR_BUFFER_BIT, || glClearColor(0.0, 0.0, 1.0, 1.0)),
        (GL_TEXTURE_BIT, || { texture_of(RED); glEnable(GL_TEXTURE_2D) }),
        (GL_SCISSOR_BIT, || { glEnable(GL_SCISSOR_TEST); glScissor(0, 0, 16, 16) }),
    ];
    for &(mask, change) in changes {
        let source = Canvas::new();
        let destination = source.shared();
        let [plain, _] = [&destination, &source].map(|canvas| {
            canvas.make_current();
            glEnable(GL_POLYGON_STIPPLE);
            let plain = scene();
            glClear(GL_COLOR_BUFFER_BIT);
            plain
        });
        change();
        let expected = scene();
        assert!(expected != plain, "the change to {mask:#x} does not show");
        glXCopyContext(source.display, source.context, destination.context, mask.into());
        destination.make_current();
        assert!(scene() == expected, "the copy of {mask:#x} does not show");
    }
}

#[gl_test]
fn a_copied_viewport_survives_the_first_binding() {
    let canvas = Canvas::new();
    glViewport(1, 2, 3, 4);
    glScissor(5, 6, 7, 8);
    copy_to_new(&canvas, 0, GL_VIEWPORT_BIT);
    assert_eq!([GL_VIEWPORT, GL_SCISSOR_BOX].map(get_integers), [[1, 2, 3, 4], [0, 0, SIZE, SIZE]]);
    copy_to_new(&canvas, 0, GL_SCISSOR_BIT);
    assert_eq!([GL_VIEWPORT, GL_SCISSOR_BOX].map(get_integers), [[0, 0, SIZE, SIZE], [5, 6, 7, 8]]);
}

#[gl_test]
fn the_destination_may_have_another_config() {
    let canvas = Canvas::new();
    let display = canvas.display;
    let config = display.config(&[(GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT), (GLX_BUFFER_SIZE, 16)]);
    let destination = display.context(config, 0);
    glColor4ubv(&BLUE);
    glXCopyContext(display, canvas.context, destination, GL_ALL_ATTRIB_BITS.into());
    display.make_current(display.pbuffer(config, 64, 64), destination);
    fill();
    assert_filled(BLUE);
}

#[gl_test]
fn client_state_matrices_stacks_and_render_mode_stay_behind() {
    let canvas = Canvas::new();
    let mut hits = [0u32; 8];
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 9);
    glEnableClientState(GL_VERTEX_ARRAY);
    glPushMatrix();
    glScalef(2.0, 2.0, 2.0);
    glPushAttrib(GL_FOG_BIT);
    glSelectBuffer(8, &mut hits);
    glRenderMode(GL_SELECT);
    let destination = canvas.display.context(canvas.config, 0);
    glXCopyContext(canvas.display, canvas.context, destination, GL_ALL_ATTRIB_BITS.into());
    glRenderMode(GL_RENDER);
    canvas.display.make_current(canvas.drawable, destination);
    let initial = [
        (GL_PACK_ALIGNMENT, 4),
        (GL_UNPACK_ROW_LENGTH, 0),
        (GL_VERTEX_ARRAY, 0),
        (GL_MODELVIEW_STACK_DEPTH, 1),
        (GL_MODELVIEW_MATRIX, 1),
        (GL_ATTRIB_STACK_DEPTH, 0),
        (GL_SELECTION_BUFFER_SIZE, 0),
        (GL_RENDER_MODE, GL_RENDER as i32),
    ];
    assert_eq!(initial.map(|(name, _)| (name, get_integer(name))), initial);
}

#[gl_test]
fn textures_are_bound_only_inside_their_share_group() {
    let canvas = Canvas::new();
    let texture = texture_of(RED);
    glEnable(GL_TEXTURE_2D);
    copy_to_new(&canvas, canvas.context, GL_TEXTURE_BIT);
    assert_eq!(get_integer(GL_TEXTURE_BINDING_2D), texture as i32);
    copy_to_new(&canvas, 0, GL_TEXTURE_BIT);
    assert!(glIsEnabled(GL_TEXTURE_2D) && !glIsTexture(texture));
    fill();
    assert_filled(WHITE);
}

#[gl_test]
fn a_current_source_is_flushed() {
    let canvas = Canvas::window();
    glDrawBuffer(GL_FRONT);
    clear(GREEN);
    glXCopyContext(canvas.display, canvas.context, canvas.display.context(canvas.config, 0), 0);
    assert_shows(canvas.display, canvas.drawable, 1, 1, GREEN);
}

/// Checks the error, and that the destination's point size is still the initial one.
#[track_caller]
fn assert_refused(canvas: &Canvas, error: XError, source: GLXContext, mask: GLbitfield) {
    let (display, destination) = (canvas.display, canvas.display.context(canvas.config, 0));
    display.assert_error(error, || glXCopyContext(display, source, destination, mask.into()));
    display.make_current(display.pbuffer(canvas.config, 1, 1), destination);
    assert_eq!(get_integer(GL_POINT_SIZE), 1);
}

#[gl_test]
fn a_dead_context_is_glx_bad_context() {
    let canvas = Canvas::new();
    let (display, destroyed) = (canvas.display, canvas.display.context(canvas.config, 0));
    glXDestroyContext(display, destroyed);
    for dead in [destroyed, 0, 0x1234] {
        display.assert_error(XError::GLXBadContext, || glXCopyContext(display, canvas.context, dead, 0));
        display.assert_error(XError::GLXBadContext, || glXCopyContext(display, dead, canvas.context, 0));
    }
}

#[gl_test]
fn another_screen_or_address_space_is_bad_match() {
    let canvas = Canvas::new();
    let display = canvas.display;
    for source in [display.context(config_of_second_screen(display), 0), indirect_context(display, canvas.config, 0)] {
        assert_refused(&canvas, XError::BadMatch, source, GL_POINT_BIT);
        display.assert_error(XError::BadMatch, || glXCopyContext(display, canvas.context, source, 0));
    }
}

#[gl_test]
fn a_context_in_use_is_bad_access() {
    let canvas = Canvas::new();
    let (display, idle) = (canvas.display, canvas.display.context(canvas.config, 0));
    glPointSize(4.0);
    display.assert_error(XError::BadAccess, || glXCopyContext(display, idle, canvas.context, GL_POINT_BIT.into()));
    display.assert_error(XError::BadAccess, || glXCopyContext(display, canvas.context, canvas.context, 0));
    assert_eq!(get_integer(GL_POINT_SIZE), 4);
    display.make_current(0, 0);
    while_current_elsewhere(display, canvas.drawable, canvas.context, || {
        display.assert_error(XError::BadAccess, || glXCopyContext(display, idle, canvas.context, 0));
        assert_refused(&canvas, XError::BadAccess, canvas.context, GL_POINT_BIT);
    });
}

#[gl_test]
fn a_current_source_without_its_window_is_glx_bad_current_window() {
    let canvas = Canvas::window();
    glPointSize(4.0);
    canvas.display.destroy_window(canvas.drawable);
    assert_refused(&canvas, XError::GLXBadCurrentWindow, canvas.context, GL_POINT_BIT);
}

#[gl_test]
fn only_a_stray_mask_bit_is_bad_value() {
    let canvas = Canvas::new();
    glPointSize(4.0);
    assert_refused(&canvas, XError::BadValue, canvas.context, GL_POINT_BIT | 1 << 24);
    assert_refused(&canvas, XError::BadValue, canvas.context, !GL_VIEWPORT_BIT & !(1 << 24));
    for mask in
        [u32::MAX, 0xF_FFFF, 0x10F_FFFF, !GL_VIEWPORT_BIT, !GL_MULTISAMPLE_BIT, GL_POINT_BIT | GL_MULTISAMPLE_BIT]
    {
        copy_to_new(&canvas, 0, mask);
        assert_eq!(get_integer(GL_POINT_SIZE), 4, "{mask:#x}");
    }
    glXCopyContext(canvas.display, canvas.context, canvas.display.context(canvas.config, 0), 1 << 40);
}
