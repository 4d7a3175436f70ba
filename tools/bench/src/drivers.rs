//! The drivers, and the environment that selects each.

use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;
use scoria_tests::select_scoria;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Driver {
    Scoria,
    Zink,
    Llvmpipe,
}

type Settings = &'static [(&'static str, &'static str)];

const SOFTWARE: (&str, &str) = ("LIBGL_ALWAYS_SOFTWARE", "1");
const ZINK_LOADER: (&str, &str) = ("MESA_LOADER_DRIVER_OVERRIDE", "zink");

impl Driver {
    /// `GL_RENDERER` starts with it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scoria => "scoria",
            Self::Zink => "zink",
            Self::Llvmpipe => "llvmpipe",
        }
    }

    /// Finds the settings that give this driver. Zink's depend on Mesa's version and on whether there is a GPU.
    pub fn select(self, display: &str) -> Result<Selected> {
        let candidates: &[Settings] = match self {
            Self::Scoria => &[&[]],
            Self::Zink => &[&[ZINK_LOADER], &[ZINK_LOADER, SOFTWARE], &[("GALLIUM_DRIVER", "zink"), SOFTWARE]],
            Self::Llvmpipe => &[&[("GALLIUM_DRIVER", "llvmpipe"), SOFTWARE]],
        };
        let try_settings = |&settings| {
            let selected = Selected { driver: self, settings, display: display.to_owned(), renderer: String::new() };
            let info = selected.apply(Command::new("glxinfo").arg("-B")).output().ok()?.stdout;
            let renderer =
                str::from_utf8(&info).ok()?.lines().find_map(|line| line.strip_prefix("OpenGL renderer string: "))?;
            renderer.starts_with(self.name()).then(|| Selected { renderer: renderer.to_owned(), ..selected })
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
    pub fn apply<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        match self.driver {
            Driver::Scoria => select_scoria(command),
            _ => command.env("__GLX_VENDOR_LIBRARY_NAME", "mesa"),
        };
        command.envs(self.settings.iter().copied()).env("DISPLAY", &self.display);
        // The Vulkan driver under Scoria may be Mesa's too.
        command.env("MESA_SHADER_CACHE_DISABLE", "true").env("vblank_mode", "0")
    }
}
