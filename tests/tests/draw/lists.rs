//! Display lists.

use crate::*;

#[gl_test]
fn compiling_changes_nothing_until_the_call() {
    let _canvas = pixel_canvas();
    let list = list_of(|| {
        glEnable(GL_FOG);
        square(0, 0, SIZE, RED);
    });
    assert!(!glIsEnabled(GL_FOG));
    assert_filled(BLACK);
    glCallList(list);
    assert!(glIsEnabled(GL_FOG));
    assert_filled(RED);
    assert_near(&get_floats::<4>(GL_CURRENT_COLOR), &[1.0, 0.0, 0.0, 1.0]);
}

#[gl_test]
fn compile_and_execute_does_both() {
    let _canvas = pixel_canvas();
    let inner = list_of(|| square(0, 0, 8, GREEN));
    glNewList(9, GL_COMPILE_AND_EXECUTE);
    assert_eq!(get_integer(GL_LIST_INDEX), 9);
    glCallList(inner);
    glEndList();
    assert_pixel(4, 4, GREEN);

    glNewList(inner, GL_COMPILE);
    square(0, 0, 8, BLUE);
    glEndList();
    glCallList(9);
    assert_pixel(4, 4, BLUE);
}

#[gl_test]
fn vertices_before_an_attribute_take_the_callers_value() {
    let _canvas = pixel_canvas();
    let list = list_of(|| {
        glBegin(GL_QUADS);
        corners(0.0, 0.0, 8.0).iter().for_each(glVertex2fv);
        glColor4ubv(&BLUE);
        corners(8.0, 0.0, 8.0).iter().for_each(glVertex2fv);
        glEnd();
    });
    for color in [RED, GREEN] {
        glColor4ubv(&color);
        glCallList(list);
        assert_pixel(4, 4, color);
        assert_pixel(12, 4, BLUE);
    }
}

#[gl_test]
fn a_primitive_may_span_lists() {
    let _canvas = pixel_canvas();
    let begin = list_of(|| glBegin(GL_QUADS));
    let vertices = list_of(|| corners(0.0, 0.0, 64.0).iter().for_each(glVertex2fv));
    glCallList(begin);
    glCallList(vertices);
    glEnd();
    assert_filled(WHITE);
}

#[gl_test]
fn a_list_keeps_copies_of_arrays_and_parameters() {
    let _canvas = pixel_canvas();
    let (mut vertices, mut fog) = (pixel_quads(), [0.0f32, 1.0, 0.0, 1.0]);
    glVertexPointer(2, GL_FLOAT, 0, &vertices);
    glEnableClientState(GL_VERTEX_ARRAY);
    let list = list_of(|| {
        glFogfv(GL_FOG_COLOR, &fog);
        glDrawArrays(GL_QUADS, 0, vertices.len() as i32);
    });
    vertices.fill([0.0; 2]);
    fog.fill(0.0);
    glColor4ubv(&YELLOW);
    glCallList(list);
    assert_filled(YELLOW);
    assert_near(&get_floats::<4>(GL_FOG_COLOR), &[0.0, 1.0, 0.0, 1.0]);
}

#[gl_test]
fn a_listed_array_draw_leaves_the_current_colour() {
    let _canvas = pixel_canvas();
    let (vertices, colors) = (corners(0.0, 0.0, 64.0), [BLUE; 4]);
    glVertexPointer(2, GL_FLOAT, 0, &vertices);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, &colors);
    [GL_VERTEX_ARRAY, GL_COLOR_ARRAY].into_iter().for_each(glEnableClientState);
    glCallList(list_of(|| glDrawArrays(GL_QUADS, 0, 4)));
    assert_filled(BLUE);
    assert_near(&get_floats::<4>(GL_CURRENT_COLOR), &[1.0; 4]);
}

#[gl_test]
fn errors_belong_to_the_call() {
    let _canvas = pixel_canvas();
    let wrong: [fn(); 3] = [|| glDepthFunc(0), || glDrawArrays(99, 0, 3), || glBegin(99)];
    for command in wrong {
        let list = list_of(command);
        assert_error(GL_INVALID_ENUM, || glCallList(list));
    }
    assert_error(GL_INVALID_OPERATION, glEndList);
    assert_error(GL_INVALID_VALUE, || glNewList(0, GL_COMPILE));
}

#[gl_test]
fn call_lists_adds_the_base() {
    let _canvas = pixel_canvas();
    for (name, x) in [(300, 0), (557, 8)] {
        glNewList(name, GL_COMPILE);
        square(x, 0, 8, RED);
        glEndList();
    }
    glListBase(299);
    glCallLists(2, GL_2_BYTES, &[0u8, 1, 1, 2]);
    assert_rectangle(0, 0, 16, 8, RED);
}

#[gl_test]
fn a_list_that_calls_itself_ends() {
    let _canvas = pixel_canvas();
    glNewList(1, GL_COMPILE);
    glTranslatef(1.0, 0.0, 0.0);
    glCallList(1);
    glEndList();
    glCallList(1);
    assert_eq!(get_floats::<16>(GL_MODELVIEW_MATRIX)[12], get_integer(GL_MAX_LIST_NESTING) as f32);

    glNewList(2, GL_COMPILE);
    glCallLists(2, GL_UNSIGNED_BYTE, &[2u8, 2]);
    square(0, 0, 0, GREEN);
    glEndList();
    glCallList(2);
    assert_near(&get_floats::<4>(GL_CURRENT_COLOR), &[0.0, 1.0, 0.0, 1.0]);
}

#[gl_test]
fn a_billion_names_cost_nothing() {
    let _canvas = Canvas::new();
    let first = glGenLists(1 << 30);
    assert!(glIsList(first + (1 << 30) - 1) && !glIsList(first + (1 << 30)));
    glDeleteLists(first, 1 << 30);
    assert!(!glIsList(first));
}
