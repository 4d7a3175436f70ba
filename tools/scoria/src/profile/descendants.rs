//! The processes that this one has started, directly or not.

use std::ffi::c_int;
use std::{fs, process};

/// Keeps those whose parent ends as this process's own.
pub fn adopt() {
    // SAFETY: the call only sets a flag of this process.
    unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1) };
}

/// Collects the adopted ones that have ended.
pub fn reap(program: u32) {
    loop {
        // SAFETY: `info` is ours to write, and has a process's number after a call that succeeds.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            let has_child = libc::waitid(libc::P_ALL, 0, &mut info, libc::WEXITED | libc::WNOHANG | libc::WNOWAIT) == 0;
            if !has_child || [0, program as libc::pid_t].contains(&info.si_pid()) {
                return;
            }
            libc::waitpid(info.si_pid(), std::ptr::null_mut(), 0);
        }
    }
}

fn all() -> Vec<u32> {
    let parent_of = |entry: fs::DirEntry| {
        let id: u32 = entry.file_name().to_str()?.parse().ok()?;
        Some((id, scoria_profile::ancestry(id)?.parent))
    };
    let processes: Vec<(u32, u32)> =
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(parent_of).collect();
    let (mut family, mut next) = (vec![process::id()], 0);
    while let Some(&parent) = family.get(next) {
        family.extend(processes.iter().filter(|process| process.1 == parent).map(|process| process.0));
        next += 1;
    }
    family.split_off(1)
}

pub fn signal(number: c_int) {
    // SAFETY: the call has no preconditions.
    all().into_iter().for_each(|id| _ = unsafe { libc::kill(id as libc::pid_t, number) });
}

/// Whether one is so young that it may yet make a context, as a program does that a script leaves in the background.
pub fn are_starting() -> bool {
    const YOUTH_SECONDS: f64 = 2.0;
    let uptime = fs::read_to_string("/proc/uptime").ok().and_then(|text| text.split(' ').next()?.parse().ok());
    // SAFETY: the call has no preconditions.
    let ticks_per_second = unsafe { libc::sysconf(libc::_SC_CLK_TCK) } as f64;
    let mut start_times = all().into_iter().filter_map(scoria_profile::ancestry).map(|ancestry| ancestry.start_ticks);
    start_times.any(|ticks| uptime.is_some_and(|now: f64| now - (ticks as f64 / ticks_per_second) < YOUTH_SECONDS))
}
