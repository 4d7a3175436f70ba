//! `SCORIA_PROFILE`, the HUD, and what reaches debug output and Vulkan's tools.

mod costs;
mod hud;
mod labels;
mod messages;
mod runs;
mod trace;

use std::fs;
use std::process::Command;

use scoria_tests::*;
use serde_json::Value;
use tempfile::TempDir;

/// What a profiled process left behind.
struct Profile {
    folder: TempDir,
    /// All that was printed, with the summary.
    output: String,
    events: Vec<Value>,
}

impl Profile {
    /// Runs `program` in a second process, to its end. In that process, there is no result.
    fn of(settings: &[(&str, &str)], program: impl FnOnce()) -> Option<Self> {
        Self::run(program, |command| run_to_success(command.envs(settings.iter().copied())))
    }

    /// `start` runs the second process, and gives its output.
    fn run(program: impl FnOnce(), start: impl FnOnce(&mut Command) -> String) -> Option<Self> {
        if role().is_some() {
            program();
            return None;
        }
        let folder = TempDir::new().unwrap();
        let output = start(second_process("profiled").env("SCORIA_PROFILE", folder.path()));
        let trace: Value = serde_json::from_slice(&fs::read(folder.path().join("trace.json")).unwrap()).unwrap();
        Some(Self { folder, output, events: trace["traceEvents"].as_array().unwrap().clone() })
    }

    fn report(&self) -> String {
        fs::read_to_string(self.folder.path().join("report.html")).unwrap()
    }

    fn spans(&self, category: &str) -> Vec<&Value> {
        self.events.iter().filter(|event| event["cat"] == category).collect()
    }

    /// For each frame.
    fn counter(&self, name: &str, key: &str) -> Vec<u64> {
        let events = self.events.iter().filter(|event| event["ph"] == "C" && event["name"] == name);
        events.map(|event| event["args"][key].as_u64().unwrap()).collect()
    }

    #[track_caller]
    fn assert_says(&self, text: &str) {
        assert!(self.output.contains(text), "no {text:?} in:\n{}", self.output);
    }
}

/// A context on a double-buffered window that has room for the HUD.
fn large_window() -> Canvas {
    let canvas = Canvas::window();
    canvas.display.resize_window(canvas.drawable, 256, 256);
    canvas.make_current();
    glViewport(0, 0, 256, 256);
    canvas
}

fn animate(canvas: &Canvas, frames: u32, mut draw: impl FnMut(u32)) {
    for frame in 1..=frames {
        clear(BLUE);
        draw(frame);
        canvas.swap();
    }
}

/// Makes a program current whose fragments take time in proportion to `rounds`.
fn use_heavy_program(rounds: u32) -> GLuint {
    let body = format!("float x = gl_FragCoord.x; for (int i = 0; i < {rounds}; i++) x = sin(x) + cos(x * 1.3);");
    use_program("", &format!("void main() {{ {body} gl_FragColor = vec4(x); }}"))
}

fn label(identifier: GLenum, name: GLuint, text: &str) {
    glObjectLabel(identifier, name, text.len() as i32, text);
}

fn in_group(name: &str, body: impl FnOnce()) {
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, name.len() as i32, name);
    body();
    glPopDebugGroup();
}

/// Small quads in one place, with a change of blending before each.
fn break_batches(draws: u32) {
    glEnable(GL_BLEND);
    for draw in 0..draws {
        glBlendFunc(GL_ONE, [GL_ONE, GL_SRC_COLOR][draw as usize % 2]);
        glRectf(0.0, 0.0, 0.05, 0.05);
    }
    glDisable(GL_BLEND);
}
