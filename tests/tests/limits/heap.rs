//! A process whose own memory runs out.

use crate::*;

/// Runs `action` with 100 MiB of address space to spare.
fn with_little_memory(action: impl FnOnce()) {
    let set_limit = |rlim_cur| {
        // SAFETY: the argument is a valid limit.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &libc::rlimit { rlim_cur, rlim_max: !0 }) }, 0);
    };
    glFinish();
    set_limit((process_size("VmSize") + 100 * MIB) as u64);
    action();
    set_limit(!0);
}

/// Repeats `command` until it has raised `GL_OUT_OF_MEMORY`, and returns how often.
fn exhaust(mut command: impl FnMut(GLuint)) -> GLuint {
    let mut count = 0;
    loop {
        (count..count + 1000).for_each(|done| command(done + 1));
        count += 1000;
        match glGetError() {
            GL_NO_ERROR => {}
            GL_OUT_OF_MEMORY => return count,
            other => panic!("error {other:#x}"),
        }
    }
}

#[gl_test]
fn an_endless_list_fails_and_leaves_the_old_one() {
    let _canvas = Canvas::new();
    glNewList(1, GL_COMPILE);
    clear(RED);
    glEndList();
    let commands: [fn(GLuint); 2] = [|_| glLoadMatrixd(&[0.0; 16]), |at| glRecti(0, 0, at as i32, at as i32)];
    for command in commands {
        with_little_memory(|| {
            glNewList(1, GL_COMPILE);
            exhaust(command);
            assert_error(GL_OUT_OF_MEMORY, glEndList);
            assert_eq!(get_integer(GL_LIST_INDEX), 0);
        });
        assert_still_draws();
        glCallList(1);
        assert_filled(RED);
    }
}

#[gl_test]
fn an_endless_primitive_fails() {
    let _canvas = Canvas::new();
    assert_still_draws();
    with_little_memory(|| {
        assert_error(GL_OUT_OF_MEMORY, || {
            glBegin(GL_QUADS);
            (0..2_200_000).for_each(|_| glVertex2f(0.0, 0.0));
            glEnd();
        });
    });
    assert_still_draws();
}

#[gl_test]
fn endless_small_objects_fail_until_some_are_deleted() {
    let _canvas = Canvas::new();
    let label = [b'x'; 200];
    with_little_memory(|| {
        let count = exhaust(|name| {
            glBindBuffer(GL_ARRAY_BUFFER, name);
            glBufferData(GL_ARRAY_BUFFER, 2000, NULL, GL_STATIC_DRAW);
            glObjectLabel(GL_BUFFER, name, label.len() as i32, &label);
        });
        assert!(glIsBuffer(1));
        (1..=count).for_each(|name| glDeleteBuffers(1, &name));
        buffer_of(GL_ARRAY_BUFFER, 2000, NULL);
        assert_no_error();
    });
    assert_still_draws();
}

#[gl_test]
fn commands_that_need_a_large_copy_fail() {
    const SIZE: usize = 256 * MIB;
    let _canvas = Canvas::new();
    assert_still_draws();
    let large = buffer_of(GL_ARRAY_BUFFER, SIZE, NULL);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 4, &RED);
    buffer_of(GL_COPY_WRITE_BUFFER, SIZE, NULL);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, large);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, large);
    glVertexPointer(2, GL_DOUBLE, 0, Offset(0));
    glEnableClientState(GL_VERTEX_ARRAY);
    let shader = compile_shader(GL_VERTEX_SHADER, "void main() {}");
    let commands: [&dyn Fn(); 7] = [
        &|| glCopyBufferSubData(GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, SIZE as isize),
        &|| glClearBufferData(GL_ARRAY_BUFFER, GL_R8, GL_RED, GL_UNSIGNED_BYTE, &0u8),
        &|| glBufferData(GL_ARRAY_BUFFER, SIZE as isize, NULL, GL_STATIC_DRAW),
        &|| glDrawPixels(8192, 8192, GL_RGB, GL_UNSIGNED_BYTE, Offset(0)),
        &|| glDrawElements(GL_QUADS, 1 << 26, GL_UNSIGNED_BYTE, Offset(0)),
        &|| glDrawArrays(GL_QUADS, 0, 1 << 24),
        &|| glCompileShader(shader),
    ];
    with_little_memory(|| commands.iter().for_each(|command| assert_error(GL_OUT_OF_MEMORY, command)));
    let mut first = BLACK;
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, &mut first);
    assert_eq!(first, RED);
    assert_still_draws();
}
