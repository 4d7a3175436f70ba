//! EGL through the real `libEGL.so.1`.

mod configs;
mod contexts;
mod currency;
mod debug;
mod displays;
mod faults;
mod images;
mod offscreen;
mod syncs;
mod windows;

use scoria_tests::*;

const SIDE: u32 = SIZE as u32;

const RGBA_WITH_DEPTH: [(u32, u32); 5] = [
    (EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT),
    (EGL_SURFACE_TYPE, EGL_PBUFFER_BIT),
    (EGL_RED_SIZE, 8),
    (EGL_ALPHA_SIZE, 8),
    (EGL_DEPTH_SIZE, 24),
];

fn ints(attributes: &[(u32, u32)]) -> Vec<u32> {
    attributes.iter().flat_map(|&(name, value)| [name, value]).chain([EGL_NONE]).collect()
}

fn attribs(attributes: &[(u32, u32)]) -> Vec<usize> {
    ints(attributes).into_iter().map(|word| word as usize).collect()
}

/// Checks that `action` returns false or null, with this error.
#[track_caller]
fn assert_fails<T: Default + PartialEq + std::fmt::Debug>(expected: u32, action: impl FnOnce() -> T) {
    let result = action();
    assert_eq!((result, format!("{:#x}", eglGetError())), (T::default(), format!("{expected:#x}")));
    assert_eq!(eglGetError(), EGL_SUCCESS);
}

#[track_caller]
fn created(handle: usize) -> usize {
    assert_eq!(format!("{:#x}", eglGetError()), format!("{EGL_SUCCESS:#x}"));
    assert_ne!(handle, 0);
    handle
}

fn platform_display(platform: u32, native: usize, attributes: &[(u32, u32)]) -> EGLDisplay {
    eglGetPlatformDisplay(platform, Offset(native), &attribs(attributes)[..])
}

/// An initialized display of Scoria's, and a config with [`RGBA_WITH_DEPTH`].
#[derive(Clone, Copy)]
struct Egl {
    dpy: EGLDisplay,
    config: EGLConfig,
}

impl Egl {
    #[track_caller]
    fn on(dpy: EGLDisplay) -> Self {
        assert!(eglInitialize(created(dpy), NULL, NULL), "error {:#x}", eglGetError());
        assert_eq!(c_string(eglQueryString(dpy, EGL_VENDOR)), "Scoria");
        assert!(eglBindAPI(EGL_OPENGL_API));
        Self { dpy, config: 0 }.with(&[])
    }

    fn surfaceless() -> Self {
        Self::on(platform_display(EGL_PLATFORM_SURFACELESS_MESA, 0, &[]))
    }

    fn x11() -> (Display, Self) {
        let x = Display::open();
        (x, Self::on(eglGetDisplay(x.raw().addr())))
    }

    /// The same display with a config that also has these attributes.
    #[track_caller]
    fn with(self, attributes: &[(u32, u32)]) -> Self {
        Self { config: self.choose(&[&RGBA_WITH_DEPTH, attributes].concat())[0], ..self }
    }

    #[track_caller]
    fn choose(self, attributes: &[(u32, u32)]) -> Vec<EGLConfig> {
        let (mut configs, mut count) = ([0usize; 256], 0u32);
        assert!(eglChooseConfig(self.dpy, &ints(attributes), &mut configs, 256, &mut count));
        configs[..count as usize].to_vec()
    }

    #[track_caller]
    fn config_attribute(self, config: EGLConfig, name: u32) -> u32 {
        let mut value = 0u32;
        assert!(eglGetConfigAttrib(self.dpy, config, name, &mut value), "attribute {name:#x}");
        value
    }

    #[track_caller]
    fn surface_attribute(self, surface: EGLSurface, name: u32) -> u32 {
        let mut value = 0u32;
        assert!(eglQuerySurface(self.dpy, surface, name, &mut value), "attribute {name:#x}");
        value
    }

    #[track_caller]
    fn context_attribute(self, context: EGLContext, name: u32) -> u32 {
        let mut value = 0u32;
        assert!(eglQueryContext(self.dpy, context, name, &mut value), "attribute {name:#x}");
        value
    }

    fn try_context(self, share: EGLContext, attributes: &[(u32, u32)]) -> EGLContext {
        eglCreateContext(self.dpy, self.config, share, &ints(attributes))
    }

    #[track_caller]
    fn context(self) -> EGLContext {
        created(self.try_context(0, &[]))
    }

    fn try_pbuffer(self, attributes: &[(u32, u32)]) -> EGLSurface {
        eglCreatePbufferSurface(
            self.dpy,
            self.config,
            &ints(&[&[(EGL_WIDTH, SIDE), (EGL_HEIGHT, SIDE)], attributes].concat()),
        )
    }

    #[track_caller]
    fn pbuffer(self) -> EGLSurface {
        created(self.try_pbuffer(&[]))
    }

    #[track_caller]
    fn make_current(self, surface: EGLSurface, context: EGLContext) {
        assert!(eglMakeCurrent(self.dpy, surface, surface, context), "error {:#x}", eglGetError());
        assert!(context == 0 || get_string(GL_RENDERER).starts_with("scoria"));
    }

    /// A new context, current on `surface`.
    #[track_caller]
    fn draw_on(self, surface: EGLSurface) -> EGLContext {
        let context = self.context();
        self.make_current(surface, context);
        context
    }

    /// A mapped X window with the config's visual.
    fn native_window(self, x: Display) -> xlib::Window {
        let id = self.config_attribute(self.config, EGL_NATIVE_VISUAL_ID);
        x.window_with(x.visual_info(id), SIDE, SIDE)
    }
}

fn on_another_thread<T: Send>(body: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| scope.spawn(body).join().unwrap())
}

/// Blue, with a red bottom half.
fn draw_halves() {
    clear(BLUE);
    glColor3f(1.0, 0.0, 0.0);
    glRectf(-1.0, -1.0, 1.0, 0.0);
}

#[track_caller]
fn assert_halves() {
    assert_eq!([pixel(1, 1), pixel(1, SIZE - 1)], [RED, BLUE]);
    assert_no_error();
}

#[track_caller]
fn assert_shows_halves(x: Display, drawable: xlib::Drawable) {
    assert!(eglWaitClient());
    assert_eq!([SIZE - 1, 0].map(|y| x.server_pixel(drawable, 1, y) & 0xFF_FFFF), [0xFF_0000, 0x00_00FF]);
}
