//! Each attribute group, pushed and popped or copied alone, carries its own state and no other.

use scoria_tests::*;

/// A query, the groups that hold it, and a change from its initial value.
type Sample = (GLenum, GLbitfield, fn());

const SAMPLES: &[Sample] = &[
    (GL_CURRENT_COLOR, GL_CURRENT_BIT, || glColor3f(0.5, 0.0, 0.0)),
    (GL_CURRENT_RASTER_POSITION, GL_CURRENT_BIT, || glWindowPos2i(3, 4)),
    (GL_EDGE_FLAG, GL_CURRENT_BIT, || glEdgeFlag(false)),
    (GL_POINT_SIZE, GL_POINT_BIT, || glPointSize(3.0)),
    (GL_LINE_STIPPLE_REPEAT, GL_LINE_BIT, || glLineStipple(3, 0xF0F0)),
    (GL_POLYGON_MODE, GL_POLYGON_BIT, || glPolygonMode(GL_BACK, GL_LINE)),
    (GL_POLYGON_STIPPLE_BIT, GL_POLYGON_STIPPLE_BIT, || glPolygonStipple(&[0x0F_u8; 128])),
    (GL_ZOOM_Y, GL_PIXEL_MODE_BIT, || glPixelZoom(1.0, 2.0)),
    (GL_RED_BIAS, GL_PIXEL_MODE_BIT, || glPixelTransferf(GL_RED_BIAS, 0.5)),
    (GL_READ_BUFFER, GL_PIXEL_MODE_BIT, || glReadBuffer(GL_FRONT_LEFT)),
    (GL_SHADE_MODEL, GL_LIGHTING_BIT, || glShadeModel(GL_FLAT)),
    (GL_PROVOKING_VERTEX, GL_LIGHTING_BIT, || glProvokingVertex(GL_FIRST_VERTEX_CONVENTION)),
    (GL_FOG_END, GL_FOG_BIT, || glFogf(GL_FOG_END, 9.0)),
    (GL_DEPTH_FUNC, GL_DEPTH_BUFFER_BIT, || glDepthFunc(GL_GREATER)),
    (GL_DEPTH_CLEAR_VALUE, GL_DEPTH_BUFFER_BIT, || glClearDepth(0.5)),
    (GL_ACCUM_CLEAR_VALUE, GL_ACCUM_BUFFER_BIT, || glClearAccum(0.5, 0.0, 0.0, 0.0)),
    (GL_STENCIL_BACK_FAIL, GL_STENCIL_BUFFER_BIT, || glStencilOpSeparate(GL_BACK, GL_INCR, GL_KEEP, GL_KEEP)),
    (GL_VIEWPORT, GL_VIEWPORT_BIT, || glViewport(1, 2, 3, 4)),
    (GL_DEPTH_RANGE, GL_VIEWPORT_BIT, || glDepthRange(0.25, 0.5)),
    (GL_MATRIX_MODE, GL_TRANSFORM_BIT, || glMatrixMode(GL_PROJECTION)),
    (GL_BLEND_SRC, GL_COLOR_BUFFER_BIT, || glBlendFunc(GL_SRC_ALPHA, GL_ONE)),
    (GL_DRAW_BUFFER, GL_COLOR_BUFFER_BIT, || glDrawBuffer(GL_NONE)),
    (GL_FOG_HINT, GL_HINT_BIT, || glHint(GL_FOG_HINT, GL_NICEST)),
    (GL_MAP1_GRID_SEGMENTS, GL_EVAL_BIT, || glMapGrid1f(5, 0.0, 1.0)),
    (GL_LIST_BASE, GL_LIST_BIT, || glListBase(7)),
    (GL_ACTIVE_TEXTURE, GL_TEXTURE_BIT, || glActiveTexture(GL_TEXTURE3)),
    (GL_TEXTURE_BINDING_2D, GL_TEXTURE_BIT, || glBindTexture(GL_TEXTURE_2D, 5)),
    (GL_SCISSOR_BOX, GL_SCISSOR_BIT, || glScissor(1, 2, 3, 4)),
    (GL_SAMPLE_COVERAGE_VALUE, GL_MULTISAMPLE_BIT, || glSampleCoverage(0.5, false)),
    (GL_MODELVIEW_MATRIX, 0, || glScalef(2.0, 2.0, 2.0)),
    (GL_PACK_ALIGNMENT, 0, || glPixelStorei(GL_PACK_ALIGNMENT, 1)),
    (GL_VERTEX_ARRAY, 0, || glEnableClientState(GL_VERTEX_ARRAY)),
    (GL_SAMPLE_MASK, 0, || glEnable(GL_SAMPLE_MASK)),
];

