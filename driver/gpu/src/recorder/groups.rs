//! Debug groups, as `VK_EXT_debug_utils` labels. Contexts share the queue, so each command buffer has its own.

use std::ffi::CString;

use ash::vk;

use super::Recorder;
use crate::Result;
use crate::names::c_string;

impl Recorder {
    /// With `is_exact`, clears that are waiting for the pass's first draw stay outside the group.
    pub fn push_group(&mut self, name: &str, is_exact: bool) -> Result<()> {
        let _visit = self.begin_group_edge(is_exact)?;
        self.time(|timer, recorder| timer.mark_group(recorder, Some(name)));
        let name = c_string(name);
        self.begin_label(&name);
        self.groups.push(name);
        Ok(())
    }

    pub fn pop_group(&mut self, is_exact: bool) -> Result<()> {
        let visit = self.begin_group_edge(is_exact);
        if self.groups.pop().is_some() && visit.is_ok() {
            self.end_label();
            self.time(|timer, recorder| timer.mark_group(recorder, None));
        }
        visit.map(drop)
    }

    fn begin_group_edge(&mut self, is_exact: bool) -> Result<crate::process::Visit> {
        let visit = self.begin_operation()?;
        if is_exact {
            self.record_clears();
        }
        self.open_main().map(|()| visit)
    }

    pub(super) fn begin_labels(&self) {
        self.groups.iter().for_each(|name| self.begin_label(name));
    }

    pub(super) fn end_labels(&self) {
        self.groups.iter().for_each(|_| self.end_label());
    }

    fn begin_label(&self, name: &CString) {
        let label = vk::DebugUtilsLabelEXT::default().label_name(name);
        // SAFETY: the command buffer is open, and the instance has the extension.
        unsafe { self.device.extensions.debug.cmd_begin_debug_utils_label(self.batch.main.raw, &label) };
    }

    fn end_label(&self) {
        // SAFETY: the command buffer is open, and has begun a label for each group.
        unsafe { self.device.extensions.debug.cmd_end_debug_utils_label(self.batch.main.raw) };
    }
}
