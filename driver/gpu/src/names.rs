//! Names of Vulkan objects, for debuggers and vendors' tools, through `VK_EXT_debug_utils`.

use std::ffi::CString;

use ash::vk;

use crate::{Buffer, Device, Image, Program};

/// The text up to its first NUL.
pub fn c_string(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}

impl Device {
    /// Whether a debugger, a profiler or a checking layer has announced itself, or the user has asked for a layer.
    pub fn has_tool(&self) -> bool {
        *self.has_tool.get_or_init(|| {
            // SAFETY: the device came from this instance, and both have Vulkan 1.3.
            let count = |_visit| unsafe { self.instance.raw.get_physical_device_tool_properties_len(self.physical) };
            let is_set = |name| std::env::var_os(name).is_some_and(|layers| !layers.is_empty());
            ["VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE"].into_iter().any(is_set)
                || matches!(self.visit().map(count), Ok(Ok(1..)))
        })
    }

    pub(crate) fn set_name(&self, object: impl vk::Handle, name: &str) {
        let Ok(_visit) = self.visit() else { return };
        let name = c_string(name);
        let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
        // SAFETY: the caller holds the object, and the instance has the extension. A name is not worth an error.
        _ = unsafe { self.extensions.debug.set_debug_utils_object_name(&info) };
    }
}

impl Image {
    pub fn set_name(&self, name: &str) {
        self.0.device.set_name(self.raw(), name);
    }
}

impl Buffer {
    /// Only a buffer that has a Vulkan buffer to itself can take a name.
    pub fn set_name(&self, name: &str) {
        if !self.slot().is_pooled {
            self.slot().device().set_name(self.raw(), name);
        }
    }
}

impl Program {
    pub fn name(&self) -> String {
        self.0.name.lock().clone()
    }

    /// Names its shader modules, and its pipelines now and to come.
    pub fn set_name(&self, name: &str) {
        let (device, pipelines) = (&self.0.device, self.0.pipelines.lock());
        let mut current = self.0.name.lock();
        if *current != name {
            name.clone_into(&mut current);
            self.0.modules.iter().for_each(|&(_, module)| device.set_name(module, name));
            pipelines.values().for_each(|&pipeline| device.set_name(pipeline, name));
        }
    }
}
