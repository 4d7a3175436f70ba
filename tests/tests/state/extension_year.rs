//! The extension string, for programs that copy it into a buffer of a fixed size.

use scoria_tests::*;

fn extensions_up_to(year: &str) -> Vec<String> {
    // SAFETY: the test has its process to itself, and between contexts no thread reads the environment.
    unsafe { std::env::set_var("SCORIA_EXTENSION_YEAR", year) };
    let _canvas = Canvas::new();
    let names: Vec<String> = get_string(GL_EXTENSIONS).split_whitespace().map(str::to_owned).collect();
    let mut count = -1;
    glGetIntegerv(GL_NUM_EXTENSIONS, &mut count);
    assert_eq!(count as usize, names.len());
    names
}

#[gl_test]
fn each_year_cuts_the_end_off_the_list() {
    let all = extensions_up_to("");
    let lists: Vec<Vec<String>> = (1994..=2030).map(|year| extensions_up_to(&year.to_string())).collect();
    for (earlier, later) in lists.iter().zip(&lists[1..]) {
        assert!(later.starts_with(earlier), "{later:?} is not in the order of age");
    }
    assert_eq!(lists.last(), Some(&all));
    assert_eq!(extensions_up_to("soon"), all);

    let first_year = |name: &str| (1994..).zip(&lists).find(|(_, list)| list.iter().any(|it| it == name)).unwrap().0;
    let landmarks = ["GL_EXT_vertex_array", "GL_ARB_multitexture", "GL_ARB_vertex_buffer_object", "GL_KHR_debug"];
    assert_eq!(landmarks.map(first_year), [1995, 1998, 2003, 2012]);
}

#[gl_test(SCORIA_EXTENSION_YEAR = "2001")]
fn the_list_of_2001_fits_2_kib_and_later_extensions_still_work() {
    let _canvas = Canvas::new();
    let list = get_string(GL_EXTENSIONS);
    assert!(list.len() < 2048 && !list.contains("GL_ARB_texture_storage"), "{list}");
    glBindTexture(GL_TEXTURE_2D, generate(|count, name| glGenTextures(count, name)));
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4);
    let mut is_immutable = 0;
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_IMMUTABLE_FORMAT, &mut is_immutable);
    assert_eq!(is_immutable, 1);
}
