//! Sampling an image that is also attached.
//!
//! An image has one layout at a time, so such a draw samples a copy. The copy lasts while consecutive draws to the
//! target go on sampling: OpenGL leaves it undefined whether they see each other's writes.

use scoria_profile::Activity;
use scoria_profile::record::Phase;

use super::Recorder;
use crate::{Binding, Image, ImageDesc, ImageRole, ImageView, RenderTarget, Result, ViewDesc};

pub struct Snapshot {
    original: ImageView,
    copy: ImageView,
}

/// The view to sample in place of `view`.
#[inline]
pub fn substitute<'a>(snapshots: &'a [Snapshot], view: &'a ImageView) -> &'a ImageView {
    snapshots.iter().find(|snapshot| snapshot.original == *view).map_or(view, |snapshot| &snapshot.copy)
}

impl Recorder {
    /// Enters the pass, with a snapshot of each texture that `target` includes.
    #[inline]
    pub(super) fn enter_pass_to_sample(&mut self, target: &RenderTarget, bindings: &[Binding]) -> Result<()> {
        self.enter_pass(target)?;
        let mut earlier = self.pass.as_mut().map(|pass| std::mem::take(&mut pass.snapshots)).unwrap_or_default();
        let mut snapshots: Vec<Snapshot> = Vec::new();
        for binding in bindings {
            let &Binding::Texture(view, _) = binding else { continue };
            if target.includes(view.image()) && substitute(&snapshots, view) == view {
                let kept = earlier.extract_if(.., |snapshot| snapshot.original == *view).next();
                snapshots.push(kept.map_or_else(|| self.take_snapshot(view), Ok)?);
            }
        }
        if !snapshots.is_empty() {
            self.enter_pass(target)?;
            if let Some(pass) = &mut self.pass {
                pass.snapshots = snapshots;
            }
        }
        Ok(())
    }

    fn take_snapshot(&mut self, view: &ImageView) -> Result<Snapshot> {
        let _phase = Activity::of_this_thread().in_phase(Phase::CopyAttachment);
        let (image, &ViewDesc { first_level, levels, .. }) = (view.image(), view.desc());
        let size = image.desc().level_size(first_level);
        let copy = Image::new(&self.device, &ImageDesc { size, levels, role: ImageRole::Texture, ..*image.desc() })?;
        for level in 0..levels {
            self.copy_image(image, &image.region(first_level + level), &copy, level, [0; 3])?;
        }
        Ok(Snapshot { original: view.clone(), copy: copy.view(&ViewDesc { first_level: 0, ..*view.desc() })? })
    }
}
