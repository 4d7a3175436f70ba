//! Selection.

use scoria_tests::*;

/// The value of `glRenderMode`, and the buffer.
fn select<const N: usize>(draw: impl FnOnce()) -> (i32, [u32; N]) {
    let mut buffer = [0; N];
    glSelectBuffer(N as i32, &mut buffer);
    glRenderMode(GL_SELECT);
    draw();
    (glRenderMode(GL_RENDER), buffer)
}

#[gl_test]
fn a_hit_holds_the_names_and_the_clipped_depths() {
    let _canvas = Canvas::new();
    clear(BLUE);
    let hits = select(|| {
        glPushName(1);
        glRectf(2.0, 2.0, 3.0, 3.0);
        glPushName(2);
        glBegin(GL_TRIANGLES);
        [[0.0, 0.0, 0.0], [0.5, 0.0, 0.0], [0.0, 0.5, 7.0]].iter().for_each(glVertex3fv);
        glEnd();
        glLoadName(3);
        glRasterPos3f(0.0, 0.0, -1.0);
    });
    assert_eq!(hits, (2, [2, 1 << 31, u32::MAX, 1, 2, 2, 0, 0, 1, 3]));
    assert_filled(BLUE);
    fill();
    assert_filled(WHITE);
}

#[gl_test]
fn culled_and_clipped_polygons_are_missed() {
    let _canvas = Canvas::new();
    let hits = |draw: fn()| select::<8>(draw).0;
    glEnable(GL_CULL_FACE);
    assert_eq!(hits(|| glRectf(0.0, 0.0, 0.5, 0.5)), 1);
    assert_eq!(hits(|| glRectf(0.5, 0.0, 0.0, 0.5)), 0);
    glClipPlane(GL_CLIP_PLANE0, &[-1.0, 0.0, 0.0, -0.1]);
    glEnable(GL_CLIP_PLANE0);
    assert_eq!(hits(|| glRectf(0.0, 0.0, 0.5, 0.5)), 0);
}

#[gl_test]
fn lists_and_arrays_are_selected() {
    let _canvas = Canvas::new();
    glNewList(1, GL_COMPILE);
    glPushName(4);
    fill();
    glLoadName(5);
    glEndList();
    let (count, buffer) = select::<8>(|| {
        glCallList(1);
        fill_from_buffer();
    });
    assert_eq!((count, buffer[3], buffer[7]), (2, 4, 5));
}

#[gl_test]
fn an_overflow_fills_the_buffer_and_says_so() {
    let _canvas = Canvas::new();
    assert_error(GL_INVALID_OPERATION, || glRenderMode(GL_SELECT));
    let hits = select(|| {
        assert_error(GL_INVALID_OPERATION, || glLoadName(1));
        assert_error(GL_STACK_UNDERFLOW, glPopName);
        glPushName(1);
        fill();
    });
    assert_eq!(hits, (-1, [1, 1 << 31]));
}
