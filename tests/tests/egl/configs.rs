use crate::*;

#[gl_test]
fn ids_count_from_one_and_select_a_config_alone() {
    let (_, egl) = Egl::x11();
    let (mut configs, mut count, mut total) = ([0usize; 256], 0u32, 0u32);
    assert!(eglGetConfigs(egl.dpy, NULL, 0, &mut total) && eglGetConfigs(egl.dpy, &mut configs, 2, &mut count));
    assert_eq!((count, configs[2]), (2, 0));
    assert!(eglGetConfigs(egl.dpy, &mut configs, 256, &mut count));
    assert_eq!(count, total);
    for (id, &config) in (1..).zip(&configs[..count as usize]) {
        assert_eq!(egl.choose(&[(EGL_CONFIG_ID, id), (EGL_RED_SIZE, 99)]), [config]);
        let has_windows = egl.config_attribute(config, EGL_SURFACE_TYPE) & EGL_WINDOW_BIT != 0;
        assert_eq!(egl.config_attribute(config, EGL_NATIVE_VISUAL_ID) != 0, has_windows);
        assert_eq!(egl.config_attribute(config, EGL_BIND_TO_TEXTURE_RGBA), EGL_FALSE);
    }
}

#[gl_test(DISPLAY = "")]
fn sorting_prefers_asked_color_bits_and_then_less_of_everything() {
    let egl = Egl::surfaceless();
    let sizes = |wish: &[(u32, u32)]| -> Vec<[u32; 4]> {
        let names = [EGL_BUFFER_SIZE, EGL_SAMPLES, EGL_DEPTH_SIZE, EGL_STENCIL_SIZE];
        let configs = egl.choose(&[&[(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT)], wish].concat());
        configs.into_iter().map(|config| names.map(|name| egl.config_attribute(config, name))).collect()
    };
    assert!(sizes(&[]).is_sorted());
    assert_eq!(sizes(&[])[0], [16, 0, 0, 0]);
    assert_eq!(sizes(&[(EGL_RED_SIZE, EGL_DONT_CARE)]), sizes(&[]));
    assert_eq!(sizes(&[(EGL_RED_SIZE, 1)])[0], [24, 0, 0, 0]);
    assert_eq!(sizes(&[(EGL_RED_SIZE, 1)]).last(), Some(&[16, 0, 24, 8]));
    assert_eq!(sizes(&[(EGL_ALPHA_SIZE, 1), (EGL_DEPTH_SIZE, 1)])[0], [32, 0, 16, 0]);
    assert_eq!(sizes(&[(EGL_SAMPLES, 3), (EGL_STENCIL_SIZE, 1)])[0], [24, 4, 24, 8]);
    assert!(sizes(&[(EGL_COLOR_BUFFER_TYPE, EGL_LUMINANCE_BUFFER)]).is_empty());
}

#[gl_test]
fn an_opaque_visual_comes_before_a_translucent_one() {
    // The usual server has no visual of depth 32.
    let server = Xvfb::start_with(&["-screen", "0", "64x64x24"]).unwrap();
    let x = Display::open_named(server.display());
    let egl = Egl::on(eglGetDisplay(x.raw().addr()));
    let configs = egl.choose(&[(EGL_ALPHA_SIZE, 8)]);
    let depth = |config| x.visual_info(egl.config_attribute(config, EGL_NATIVE_VISUAL_ID)).depth;
    assert_eq!([depth(configs[0]), depth(configs[1])], [24, 32]);
    x.close();
}

#[gl_test]
fn asking_for_opengl_es_1_finds_the_desktop_configs() {
    let (_, egl) = Egl::x11();
    let desktop = egl.choose(&[(EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT)]);
    assert_eq!(egl.choose(&[(EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT)]), desktop);
    assert_eq!(egl.choose(&[]), desktop);
    assert_eq!(egl.config_attribute(desktop[0], EGL_RENDERABLE_TYPE), EGL_OPENGL_BIT);
}

#[gl_test]
fn bad_lists_are_refused() {
    let (_, egl) = Egl::x11();
    let choose = |name, value| eglChooseConfig(egl.dpy, &ints(&[(name, value)]), NULL, 0, &mut 0u32);
    for (name, value) in [
        (EGL_WIDTH, 1),
        (EGL_RED_SIZE, -2i32 as u32),
        (EGL_LEVEL, EGL_DONT_CARE),
        (EGL_SURFACE_TYPE, 1 << 20),
        (EGL_CONFIG_CAVEAT, 0),
        (EGL_NATIVE_RENDERABLE, 2),
    ] {
        assert_fails(EGL_BAD_ATTRIBUTE, || choose(name, value));
    }
    assert_fails(EGL_BAD_NATIVE_PIXMAP, || choose(EGL_MATCH_NATIVE_PIXMAP, 1));
    assert_fails(EGL_BAD_PARAMETER, || eglGetConfigs(egl.dpy, NULL, 0, NULL));
    assert_fails(EGL_BAD_CONFIG, || eglGetConfigAttrib(egl.dpy, 1, EGL_RED_SIZE, &mut 0u32));
    assert_fails(EGL_BAD_ATTRIBUTE, || eglGetConfigAttrib(egl.dpy, egl.config, EGL_MATCH_NATIVE_PIXMAP, &mut 0u32));
}
