//! A current context with something to draw on, which is all that most tests need.

use crate::*;

/// The width and height of a [`Canvas`].
pub const SIZE: i32 = 64;

/// RGBA8 with depth and stencil, for windows and pbuffers.
pub const USUAL_CONFIG: [(u32, u32); 7] = [
    (GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT | GLX_PBUFFER_BIT),
    (GLX_RED_SIZE, 8),
    (GLX_GREEN_SIZE, 8),
    (GLX_BLUE_SIZE, 8),
    (GLX_ALPHA_SIZE, 8),
    (GLX_DEPTH_SIZE, 24),
    (GLX_STENCIL_SIZE, 8),
];

/// A context, current on a drawable of [`SIZE`] by [`SIZE`] pixels. A GL error left at its drop fails the test.
pub struct Canvas {
    pub display: Display,
    pub config: GLXFBConfig,
    pub drawable: GLXDrawable,
    pub context: GLXContext,
}

impl Canvas {
    /// A compatibility context on a pbuffer.
    pub fn new() -> Self {
        Self::with(&[], &[])
    }

    /// An OpenGL 3.3 core context on a pbuffer, with a vertex array object bound.
    pub fn core() -> Self {
        let canvas = Self::with(&[], &[(GLX_CONTEXT_MAJOR_VERSION_ARB, 3), (GLX_CONTEXT_MINOR_VERSION_ARB, 3)]);
        glBindVertexArray(generate(|count, name| glGenVertexArrays(count, name)));
        canvas
    }

    /// A compatibility context on a double-buffered window.
    pub fn window() -> Self {
        Self::create(&[(GLX_DOUBLEBUFFER, 1)], &[], Display::window)
    }

    /// A pbuffer whose config has these attributes beside [`USUAL_CONFIG`], and a context with the others.
    pub fn with(config_attributes: &[(u32, u32)], context_attributes: &[(u32, u32)]) -> Self {
        Self::create(config_attributes, context_attributes, Display::pbuffer)
    }

    fn create(
        config_attributes: &[(u32, u32)],
        context_attributes: &[(u32, u32)],
        drawable: fn(Display, GLXFBConfig, u32, u32) -> GLXDrawable,
    ) -> Self {
        let display = Display::open();
        let config = display.config(&[&USUAL_CONFIG, config_attributes].concat());
        let context = match context_attributes {
            [] => display.context(config, 0),
            attributes => display.context_with(config, 0, attributes),
        };
        assert_ne!(context, 0, "no context: {:?}", take_x_errors());
        let canvas = Self { display, config, drawable: drawable(display, config, SIZE as u32, SIZE as u32), context };
        canvas.make_current();
        canvas
    }

    /// Another context that shares this one's objects, current on a pbuffer of its own.
    pub fn shared(&self) -> Self {
        let Self { display, config, .. } = *self;
        let drawable = display.pbuffer(config, SIZE as u32, SIZE as u32);
        let canvas = Self { display, config, drawable, context: display.context(config, self.context) };
        canvas.make_current();
        canvas
    }

    pub fn make_current(&self) {
        self.display.make_current(self.drawable, self.context);
    }

    pub fn swap(&self) {
        glXSwapBuffers(self.display, self.drawable);
    }
}

impl Default for Canvas {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        if std::thread::panicking() {
            return;
        }
        if glXGetCurrentContext() == self.context {
            assert_no_error();
            // The validation layer sees only what is submitted.
            glFinish();
            self.display.make_current(0, 0);
        }
        glXDestroyContext(self.display, self.context);
        self.display.sync();
    }
}

/// One name from a `glGen*` command: `generate(|count, name| glGenTextures(count, name))`.
pub fn generate(command: impl FnOnce(GLsizei, &mut GLuint)) -> GLuint {
    let mut name = 0;
    command(1, &mut name);
    name
}

/// Clears colour to `color`, and depth and stencil to their clear values.
pub fn clear(color: Rgba) {
    let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
    glClearColor(red, green, blue, alpha);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

/// Covers the viewport in immediate mode, with texture coordinates from 0 to 1.
pub fn fill() {
    glBegin(GL_QUADS);
    for [s, t] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
        glTexCoord2f(s, t);
        glVertex2f(s * 2.0 - 1.0, t * 2.0 - 1.0);
    }
    glEnd();
}

/// Covers the viewport from a buffer that feeds generic attribute 0, as a core profile needs.
pub fn fill_from_buffer() {
    let corners: [f32; 8] = [-1.0, -1.0, 1.0, -1.0, -1.0, 1.0, 1.0, 1.0];
    let buffer = generate(|count, name| glGenBuffers(count, name));
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, size_of_val(&corners) as isize, &corners, GL_STATIC_DRAW);
    glVertexAttribPointer(0, 2, GL_FLOAT, false, 0, Offset(0));
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glDisableVertexAttribArray(0);
    glDeleteBuffers(1, &buffer);
}

/// Makes object coordinates the canvas's pixels.
pub fn use_pixel_coordinates() {
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(0.0, SIZE.into(), 0.0, SIZE.into(), -1.0, 1.0);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
}
