//! NaN and infinity. Hostile sequences give them to every command; these tests check what is drawn afterwards.

use crate::*;

const NOT_FINITE: [f32; 3] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY];

#[gl_test]
fn a_vertex_that_is_not_finite_spoils_only_its_own_primitive() {
    let _canvas = Canvas::new();
    for value in NOT_FINITE {
        clear(BLACK);
        for mode in [GL_POINTS, GL_LINES, GL_TRIANGLES] {
            glBegin(mode);
            [[value, 0.0], [0.0, value], [value, value]].iter().for_each(glVertex2fv);
            glEnd();
        }
        fill();
        assert_filled(WHITE);
    }
}

#[gl_test]
fn state_that_is_not_finite_is_drawn_with_and_then_forgotten() {
    let setters: [fn(f32); 12] = [
        |value| glClearDepth(value.into()),
        |value| glDepthRange(value.into(), value.into()),
        |value| glClearColor(value, value, value, value),
        |value| glPolygonOffset(value, value),
        glLineWidth,
        glPointSize,
        |value| glPixelZoom(value, value),
        |value| glWindowPos2f(value, value),
        |value| glRasterPos2f(value, 0.0),
        |value| glSampleCoverage(value, false),
        |value| glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, value),
        |value| glScalef(value, 1.0, value),
    ];
    let _canvas = Canvas::new();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &RED);
    for (set, value) in setters.into_iter().flat_map(|set| NOT_FINITE.map(|value| (set, value))) {
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        [GL_TEXTURE_2D, GL_DEPTH_TEST, GL_POLYGON_OFFSET_FILL].into_iter().for_each(glEnable);
        set(value);
        assert!(matches!(glGetError(), GL_NO_ERROR | GL_INVALID_VALUE));
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        for mode in [GL_POINT, GL_LINE, GL_FILL] {
            glPolygonMode(GL_FRONT_AND_BACK, mode);
            fill();
        }
        glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &RED);
        glBitmap(8, 1, value, 0.0, value, 0.0, &RED);
        glCopyPixels(0, 0, 8, 8, GL_COLOR);
        glPopAttrib();
        glLoadIdentity();
        assert_still_draws();
    }
}
