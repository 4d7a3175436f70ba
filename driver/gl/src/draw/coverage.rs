//! Which open batch last drew to each part of the target.

use std::ops::Range;

use glam::{Mat4, Vec2, Vec4, Vec4Swizzles};

use super::vertex::Value;
use crate::prelude::*;

/// A cell is a pixel, or on a target with more pixels than this a square of them.
const MOST_CELLS: usize = 1 << 19;

/// Marking a larger area costs more than moving the draw could save.
const LARGEST_AREA: usize = 4096;

/// Pixels by which rounding and snapping may move an edge: Vulkan has at least four bits below the pixel.
const MARGIN: f32 = 1.0 / 8.0;

/// A box of pixels, as ranges of x and y. It may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Area([Range<usize>; 2]);

impl Area {
    /// Where filled polygons with these corners can land. `None` if that is much of the target, or not known.
    #[inline]
    pub fn of(
        positions: impl Iterator<Item = Value>,
        to_clip: Mat4,
        viewport: &gpu::Viewport,
        target: &gpu::RenderTarget,
    ) -> Option<Self> {
        let (mut low, mut high) = (Vec2::INFINITY, Vec2::NEG_INFINITY);
        for position in positions {
            let clip = to_clip * Vec4::from(position);
            // Behind the eye, projection turns a polygon inside out.
            if !(clip.w > 0.0 && clip.is_finite()) {
                return None;
            }
            let device = clip.xy() / clip.w;
            (low, high) = (low.min(device), high.max(device));
        }
        let half = Vec2::new(viewport.width, viewport.height) / 2.0;
        let center = Vec2::new(viewport.x, viewport.y) + half;
        // A single sample lies at the pixel's centre, so a polygon must reach that far into a pixel to touch it.
        let reach = if target.samples > 1 { MARGIN } else { MARGIN - 0.5 };
        let (first, end) = (center + low * half - reach, center + high * half + reach + 1.0);
        let area = Self([0, 1].map(|axis| first[axis] as usize..(end[axis] as usize).min(target.size[axis] as usize)));
        (area.0[0].len() * area.0[1].len() <= LARGEST_AREA).then_some(area)
    }
}

#[derive(Default)]
pub struct Coverage {
    /// For each cell, `first_mark` plus the last batch that drew there. Lower marks are of batches that have closed.
    marks: Vec<u16>,
    first_mark: u16,
    /// The target's size, and the number of bits by which a pixel's coordinates shift to give its cell's.
    size: [u32; 2],
    shift: u32,
    /// The last batch with a draw that may be anywhere.
    everywhere: usize,
}

impl Coverage {
    /// Forgets the `closed` batches. Moving the marks on spares clearing them.
    pub fn restart(&mut self, closed: usize) {
        self.everywhere = 0;
        self.first_mark += closed as u16;
        if self.first_mark > u16::MAX / 2 {
            self.first_mark = 0;
            self.marks.fill(0);
        }
    }

    /// Call it before marking an area. The size changes only while no batch is open.
    #[inline]
    pub fn fit(&mut self, size: [u32; 2]) {
        if self.size != size {
            (self.size, self.shift) = (size, 0);
            while self.cells(0) * self.cells(1) > MOST_CELLS {
                self.shift += 1;
            }
            self.marks.resize(self.cells(0) * self.cells(1), 0);
        }
    }

    fn cells(&self, axis: usize) -> usize {
        self.size[axis].div_ceil(1 << self.shift) as usize
    }

    #[inline]
    fn rows(&self, Area(pixels): &Area) -> impl Iterator<Item = Range<usize>> + use<> {
        let cells = |pixels: &Range<usize>| pixels.start >> self.shift..pixels.end.div_ceil(1 << self.shift);
        let ([x, y], width) = (pixels.each_ref().map(cells), self.cells(0));
        let y = if x.is_empty() { 0..0 } else { y };
        y.map(move |y| y * width + x.start..y * width + x.end)
    }

    /// The last batch that may have drawn in `area`.
    #[inline]
    pub fn latest_in(&self, area: &Area) -> usize {
        let latest = self.rows(area).flat_map(|row| &self.marks[row]).fold(0, |latest, &mark| mark.max(latest));
        self.everywhere.max(latest.saturating_sub(self.first_mark).into())
    }

    /// `batch` is no earlier than [`Coverage::latest_in`] the area.
    #[inline]
    pub fn mark(&mut self, area: Option<&Area>, batch: usize) {
        match area {
            Some(area) => self.rows(area).for_each(|row| self.marks[row].fill(self.first_mark + batch as u16)),
            None => self.everywhere = batch,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A square of four pixels a side, whose far corner has this `w`.
    fn square(size: u32, x: f32, w: f32) -> Option<Area> {
        let corners = [[x, 8.0, 0.0, 1.0], [x + 4.0, 12.0, 0.0, w]];
        let to_clip =
            Mat4::from_translation([-1.0, -1.0, 0.0].into()) * Mat4::from_scale([2.0 / size as f32; 3].into());
        let target = gpu::RenderTarget { size: [size; 2], ..gpu::RenderTarget::default() };
        Area::of(corners.into_iter(), to_clip, &gpu::Viewport::covering(target.size), &target)
    }

    #[test]
    fn an_area_is_the_pixels_whose_centres_may_be_inside() {
        assert_eq!(square(512, 0.25, 1.0), Some(Area([0..4, 8..12])));
        assert_eq!(square(512, 0.5, 1.0), Some(Area([0..5, 8..12])));
        assert_eq!(square(512, 510.0, 1.0), Some(Area([510..512, 8..12])));
    }

    #[test]
    fn only_overlap_with_open_batches_orders_draws() {
        for size in [512, 4096] {
            let (mut coverage, at) = (Coverage::default(), |x| square(size, x, 1.0).unwrap());
            coverage.fit([size; 2]);
            coverage.mark(None, 2);
            coverage.mark(Some(&at(4.0)), 7);
            assert_eq!([7.0, 8.0, 9000.0].map(|x| coverage.latest_in(&at(x))), [7, 2, 2]);
            coverage.restart(8);
            assert_eq!(coverage.latest_in(&at(4.0)), 0);
        }
    }

    #[test]
    fn corners_behind_the_eye_or_not_finite_may_be_anywhere() {
        assert_eq!(square(512, 0.0, -1.0), None);
        assert_eq!(square(512, f32::NAN, 1.0), None);
    }
}
