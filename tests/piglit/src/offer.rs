//! What Scoria advertises, which decides the tests that apply to it.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};

/// Something that a test needs.
#[derive(Debug, PartialEq)]
pub enum Need {
    Gl(f32),
    Glsl(f32),
    /// In lower case and without `GL_`, as piglit names its groups.
    Extension(String),
}

impl Need {
    pub fn extension(name: &str) -> Self {
        Self::Extension(name.to_lowercase())
    }

    /// Groups under `spec@` are named after a version or an extension.
    pub fn of_group(group: &str) -> Option<Self> {
        if let Some(version) = group.strip_prefix("!opengl ") {
            version.parse().ok().map(Self::Gl)
        } else if let Some(version) = group.strip_prefix("glsl-") {
            version.parse().ok().map(Self::Glsl)
        } else {
            let (author, _) = group.split_once('_')?;
            let authors = "3dfx amd angle apple arb ati ext greedy ibm intel khr mesa nv nvx oes s3 sgis";
            authors.split(' ').any(|known| known == author).then(|| Self::extension(group))
        }
    }
}

pub struct Offer {
    pub renderer: String,
    gl: f32,
    glsl: f32,
    /// Of GL in any profile, as in [`Need::Extension`].
    extensions: HashSet<String>,
}

impl Offer {
    /// Reads the output of `glxinfo`.
    pub fn parse(glxinfo: &str) -> Result<Self> {
        let field = |label| glxinfo.lines().find_map(|line| line.strip_prefix(label));
        let version = |label| field(label).and_then(|text| text.split(' ').next()?.parse().ok()).unwrap_or_default();
        let renderer = field("OpenGL renderer string: ").with_context(|| format!("glxinfo failed:\n{glxinfo}"))?;
        ensure!(renderer.starts_with("scoria"), "libglvnd did not load Scoria: the renderer is {renderer}");
        let words = glxinfo.split([' ', ',', '\n']);
        Ok(Self {
            renderer: renderer.to_owned(),
            gl: version("OpenGL version string: "),
            glsl: version("OpenGL shading language version string: "),
            extensions: words.filter_map(|word| word.strip_prefix("GL_")).map(str::to_lowercase).collect(),
        })
    }

    pub fn meets(&self, needs: &[Need]) -> bool {
        needs.iter().all(|need| match need {
            Need::Gl(version) => *version <= self.gl,
            Need::Glsl(version) => *version <= self.glsl,
            Need::Extension(name) => self.extensions.contains(name),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GLXINFO: &str = "OpenGL renderer string: scoria (x)\nOpenGL version string: 3.3 Scoria 0.1.0\n\
        OpenGL shading language version string: 3.30\n GL_ARB_sync, GL_EXT_abgr";

    #[test]
    fn another_renderer_is_refused() {
        assert!(Offer::parse("OpenGL renderer string: llvmpipe").is_err());
    }

    #[test]
    fn groups_name_their_needs() {
        let offer = Offer::parse(GLXINFO).unwrap();
        let applies = |group| offer.meets(Need::of_group(group).as_slice());
        assert!(["!opengl 3.3", "glsl-1.50", "arb_sync", "fast_color_clear"].into_iter().all(applies));
        assert!(!["!opengl 4.0", "glsl-4.00", "arb_gpu_shader5"].into_iter().any(applies));
    }
}
