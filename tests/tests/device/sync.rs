use scoria_tests::*;

#[gl_test]
fn a_fence_orders_work_between_contexts() {
    let canvas = Canvas::new();
    let texture = generate(|count, name| glGenTextures(count, name));
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST as i32);
    clear(GREEN);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, SIZE, SIZE, 0);
    let sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);

    let _other = canvas.shared();
    glWaitSync(sync, 0, u64::MAX);
    glBindTexture(GL_TEXTURE_2D, texture);
    glEnable(GL_TEXTURE_2D);
    fill();
    assert_filled(GREEN);
    assert_eq!(glClientWaitSync(sync, 0, 0), GL_ALREADY_SIGNALED);
}

#[gl_test]
fn a_deleted_sync_is_no_sync() {
    let _canvas = Canvas::new();
    let sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    assert!(glIsSync(sync));
    glDeleteSync(sync);
    assert!(!glIsSync(sync));
    assert_eq!(assert_error(GL_INVALID_VALUE, || glClientWaitSync(sync, 0, 0)), GL_WAIT_FAILED);
    assert_error(GL_INVALID_VALUE, || glDeleteSync(sync));
}
