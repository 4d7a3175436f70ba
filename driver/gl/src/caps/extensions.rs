//! The extensions that Scoria implements, and what each needs from the device.

use scoria_gpu::Features;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Profiles {
    Compatibility,
    Both,
}

pub(super) struct Extension {
    pub id: Ext,
    pub name: &'static str,
    pub year: u16,
    pub profiles: Profiles,
    pub needs: Features,
}

macro_rules! extensions {
    ($($name:ident, $year:literal, $profiles:ident $(, $feature:ident)*;)*) => {
        /// An extension's name without `GL_`.
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Ext { $($name),* }

        pub(super) const EXTENSIONS: &[Extension] = &[$(Extension {
            id: Ext::$name,
            name: concat!("GL_", stringify!($name)),
            year: $year,
            profiles: Profiles::$profiles,
            needs: Features::empty()$(.union(Features::$feature))*,
        }),*];
    };
}

// Oldest first, because old programs copy the string into a small buffer and look only at what fits.
extensions! {
    EXT_abgr, 1995, Both;
    EXT_bgra, 1995, Compatibility;
    EXT_blend_color, 1995, Compatibility;
    EXT_blend_minmax, 1995, Compatibility;
    EXT_blend_subtract, 1995, Compatibility;
    EXT_copy_texture, 1995, Compatibility;
    EXT_subtexture, 1995, Compatibility;
    EXT_texture_object, 1995, Compatibility;
    EXT_vertex_array, 1995, Compatibility;
    EXT_compiled_vertex_array, 1996, Compatibility;
    EXT_texture, 1996, Compatibility;
    EXT_texture3D, 1996, Compatibility;
    EXT_draw_range_elements, 1997, Compatibility;
    EXT_packed_pixels, 1997, Compatibility;
    EXT_point_parameters, 1997, Compatibility;
    EXT_rescale_normal, 1997, Compatibility;
    EXT_separate_specular_color, 1997, Compatibility;
    EXT_texture_edge_clamp, 1997, Compatibility;
    SGIS_generate_mipmap, 1997, Compatibility;
    SGIS_texture_border_clamp, 1997, Compatibility;
    SGIS_texture_edge_clamp, 1997, Compatibility;
    SGIS_texture_lod, 1997, Compatibility;
    ARB_multitexture, 1998, Compatibility;
    IBM_texture_mirrored_repeat, 1998, Compatibility;
    ARB_multisample, 1999, Compatibility;
    ARB_texture_cube_map, 1999, Compatibility;
    ARB_texture_env_add, 1999, Compatibility;
    ARB_transpose_matrix, 1999, Compatibility;
    EXT_blend_func_separate, 1999, Compatibility;
    EXT_fog_coord, 1999, Compatibility;
    EXT_multi_draw_arrays, 1999, Compatibility;
    EXT_secondary_color, 1999, Compatibility;
    EXT_texture_env_add, 1999, Compatibility;
    EXT_texture_filter_anisotropic, 1999, Both, ANISOTROPY;
    EXT_texture_lod_bias, 1999, Compatibility;
    NV_blend_square, 1999, Compatibility;
    NV_light_max_exponent, 1999, Compatibility;
    NV_texgen_reflection, 1999, Compatibility;
    NV_texture_env_combine4, 1999, Compatibility;
    ARB_texture_border_clamp, 2000, Compatibility;
    ARB_texture_compression, 2000, Compatibility;
    EXT_texture_compression_s3tc, 2000, Both;
    EXT_texture_env_combine, 2000, Compatibility;
    EXT_texture_env_dot3, 2000, Compatibility;
    MESA_window_pos, 2000, Compatibility;
    NV_texture_rectangle, 2000, Compatibility;
    ARB_depth_texture, 2001, Compatibility;
    ARB_occlusion_query, 2001, Compatibility, PRECISE_OCCLUSION;
    ARB_shadow, 2001, Compatibility;
    ARB_texture_env_combine, 2001, Compatibility;
    ARB_texture_env_crossbar, 2001, Compatibility;
    ARB_texture_env_dot3, 2001, Compatibility;
    ARB_texture_mirrored_repeat, 2001, Compatibility;
    ARB_window_pos, 2001, Compatibility;
    EXT_stencil_two_side, 2001, Compatibility;
    EXT_texture_cube_map, 2001, Compatibility;
    NV_depth_clamp, 2001, Both, DEPTH_CLAMP;
    NV_fog_distance, 2001, Compatibility;
    APPLE_packed_pixels, 2002, Compatibility;
    ARB_draw_buffers, 2002, Both;
    ARB_fragment_program, 2002, Compatibility;
    ARB_fragment_shader, 2002, Both;
    ARB_point_parameters, 2002, Compatibility;
    ARB_shader_objects, 2002, Both;
    ARB_vertex_program, 2002, Compatibility;
    ARB_vertex_shader, 2002, Both;
    ATI_draw_buffers, 2002, Compatibility;
    ATI_texture_env_combine3, 2002, Compatibility;
    ATI_texture_float, 2002, Both;
    EXT_shadow_funcs, 2002, Compatibility;
    EXT_stencil_wrap, 2002, Compatibility;
    MESA_pack_invert, 2002, Both;
    NV_primitive_restart, 2002, Compatibility;
    ARB_fragment_program_shadow, 2003, Compatibility;
    ARB_half_float_pixel, 2003, Both;
    ARB_point_sprite, 2003, Both;
    ARB_shading_language_100, 2003, Compatibility;
    ARB_texture_non_power_of_two, 2003, Both;
    ARB_vertex_buffer_object, 2003, Both;
    EXT_blend_equation_separate, 2003, Both;
    ARB_color_buffer_float, 2004, Both;
    ARB_pixel_buffer_object, 2004, Both;
    ARB_texture_float, 2004, Both;
    ARB_texture_rectangle, 2004, Both;
    EXT_pixel_buffer_object, 2004, Both;
    EXT_texture_rectangle, 2004, Compatibility;
    EXT_texture_sRGB, 2004, Both;
    EXT_framebuffer_blit, 2005, Both;
    EXT_framebuffer_multisample, 2005, Both;
    EXT_framebuffer_object, 2005, Compatibility;
    EXT_packed_depth_stencil, 2005, Both;
    ATI_separate_stencil, 2006, Compatibility;
    EXT_draw_buffers2, 2006, Both, INDEPENDENT_BLEND;
    EXT_draw_instanced, 2006, Both;
    EXT_framebuffer_sRGB, 2006, Both;
    EXT_gpu_program_parameters, 2006, Compatibility;
    EXT_packed_float, 2006, Both;
    EXT_texture_array, 2006, Both;
    EXT_texture_compression_rgtc, 2006, Both;
    EXT_texture_integer, 2006, Both;
    EXT_texture_shared_exponent, 2006, Both;
    EXT_texture_sRGB_decode, 2006, Both;
    EXT_timer_query, 2006, Both, TIMESTAMPS;
    OES_EGL_image, 2006, Both;
    ARB_depth_buffer_float, 2008, Both;
    ARB_draw_instanced, 2008, Both;
    ARB_framebuffer_object, 2008, Both;
    ARB_framebuffer_sRGB, 2008, Both;
    ARB_half_float_vertex, 2008, Both;
    ARB_instanced_arrays, 2008, Both, VERTEX_DIVISOR;
    ARB_map_buffer_range, 2008, Both;
    ARB_texture_buffer_object, 2008, Both;
    ARB_texture_compression_rgtc, 2008, Both;
    ARB_texture_rg, 2008, Both;
    ARB_vertex_array_object, 2008, Both;
    EXT_texture_swizzle, 2008, Both;
    EXT_transform_feedback, 2008, Both, TRANSFORM_FEEDBACK;
    EXT_vertex_array_bgra, 2008, Both;
    NV_conditional_render, 2008, Both;
    ARB_compatibility, 2009, Compatibility;
    ARB_copy_buffer, 2009, Both;
    ARB_debug_output, 2009, Both;
    ARB_depth_clamp, 2009, Both, DEPTH_CLAMP;
    ARB_draw_buffers_blend, 2009, Both, INDEPENDENT_BLEND;
    ARB_draw_elements_base_vertex, 2009, Both;
    ARB_fragment_coord_conventions, 2009, Both;
    ARB_provoking_vertex, 2009, Both, PROVOKING_LAST;
    ARB_seamless_cube_map, 2009, Both;
    ARB_shader_texture_lod, 2009, Both;
    ARB_sync, 2009, Both;
    ARB_texture_multisample, 2009, Both;
    ARB_uniform_buffer_object, 2009, Both;
    ARB_vertex_array_bgra, 2009, Both;
    EXT_provoking_vertex, 2009, Both, PROVOKING_LAST;
    EXT_texture_snorm, 2009, Both;
    ARB_ES2_compatibility, 2010, Both;
    ARB_blend_func_extended, 2010, Both, DUAL_SOURCE_BLEND;
    ARB_explicit_attrib_location, 2010, Both;
    ARB_get_program_binary, 2010, Both;
    ARB_occlusion_query2, 2010, Both;
    ARB_robustness, 2010, Both, ROBUST_ACCESS;
    ARB_sampler_objects, 2010, Both;
    ARB_shader_bit_encoding, 2010, Both;
    ARB_texture_rgb10_a2ui, 2010, Both;
    ARB_texture_swizzle, 2010, Both;
    ARB_timer_query, 2010, Both, TIMESTAMPS;
    ARB_vertex_type_2_10_10_10_rev, 2010, Both;
    ARB_base_instance, 2011, Both;
    ARB_internalformat_query, 2011, Both;
    ARB_map_buffer_alignment, 2011, Both;
    ARB_shading_language_420pack, 2011, Both;
    ARB_texture_storage, 2011, Both;
    ARB_clear_buffer_object, 2012, Both;
    ARB_copy_image, 2012, Both;
    ARB_invalidate_subdata, 2012, Both;
    ARB_texture_storage_multisample, 2012, Both;
    ARB_vertex_attrib_binding, 2012, Both;
    KHR_debug, 2012, Both;
    ARB_buffer_storage, 2013, Both;
    ARB_clear_texture, 2013, Both;
    NVX_gpu_memory_info, 2013, Both;
    ARB_clip_control, 2014, Both;
    ARB_direct_state_access, 2014, Both;
    ARB_pipeline_statistics_query, 2014, Both, PIPELINE_STATISTICS;
    KHR_context_flush_control, 2014, Both;
    KHR_robustness, 2014, Both, ROBUST_ACCESS;
    KHR_no_error, 2015, Both;
    ARB_texture_filter_anisotropic, 2017, Both, ANISOTROPY;
}
