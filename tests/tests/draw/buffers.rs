//! Buffer objects.

use crate::*;

fn contents(target: GLenum, offset: usize) -> [u8; 4] {
    let mut bytes = [0xcc; 4];
    glGetBufferSubData(target, offset as isize, 4, &mut bytes);
    bytes
}

/// Each draw sees the data of its own time, in a buffer that is renamed, one that is staged and one that is kept once.
fn check_writes_between_draws() {
    let _canvas = pixel_canvas();
    glEnableClientState(GL_VERTEX_ARRAY);
    for vertices in [400, 20_000, 200_000] {
        clear(BLACK);
        buffer_of(GL_ARRAY_BUFFER, &vec![[0.0f32; 2]; vertices], GL_STATIC_DRAW);
        glVertexPointer(2, GL_FLOAT, 0, Offset(0));
        for (x, color) in [(0.0, RED), (8.0, GREEN), (16.0, BLUE)] {
            glBufferSubData(GL_ARRAY_BUFFER, 0, 32, &corners(x, 0.0, 8.0));
            glColor4ubv(&color);
            glDrawArrays(GL_QUADS, 0, 400);
        }
        [(0, RED), (8, GREEN), (16, BLUE)].into_iter().for_each(|(x, color)| assert_rectangle(x, 0, 8, 8, color));
        assert_eq!(contents(GL_ARRAY_BUFFER, 0), 16f32.to_ne_bytes());
    }
}

#[gl_test]
fn writes_between_draws() {
    check_writes_between_draws();
}

#[gl_test(SCORIA_HIDE = "unified_memory")]
fn writes_between_draws_on_unmappable_memory() {
    check_writes_between_draws();
}

#[gl_test]
fn new_storage_is_zero_and_too_much_is_refused() {
    let _canvas = Canvas::new();
    buffer_of(GL_ARRAY_BUFFER, &[7u8; 64], GL_DYNAMIC_DRAW);
    assert_error(GL_OUT_OF_MEMORY, || glBufferData(GL_ARRAY_BUFFER, isize::MAX, NULL, GL_DYNAMIC_DRAW));
    assert_eq!(contents(GL_ARRAY_BUFFER, 60), [7; 4]);
    glBufferData(GL_ARRAY_BUFFER, 64, NULL, GL_DYNAMIC_DRAW);
    assert_eq!(contents(GL_ARRAY_BUFFER, 60), [0; 4]);
}

#[gl_test]
fn a_mapped_buffer_cannot_be_drawn_and_shows_its_writes_afterwards() {
    let _canvas = pixel_canvas();
    buffer_of(GL_ARRAY_BUFFER, &[[0.0f32; 2]; 4], GL_DYNAMIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, Offset(0));
    glEnableClientState(GL_VERTEX_ARRAY);
    let mapping = glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY).cast::<[[f32; 2]; 4]>();
    // SAFETY: the buffer holds these four vertices, and is mapped.
    unsafe { mapping.write(corners(0.0, 0.0, 64.0)) };
    assert_error(GL_INVALID_OPERATION, || glDrawArrays(GL_QUADS, 0, 4));
    assert!(glUnmapBuffer(GL_ARRAY_BUFFER));
    glDrawArrays(GL_QUADS, 0, 4);
    assert_filled(WHITE);
}

#[gl_test]
fn a_persistent_mapping_stays_while_drawing() {
    let _canvas = pixel_canvas();
    let access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferStorage(GL_ARRAY_BUFFER, 32, NULL, access);
    let mapping = glMapBufferRange(GL_ARRAY_BUFFER, 0, 32, access).cast::<[[f32; 2]; 4]>();
    glVertexPointer(2, GL_FLOAT, 0, Offset(0));
    glEnableClientState(GL_VERTEX_ARRAY);
    for x in [0, 8] {
        // SAFETY: the buffer holds these four vertices, and the last draw has been read back.
        unsafe { mapping.write(corners(x as f32, 0.0, 8.0)) };
        glDrawArrays(GL_TRIANGLE_FAN, 0, 4);
        assert_rectangle(x, 0, 8, 8, WHITE);
    }
}

#[gl_test]
fn a_deleted_buffer_lives_while_another_context_binds_it() {
    let first = Canvas::new();
    let buffer = buffer_of(GL_ARRAY_BUFFER, &[1u8, 2, 3, 4], GL_STATIC_DRAW);
    let _second = first.shared();
    glDeleteBuffers(1, &buffer);
    first.make_current();
    assert!(!glIsBuffer(buffer));
    assert_eq!(contents(GL_ARRAY_BUFFER, 0), [1, 2, 3, 4]);
}

#[gl_test]
fn buffers_and_vertex_arrays_are_set_up_by_name() {
    let _canvas = Canvas::core();
    let bound = get_integer(GL_VERTEX_ARRAY_BINDING);
    let [vertices, elements] = [(); 2].map(|()| generate(|count, name| glCreateBuffers(count, name)));
    let array = generate(|count, name| glCreateVertexArrays(count, name));
    glNamedBufferStorage(vertices, 40, NULL, GL_DYNAMIC_STORAGE_BIT);
    glNamedBufferSubData(vertices, 8, 32, &corners(-1.0, -1.0, 2.0));
    glNamedBufferData(elements, 4, &[0u8, 1, 2, 3], GL_STATIC_DRAW);
    glVertexArrayElementBuffer(array, elements);
    glVertexArrayVertexBuffer(array, 3, vertices, 8, 8);
    glVertexArrayAttribFormat(array, 0, 2, GL_FLOAT, false, 0);
    glVertexArrayAttribBinding(array, 0, 3);
    glEnableVertexArrayAttrib(array, 0);
    assert_eq!([GL_VERTEX_ARRAY_BINDING, GL_ELEMENT_ARRAY_BUFFER_BINDING].map(get_integer), [bound, 0]);

    let (mut offset, mut size) = (0, 0);
    glGetVertexArrayIndexed64iv(array, 3, GL_VERTEX_BINDING_OFFSET, &mut offset);
    glGetNamedBufferParameteriv(vertices, GL_BUFFER_SIZE, &mut size);
    assert_eq!((offset, size), (8, 40));
    use_program(
        "#version 330\nlayout(location = 0) in vec4 position; void main() { gl_Position = position; }",
        "#version 330\nout vec4 color; void main() { color = vec4(0, 1, 0, 1); }",
    );
    glBindVertexArray(array);
    glDrawElements(GL_TRIANGLE_FAN, 4, GL_UNSIGNED_BYTE, Offset(0));
    assert_filled(GREEN);

    let unbound = generate(|count, name| glGenBuffers(count, name));
    assert_error(GL_INVALID_OPERATION, || glNamedBufferData(unbound, 4, NULL, GL_STATIC_DRAW));
    assert_error(GL_INVALID_OPERATION, || glEnableVertexArrayAttrib(0, 0));
}
