//! Very many names, and very high ones.

use crate::*;

#[gl_test]
fn generated_names_cost_no_memory() {
    const COUNT: usize = 1 << 24;
    let _canvas = Canvas::new();
    let mut names = vec![1; COUNT];
    // Twice the names themselves, which are gathered before they are written.
    assert_takes_at_most(2 * 4 * COUNT, || {
        glGenTextures(COUNT as i32, &mut names);
        glGenSamplers(COUNT as i32, &mut names);
    });
    let last = names[COUNT - 1];
    assert!(glIsSampler(last) && !glIsSampler(last + 1) && !glIsTexture(last));
    glSamplerParameteri(last, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glDeleteSamplers(1, &last);
    assert_error(GL_INVALID_OPERATION, || glBindSampler(0, last));
}

#[gl_test]
fn too_many_names_at_once_are_refused_before_any_is_written() {
    let _canvas = Canvas::new();
    let mut name = 0;
    assert_error(GL_OUT_OF_MEMORY, || glGenBuffers(i32::MAX, &mut name));
    assert_error(GL_OUT_OF_MEMORY, || glCreateVertexArrays(1 << 24, &mut name));
    assert_error(GL_OUT_OF_MEMORY, || glCreateTextures(GL_TEXTURE_2D, 1 << 24, &mut name));
    assert_eq!(name, 0);
}

#[gl_test]
fn the_highest_names_work_like_any_other() {
    type Kind = (fn(GLuint), fn(GLuint) -> bool, fn(GLuint));
    let kinds: [Kind; 6] = [
        (|name| glBindTexture(GL_TEXTURE_2D, name), glIsTexture, |name| glDeleteTextures(1, &name)),
        (|name| glBindBuffer(GL_ARRAY_BUFFER, name), glIsBuffer, |name| glDeleteBuffers(1, &name)),
        (|name| glBindFramebuffer(GL_FRAMEBUFFER, name), glIsFramebuffer, |name| glDeleteFramebuffers(1, &name)),
        (|name| glBindRenderbuffer(GL_RENDERBUFFER, name), glIsRenderbuffer, |name| glDeleteRenderbuffers(1, &name)),
        (|name| glBindProgramARB(GL_VERTEX_PROGRAM_ARB, name), glIsProgramARB, |name| glDeleteProgramsARB(1, &name)),
        (define_list, glIsList, |name| glDeleteLists(name, i32::MAX)),
    ];
    fn define_list(name: GLuint) {
        glNewList(name, GL_COMPILE);
        glEndList();
    }
    let _canvas = Canvas::new();
    for (create, exists, delete) in kinds {
        create(u32::MAX);
        assert!(exists(u32::MAX) && !exists(u32::MAX - 1));
        delete(u32::MAX);
        assert!(!exists(u32::MAX));
    }
    glBindTexture(GL_TEXTURE_2D, u32::MAX);
    assert_eq!(get_integer(GL_TEXTURE_BINDING_2D) as GLuint, u32::MAX);
    assert_eq!(generate(|count, name| glGenTextures(count, name)), 1);
}
