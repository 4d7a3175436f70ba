//! Display lists.
#![allow(unused)]
use crate::prelude::*;
#[derive(Default)]
pub struct Lists;
#[derive(Default)]
pub struct Shared;
pub type Replay = Box<dyn Fn(&mut Context) -> Result<()> + Send + Sync>;
pub fn record(gl: &mut Context, command: crate::entry::Command, replay: Replay) -> Result<()> { todo!() }
pub mod saved;
