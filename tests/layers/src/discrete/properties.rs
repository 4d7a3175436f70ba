//! What the card says of its limits and formats.

use ash::vk::{self, Format};

use super::NEXT;
use super::memory::ATOM;
use crate::chain::erased;

pub fn hook(name: &str) -> vk::PFN_vkVoidFunction {
    match name {
        "vkGetPhysicalDeviceProperties" => erased!(properties),
        "vkGetPhysicalDeviceProperties2" => erased!(properties2),
        "vkGetPhysicalDeviceFormatProperties" => erased!(format_properties),
        "vkGetPhysicalDeviceFormatProperties2" => erased!(format_properties2),
        "vkGetPhysicalDeviceImageFormatProperties" => erased!(image_format_properties),
        "vkGetPhysicalDeviceImageFormatProperties2" => erased!(image_format_properties2),
        _ => None,
    }
}

const IMAGE_SIZE: u32 = 4096;
const IMAGE_SIZE_3D: u32 = 256;
const LAYERS: u32 = 256;
pub const ALLOCATIONS: u32 = 4096;

/// The least that Vulkan allows, except where OpenGL 3.3 needs more.
fn shrink(properties: &mut vk::PhysicalDeviceProperties) {
    properties.device_type = vk::PhysicalDeviceType::DISCRETE_GPU;
    let name = [b"simulated card on ", properties.device_name_as_c_str().unwrap_or_default().to_bytes()].concat();
    let name = name.into_iter().take(properties.device_name.len() - 1).chain([0]);
    properties.device_name.iter_mut().zip(name).for_each(|(to, byte)| *to = byte as _);

    let limits = &mut properties.limits;
    let [viewport_width, viewport_height] = &mut limits.max_viewport_dimensions;
    for (limit, most) in [
        (&mut limits.max_image_dimension1_d, IMAGE_SIZE),
        (&mut limits.max_image_dimension2_d, IMAGE_SIZE),
        (&mut limits.max_image_dimension_cube, IMAGE_SIZE),
        (&mut limits.max_image_dimension3_d, IMAGE_SIZE_3D),
        (&mut limits.max_image_array_layers, LAYERS),
        (&mut limits.max_framebuffer_width, IMAGE_SIZE),
        (&mut limits.max_framebuffer_height, IMAGE_SIZE),
        (&mut limits.max_framebuffer_layers, LAYERS),
        (viewport_width, IMAGE_SIZE),
        (viewport_height, IMAGE_SIZE),
        (&mut limits.max_texel_buffer_elements, 65536),
        (&mut limits.max_uniform_buffer_range, 16384),
        (&mut limits.max_memory_allocation_count, ALLOCATIONS),
        (&mut limits.max_sampler_allocation_count, 4000),
        (&mut limits.max_bound_descriptor_sets, 4),
        (&mut limits.max_per_stage_descriptor_samplers, 16),
        (&mut limits.max_per_stage_descriptor_sampled_images, 16),
        (&mut limits.max_per_stage_descriptor_uniform_buffers, 14),
        (&mut limits.max_per_stage_resources, 128),
        (&mut limits.max_descriptor_set_samplers, 96),
        (&mut limits.max_descriptor_set_sampled_images, 96),
        (&mut limits.max_descriptor_set_uniform_buffers, 72),
        (&mut limits.max_vertex_input_attributes, 16),
        (&mut limits.max_vertex_input_bindings, 16),
        (&mut limits.max_vertex_input_attribute_offset, 2047),
        (&mut limits.max_vertex_input_binding_stride, 2048),
        (&mut limits.max_vertex_output_components, 64),
        (&mut limits.max_geometry_input_components, 64),
        (&mut limits.max_geometry_output_vertices, 256),
        (&mut limits.max_geometry_total_output_components, 1024),
    ] {
        *limit = most.min(*limit);
    }
    for (limit, most) in [
        (&mut limits.max_sampler_lod_bias, 2.0),
        (&mut limits.point_size_range[1], 64.0),
        (&mut limits.line_width_range[1], 8.0),
    ] {
        *limit = limit.min(most);
    }
    limits.viewport_bounds_range = [-8192.0, 8191.0];
    limits.min_uniform_buffer_offset_alignment = 256;
    limits.min_texel_buffer_offset_alignment = 256;
    limits.min_storage_buffer_offset_alignment = 256;
    limits.non_coherent_atom_size = ATOM;
    limits.buffer_image_granularity = 128 << 10;
}

/// 24-bit depth, and all of three components but those that Vulkan requires for vertices.
fn is_missing(format: Format) -> bool {
    let is_among = |first: Format, last: Format| (first.as_raw()..=last.as_raw()).contains(&format.as_raw());
    matches!(format, Format::D24_UNORM_S8_UINT | Format::X8_D24_UNORM_PACK32)
        || is_among(Format::R8G8B8_UNORM, Format::B8G8R8_SRGB)
        || is_among(Format::R16G16B16_UNORM, Format::R16G16B16_SFLOAT)
}

