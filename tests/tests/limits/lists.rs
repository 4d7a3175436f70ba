//! Lists that call themselves, and wrong calls in lists.

use crate::*;

/// Defines a list that counts its runs in the modelview matrix, and then calls others.
fn counting_list(name: GLuint, callees: &[GLuint]) {
    glNewList(name, GL_COMPILE);
    glTranslatef(1.0, 0.0, 0.0);
    callees.iter().copied().for_each(glCallList);
    glEndList();
}

fn runs_from(name: GLuint) -> i32 {
    glLoadIdentity();
    glCallList(name);
    get_floats::<16>(GL_MODELVIEW_MATRIX)[12] as i32
}

#[gl_test]
fn branching_recursion_goes_down_once() {
    let _canvas = Canvas::new();
    counting_list(1, &[1, 1, 1]);
    assert_eq!(runs_from(1), get_integer(GL_MAX_LIST_NESTING));
}

#[gl_test]
fn each_of_several_plain_recursions_reaches_the_limit() {
    let _canvas = Canvas::new();
    counting_list(1, &[]);
    counting_list(2, &[2, 1]);
    counting_list(3, &[2, 2]);
    let levels = get_integer(GL_MAX_LIST_NESTING) - 1;
    assert_eq!(runs_from(3), 1 + 2 * (levels + levels - 1));
}

#[gl_test]
fn lists_that_all_call_each_other_end() {
    let _canvas = Canvas::new();
    let all: Vec<GLuint> = (1..=100).collect();
    all.iter().for_each(|&name| counting_list(name, &all));
    assert!(runs_from(1) < 1 << 17);
}

#[gl_test]
fn a_listed_draw_without_positions_is_still_wrong_in_a_primitive() {
    let _canvas = Canvas::new();
    glNewList(1, GL_COMPILE);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glEndList();
    glCallList(1);
    assert_error(GL_INVALID_OPERATION, || {
        glBegin(GL_POINTS);
        glCallList(1);
        glEnd();
    });
}

#[gl_test]
fn a_wrong_attribute_raises_its_error_when_the_list_runs() {
    let _canvas = Canvas::new();
    let wrong: [(fn(), GLenum); 4] = [
        (|| glVertexAttrib1f(99, 0.0), GL_INVALID_VALUE),
        (|| glMultiTexCoord1f(GL_FOG, 0.0), GL_INVALID_ENUM),
        (|| glColorP4ui(GL_FLOAT, 0), GL_INVALID_ENUM),
        (|| glArrayElement(-1), GL_INVALID_VALUE),
    ];
    for (command, error) in wrong {
        glNewList(1, GL_COMPILE);
        command();
        glEndList();
        assert_error(error, || glCallList(1));
    }
}

#[gl_test]
fn a_rectangle_after_a_refused_begin_is_drawn() {
    let _canvas = Canvas::new();
    glNewList(1, GL_COMPILE);
    glBegin(99);
    glRectf(-1.0, -1.0, 1.0, 1.0);
    glEndList();
    clear(BLACK);
    assert_error(GL_INVALID_ENUM, || glCallList(1));
    assert_filled(WHITE);
}
