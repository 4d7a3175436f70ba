//! The drivers, and the environment that selects each.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use scoria_tests::{end_with_parent, select_scoria};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Driver {
    Scoria,
    Zink,
    Llvmpipe,
    /// Scoria with the profiler on
    Profiled,
    /// Scoria with ten times the draws
    Tenfold,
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
    pub fn select(self, display: &str) -> Result<Selected> {
        let candidates: &[Settings] = match self {
            Self::Scoria | Self::Profiled | Self::Tenfold => &[&[]],
            Self::Zink => &[&[ZINK_LOADER], &[ZINK_LOADER, SOFTWARE], &[("GALLIUM_DRIVER", "zink"), SOFTWARE]],
            Self::Llvmpipe => &[&[("GALLIUM_DRIVER", "llvmpipe"), SOFTWARE]],
        };
        let try_settings = |&settings| {
            let selected = Selected { driver: self, settings, display: display.to_owned(), renderer: String::new() };
            let info = selected.output(Command::new("glxinfo").arg("-B")).ok()?;
            let renderer = info.lines().find_map(|line| line.strip_prefix("OpenGL renderer string: "))?;
            renderer.starts_with(self.renderer()).then(|| Selected { renderer: renderer.to_owned(), ..selected })
        };
        candidates.iter().find_map(try_settings).with_context(|| format!("`glxinfo -B` does not get {}", self.name()))
    }
}

pub struct Selected {
    pub driver: Driver,
    pub renderer: String,
    settings: Settings,
    display: String,
}

impl Selected {
    /// What the command prints on this driver, with all disk caches cold.
    pub fn output(&self, command: &mut Command) -> Result<String> {
        let scratch = tempfile::tempdir()?;
        match self.driver {
            Driver::Scoria | Driver::Tenfold => select_scoria(command),
            Driver::Profiled => select_scoria(command).env("SCORIA_PROFILE", scratch.path().join("profile")),
            Driver::Zink | Driver::Llvmpipe => command.env("__GLX_VENDOR_LIBRARY_NAME", "mesa"),
        };
        command.envs(self.settings.iter().copied()).env("DISPLAY", &self.display).env("vblank_mode", "0");
        // The Vulkan driver under Scoria may be Mesa's too.
        command.env("XDG_CACHE_HOME", scratch.path()).env("MESA_SHADER_CACHE_DISABLE", "true");
        let result = end_with_parent(command).output().with_context(|| format!("{:?}", command.get_program()))?;
        ensure!(result.status.success(), "{}\n{}", result.status, String::from_utf8_lossy(&result.stderr));
        Ok(String::from_utf8_lossy(&result.stdout).into_owned())
    }
}
