//! `SCORIA_COUNTERS`: a line for each frame, with what it asked of Vulkan.

use std::fs::File;
use std::io::Write;
use std::sync::LazyLock;

use scoria_gpu::Counters;

static FILE: LazyLock<Option<File>> = LazyLock::new(|| {
    let path = std::env::var_os("SCORIA_COUNTERS").filter(|path| !path.is_empty())?;
    let opened = File::options().append(true).create(true).open(&path);
    opened
        .inspect_err(|error| _ = writeln!(std::io::stderr(), "scoria: SCORIA_COUNTERS: {}: {error}", path.display()))
        .ok()
});

/// From a context's totals at its last swap and at this one.
pub fn write_line(earlier: Counters, totals: Counters) {
    let Some(mut file) = FILE.as_ref() else { return };
    let fields = named(totals).into_iter().zip(named(earlier));
    let fields = fields.map(|((name, now), (_, then))| format!("{name}={}", now - then));
    // One write keeps the lines of several threads and processes whole.
    _ = file.write_all((fields.collect::<Vec<_>>().join(" ") + "\n").as_bytes());
}

fn named(counters: Counters) -> [(&'static str, u64); 7] {
    [
        ("draws", counters.draws),
        ("passes", counters.passes),
        ("barriers", counters.barriers),
        ("submissions", counters.submissions),
        ("pipelines", counters.pipelines),
        ("allocations", counters.allocations),
        ("waits", counters.waits),
    ]
}
