//! Showing images in a window.

use std::sync::Arc;
use std::time::Duration;

use ash::{khr, vk};
use raw_window_handle::{RawDisplayHandle, RawWindowHandle};

use crate::recorder::{Destination, PresentSemaphores};
use crate::{Device, Error, Features, Format, Image, Recorder, Result};

/// How many frames the CPU may run ahead of the device.
const FRAMES_IN_FLIGHT: usize = 2;
/// A window that is being resized can outdate a swapchain as soon as it is made. After this, it counts as lost.
const MOST_ATTEMPTS: usize = 3;
/// A window that was just destroyed may never release an image. After this, the frame is skipped.
const ACQUIRE_NANOSECONDS: u64 = 2_000_000_000;

/// Dropping it waits for its presents.
pub struct Swapchain {
    device: Arc<Device>,
    surfaces: khr::surface::Instance,
    surface: vk::SurfaceKHR,
    interval: i32,
    chain: Option<Chain>,
}

/// What a chain was made for. Any change needs a new one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Request {
    format: Format,
    size: [u32; 2],
    interval_sign: i32,
}

struct Chain {
    device: Arc<Device>,
    raw: vk::SwapchainKHR,
    request: Request,
    is_outdated: bool,
    format: Option<Format>,
    size: [u32; 2],
    /// Each with the semaphore that its present waits for.
    images: Vec<(vk::Image, vk::Semaphore)>,
    /// A semaphore to acquire with, and the submission that last waited for it. Oldest first.
    frames: Vec<(vk::Semaphore, u64)>,
}

impl Swapchain {
    /// `Error::Unsupported` if the device cannot present to this window.
    ///
    /// # Safety
    /// The connection must outlive the swapchain.
    pub unsafe fn new(device: &Arc<Device>, display: RawDisplayHandle, window: RawWindowHandle) -> Result<Swapchain> {
        let _visit = device.visit_to_shade()?;
        let unsupported = Error::Unsupported("presenting to this window");
        if !device.has(Features::SWAPCHAIN) {
            return Err(unsupported);
        }
        let (entry, instance) = (&device.instance.entry, &device.instance.raw);
        // SAFETY: the caller vouches for the handles, and the instance has the surface extensions.
        let surface = unsafe { ash_window::create_surface(entry, instance, display, window, None) }?;
        let surfaces = khr::surface::Instance::new(entry, instance);
        let swapchain = Swapchain { device: device.clone(), surfaces, surface, interval: 1, chain: None };
        // SAFETY: the surface and the device share an instance.
        let is_supported = unsafe {
            swapchain.surfaces.get_physical_device_surface_support(device.physical, device.queue_family, surface)
        }?;
        if is_supported { Ok(swapchain) } else { Err(unsupported) }
    }

    /// 0 does not wait for the display; negative tears when late.
    pub fn set_interval(&mut self, interval: i32) {
        self.interval = interval;
    }

    /// Flushes, and shows a single-sampled colour image whose row 0 is the bottom. Follows resizes by itself.
    pub fn present(&mut self, recorder: &mut Recorder, image: &Image) -> Result<()> {
        let _visit = self.device.visit_to_shade()?;
        // The frame goes first and alone, so that it never waits for a swapchain image.
        recorder.flush()?;
        // Vulkan shows each image for one refresh at least, so a longer interval repeats it.
        (0..self.interval.unsigned_abs().max(1)).try_for_each(|_| self.present_once(recorder, image))
    }

    fn present_once(&mut self, recorder: &mut Recorder, image: &Image) -> Result<()> {
        let [width, height, _] = image.desc().size;
        let request =
            Request { format: image.desc().format, size: [width, height], interval_sign: self.interval.signum() };
        for _ in 0..MOST_ATTEMPTS {
            if self.chain.as_ref().is_none_or(|chain| chain.is_outdated || chain.request != request) {
                self.destroy_chain()?;
                self.chain = self.create_chain(request)?;
            }
            let Some(chain) = &mut self.chain else { return Ok(()) };
            if chain.present(recorder, image).inspect_err(|_| chain.is_outdated = true)? {
                return Ok(());
            }
        }
        Err(Error::SurfaceLost)
    }

    /// After an error the chain is still there, since the device may be using it.
    fn destroy_chain(&mut self) -> Result<()> {
        if self.chain.is_some() {
            self.device.wait_until_idle()?;
            self.chain = None;
        }
        Ok(())
    }