/// The capabilities that each group holds beside `GL_ENABLE_BIT`.
const CAPABILITIES: &[(GLbitfield, &[GLenum])] = &[
    (GL_POINT_BIT, &[GL_POINT_SMOOTH, GL_POINT_SPRITE]),
    (GL_LINE_BIT, &[GL_LINE_SMOOTH, GL_LINE_STIPPLE]),
    (GL_POLYGON_BIT, &[GL_CULL_FACE, GL_POLYGON_SMOOTH, GL_POLYGON_STIPPLE]),
    (GL_POLYGON_BIT, &[GL_POLYGON_OFFSET_POINT, GL_POLYGON_OFFSET_LINE, GL_POLYGON_OFFSET_FILL]),
    (GL_LIGHTING_BIT, &[GL_LIGHTING, GL_LIGHT7, GL_COLOR_MATERIAL]),
    (GL_FOG_BIT, &[GL_FOG, GL_COLOR_SUM]),
    (GL_DEPTH_BUFFER_BIT, &[GL_DEPTH_TEST]),
    (GL_STENCIL_BUFFER_BIT, &[GL_STENCIL_TEST, GL_STENCIL_TEST_TWO_SIDE_EXT]),
    (GL_TRANSFORM_BIT, &[GL_NORMALIZE, GL_RESCALE_NORMAL, GL_CLIP_PLANE5, GL_DEPTH_CLAMP]),
    (GL_COLOR_BUFFER_BIT, &[GL_ALPHA_TEST, GL_BLEND, GL_DITHER, GL_FRAMEBUFFER_SRGB]),
    (GL_COLOR_BUFFER_BIT, &[GL_COLOR_LOGIC_OP, GL_INDEX_LOGIC_OP]),
    (GL_EVAL_BIT, &[GL_AUTO_NORMAL, GL_MAP1_VERTEX_4, GL_MAP2_COLOR_4]),
    (GL_TEXTURE_BIT, &[GL_TEXTURE_1D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_GEN_Q]),
    (GL_SCISSOR_BIT, &[GL_SCISSOR_TEST]),
    (GL_MULTISAMPLE_BIT, &[GL_MULTISAMPLE, GL_SAMPLE_COVERAGE, GL_SAMPLE_ALPHA_TO_ONE, GL_SAMPLE_ALPHA_TO_COVERAGE]),
    (GL_ENABLE_BIT, &[GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_POINT_SIZE]),
];

fn groups() -> impl Iterator<Item = GLbitfield> {
    (0..20).map(|bit| 1 << bit).chain([GL_MULTISAMPLE_BIT])
}

/// The stipple has a query of its own; its group's bit stands in as the name.
fn read(name: GLenum) -> [f32; 16] {
    if name != GL_POLYGON_STIPPLE_BIT {
        return get_floats(name);
    }
    let mut pattern = [0_u8; 128];
    glGetPolygonStipple(&mut pattern);
    [pattern[0].into(); 16]
}

fn check_push_and_pop(name: GLenum, holders: GLbitfield, change: impl Fn()) {
    let first = Canvas::new();
    for group in groups() {
        let _fresh = first.shared();
        let initial = read(name);
        glPushAttrib(group);
        change();
        let changed = read(name);
        assert_ne!(changed, initial, "{name:#x}");
        glPopAttrib();
        assert_eq!(read(name), if holders & group != 0 { initial } else { changed }, "{name:#x} under {group:#x}");
    }
}

#[gl_test]
fn each_group_restores_its_own_state() {
    for &(name, holders, change) in SAMPLES {
        check_push_and_pop(name, holders, change);
    }
}

