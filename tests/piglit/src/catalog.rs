//! Reads piglit's own lists of tests, and keeps those for desktop OpenGL on GLX, and those of EGL itself.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use roxmltree::{Document, Node};

use crate::offer::Need;

/// Together these make piglit's `quick` profile.
const PROFILES: [&str; 3] = ["quick_gl", "quick_shader", "glslparser"];

/// The quick sample takes one in so many. Generated shader tests are many and alike, so it takes fewer of those.
const API_SAMPLE: u32 = 6;
const SHADER_SAMPLE: u32 = 24;

pub struct Test {
    pub name: String,
    /// A program of piglit's `bin` folder and its arguments, to run from piglit's folder.
    pub command: Vec<String>,
    pub environment: Vec<(String, String)>,
    pub needs: Vec<Need>,
    is_api_test: bool,
}

pub fn debian_folder() -> PathBuf {
    format!("/usr/lib/{}-linux-gnu/piglit", std::env::consts::ARCH).into()
}

pub fn load(piglit: &Path) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for profile in PROFILES {
        let path = piglit.join(format!("tests/{profile}.xml.gz"));
        ensure!(path.exists(), "{} is missing; on Debian: apt-get install piglit", path.display());
        let xml = Command::new("gzip").arg("-dc").arg(&path).output().context("cannot run gzip")?.stdout;
        let document = Document::parse(str::from_utf8(&xml)?).with_context(|| path.display().to_string())?;
        tests.extend(document.root_element().children().filter_map(Test::parse));
    }
    tests.retain(|test| piglit.join(&test.command[0]).exists());
    tests.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(tests)
}

impl Test {
    fn parse(node: Node) -> Option<Self> {
        let (name, kind) = (node.attribute("name")?, node.attribute("type")?);
        let value = |key| node.children().find(|option| option.attribute("name") == Some(key))?.attribute("value");
        let strings = |key| value(key).map(quoted_strings).unwrap_or_default();

        let mut command = match kind {
            "asm_parser" => [vec!["asmparsertest".to_owned()], strings("type_"), strings("filename")].concat(),
            _ => strings("command"),
        };
        match kind {
            "gl_builtin" => command.get_mut(1)?.insert_str(0, "tests/"),
            "gl" | "shader" if value("run_concurrent") == Some("True") => {
                command.extend(["-auto", "-fbo"].map(String::from))
            }
            "gl" | "shader" => command.push("-auto".to_owned()),
            _ => {}
        }
        let program = command.first_mut()?;
        let platform = if program.starts_with("egl") { "x11_egl" } else { "glx" };
        let lists_it = |key| value(key).map(|list| quoted_strings(list).iter().any(|listed| listed == platform));
        let other_platform =
            lists_it("require_platforms") == Some(false) || lists_it("exclude_platforms") == Some(true);
        let other_api = program.contains("gles") || value("api").is_some_and(|api| api.contains("gles"));
        if other_platform || other_api {
            return None;
        }
        program.insert_str(0, "bin/");

        let mut needs: Vec<Need> = name.split('@').nth(1).and_then(Need::of_group).into_iter().collect();
        // A leading `!` names an extension that must be absent.
        needs.extend(strings("extensions").iter().filter_map(|name| name.strip_prefix("GL_")).map(Need::extension));
        needs.extend(value("shader_version").and_then(|version| version.parse().ok()).map(Need::Glsl));
        needs.extend(value("api_version").and_then(|version| version.parse().ok()).map(Need::Gl));

        let setting = |env: Node| Some((env.attribute("name")?.to_owned(), env.attribute("value")?.to_owned()));
        let settings = node.descendants().filter(|child| child.has_tag_name("env")).filter_map(setting);
        let environment = settings.chain([("PIGLIT_PLATFORM".to_owned(), platform.to_owned())]).collect();
        Some(Self { name: name.to_owned(), command, environment, needs, is_api_test: kind == "gl" })
    }

    /// Depends on the name alone, so a test stays in the sample as Scoria comes to offer more.
    fn name_hash(&self) -> u32 {
        let fnv1a =
            self.name.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        fnv1a >> 8
    }

    fn sampling_step(&self) -> u32 {
        if self.is_api_test { API_SAMPLE } else { SHADER_SAMPLE }
    }

    pub fn is_in_quick_sample(&self) -> bool {
        self.name_hash().is_multiple_of(self.sampling_step())
    }

    /// The lowest ranks make a sample of any size, with the quick one's mix.
    pub fn sample_rank(&self) -> u32 {
        self.name_hash() * self.sampling_step()
    }
}

/// The strings of a Python literal such as `['a', 'b']`. Piglit's have no escapes.
fn quoted_strings(literal: &str) -> Vec<String> {
    literal.split('\'').skip(1).step_by(2).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(xml: &str) -> Option<Test> {
        Test::parse(Document::parse(xml).unwrap().root_element())
    }

    #[test]
    fn a_shader_test_gets_its_command_and_needs() {
        let test = parse(
            r#"<Test type="shader" name="spec@glsl-1.30@a">
                <option name="extensions" value="{'GL_ARB_sync', '!GL_ARB_other'}"/>
                <option name="command" value="['shader_runner', 'a b.shader_test']"/>
                <option name="run_concurrent" value="True"/></Test>"#,
        )
        .unwrap();
        assert_eq!(test.command, ["bin/shader_runner", "a b.shader_test", "-auto", "-fbo"]);
        assert_eq!(test.needs, [Need::Glsl(1.3), Need::extension("ARB_sync")]);
    }

    #[test]
    fn tests_for_other_platforms_are_left_out() {
        let options = r#"<option name="require_platforms" value="['wgl']"/><option name="command" value="['a']"/>"#;
        assert!(parse(&format!(r#"<Test type="gl" name="wgl@a">{options}</Test>"#)).is_none());
    }
}
