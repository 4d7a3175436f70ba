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
    /// Of GL in any profile, as in [`Need::Extension`], and of GLX with their prefix.
    extensions: HashSet<String>,
}

impl Offer {
    /// Reads the output of `glxinfo`.
    pub fn parse(glxinfo: &str) -> Result<Self> {
        let field = |label| glxinfo.lines().find_map(|line| line.strip_prefix(label));
        let version = |label| field(label).and_then(first_version).unwrap_or_default();
        let renderer = field("OpenGL renderer string: ").with_context(|| format!("glxinfo failed:\n{glxinfo}"))?;
        ensure!(renderer.starts_with("scoria"), "libglvnd did not load Scoria: the renderer is {renderer}");
        // The server's and the client's lists come first; a program gets only what follows them.
        let usable = glxinfo.split_once("\nGLX version:").map_or(glxinfo, |(_, rest)| rest);
        Ok(Self {
            renderer: renderer.to_owned(),
            gl: version("OpenGL version string: "),
            glsl: version("OpenGL shading language version string: "),
            extensions: extensions_named(usable).collect(),
        })
    }

    pub fn meets(&self, needs: &[Need]) -> bool {
        needs.iter().all(|need| match need {
            Need::Gl(version) => *version <= self.gl,
            Need::Glsl(version) => *version <= self.glsl,
            Need::Extension(name) => self.extensions.contains(name),
        })
    }

    /// Whether a skipped test's output names an extension or a version that Scoria does not offer, or an extension
    /// that the test must run without. Any other skip is a miss: it may hide a limit or a config that has been lost.
    pub fn explains_skip(&self, output: &str) -> bool {
        let is_beyond = |line: &str| first_version(line).is_some_and(|version| version > self.gl.max(self.glsl));
        extensions_named(output).any(|name| !self.extensions.contains(&name))
            || output.contains("requires the absence of")
            || output.contains("requires unsupported extension")
            || output.lines().any(is_beyond)
    }
}

fn extensions_named(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    // Enumerants have the same prefix, but no lower-case letter.
    let names = words.filter(|word| word.contains(char::is_lowercase));
    names
        .filter_map(|word| word.strip_prefix("GL_").or(word.starts_with("GLX_").then_some(word)))
        .map(str::to_lowercase)
}

fn first_version(text: &str) -> Option<f32> {
    let words = text.split(|character: char| !character.is_ascii_digit() && character != '.');
    words.map(|word| word.trim_matches('.')).filter(|word| word.find('.') == Some(1)).find_map(|word| word.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    const GLXINFO: &str = "server glx extensions:\n GLX_OML_sync_control\nGLX version: 1.4\n GLX_SGI_swap_control\n\
        OpenGL renderer string: scoria (x)\nOpenGL version string: 3.3 Scoria 0.1.0\n\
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

    #[test]
    fn only_a_skip_for_what_is_not_offered_is_explained() {
        let offer = Offer::parse(GLXINFO).unwrap();
        assert!(offer.explains_skip("Test requires GL_ARB_gpu_shader5"));
        assert!(offer.explains_skip("Test requires GLX_OML_sync_control"));
        assert!(offer.explains_skip("Test requires GL version 4.2."));
        assert!(!offer.explains_skip("Test requires GL_ARB_sync, GLX_SGI_swap_control and GL version 3.2"));
        assert!(!offer.explains_skip("GL_MAX_SAMPLES is too small"));
    }
}
