//! Which pixels a scaled, mirrored or clipped image covers, and which texel each takes.

use scoria_gpu::Rect;

/// A pixel's centre counts as lying this far up and to the right, which settles it where it meets a texel's edge.
const TIE_BREAK: f64 = 1.0 / 1024.0;

/// Two rectangles, each as its two ends along x and then along y. First ends map to each other.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub source: [[f64; 2]; 2],
    pub destination: [[f64; 2]; 2],
}

/// A [`Stretch`] after clipping.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// The pixels whose centres map to a texel.
    pub pixels: Rect,
    /// The source coordinates of the bottom left corner of `pixels`.
    pub origin: [f64; 2],
    /// Texels for each pixel; negative to mirror.
    pub step: [f64; 2],
}

impl Stretch {
    /// Puts the bottom left of `source` at `corner`, and gives each texel `zoom` pixels.
    pub fn zoomed(source: Rect, corner: [f64; 2], zoom: [f64; 2]) -> Self {
        let (start, size) = ([source.x, source.y].map(f64::from), [source.width, source.height].map(f64::from));
        Self {
            source: [0, 1].map(|axis| [start[axis], start[axis] + size[axis]]),
            destination: [0, 1].map(|axis| [corner[axis], corner[axis] + size[axis] * zoom[axis]]),
        }
    }

    /// `None` if no pixel inside `bounds` maps to a texel of an image of `source_size`.
    pub fn place(self, source_size: [u32; 2], bounds: Rect) -> Option<Placement> {
        let place_axis = |axis: usize, start: i32, length: u32| {
            let ([from, to], [first, last]) = (self.source[axis], self.destination[axis]);
            let step = (to - from) / (last - first);
            if !step.is_normal() {
                return None;
            }
            let ends = [from, to].map(|end| first + (end.clamp(0.0, source_size[axis].into()) - from) / step);
            let [low, high] = [ends[0].min(ends[1]), ends[0].max(ends[1])].map(|end| (end - 0.5 - TIE_BREAK).ceil());
            let (low, high) = (low.max(start.into()), high.min(f64::from(start) + f64::from(length)));
            (low < high).then_some((low as i32, (high - low) as u32, from + (low - first) * step, step))
        };
        let (x, y) = (place_axis(0, bounds.x, bounds.width)?, place_axis(1, bounds.y, bounds.height)?);
        Some(Placement {
            pixels: Rect { x: x.0, y: y.0, width: x.1, height: y.1 },
            origin: [x.2, y.2],
            step: [x.3, y.3],
        })
    }
}

impl Placement {
    /// The source coordinates of the bottom left and top right corners, for taking the nearest texel.
    pub fn texel_corners(self) -> [[f64; 2]; 2] {
        let at = |offset: [u32; 2]| [0, 1].map(|i| self.origin[i] + (f64::from(offset[i]) + TIE_BREAK) * self.step[i]);
        [at([0, 0]), at([self.pixels.width, self.pixels.height])]
    }

    /// The texels that filtering may touch, in an image of this size.
    pub fn texels(self, source_size: [u32; 2]) -> Rect {
        let [first, last] = self.texel_corners();
        let span = |axis: usize| {
            let clip = |end: f64| end.clamp(0.0, source_size[axis].into());
            let (low, high) = (first[axis].min(last[axis]).floor() - 1.0, first[axis].max(last[axis]).ceil() + 1.0);
            (clip(low) as i32, (clip(high) - clip(low)) as u32)
        };
        let ((x, width), (y, height)) = (span(0), span(1));
        Rect { x, y, width, height }
    }

    /// The same mapping, for a copy of the source that holds only `part`.
    pub fn within(self, part: Rect) -> Self {
        Self { origin: [self.origin[0] - f64::from(part.x), self.origin[1] - f64::from(part.y)], ..self }
    }

    /// The source rectangle, if each pixel takes exactly the texel at a fixed distance.
    pub fn as_translation(self) -> Option<Rect> {
        let is_exact = self.step == [1.0; 2] && self.origin.iter().all(|start| start.fract() == 0.0);
        is_exact.then_some(Rect { x: self.origin[0] as i32, y: self.origin[1] as i32, ..self.pixels })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOUNDS: Rect = Rect { x: 0, y: 0, width: 100, height: 100 };

    #[test]
    fn pixels_whose_source_is_outside_the_image_are_left_out() {
        let stretch = Stretch::zoomed(Rect { x: -2, y: 6, width: 8, height: 8 }, [10.0, 10.0], [2.0, 1.0]);
        let placement = stretch.place([10, 10], BOUNDS).unwrap();
        assert_eq!(placement.pixels, Rect { x: 14, y: 10, width: 12, height: 4 });
        assert_eq!((placement.origin, placement.step), ([0.0, 6.0], [0.5, 1.0]));
    }

    #[test]
    fn a_centre_on_the_left_edge_is_inside_whichever_way_the_image_faces() {
        let columns = |corner: f64, zoom: f64| {
            let stretch = Stretch::zoomed(Rect::covering([4, 1]), [corner, 0.0], [zoom, 1.0]);
            stretch.place([4, 1], BOUNDS).map(|placement| (placement.pixels.x, placement.pixels.width))
        };
        assert_eq!(columns(10.5, 1.0), Some((10, 4)));
        assert_eq!(columns(14.5, -1.0), Some((10, 4)));
        assert_eq!(columns(10.0, 0.0), None);
        assert_eq!(columns(f64::NAN, 1.0), None);
    }
}
