//! Makes Vulkan calls fail when a test says so, and only in ways that the specification lists for each.
//!
//! It stands above the validation layer, which never sees a call that was refused.

use std::ffi::{CStr, CString, c_char};
use std::mem::transmute;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use ash::vk::{self, Handle};
use parking_lot::Mutex;

use crate::chain::{erased, layer};

layer!(scoria_negotiate_faults, hook);

/// Which calls are to fail.
struct Plan {
    /// `None` for all that can give `result`.
    call: Option<CString>,
    result: vk::Result,
    to_skip: u64,
    to_fail: u64,
    first_failed: Option<&'static CStr>,
}

static PLAN: Mutex<Option<Plan>> = Mutex::new(None);
static LOST_DEVICES: Mutex<Vec<&'static ash::Device>> = Mutex::new(Vec::new());
/// Keeps one thread's call on a queue apart from another's loss of the device.
static QUEUES: Mutex<()> = Mutex::new(());
static POSES_AS_GPU: AtomicBool = AtomicBool::new(false);

/// Of the calls named `call`, or all if it is null, that can give `result`: lets `skip` pass, and fails `count`.
#[unsafe(no_mangle)]
unsafe extern "C" fn scoria_plan_faults(call: *const c_char, result: vk::Result, skip: u64, count: u64) {
    // SAFETY: a name ends in NUL.
    let call = (!call.is_null()).then(|| unsafe { CStr::from_ptr(call) }.to_owned());
    *PLAN.lock() = Some(Plan { call, result, to_skip: skip, to_fail: count, first_failed: None });
}

/// Ends the plan, and returns the name of the first call that it failed, or null. A lost device stays lost.
#[unsafe(no_mangle)]
extern "C" fn scoria_end_faults() -> *const c_char {
    PLAN.lock().take().and_then(|plan| plan.first_failed).map_or(ptr::null(), CStr::as_ptr)
}

/// Makes devices call themselves integrated GPUs, so that Scoria leaves out what it does only for CPU devices.
#[unsafe(no_mangle)]
extern "C" fn scoria_pose_as_gpu() {
    POSES_AS_GPU.store(true, Ordering::Relaxed);
}

/// What the plan has in store for a call that can give these results.
fn planned(name: &'static CStr, results: &[vk::Result]) -> Option<vk::Result> {
    let mut plan = PLAN.lock();
    let plan = plan.as_mut().filter(|plan| results.contains(&plan.result))?;
    plan.call.as_deref().is_none_or(|call| call == name).then_some(())?;
    if let Some(left) = plan.to_skip.checked_sub(1) {
        plan.to_skip = left;
        return None;
    }
    plan.to_fail = plan.to_fail.checked_sub(1)?;
    plan.first_failed.get_or_insert(name);
    Some(plan.result)
}

/// A call's arguments. None of these calls has more, or a float, so passing on spare words does no harm.
type Arguments = [u64; 8];

unsafe fn intercept(name: &'static CStr, results: &[vk::Result], arguments: Arguments) -> vk::Result {
    type Function = unsafe extern "system" fn(u64, u64, u64, u64, u64, u64, u64, u64) -> vk::Result;
    let [a, b, c, d, e, f, g, h] = arguments;
    let object = vk::Device::from_raw(a);
    let queues = name.to_bytes().starts_with(b"vkQueue").then(|| QUEUES.lock());
    if results.contains(&LOST) && LOST_DEVICES.lock().iter().any(|&lost| ptr::eq(lost, NEXT.device(object))) {
        return LOST;
    }
    // SAFETY: this is the function that was called, with its arguments.
    let go_on = || unsafe {
        transmute::<vk::PFN_vkVoidFunction, Function>(NEXT.function(object, name))(a, b, c, d, e, f, g, h)
    };
    let Some(result) = planned(name, results) else { return go_on() };
    if result == LOST {
        let device = NEXT.device(object);
        let _queues = queues.unwrap_or_else(|| QUEUES.lock());
        // A lost device runs nothing, so the real one must have finished too.
        // SAFETY: no queue is in use.
        _ = unsafe { device.device_wait_idle() };
        LOST_DEVICES.lock().push(device);
    } else if result == SUBOPTIMAL || (name == c"vkQueuePresentKHR" && [OUT_OF_DATE, SURFACE_LOST].contains(&result)) {
        // Such a call has its effects all the same.
        _ = go_on();
    }
    result
}

const NO_MEMORY: vk::Result = vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
const LOST: vk::Result = vk::Result::ERROR_DEVICE_LOST;
const SURFACE_LOST: vk::Result = vk::Result::ERROR_SURFACE_LOST_KHR;
const OUT_OF_DATE: vk::Result = vk::Result::ERROR_OUT_OF_DATE_KHR;
const SUBOPTIMAL: vk::Result = vk::Result::SUBOPTIMAL_KHR;
const TIMEOUT: vk::Result = vk::Result::TIMEOUT;

