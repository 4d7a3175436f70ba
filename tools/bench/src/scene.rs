//! The window, and the shapes that the workloads share.

use scoria_tests::*;

/// The window's width and height. Object coordinates are its pixels.
pub const SIDE: i32 = 512;
/// The width of a quad, in pixels.
pub const SMALL: f32 = 4.0;

#[derive(Clone, Copy)]
pub struct Window {
    pub display: Display,
    config: GLXFBConfig,
    drawable: GLXDrawable,
    pub context: GLXContext,
}

impl Window {
    pub fn open() -> Self {
        let display = Display::open();
        let config = display.config(&[(GLX_DOUBLEBUFFER, 1), (GLX_RED_SIZE, 8), (GLX_DEPTH_SIZE, 24)]);
        let drawable = display.window(config, SIDE as u32, SIDE as u32);
        let window = Self { display, config, drawable, context: 0 }.with_new_context();
        if c_string(glXQueryExtensionsString(display, 0)).split(' ').any(|name| name == "GLX_EXT_swap_control") {
            glXSwapIntervalEXT(display, drawable, 0);
        }
        window
    }

    /// The same window with another context, made current, which shares this one's objects.
    pub fn with_new_context(self) -> Self {
        let window = Self { context: self.display.context(self.config, self.context), ..self };
        window.make_current();
        glMatrixMode(GL_PROJECTION);
        glOrtho(0.0, SIDE.into(), 0.0, SIDE.into(), -f64::from(SIDE), SIDE.into());
        glMatrixMode(GL_MODELVIEW);
        window
    }

    pub fn make_current(self) {
        assert!(glXMakeCurrent(self.display, self.drawable, self.context));
    }

    /// The X server has less to do for a window that is covered.
    pub fn raise(self) {
        // SAFETY: the display is open.
        unsafe { (XLIB.XRaiseWindow)(self.display.raw(), self.drawable) };
        self.display.sync();
    }

    pub fn swap(self) {
        glXSwapBuffers(self.display, self.drawable);
    }
}

/// Where an item is in a frame. No edge of a quad there meets a pixel's centre, where drivers may differ.
pub fn place(item: u32, frame: u32) -> [f32; 2] {
    let (column, row) = (item % 100, item / 100 * 37 % 100);
    [(column * 5 + frame % 8) as f32 + 0.25, (row * 5 + frame % 7) as f32 + 0.25]
}

pub fn color(item: u32, frame: u32) -> [f32; 4] {
    let channel = |step: u32| (item.wrapping_mul(step).wrapping_add(frame) % 200 + 55) as f32 / 255.0;
    [channel(7), channel(31), channel(73), 1.0]
}

pub fn corners([x, y]: [f32; 2]) -> [[f32; 2]; 4] {
    [[x, y], [x + SMALL, y], [x + SMALL, y + SMALL], [x, y + SMALL]]
}

pub fn quad(place: [f32; 2]) {
    glBegin(GL_QUADS);
    corners(place).into_iter().for_each(|[x, y]| glVertex2f(x, y));
    glEnd();
}

pub fn textured_quad([x, y]: [f32; 2], size: f32) {
    glBegin(GL_QUADS);
    for [s, t] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
        glTexCoord2f(s, t);
        glVertex2f(x + s * size, y + t * size);
    }
    glEnd();
}

/// A cube about the origin, with normals.
pub fn cube(width: f32) {
    glBegin(GL_QUADS);
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let turned = |mut vector: [f32; 3]| {
            vector.rotate_right(axis);
            vector
        };
        glNormal3fv(&turned([sign, 0.0, 0.0]));
        for [u, v] in [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]] {
            glVertex3fv(&turned([sign, u * sign, v]).map(|coordinate| coordinate * width / 2.0));
        }
    }
    glEnd();
}

pub fn enable_lighting() {
    [GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL, GL_DEPTH_TEST].into_iter().for_each(glEnable);
}

/// A bound texture, without mipmaps.
pub fn texture(side: i32, texels: &[Rgba]) -> GLuint {
    let texture = generate(|count, name| glGenTextures(count, name));
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    texture
}

pub fn texels(count: u32, seed: u32) -> Vec<Rgba> {
    (0..count).map(|texel| color(texel, seed).map(|channel| (channel * 255.0) as u8)).collect()
}
