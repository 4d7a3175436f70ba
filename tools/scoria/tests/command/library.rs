//! What the library shows to the dynamic linker.

use crate::*;

#[test]
fn it_exports_only_the_two_entry_points() {
    let mut list = Command::new("nm");
    list.args(["--dynamic", "--defined-only", "--just-symbols"]).arg(library_folder().join(LIBRARY));
    assert_eq!(succeed(&mut list), "__egl_Main\n__glx_Main\n");
}

#[test]
fn it_has_its_soname_and_needs_no_other_gl() {
    let dynamic = succeed(Command::new("readelf").arg("--dynamic").arg(library_folder().join(LIBRARY)));
    let gl_names: Vec<&str> = dynamic.lines().filter(|line| line.contains("[lib") && line.contains("GL")).collect();
    assert!(matches!(gl_names[..], [line] if line.contains("(SONAME)") && line.contains(SONAME)), "{dynamic}");
}
