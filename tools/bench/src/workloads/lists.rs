//! Workloads of display lists.

use scoria_tests::*;

use super::Content;
use crate::scene::*;

const SHAPES: u32 = 200;
const CALLS: u32 = 3000;

/// The first of 200 lists, each a lit cube of its own size.
fn shapes() -> GLuint {
    let first = glGenLists(SHAPES as GLsizei);
    for shape in 0..SHAPES {
        glNewList(first + shape, GL_COMPILE);
        cube(2.5 + shape as f32 / SHAPES as f32);
        glEndList();
    }
    enable_lighting();
    first
}

fn call_shape(shapes: GLuint, item: u32, frame: u32) {
    let [x, y] = place(item, frame);
    glPushMatrix();
    glTranslatef(x + 2.0, y + 2.0, 0.0);
    glRotatef(((item + frame) % 360) as f32, 1.0, 1.0, 0.0);
    glColor4fv(&color(item, frame));
    glCallList(shapes + item % SHAPES);
    glPopMatrix();
}

/// 3,000 calls of 200 small lit lists, a matrix and a colour each.
pub fn lists(_: Window, scale: u32) -> Content {
    let shapes = shapes();
    Box::new(move |frame| (0..CALLS * scale).for_each(|item| call_shape(shapes, item, frame)))
}

/// The same scene as one nested list.
pub fn nested_list(_: Window, scale: u32) -> Content {
    let (shapes, scene) = (shapes(), glGenLists(1));
    glNewList(scene, GL_COMPILE);
    (0..CALLS * scale).for_each(|item| call_shape(shapes, item, 0));
    glEndList();
    Box::new(move |frame| {
        glLoadIdentity();
        glTranslatef((frame % 8) as f32, (frame % 7) as f32, 0.0);
        glCallList(scene);
    })
}

/// `GL_SELECT` over the 3,000 calls. The picture marks those that were hit.
pub fn select(_: Window, scale: u32) -> Content {
    const RECORD: usize = 4;
    let shapes = shapes();
    let mut hits = vec![0u32; RECORD * (CALLS * scale) as usize];
    Box::new(move |frame| {
        glSelectBuffer(hits.len() as GLsizei, &mut hits);
        glRenderMode(GL_SELECT);
        glPushName(0);
        glMatrixMode(GL_PROJECTION);
        glPushMatrix();
        glLoadIdentity();
        glOrtho(200.0, 240.0, 200.0, 240.0, -100.0, 100.0);
        glMatrixMode(GL_MODELVIEW);
        for item in 0..CALLS * scale {
            glLoadName(item);
            call_shape(shapes, item, frame);
        }
        glMatrixMode(GL_PROJECTION);
        glPopMatrix();
        glMatrixMode(GL_MODELVIEW);
        let count = glRenderMode(GL_RENDER) as usize;
        glColor3f(1.0, 1.0, 1.0);
        hits.chunks(RECORD).take(count).for_each(|record| quad(place(record[RECORD - 1], frame)));
    })
}

/// 3,000 glyphs from `glXUseXFont`, in lines of 75.
pub fn glyphs(window: Window, scale: u32) -> Content {
    const LINE: usize = 75;
    // SAFETY: the display is open. Every X server has this font.
    let font = unsafe { (XLIB.XLoadFont)(window.display.raw(), c"fixed".as_ptr()) };
    let first = glGenLists(128);
    // Mesa 22.3 raises GL_OUT_OF_MEMORY for an empty glyph, such as the space.
    let printable = b'!'..=b'~';
    glXUseXFont(font, b'!'.into(), printable.len() as i32, first as i32 + i32::from(b'!'));
    glListBase(first);
    let text: Vec<u8> = printable.cycle().take(2 * LINE).collect();
    Box::new(move |frame| {
        for line in 0..40 * scale {
            glColor4fv(&color(line, frame));
            glRasterPos2f(8.25, (line % 40 * 12) as f32 + 8.25);
            glCallLists(LINE as GLsizei, GL_UNSIGNED_BYTE, &text[(line + frame) as usize % LINE..]);
        }
    })
}

/// 16 switches among four contexts that share their lists and the window, with 10 list calls each.
pub fn contexts(window: Window, scale: u32) -> Content {
    let shapes = shapes();
    glFinish();
    let lit_context = || {
        let other = window.with_new_context();
        enable_lighting();
        other
    };
    // Each frame ends, and so the next one starts, in the first context.
    let windows = [lit_context(), lit_context(), lit_context(), window];
    window.make_current();
    Box::new(move |frame| {
        for (switch, window) in (0..16 * scale).zip(windows.iter().cycle()) {
            window.make_current();
            (0..10).for_each(|call| call_shape(shapes, switch * 10 + call, frame));
        }
    })
}
