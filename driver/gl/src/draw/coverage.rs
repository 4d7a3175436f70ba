//! Which open batch last drew to each part of the target.

use glam::{Mat4, Vec2, Vec4, Vec4Swizzles};

use super::vertex::Value;
use crate::prelude::*;

/// Tiles along each side of the target.
const TILES: usize = 128;

/// Marking a larger area costs more than moving the draw could save.
const MOST_TILES: usize = 256;

/// Pixels by which rounding and snapping may move an edge.
const MARGIN: f32 = 0.25;

/// A box of tiles; both corners are inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    low: [usize; 2],
    high: [usize; 2],
}

impl Area {
    /// Where filled polygons with these corners can land. `None` if that is much of the target, or not known.
    #[inline]
    pub fn of(
        positions: impl Iterator<Item = Value>,
        to_clip: Mat4,
        viewport: &gpu::Viewport,
        target: [u32; 2],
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
        let scale = TILES as f32 / Vec2::new(target[0] as f32, target[1] as f32);
        let tile = |pixel: Vec2| (pixel * scale).to_array().map(|tile| (tile as usize).min(TILES - 1));
        let area = Self { low: tile(center + low * half - MARGIN), high: tile(center + high * half + MARGIN) };
        let side = |axis: usize| Some(area.high[axis].checked_sub(area.low[axis])? + 1);
        (side(0)? * side(1)? <= MOST_TILES).then_some(area)
    }

    fn rows(self) -> impl Iterator<Item = std::ops::RangeInclusive<usize>> {
        (self.low[1]..=self.high[1]).map(move |y| y * TILES + self.low[0]..=y * TILES + self.high[0])
    }
}

#[derive(Default)]
pub struct Coverage {
    /// Empty until an area is marked.
    tiles: Vec<u16>,
    /// The last batch with a draw that may be anywhere.
    everywhere: usize,
}

impl Coverage {
    /// The last batch that may have drawn in `area`.
    #[inline]
    pub fn latest_in(&self, area: Area) -> usize {
        let tiles = area.rows().filter_map(|row| self.tiles.get(row)).flatten();
        tiles.fold(self.everywhere, |latest, &batch| latest.max(batch.into()))
    }

    /// `batch` is no earlier than [`Coverage::latest_in`] the area.
    #[inline]
    pub fn mark(&mut self, area: Option<Area>, batch: usize) {
        let Some(area) = area else { return self.everywhere = batch };
        self.tiles.resize(TILES * TILES, 0);
        area.rows().for_each(|row| self.tiles[row].fill(batch as u16));
    }

    pub fn clear(&mut self) {
        self.tiles.clear();
        self.everywhere = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(x: f32, y: f32, w: f32) -> Option<Area> {
        let corners = [[x, y, 0.0, 1.0], [x + 0.02, y + 0.02, 0.0, w]];
        Area::of(corners.into_iter(), Mat4::IDENTITY, &gpu::Viewport::covering([512, 512]), [512, 512])
    }

    #[test]
    fn only_overlap_orders_draws() {
        let mut coverage = Coverage::default();
        coverage.mark(None, 2);
        coverage.mark(square(0.0, 0.0, 1.0), 7);
        assert_eq!(coverage.latest_in(square(0.01, 0.01, 1.0).unwrap()), 7);
        assert_eq!(coverage.latest_in(square(0.1, 0.0, 1.0).unwrap()), 2);
    }

    #[test]
    fn corners_behind_the_eye_or_not_finite_may_be_anywhere() {
        assert_eq!(square(0.0, 0.0, -1.0), None);
        assert_eq!(square(f32::NAN, 0.0, 1.0), None);
    }
}
