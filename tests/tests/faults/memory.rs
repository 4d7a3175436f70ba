//! No memory at the Nth Vulkan call, for every N.

use std::collections::BTreeSet;

use scoria_tests::*;

use crate::scene::STEPS;

const FOR_EVER: u64 = u64::MAX;

/// Objects whose uploads have not been submitted when memory runs out.
struct Belongings {
    texture: GLuint,
    buffer: GLuint,
}

impl Belongings {
    const TEXELS: [Rgba; 4] = [RED, GREEN, BLUE, YELLOW];

    fn new() -> Self {
        let [copy, texture] = [(); 2].map(|()| {
            let texture = generate(|count, name| glGenTextures(count, name));
            glBindTexture(GL_TEXTURE_2D, texture);
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, &[RED; 4]);
            texture
        });
        // After this read by the device, the next upload cannot be moved ahead of other work.
        glCopyImageSubData(texture, GL_TEXTURE_2D, 0, 0, 0, 0, copy, GL_TEXTURE_2D, 0, 0, 0, 0, 2, 2, 1);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, &Self::TEXELS);

        let buffer = generate(|count, name| glGenBuffers(count, name));
        glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
        glBufferData(GL_COPY_WRITE_BUFFER, 16, &Self::TEXELS, GL_STATIC_DRAW);
        assert_no_error();
        Self { texture, buffer }
    }

    fn are_whole(&self) -> bool {
        let (mut texels, mut bytes) = ([BLACK; 4], [BLACK; 4]);
        glBindTexture(GL_TEXTURE_2D, self.texture);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, &mut texels);
        glBindBuffer(GL_COPY_WRITE_BUFFER, self.buffer);
        glGetBufferSubData(GL_COPY_WRITE_BUFFER, 0, 16, &mut bytes);
        [texels, bytes] == [Self::TEXELS; 2]
    }
}

/// Runs each step in a new context for each N, with `count` calls failing from the Nth on. Returns the failed calls.
fn sweep(count: u64) -> BTreeSet<&'static str> {
    let mut failed_calls = BTreeSet::new();
    for (name, step) in STEPS {
        for n in 0.. {
            let canvas = Canvas::window();
            let belongings = Belongings::new();
            Fault::OutOfMemory.plan(n, count);
            let color = step(&canvas);
            let (failed_call, error) = (end_faults(), glGetError());
            let case = format!("{name}, when call {n} ({failed_call:?}) fails");
            match error {
                GL_NO_ERROR => assert_eq!(color, GREEN, "no error but a wrong result in {case}"),
                _ => {
                    assert_eq!(enum_name(error), Some("GL_OUT_OF_MEMORY"), "in {case}");
                    assert_eq!((step(&canvas), glGetError()), (GREEN, GL_NO_ERROR), "the second try of {case}");
                }
            }
            assert!(belongings.are_whole(), "objects were damaged in {case}");
            let display = canvas.display;
            drop(canvas);
            display.close();
            let Some(call) = failed_call else { break };
            failed_calls.insert(call);
        }
    }
    failed_calls
}

#[track_caller]
fn assert_all_failed(failed_calls: &BTreeSet<&str>, expected: &str) {
    let missed: Vec<_> = expected.split_whitespace().filter(|call| !failed_calls.contains(call)).collect();
    assert!(missed.is_empty(), "the scene never got to {missed:?}");
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn any_one_call_may_lack_memory() {
    assert_all_failed(
        &sweep(1),
        "vkAllocateMemory vkBeginCommandBuffer vkCreateBufferView vkCreateGraphicsPipelines vkCreateImage
         vkCreateQueryPool vkCreateSwapchainKHR vkEndCommandBuffer vkQueuePresentKHR vkQueueSubmit2",
    );
}

#[gl_test(SCORIA_TEST_LAYERS = "faults,discrete", SCORIA_HIDE = "fallbacks")]
fn all_calls_from_any_one_on_may_lack_memory_on_a_discrete_card() {
    assert_all_failed(&sweep(FOR_EVER), "vkAllocateDescriptorSets vkCreateDescriptorPool vkAcquireNextImageKHR");
}

/// Each N needs a process in which Vulkan has not started.
#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn a_start_without_memory_is_bad_alloc_and_can_be_tried_again() {
    const GOT_THROUGH: &str = "no call was left to fail";
    let Some(n) = role() else {
        let last = (0..).position(|n| run_to_success(&mut second_process(&n.to_string())).contains(GOT_THROUGH));
        return assert!(last > Some(8));
    };
    let display = Display::open();
    Fault::OutOfMemory.plan(n.parse().unwrap(), FOR_EVER);
    let config = display.config(&USUAL_CONFIG);
    let context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, 0, true);
    let pbuffer = display.pbuffer(config, 4, 4);
    if end_faults().is_none() {
        println!("{GOT_THROUGH}");
    }
    let codes: Vec<_> = take_x_errors().iter().map(|error| error.code).collect();
    assert_eq!(codes, vec![XError::BadAlloc as u8; usize::from(context == 0) + usize::from(pbuffer == 0)]);
    assert!(context == 0 || glXIsDirect(display, context));

    let _canvas = Canvas::with(&[(GLX_SAMPLES, 4)], &[]);
    clear(GREEN);
    assert_filled(GREEN);
}

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn a_failed_change_leaves_a_texture_as_it_was() {
    let _canvas = Canvas::new();
    let redefinitions: [fn(); 3] = [
        || glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, &vec![WHITE; 512 * 512]),
        || glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 8, 8, 0),
        || glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 8, 8),
    ];
    for redefine in redefinitions {
        let has_got_through = |&n: &u64| {
            let belongings = Belongings::new();
            glFinish();
            Fault::OutOfMemory.plan(n, FOR_EVER);
            redefine();
            end_faults();
            let error = glGetError();
            assert!(error == GL_NO_ERROR || error == GL_OUT_OF_MEMORY && belongings.are_whole(), "at call {n}");
            error == GL_NO_ERROR
        };
        assert!((0..).find(has_got_through) > Some(2));
    }
}

#[gl_test(SCORIA_MEMORY_LIMIT = "64")]
fn deleting_objects_makes_room_at_once() {
    let _canvas = Canvas::new();
    let texels = vec![GREEN; 1024 * 1024];
    let add_texture = || {
        let texture = generate(|count, name| glGenTextures(count, name));
        glBindTexture(GL_TEXTURE_2D, texture);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1024, 1024, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texels);
        (glGetError() == GL_NO_ERROR).then_some(texture)
    };
    let textures: Vec<_> = std::iter::from_fn(add_texture).collect();
    assert!((4..16).contains(&textures.len()));
    glDeleteTextures(1, textures.last().unwrap());
    assert!(add_texture().is_some());
}
