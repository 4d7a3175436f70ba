//! The page of settings, which the manual page and the doctor also go by.

use std::collections::BTreeSet;

use crate::*;

#[test]
fn one_page_lists_every_setting_in_the_source() {
    let mut search = Command::new("grep");
    search.args([
        "-rohE",
        "--include=*.rs",
        "--exclude-dir=tests",
        r"\bSCORIA_[A-Z0-9_]+",
        "driver",
        "shaders",
        "tools",
    ]);
    let found = succeed(search.current_dir(checkout()));
    let in_source: BTreeSet<&str> = found.lines().filter(|name| !name.starts_with("SCORIA_TEST_")).collect();

    let page = fs::read_to_string(checkout().join("docs/settings.md")).unwrap();
    let first_cells = page.lines().filter_map(|row| Some(row.strip_prefix("| `")?.split_once('`')?.0));
    let on_page: BTreeSet<&str> =
        first_cells.filter(|cell| cell.starts_with("SCORIA_") && !cell.contains('=')).collect();
    assert_eq!(in_source, on_page, "docs/settings.md needs a row for each setting, and for no other");
}
