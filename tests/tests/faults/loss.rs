//! A lost device.

use scoria_tests::*;

use crate::scene::STEPS;
use crate::{animate, assert_shows_frames};

const ROBUST: [(u32, u32); 1] = [(GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, GLX_LOSE_CONTEXT_ON_RESET_ARB)];

/// Gives the canvas a new context on the same window, and returns the old one.
fn replace_context(canvas: &mut Canvas, share: GLXContext, attributes: &[(u32, u32)]) -> GLXContext {
    let new = canvas.display.context_with(canvas.config, share, attributes);
    let old = std::mem::replace(&mut canvas.context, new);
    canvas.make_current();
    old
}

fn renew_context(canvas: &mut Canvas, attributes: &[(u32, u32)]) {
    let old = replace_context(canvas, 0, attributes);
    glXDestroyContext(canvas.display, old);
}

fn lose_device() {
    Fault::DeviceLost.plan(0, 1);
    fill();
    glFinish();
    assert!(end_faults().is_some());
}

/// Loses the device at each call of each step. Each new context has the same window as the lost one.
fn sweep() {
    for (name, step) in STEPS {
        for n in 0.. {
            let mut canvas = Canvas::window();
            renew_context(&mut canvas, &ROBUST);
            Fault::DeviceLost.plan(n, 1);
            step(&canvas);
            glFinish();
            let failed_call = end_faults();
            let case = format!("{name}, when call {n} ({failed_call:?}) loses the device");
            let expected = if failed_call.is_some() { GL_UNKNOWN_CONTEXT_RESET } else { GL_NO_ERROR };
            assert_eq!(glGetGraphicsResetStatusARB(), expected, "in {case}");
            renew_context(&mut canvas, &ROBUST);
            assert_shows_frames(&canvas);
            let display = canvas.display;
            drop(canvas);
            display.close();
            if failed_call.is_none() {
                break;
            }
        }
    }
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn the_device_may_be_lost_at_any_call() {
    sweep();
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn a_robust_context_reports_the_reset_and_one_line_says_so() {
    if role().is_none() {
        let output = run_to_success(&mut second_process("loser"));
        let said: Vec<_> = output.lines().filter(|line| line.starts_with("scoria:")).collect();
        return assert!(matches!(said[..], [line] if line.contains("was lost")), "{said:?}");
    }
    let mut canvas = Canvas::window();
    renew_context(&mut canvas, &ROBUST);
    animate(&canvas);
    let query = generate(|count, name| glGenQueries(count, name));
    let fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glQueryCounter(query, GL_TIMESTAMP);
    assert_eq!(glGetGraphicsResetStatusARB(), GL_NO_ERROR);

    assert_error(GL_CONTEXT_LOST, lose_device);
    assert_eq!([(); 2].map(|()| glGetGraphicsResetStatusARB()), [GL_UNKNOWN_CONTEXT_RESET, GL_NO_ERROR]);
    assert_error(GL_CONTEXT_LOST, || glEnable(GL_BLEND));
    assert_error(GL_CONTEXT_LOST, || canvas.swap());
    let (mut is_available, mut status) = (0, 0);
    glGetQueryObjectiv(query, GL_QUERY_RESULT_AVAILABLE, &mut is_available);
    glGetSynciv(fence, GL_SYNC_STATUS, 1, NULL, &mut status);
    assert_eq!((is_available, status as GLenum), (1, GL_SIGNALED));

    renew_context(&mut canvas, &ROBUST);
    assert_eq!(glGetGraphicsResetStatusARB(), GL_NO_ERROR);
    animate(&canvas);
    assert_shows_frames(&canvas);
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn other_contexts_keep_answering_and_never_wait() {
    pose_as_gpu();
    let mut canvas = Canvas::window();
    animate(&canvas);
    let fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    assert_error(GL_CONTEXT_LOST, lose_device);
    assert_eq!(glGetGraphicsResetStatusARB(), GL_NO_ERROR);
    assert!(get_string(GL_RENDERER).starts_with("scoria"));
    assert_eq!(glClientWaitSync(fence, 0, u64::MAX), GL_ALREADY_SIGNALED);
    assert_error(GL_CONTEXT_LOST, || animate(&canvas));
    renew_context(&mut canvas, &[]);
    assert_shows_frames(&canvas);
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn contexts_that_share_with_a_lost_one_share_new_objects_with_each_other() {
    let mut canvas = Canvas::window();
    let old_list = glGenLists(1);
    lose_device();
    let lost = canvas.context;
    replace_context(&mut canvas, lost, &[]);
    assert!(!glIsList(old_list));
    let new_list = glGenLists(1);
    replace_context(&mut canvas, lost, &[]);
    assert!(glIsList(new_list));
    assert_shows_frames(&canvas);
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn a_device_that_is_still_being_reset_is_bad_alloc_and_can_be_tried_again() {
    let mut canvas = Canvas::window();
    lose_device();
    Fault::DeviceLost.plan_for(c"vkCreateDevice", 0, 1);
    canvas.display.assert_error(XError::BadAlloc, || canvas.display.context_with(canvas.config, 0, &[]));
    renew_context(&mut canvas, &[]);
    assert_shows_frames(&canvas);
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn a_window_can_be_swapped_without_a_context_after_a_loss() {
    let mut canvas = Canvas::window();
    for color in [RED, GREEN] {
        lose_device();
        renew_context(&mut canvas, &[]);
        clear(color);
        canvas.display.make_current(0, 0);
        canvas.swap();
        canvas.make_current();
        assert_eq!(crate::shown_at(&canvas, 1, 1), color);
    }
}
