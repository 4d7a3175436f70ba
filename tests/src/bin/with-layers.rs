//! `with-layers LIST COMMAND...` runs any program under a comma-separated list of the layers in `tests/layers`.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

use scoria_tests::enable_layers;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [layers, program, arguments @ ..] = &arguments[..] else {
        eprintln!("usage: with-layers LIST COMMAND...");
        return ExitCode::FAILURE;
    };
    let mut command = Command::new(program);
    command.args(arguments).envs(env::vars_os().filter(|(name, _)| name == "VK_INSTANCE_LAYERS"));
    eprintln!("with-layers: cannot run {program}: {}", enable_layers(&mut command, layers).exec());
    ExitCode::FAILURE
}
