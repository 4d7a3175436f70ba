//! What a draw or a clear writes to.

use crate::{Aspects, Image, ImageView, MAX_COLOR_ATTACHMENTS};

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
        RenderTarget { colors: Default::default(), depth_stencil: None, size: [0, 0], layers: 1, samples: 1 }
    }
}

impl RenderTarget {
    /// All of one view, as colour 0 or as depth and stencil.
    pub fn of(view: &ImageView) -> Self {
        let image = view.image().desc();
        let [width, height, _] = image.level_size(view.desc().first_level);
        let (size, layers) = ([width, height], view.desc().layers);
        let mut target = RenderTarget { size, layers, samples: image.samples, ..RenderTarget::default() };
        let is_color = view.desc().aspects == Aspects::COLOR;
        *(if is_color { &mut target.colors[0] } else { &mut target.depth_stencil }) = Some(view.clone());
        target
    }

    /// The colour attachments, up to the last that exists.
    pub(crate) fn used_colors(&self) -> &[Option<ImageView>] {
        &self.colors[..self.colors.iter().rposition(Option::is_some).map_or(0, |last| last + 1)]
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = &ImageView> {
        self.colors.iter().chain([&self.depth_stencil]).flatten()
    }

    pub(crate) fn includes(&self, image: &Image) -> bool {
        self.views().any(|view| view.image() == image)
    }

    /// The depth and stencil attachment, if it has this aspect.
    pub(crate) fn with_aspect(&self, aspect: Aspects) -> Option<&ImageView> {
        self.depth_stencil.as_ref().filter(|view| view.desc().aspects.contains(aspect))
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

impl Clear {
    /// The one clear that has the effect of `self` and then `later`.
    pub(crate) fn then(&self, later: &Clear) -> Clear {
        Clear {
            colors: std::array::from_fn(|index| later.colors[index].or(self.colors[index])),
            depth: later.depth.or(self.depth),
            stencil: later.stencil.or(self.stencil),
        }
    }
}