fn is_for_vertices_only(format: Format) -> bool {
    matches!(format, Format::R32G32B32_UINT | Format::R32G32B32_SINT | Format::R32G32B32_SFLOAT)
}

/// Of the image features and the buffer features, the bits that the card keeps.
fn kept_features(format: Format) -> [u64; 2] {
    match format {
        _ if is_missing(format) => [0, 0],
        _ if is_for_vertices_only(format) => [0, vk::FormatFeatureFlags2::VERTEX_BUFFER.as_raw()],
        _ => [u64::MAX; 2],
    }
}

fn reduce_features(format: Format, properties: &mut vk::FormatProperties) {
    let [image, buffer] = kept_features(format).map(|bits| vk::FormatFeatureFlags::from_raw(bits as u32));
    properties.linear_tiling_features &= image;
    properties.optimal_tiling_features &= image;
    properties.buffer_features &= buffer;
}

fn shrink_image(
    result: vk::Result,
    format: Format,
    kind: vk::ImageType,
    image: &mut vk::ImageFormatProperties,
) -> vk::Result {
    let size = if kind == vk::ImageType::TYPE_3D { IMAGE_SIZE_3D } else { IMAGE_SIZE };
    let vk::Extent3D { width, height, depth } = &mut image.max_extent;
    [width, height, depth].into_iter().for_each(|length| *length = size.min(*length));
    image.max_mip_levels = image.max_mip_levels.min(size.ilog2() + 1);
    image.max_array_layers = image.max_array_layers.min(LAYERS);
    if kept_features(format)[0] == 0 { vk::Result::ERROR_FORMAT_NOT_SUPPORTED } else { result }
}

unsafe extern "system" fn properties(device: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceProperties) {
    // SAFETY: the caller's arguments.
    unsafe {
        (NEXT.instance(device).fp_v1_0().get_physical_device_properties)(device, out);
        shrink(&mut *out);
    }
}

unsafe extern "system" fn properties2(device: vk::PhysicalDevice, out: &mut vk::PhysicalDeviceProperties2) {
    // SAFETY: the caller's arguments.
    unsafe { NEXT.instance(device).get_physical_device_properties2(device, out) };
    shrink(&mut out.properties);
}

unsafe extern "system" fn format_properties(
    device: vk::PhysicalDevice,
    format: Format,
    out: *mut vk::FormatProperties,
) {
    // SAFETY: the caller's arguments.
    unsafe {
        (NEXT.instance(device).fp_v1_0().get_physical_device_format_properties)(device, format, out);
        reduce_features(format, &mut *out);
    }
}

unsafe extern "system" fn format_properties2(
    device: vk::PhysicalDevice,
    format: Format,
    out: &mut vk::FormatProperties2,
) {
    // SAFETY: the caller's arguments.
    unsafe { NEXT.instance(device).get_physical_device_format_properties2(device, format, out) };
    reduce_features(format, &mut out.format_properties);
    let [image, buffer] = kept_features(format).map(vk::FormatFeatureFlags2::from_raw);
    let mut next = out.p_next.cast::<vk::BaseOutStructure>();
    // SAFETY: each structure in the chain has the type that it names.
    unsafe {
        while !next.is_null() {
            if (*next).s_type == vk::StructureType::FORMAT_PROPERTIES_3 {
                let wide = &mut *next.cast::<vk::FormatProperties3>();
                wide.linear_tiling_features &= image;
                wide.optimal_tiling_features &= image;
                wide.buffer_features &= buffer;
            }
            next = (*next).p_next;
        }
    }
}

unsafe extern "system" fn image_format_properties(
    device: vk::PhysicalDevice,
    format: Format,
    kind: vk::ImageType,
    tiling: vk::ImageTiling,
    usage: vk::ImageUsageFlags,
    flags: vk::ImageCreateFlags,
    out: &mut vk::ImageFormatProperties,
) -> vk::Result {
    let next = NEXT.instance(device).fp_v1_0().get_physical_device_image_format_properties;
    // SAFETY: the caller's arguments.
    shrink_image(unsafe { next(device, format, kind, tiling, usage, flags, out) }, format, kind, out)
}

unsafe extern "system" fn image_format_properties2(
    device: vk::PhysicalDevice,
    info: &vk::PhysicalDeviceImageFormatInfo2,
    out: &mut vk::ImageFormatProperties2,
) -> vk::Result {
    let next = NEXT.instance(device).fp_v1_1().get_physical_device_image_format_properties2;
    // SAFETY: the caller's arguments.
    shrink_image(unsafe { next(device, info, out) }, info.format, info.ty, &mut out.image_format_properties)
}
