//! The `SCORIA_*` variables, as their page in the docs lists them.

static PAGE: &str = include_str!("../../../docs/settings.md");

pub struct Setting {
    pub name: &'static str,
    /// Settings for testing have none.
    pub default: Option<&'static str>,
    /// In Markdown.
    pub effect: &'static str,
}

pub fn all() -> impl Iterator<Item = Setting> {
    PAGE.lines().filter_map(|row| {
        let (name, cells) = row.strip_prefix("| `")?.strip_suffix(" |")?.split_once("` | ")?;
        let (default, effect) = cells.split_once(" | ").map_or((None, cells), |(first, last)| (Some(first), last));
        (name.starts_with("SCORIA_") && !name.contains('=')).then_some(Setting { name, default, effect })
    })
}