    /// `None` while the window has no area.
    fn create_chain(&self, request: Request) -> Result<Option<Chain>> {
        let (device, surfaces, surface) = (&self.device, &self.surfaces, self.surface);
        // SAFETY: the surface and the device share an instance.
        let (capabilities, formats, modes) = unsafe {
            (
                surfaces.get_physical_device_surface_capabilities(device.physical, surface)?,
                surfaces.get_physical_device_surface_formats(device.physical, surface)?,
                surfaces.get_physical_device_surface_present_modes(device.physical, surface)?,
            )
        };
        let extent = match capabilities.current_extent {
            vk::Extent2D { width: u32::MAX, .. } => vk::Extent2D { width: request.size[0], height: request.size[1] },
            extent => extent,
        };
        if extent.width == 0 || extent.height == 0 {
            return Ok(None);
        }
        let (surface_format, format) = choose_format(&formats, request.format).ok_or(Error::SurfaceLost)?;
        let most_images = if capabilities.max_image_count == 0 { u32::MAX } else { capabilities.max_image_count };
        // A window with an alpha channel is translucent, as it is on other drivers.
        let alphas = [vk::CompositeAlphaFlagsKHR::INHERIT, vk::CompositeAlphaFlagsKHR::PRE_MULTIPLIED];
        let alpha = alphas.into_iter().find(|&alpha| capabilities.supported_composite_alpha.contains(alpha));
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface)
            .min_image_count(capabilities.min_image_count.max(3).min(most_images))
            .image_format(surface_format.format)
            .image_color_space(surface_format.color_space)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::TRANSFER_DST)
            .pre_transform(capabilities.current_transform)
            .composite_alpha(alpha.unwrap_or(vk::CompositeAlphaFlagsKHR::OPAQUE))
            .present_mode(choose_mode(&modes, request.interval_sign))
            .clipped(true);
        // SAFETY: the surface has no other swapchain, and offers all that `info` asks for.
        let raw = device.watch(unsafe { device.extensions.swapchain.create_swapchain(&info, None) })?;

        let (size, images, frames) = ([extent.width, extent.height], Vec::new(), Vec::new());
        let mut chain =
            Chain { device: device.clone(), raw, request, is_outdated: false, format, size, images, frames };
        // SAFETY: the chain destroys the semaphores.
        let semaphore = || unsafe { device.raw.create_semaphore(&vk::SemaphoreCreateInfo::default(), None) };
        // SAFETY: the swapchain was just made.
        for image in unsafe { device.extensions.swapchain.get_swapchain_images(raw) }? {
            chain.images.push((image, semaphore()?));
        }
        for _ in 0..FRAMES_IN_FLIGHT {
            chain.frames.push((semaphore()?, 0));
        }
        Ok(Some(chain))
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.device.clone().destroy_presentation(|_| {
            if self.destroy_chain().or_else(|_| self.destroy_chain()).is_ok() {
                // SAFETY: the surface's swapchain is gone.
                unsafe { self.surfaces.destroy_surface(self.surface, None) };
            }
        });
        std::mem::forget(self.chain.take());
    }
}

/// The source's own format if possible, and otherwise one that a blit fills without a change of encoding.
fn choose_format(offered: &[vk::SurfaceFormatKHR], source: Format) -> Option<(vk::SurfaceFormatKHR, Option<Format>)> {
    let is_srgb = |format: Format| format.linear() != format;
    let known = |offer: &vk::SurfaceFormatKHR| Format::ALL.iter().copied().find(|format| format.raw() == offer.format);
    let rank = |format: Option<Format>| (format != Some(source), format.map(is_srgb) != Some(is_srgb(source)));
    offered.iter().map(|offer| (*offer, known(offer))).min_by_key(|&(_, format)| rank(format))
}

fn choose_mode(offered: &[vk::PresentModeKHR], interval_sign: i32) -> vk::PresentModeKHR {
    let preferred: &[_] = match interval_sign {
        0 => &[vk::PresentModeKHR::IMMEDIATE, vk::PresentModeKHR::MAILBOX],
        -1 => &[vk::PresentModeKHR::FIFO_RELAXED],
        _ => &[],
    };
    preferred.iter().copied().find(|mode| offered.contains(mode)).unwrap_or(vk::PresentModeKHR::FIFO)
}

impl Chain {
    /// Whether the frame is dealt with. If not, the chain is outdated.
    fn present(&mut self, recorder: &mut Recorder, image: &Image) -> Result<bool> {
        let device = self.device.clone();
        let (extension, (acquired, last_use)) = (&device.extensions.swapchain, self.frames[0]);
        device.wait(last_use, Duration::MAX)?;
        // SAFETY: the last wait for this semaphore has completed, and no other image is acquired.
        let index =
            match unsafe { extension.acquire_next_image(self.raw, ACQUIRE_NANOSECONDS, acquired, vk::Fence::null()) } {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                    self.is_outdated = true;
                    return Ok(false);
                }
                Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => return Ok(true),
                result => device.watch(result)?.0,
            };

        let (target, drawn) = self.images[index as usize];
        let semaphores = PresentSemaphores { acquired, drawn };
        let destination = Destination { image: target, format: self.format, size: self.size, semaphores };
        self.frames[0].1 = recorder.copy_for_present(image, &destination)?;
        self.frames.rotate_left(1);

        let (semaphores, swapchains, indices) = ([drawn], [self.raw], [index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&semaphores).swapchains(&swapchains).image_indices(&indices);
        let queue = device.timeline.queue.lock();
        // SAFETY: the queue is locked, and the submission that signals the semaphore is in it.
        let result = unsafe { extension.queue_present(*queue, &info) };
        self.is_outdated = result != Ok(false);
        if result == Err(vk::Result::ERROR_OUT_OF_DATE_KHR) { Ok(false) } else { device.watch(result).map(|_| true) }
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        // SAFETY: the chain is new, or the queue is idle, so nothing uses the images or semaphores.
        self.device.destroy_presentation(|device| unsafe {
            self.device.extensions.swapchain.destroy_swapchain(self.raw, None);
            let semaphores = self.images.iter().map(|image| image.1).chain(self.frames.iter().map(|frame| frame.0));
            semaphores.for_each(|semaphore| device.destroy_semaphore(semaphore, None));
        });
    }
}
