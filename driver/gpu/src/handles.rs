//! Signatures of the handles and the recorder.
use crate::*;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

pub struct Device;
impl Device {
    pub fn shared() -> Result<Arc<Device>> {
        todo!()
    }
    pub fn info(&self) -> &DeviceInfo {
        todo!()
    }
    pub fn has(&self, features: Features) -> bool {
        todo!()
    }
    pub fn format_features(&self, format: Format) -> FormatFeatures {
        todo!()
    }
    /// Sample counts of a renderable format, one bit for each.
    pub fn sample_counts(&self, format: Format) -> u32 {
        todo!()
    }
    /// Bytes allocated.
    pub fn memory_in_use(&self) -> u64 {
        todo!()
    }
    pub fn is_lost(&self) -> bool {
        todo!()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memory {
    /// Fastest to draw from. Mapped only with `Features::UNIFIED_MEMORY`.
    Device,
    /// Mapped and coherent; slow to read.
    Upload,
    /// Mapped, coherent and cached.
    Readback,
}
/// What the CPU is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Buffer;
impl Buffer {
    /// Undefined contents. Size 0 is allowed. Any buffer serves any use. Mappings are 64-byte aligned.
    pub fn new(device: &Arc<Device>, size: usize, memory: Memory) -> Result<Buffer> {
        todo!()
    }
    pub fn zeroed(device: &Arc<Device>, size: usize, memory: Memory) -> Result<Buffer> {
        todo!()
    }
    pub fn with_data(device: &Arc<Device>, data: &[u8], memory: Memory) -> Result<Buffer> {
        todo!()
    }
    pub fn size(&self) -> usize {
        todo!()
    }
    /// The lasting address of the contents, if the CPU can reach them.
    pub fn mapping(&self) -> Option<std::ptr::NonNull<u8>> {
        todo!()
    }
    /// Whether recorded or running work conflicts with this access by the CPU.
    pub fn is_busy(&self, access: Access) -> bool {
        todo!()
    }
    pub fn slice(&self, range: Range<usize>) -> BufferSlice {
        todo!()
    }
    pub fn texel_view(&self, format: Format, range: Range<usize>) -> Result<TexelView> {
        todo!()
    }
}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BufferSlice {
    pub buffer: Buffer,
    pub offset: usize,
    pub size: usize,
}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TexelView;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImageKind {
    D1,
    D2,
    D3,
    /** Six layers for each cube. */
    Cube,
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImageRole {
    /** Mostly sampled. */
    Texture,
    /** Mostly drawn to. */
    Attachment,
}
/// Every image can be copied, and sampled and attached as far as its format allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageDesc {
    pub kind: ImageKind,
    pub format: Format,
    /// Width, height (1 for `D1`), and the depth of a `D3` image or the number of layers of any other.
    pub size: [u32; 3],
    pub levels: u32,
    pub samples: u32,
    pub role: ImageRole,
}
impl ImageDesc {
    /// A 2D texture with one level, layer and sample.
    pub fn d2(format: Format, size: [u32; 2]) -> Self {
        todo!()
    }
    pub fn level_size(&self, level: u32) -> [u32; 3] {
        todo!()
    }
}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image;
impl Image {
    /// Filled with zeros.
    pub fn new(device: &Arc<Device>, desc: &ImageDesc) -> Result<Image> {
        todo!()
    }
    pub fn desc(&self) -> &ImageDesc {
        todo!()
    }
    /// All of a level: every layer and aspect.
    pub fn region(&self, level: u32) -> Region {
        todo!()
    }
    /// Cached.
    pub fn view(&self, desc: &ViewDesc) -> Result<ImageView> {
        todo!()
    }
    /// Cached. `layers` are slices for a `D3` image. `format` is the image's, or its `linear()` or `srgb()` twin.
    pub fn attachment(&self, format: Format, level: u32, layers: Range<u32>) -> Result<ImageView> {
        todo!()
    }
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ViewKind {
    D1,
    D2,
    D3,
    Cube,
    D1Array,
    D2Array,
    CubeArray,
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Swizzle {
    Zero,
    One,
    R,
    G,
    B,
    A,
}
impl Swizzle {
    pub const IDENTITY: [Swizzle; 4] = [Swizzle::R, Swizzle::G, Swizzle::B, Swizzle::A];
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ViewDesc {
    pub kind: ViewKind,
    /// The image's format, or its `linear()` or `srgb()` twin.
    pub format: Format,
    /// Exactly one, for sampling.
    pub aspects: Aspects,
    pub swizzle: [Swizzle; 4],
    pub first_level: u32,
    pub levels: u32,
    pub first_layer: u32,
    /// 1 for `D3`.
    pub layers: u32,
}
impl ViewDesc {
    /// Samples all of an image (the depth of depth with stencil); an array if it has several layers.
    pub fn whole(image: &ImageDesc) -> Self {
        todo!()
    }
}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImageView;
impl ImageView {
    pub fn image(&self) -> &Image {
        todo!()
    }
    pub fn desc(&self) -> &ViewDesc {
        todo!()
    }
}
/// A box in one level. z counts slices of a `D3` image and layers of any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub level: u32,
    pub aspects: Aspects,
    pub offset: [u32; 3],
    pub size: [u32; 3],
}
/// Where texels lie in a buffer. Lengths are in texels; 0 means tightly packed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BufferLayout {
    /** A multiple of 4 and of the texel size. */
    pub offset: usize,
    pub row_length: u32,
    pub image_height: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    #[default]
    Nearest,
    Linear,
}
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    #[default]
    ClampToEdge,
    ClampToBorder,
    MirrorClampToEdge,
}
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Border {
    Float([f32; 4]),
    /** Signed values as their bits. */
    Integer([u32; 4]),
}
/// The default is nearest, clamped to the edge, without mipmaps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SamplerDesc {
    pub mag: Filter,
    pub min: Filter,
    /// `None` reads only the view's first level.
    pub mipmap: Option<Filter>,
    pub wrap: [Wrap; 3],
    pub lod_bias: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    /// 1 is off.
    pub anisotropy: f32,
    pub compare: Option<Compare>,
    /// In the image's channels, before the view's swizzle.
    pub border: Border,
    pub seamless_cube: bool,
}
impl Default for SamplerDesc {
    fn default() -> Self {
        todo!()
    }
}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sampler;
impl Sampler {
    /// Cached.
    pub fn new(device: &Arc<Device>, desc: &SamplerDesc) -> Result<Sampler> {
        todo!()
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Stages: u8 { const VERTEX = 1; const GEOMETRY = 8; const FRAGMENT = 16; }
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BindingKind {
    Uniforms,
    Texture,
    TexelBuffer,
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingSlot {
    pub kind: BindingKind,
    pub stages: Stages,
}
/// SPIR-V stages whose entry points are named `main`.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProgramDesc<'a> {
    pub vertex: &'a [u32],
    pub geometry: Option<&'a [u32]>,
    pub fragment: Option<&'a [u32]>,
    /// A slot's position is its binding number in set 0. A slot with no stages is a gap: pass `Binding::Unused`.
    pub bindings: &'a [BindingSlot],
}
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program;
impl Program {
    pub fn new(device: &Arc<Device>, desc: &ProgramDesc) -> Result<Program> {
        todo!()
    }
}
#[derive(Clone, Copy, Debug)]
pub enum Binding<'a> {
    Unused,
    Uniforms(&'a BufferSlice),
    Texture(&'a ImageView, &'a Sampler),
    TexelBuffer(&'a TexelView),
}

/// Views come from `Image::attachment`, and may be larger than `size`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RenderTarget {
    pub colors: [Option<ImageView>; MAX_COLOR_ATTACHMENTS],
    /// Depth, stencil or both, as its format has them.
    pub depth_stencil: Option<ImageView>,
    pub size: [u32; 2],
    pub layers: u32,
    pub samples: u32,
}
impl Default for RenderTarget {
    fn default() -> Self {
        todo!()
    }
}
impl RenderTarget {
    /// All of one view, as colour 0 or as depth and stencil.
    pub fn of(view: &ImageView) -> Self {
        todo!()
    }
}
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClearColor {
    Float([f32; 4]),
    Int([i32; 4]),
    Uint([u32; 4]),
}
/// Values for whole texels: clears ignore write masks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    pub colors: [Option<ClearColor>; MAX_COLOR_ATTACHMENTS],
    pub depth: Option<f32>,
    pub stencil: Option<u8>,
}

pub struct Recorder;
impl Recorder {
    pub fn new(device: &Arc<Device>) -> Result<Recorder> {
        todo!()
    }
    pub fn device(&self) -> &Arc<Device> {
        todo!()
    }
    pub fn counters(&self) -> Counters {
        todo!()
    }
    /// Copies into ring memory, which stays valid while the slice is held. Any alignment works, a vertex stride too.
    pub fn stream(&mut self, data: &[u8], alignment: usize) -> Result<BufferSlice> {
        todo!()
    }
    pub fn stream_with(&mut self, size: usize, alignment: usize, fill: impl FnOnce(&mut [u8])) -> Result<BufferSlice> {
        todo!()
    }
    pub fn stream_uniforms(&mut self, data: &[u8]) -> Result<BufferSlice> {
        todo!()
    }
    pub fn draw(
        &mut self,
        target: &RenderTarget,
        program: &Program,
        state: &DrawState,
        bindings: &[Binding],
        vertices: &Vertices,
    ) -> Result<()> {
        todo!()
    }
    /// A draw that queries and transform feedback do not see: for clears and blits.
    pub fn draw_unobserved(
        &mut self,
        target: &RenderTarget,
        program: &Program,
        state: &DrawState,
        bindings: &[Binding],
        vertices: &Vertices,
    ) -> Result<()> {
        todo!()
    }
    /// Clears every layer. `rect` is clipped to the target.
    pub fn clear(&mut self, target: &RenderTarget, rect: Option<Rect>, clear: &Clear) -> Result<()> {
        todo!()
    }
    /// In order with other work, and never waits: writes in place if the buffer is idle, else stages.
    pub fn write_buffer(&mut self, buffer: &Buffer, offset: usize, data: &[u8]) -> Result<()> {
        todo!()
    }
    /// Waits for earlier writes.
    pub fn read_buffer<R>(&mut self, buffer: &Buffer, range: Range<usize>, read: impl FnOnce(&[u8]) -> R) -> Result<R> {
        todo!()
    }
    pub fn copy_buffer(
        &mut self,
        src: &Buffer,
        src_offset: usize,
        dst: &Buffer,
        dst_offset: usize,
        size: usize,
    ) -> Result<()> {
        todo!()
    }
    /// Submits and waits as far as needed for the CPU to use the buffer's mapping.
    pub fn wait_for(&mut self, buffer: &Buffer, access: Access) -> Result<()> {
        todo!()
    }
    /// Tightly packed texels of one aspect.
    pub fn write_image(&mut self, image: &Image, region: &Region, data: &[u8]) -> Result<()> {
        todo!()
    }
    pub fn write_image_with(&mut self, image: &Image, region: &Region, fill: impl FnOnce(&mut [u8])) -> Result<()> {
        todo!()
    }
    /// Waits. Tightly packed texels of one aspect of a single-sampled image.
    pub fn read_image<R>(&mut self, image: &Image, region: &Region, read: impl FnOnce(&[u8]) -> R) -> Result<R> {
        todo!()
    }
    pub fn copy_buffer_to_image(
        &mut self,
        buffer: &Buffer,
        layout: BufferLayout,
        image: &Image,
        region: &Region,
    ) -> Result<()> {
        todo!()
    }
    pub fn copy_image_to_buffer(
        &mut self,
        image: &Image,
        region: &Region,
        buffer: &Buffer,
        layout: BufferLayout,
    ) -> Result<()> {
        todo!()
    }
    /// Copies bits between formats of one texel or block size. Any kinds of image; overlap is allowed.
    pub fn copy_image(
        &mut self,
        src: &Image,
        from: &Region,
        dst: &Image,
        dst_level: u32,
        dst_offset: [u32; 3],
    ) -> Result<()> {
        todo!()
    }
    /// Scales, converts and mirrors (x, y) single-sampled images whose formats have `BLIT`. Regions must not overlap.
    pub fn blit(
        &mut self,
        src: &Image,
        from: &Region,
        dst: &Image,
        to: &Region,
        mirror: [bool; 2],
        filter: Filter,
    ) -> Result<()> {
        todo!()
    }
    /// Same format. Averages colours; takes sample 0 of integers, depth and stencil.
    pub fn resolve(
        &mut self,
        src: &Image,
        from: &Region,
        dst: &Image,
        dst_level: u32,
        dst_offset: [u32; 3],
    ) -> Result<()> {
        todo!()
    }
    pub fn flush(&mut self) -> Result<()> {
        todo!()
    }
    pub fn finish(&mut self) -> Result<()> {
        todo!()
    }
    /// Flushes, and returns a fence for all work so far.
    pub fn fence(&mut self) -> Result<Fence> {
        todo!()
    }
}
#[derive(Clone)]
pub struct Fence;
impl Fence {
    /// Whether the work finished in time.
    pub fn wait(&self, timeout: Duration) -> Result<bool> {
        todo!()
    }
}

/// Send. Dropping it waits for its presents.
pub struct Swapchain;
impl Swapchain {
    /// `Error::Unsupported` if the device cannot present to this window.
    ///
    /// # Safety
    /// The connection must outlive the swapchain.
    pub unsafe fn new(
        device: &Arc<Device>,
        display: raw_window_handle::RawDisplayHandle,
        window: raw_window_handle::RawWindowHandle,
    ) -> Result<Swapchain> {
        todo!()
    }
    /// 0 does not wait for the display; negative tears when late.
    pub fn set_interval(&mut self, interval: i32) {
        todo!()
    }
    /// Flushes, and shows a single-sampled colour image whose row 0 is the bottom. Follows resizes by itself.
    pub fn present(&mut self, recorder: &mut Recorder, image: &Image) -> Result<()> {
        todo!()
    }
    /// Waits until everything presented so far has been handed to the window system.
    pub fn wait_idle(&mut self) -> Result<()> {
        todo!()
    }
}