macro_rules! fallible_calls {
    ($($results:tt: $($name:literal)*,)*) => {
        fn fallible_call(name: &CStr) -> vk::PFN_vkVoidFunction {
            $($(if name == $name {
                unsafe extern "system" fn call(a: u64, b: u64, c: u64, d: u64, e: u64, f: u64, g: u64, h: u64) -> vk::Result {
                    // SAFETY: the caller's arguments.
                    unsafe { intercept($name, &$results, [a, b, c, d, e, f, g, h]) }
                }
                return erased!(call);
            })*)*
            None
        }
    };
}

fallible_calls! {
    [NO_MEMORY]:
        c"vkAllocateCommandBuffers" c"vkAllocateDescriptorSets" c"vkAllocateMemory" c"vkBeginCommandBuffer"
        c"vkBindBufferMemory" c"vkBindImageMemory" c"vkCreateBuffer" c"vkCreateBufferView" c"vkCreateCommandPool"
        c"vkCreateDescriptorPool" c"vkCreateDescriptorSetLayout" c"vkCreateFence" c"vkCreateGraphicsPipelines"
        c"vkCreateImage" c"vkCreateImageView" c"vkCreatePipelineCache" c"vkCreatePipelineLayout" c"vkCreateQueryPool"
        c"vkCreateSampler" c"vkCreateSemaphore" c"vkCreateShaderModule" c"vkCreateXcbSurfaceKHR" c"vkEndCommandBuffer"
        c"vkEnumerateDeviceExtensionProperties" c"vkEnumeratePhysicalDevices" c"vkFlushMappedMemoryRanges"
        c"vkGetCalibratedTimestampsEXT" c"vkGetPhysicalDeviceImageFormatProperties" c"vkGetPipelineCacheData"
        c"vkGetSwapchainImagesKHR" c"vkInvalidateMappedMemoryRanges" c"vkMapMemory" c"vkResetCommandPool",
    [NO_MEMORY, LOST]:
        c"vkDeviceWaitIdle" c"vkGetQueryPoolResults" c"vkGetSemaphoreCounterValue" c"vkQueueSubmit2" c"vkQueueWaitIdle"
        c"vkWaitForFences" c"vkWaitSemaphores",
    [NO_MEMORY, SURFACE_LOST]:
        c"vkGetPhysicalDeviceSurfaceCapabilitiesKHR" c"vkGetPhysicalDeviceSurfaceFormatsKHR"
        c"vkGetPhysicalDeviceSurfacePresentModesKHR" c"vkGetPhysicalDeviceSurfaceSupportKHR",
    [NO_MEMORY, LOST, SURFACE_LOST]: c"vkCreateSwapchainKHR",
    [NO_MEMORY, LOST, SURFACE_LOST, OUT_OF_DATE, SUBOPTIMAL]: c"vkQueuePresentKHR",
    [NO_MEMORY, LOST, SURFACE_LOST, OUT_OF_DATE, SUBOPTIMAL, TIMEOUT]: c"vkAcquireNextImageKHR",
}

fn hook(name: &CStr) -> vk::PFN_vkVoidFunction {
    match name.to_bytes() {
        b"vkCreateInstance" => erased!(create_instance),
        b"vkCreateDevice" => erased!(create_device),
        b"vkGetPhysicalDeviceProperties" => erased!(get_properties),
        _ => fallible_call(name),
    }
}

unsafe extern "system" fn create_instance(
    info: *const vk::InstanceCreateInfo,
    allocator: *const vk::AllocationCallbacks,
    instance: *mut vk::Instance,
) -> vk::Result {
    // SAFETY: the loader's arguments.
    planned(c"vkCreateInstance", &[NO_MEMORY])
        .unwrap_or_else(|| unsafe { NEXT.create_instance(info, allocator, instance) })
}

unsafe extern "system" fn create_device(
    physical: vk::PhysicalDevice,
    info: *const vk::DeviceCreateInfo,
    allocator: *const vk::AllocationCallbacks,
    device: *mut vk::Device,
) -> vk::Result {
    // SAFETY: the loader's arguments.
    let create = || unsafe { NEXT.create_device(physical, info, allocator, device) };
    planned(c"vkCreateDevice", &[NO_MEMORY, LOST]).unwrap_or_else(create)
}

unsafe extern "system" fn get_properties(physical: vk::PhysicalDevice, properties: &mut vk::PhysicalDeviceProperties) {
    // SAFETY: the caller's device.
    *properties = unsafe { NEXT.instance(physical).get_physical_device_properties(physical) };
    if POSES_AS_GPU.load(Ordering::Relaxed) {
        properties.device_type = vk::PhysicalDeviceType::INTEGRATED_GPU;
    }
}
