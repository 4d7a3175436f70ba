//! Share groups, across threads and lifetimes.

use std::thread;

use scoria_tests::*;

use crate::*;

#[gl_test]
fn objects_outlive_the_context_that_made_them() {
    let first = Canvas::new();
    let (list, texture) = (list_filling_with(WHITE), texture_of(GREEN));
    let buffer = generate(|count, name| glGenBuffers(count, name));
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, 4, &BLUE, GL_STATIC_DRAW);
    let second = first.shared();
    drop(first);
    let _third = second.shared();
    drop(second);

    glBindTexture(GL_TEXTURE_2D, texture);
    glEnable(GL_TEXTURE_2D);
    glCallList(list);
    assert_filled(GREEN);
    let mut stored = BLACK;
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, &mut stored);
    assert_eq!(stored, BLUE);
}

#[gl_test]
fn separate_groups_see_nothing_of_each_other() {
    let _first = Canvas::new();
    let (list, texture) = (list_filling_with(RED), texture_of(RED));
    let _second = Canvas::new();
    assert!(!glIsList(list) && !glIsTexture(texture));
}

#[gl_test]
fn a_deleted_texture_lives_while_another_context_binds_it() {
    let first = Canvas::new();
    let texture = texture_of(GREEN);
    let _second = first.shared();
    glDeleteTextures(1, &texture);
    first.make_current();
    glEnable(GL_TEXTURE_2D);
    fill();
    assert_filled(GREEN);
    assert!(!glIsTexture(texture));
}

#[gl_test]
fn threads_create_and_use_objects_at_once() {
    let main = Canvas::new();
    let common = list_filling_with(WHITE);
    glFinish();
    let work = |shade: u8| {
        let _canvas = main.shared();
        glEnable(GL_TEXTURE_2D);
        let draw = |step: u8| {
            let color = [shade, step * 10, 0, 255];
            let texture = texture_of(color);
            glCallList(common);
            assert_pixel(3, 3, color);
            (texture, color)
        };
        (0..20).map(draw).collect::<Vec<_>>()
    };
    let made = thread::scope(|scope| {
        [0, 80, 160, 240].map(|shade| scope.spawn(move || work(shade))).map(|worker| worker.join().unwrap())
    });
    glEnable(GL_TEXTURE_2D);
    for (texture, color) in made.concat() {
        glBindTexture(GL_TEXTURE_2D, texture);
        glCallList(common);
        assert_pixel(3, 3, color);
    }
}

#[gl_test]
fn contexts_share_across_connections_to_one_server() {
    let first = Canvas::new();
    let list = list_filling_with(YELLOW);
    let other = Display::open();
    other.make_current(first.drawable, other.context(first.config, first.context));
    glCallList(list);
    other.close();
    first.make_current();
    assert_filled(YELLOW);
}
