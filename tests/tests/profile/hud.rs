//! `SCORIA_HUD`.

use crate::*;

const CPU_COLOR: u32 = 0x5cb8ff;
const GPU_COLOR: u32 = 0xffa63d;

fn on_screen(canvas: &Canvas, drawable: GLXDrawable, x: i32, y: i32) -> u32 {
    canvas.display.server_pixel(drawable, x, y) & 0xff_ffff
}

fn assert_hud_over_blue(canvas: &Canvas) {
    glFinish();
    // A row through the second line of text.
    let row: Vec<u32> = (0..256).map(|x| on_screen(canvas, canvas.drawable, x, 17)).collect();
    assert!(row.contains(&CPU_COLOR) && row.contains(&GPU_COLOR));
    assert_eq!([row[255], on_screen(canvas, canvas.drawable, 0, 255)], [0xff; 2]);
}

#[gl_test(SCORIA_HUD = "1")]
fn the_hud_is_on_the_window_and_in_no_buffer() {
    let canvas = large_window();
    // Enough frames to start each way of presenting.
    for frames in [2, 10] {
        animate(&canvas, frames, |_| {});
        assert_hud_over_blue(&canvas);
        // This fetches the window's pixels into the front buffer.
        glXWaitX();
        for buffer in [GL_FRONT, GL_BACK] {
            glReadBuffer(buffer);
            assert_rectangle(0, 0, 256, 256, BLUE);
        }
    }
}

#[gl_test(SCORIA_HUD = "1")]
fn the_hud_suits_small_multisampled_and_single_buffered_windows() {
    let display = Display::open();
    for (attribute, side) in [((GLX_DOUBLEBUFFER, 0), 256), ((GLX_SAMPLES, 4), 256), ((GLX_DOUBLEBUFFER, 1), 3)] {
        let config = display.config(&[&USUAL_CONFIG[..], &[attribute]].concat());
        let canvas = Canvas {
            display,
            config,
            drawable: display.window(config, side, side),
            context: display.context(config, 0),
        };
        canvas.make_current();
        animate(&canvas, 2, |_| glFlush());
        match side {
            3 => assert_ne!((glFinish(), on_screen(&canvas, canvas.drawable, 2, 2)).1, 0xff),
            _ => assert_hud_over_blue(&canvas),
        }
        glReadBuffer(GL_FRONT);
        assert_rectangle(0, 0, side as i32, side as i32, BLUE);
        display.destroy_window(canvas.drawable);
    }
}

#[gl_test(SCORIA_HUD = "1")]
fn a_pixmap_gets_no_hud() {
    let display = Display::open();
    let config = display.config(&[(GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT), (GLX_DOUBLEBUFFER, 0), (GLX_RED_SIZE, 8)]);
    let pixmap = display.pixmap(config, 64, 64);
    let drawable = glXCreatePixmap(display, config, pixmap, NULL);
    let canvas = Canvas { display, config, drawable, context: display.context(config, 0) };
    canvas.make_current();
    clear(BLUE);
    glFinish();
    assert_eq!(on_screen(&canvas, pixmap, 5, 5), 0xff);
}