#[gl_test]
fn enables_belong_to_two_groups() {
    let _canvas = Canvas::new();
    let toggle = |cap| if glIsEnabled(cap) { glDisable(cap) } else { glEnable(cap) };
    for (holder, cap) in CAPABILITIES.iter().flat_map(|&(holder, caps)| caps.iter().map(move |&cap| (holder, cap))) {
        for group in groups() {
            let before = glIsEnabled(cap);
            glPushAttrib(group);
            toggle(cap);
            glPopAttrib();
            assert_eq!(glIsEnabled(cap) == before, group & (holder | GL_ENABLE_BIT) != 0, "{cap:#x} under {group:#x}");
        }
    }
}

#[gl_test]
fn a_copy_between_contexts_carries_what_a_push_saves() {
    let source = Canvas::new();
    let initial: Vec<_> = SAMPLES.iter().map(|sample| read(sample.0)).collect();
    SAMPLES.iter().for_each(|sample| sample.2());
    let changed: Vec<_> = SAMPLES.iter().map(|sample| read(sample.0)).collect();
    for group in groups() {
        let destination = source.shared();
        source.make_current();
        glXCopyContext(source.display, source.context, destination.context, group.into());
        destination.make_current();
        for (at, &(name, holders, _)) in SAMPLES.iter().enumerate() {
            let expected = if holders & group != 0 { changed[at] } else { initial[at] };
            assert_eq!(read(name), expected, "{name:#x} under {group:#x}");
        }
    }
}

#[gl_test]
fn the_next_draw_shows_popped_state() {
    let _canvas = Canvas::new();
    glColor4ubv(&GREEN);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glColor4ubv(&RED);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    glColorMask(true, false, false, true);
    fill();
    glPopAttrib();
    fill();
    assert_filled(GREEN);
}

#[gl_test]
fn the_texture_group_carries_the_bound_objects_parameters() {
    let _canvas = Canvas::new();
    glBindTexture(GL_TEXTURE_2D, 1);
    glPushAttrib(GL_TEXTURE_BIT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP as i32);
    glBindTexture(GL_TEXTURE_2D, 2);
    glPopAttrib();
    let mut wrap = 0;
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, &mut wrap);
    assert_eq!((get_integer(GL_TEXTURE_BINDING_2D), wrap), (1, GL_REPEAT as i32));
}

#[gl_test]
fn client_groups_are_restored_apart() {
    let _canvas = Canvas::new();
    for (mask, expected) in [(GL_CLIENT_PIXEL_STORE_BIT, [0, 1]), (GL_CLIENT_VERTEX_ARRAY_BIT, [9, 0])] {
        glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
        glDisableClientState(GL_NORMAL_ARRAY);
        glPushClientAttrib(mask);
        glPixelStorei(GL_UNPACK_ROW_LENGTH, 9);
        glEnableClientState(GL_NORMAL_ARRAY);
        glPopClientAttrib();
        assert_eq!([GL_UNPACK_ROW_LENGTH, GL_NORMAL_ARRAY].map(get_integer), expected);
    }
}

#[gl_test]
fn stacks_have_their_stated_depth() {
    let _canvas = Canvas::new();
    type Stack = (GLenum, i32, fn(), fn());
    let stacks: [Stack; 3] = [
        (GL_MAX_ATTRIB_STACK_DEPTH, 0, || glPushAttrib(GL_FOG_BIT), || glPopAttrib()),
        (GL_MAX_CLIENT_ATTRIB_STACK_DEPTH, 0, || glPushClientAttrib(0), || glPopClientAttrib()),
        (GL_MAX_MODELVIEW_STACK_DEPTH, 1, || glPushMatrix(), || glPopMatrix()),
    ];
    for (limit, start, push, pop) in stacks {
        (start..get_integer(limit)).for_each(|_| push());
        assert_error(GL_STACK_OVERFLOW, push);
        (start..get_integer(limit)).for_each(|_| pop());
        assert_error(GL_STACK_UNDERFLOW, pop);
    }
}

#[gl_test]
fn a_pop_ends_srgb_encoding_for_the_next_draw() {
    let _canvas = Canvas::with(&[(GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, 1)], &[]);
    glColor3f(0.5, 0.5, 0.5);
    glPushAttrib(GL_ENABLE_BIT);
    glEnable(GL_FRAMEBUFFER_SRGB);
    fill();
    glPopAttrib();
    fill();
    assert_filled([128, 128, 128, 255]);
}
