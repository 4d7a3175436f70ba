//! The drivers, and the environment that selects each.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;
use scoria_tests::{select_scoria, select_scoria_in};

use crate::turns::Run;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Driver {
    Scoria,
    Zink,
    Llvmpipe,
    /// Scoria with the profiler on
    Profiled,
    /// Scoria with ten times the draws
    Tenfold,
    /// The build of Scoria that `--other` names
    Other,
}

type Settings = &'static [(&'static str, &'static str)];

const SOFTWARE: (&str, &str) = ("LIBGL_ALWAYS_SOFTWARE", "1");
const ZINK_LOADER: (&str, &str) = ("MESA_LOADER_DRIVER_OVERRIDE", "zink");

impl Driver {
    pub fn name(self) -> &'static str {
        match self {
            Self::Scoria => "scoria",
            Self::Zink => "zink",
            Self::Llvmpipe => "llvmpipe",
            Self::Profiled => "profiled",
            Self::Tenfold => "tenfold",
            Self::Other => "other",
        }
    }

    pub fn is_scoria(self) -> bool {
        !matches!(self, Self::Zink | Self::Llvmpipe)
    }

    /// How `GL_RENDERER` starts.
    fn renderer(self) -> &'static str {
        if self.is_scoria() { Self::Scoria.name() } else { self.name() }
    }

    /// Finds the settings that give this driver. Zink's depend on Mesa's version and on whether there is a GPU.
    pub fn select(self, display: &str, other: Option<&Path>) -> Result<Selected> {
        let library = (self == Self::Other).then(|| find_library(other)).transpose()?;
        let candidates: &[Settings] = match self {
            Self::Scoria | Self::Profiled | Self::Tenfold | Self::Other => &[&[]],
            Self::Zink => &[&[ZINK_LOADER], &[ZINK_LOADER, SOFTWARE], &[("GALLIUM_DRIVER", "zink"), SOFTWARE]],
            Self::Llvmpipe => &[&[("GALLIUM_DRIVER", "llvmpipe"), SOFTWARE]],
        };
        let try_settings = |&settings| {
            let (display, library) = (display.to_owned(), library.clone());
            let selected = Selected { driver: self, settings, display, library, renderer: String::new() };
            let info = selected.start(Command::new("glxinfo").arg("-B")).and_then(Run::output).ok()?;
            let renderer = info.lines().find_map(|line| line.strip_prefix("OpenGL renderer string: "))?;
            renderer.starts_with(self.renderer()).then(|| Selected { renderer: renderer.to_owned(), ..selected })
        };
        candidates.iter().find_map(try_settings).with_context(|| format!("`glxinfo -B` does not get {}", self.name()))
    }
}

fn find_library(path: Option<&Path>) -> Result<PathBuf> {
    let path = path.context("the driver `other` needs --other")?;
    path.canonicalize().with_context(|| path.display().to_string())
}

pub struct Selected {
    pub driver: Driver,
    pub renderer: String,
    settings: Settings,
    display: String,
    /// In place of this build's.
    library: Option<PathBuf>,
}

impl Selected {
    /// Starts the command on this driver, with all disk caches cold.
    pub fn start(&self, command: &mut Command) -> Result<Run> {
        let scratch = tempfile::tempdir()?;
        match self.driver {
            Driver::Scoria | Driver::Tenfold => select_scoria(command),
            Driver::Other => select_scoria_in(command, scratch.path()),
            Driver::Profiled => select_scoria(command).env("SCORIA_PROFILE", scratch.path().join("profile")),
            Driver::Zink | Driver::Llvmpipe => command.env("__GLX_VENDOR_LIBRARY_NAME", "mesa"),
        };
        if let Some(library) = &self.library {
            symlink(library, scratch.path().join("libGLX_scoria.so.0"))?;
        }
        command.envs(self.settings.iter().copied()).env("DISPLAY", &self.display).env("vblank_mode", "0");
        // The Vulkan driver under Scoria may be Mesa's too.
        command.env("XDG_CACHE_HOME", scratch.path()).env("MESA_SHADER_CACHE_DISABLE", "true");
        Run::start(command, scratch)
    }
}
