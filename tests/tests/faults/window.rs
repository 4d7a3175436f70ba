use scoria_tests::*;

#[gl_test(SCORIA_TEST_LAYERS = "faults")]
fn an_outdated_swapchain_is_replaced() {
    pose_as_gpu();
    let canvas = Canvas::window();
    canvas.swap();
    Fault::OutOfDate.plan(0, 1);
    clear(GREEN);
    canvas.swap();
    assert_eq!(end_faults(), Some("vkAcquireNextImageKHR"));
    assert_eq!(canvas.display.server_pixel(canvas.drawable, 1, 1) & 0xFF_FFFF, 0x00_FF00);
}
