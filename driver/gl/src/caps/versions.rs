//! What each OpenGL version needs from the device.

use scoria_gpu::Features;

use super::Ext;

/// Major and minor.
pub type Version = (u8, u8);

/// Extensions that are not advertised, whatever the device.
pub(super) const HELD_BACK: &[Ext] = &[];

pub(super) struct Level {
    pub version: Version,
    pub glsl: u32,
    /// Beyond those of the levels before.
    pub needs: Features,
}

/// The profiles in `icd-json/` say the same in Vulkan's terms.
pub(super) const LEVELS: &[Level] = &[
    Level { version: (2, 1), glsl: 120, needs: Features::CLIP_DISTANCE.union(Features::PRECISE_OCCLUSION) },
    Level { version: (3, 1), glsl: 140, needs: Features::INDEPENDENT_BLEND.union(Features::TRANSFORM_FEEDBACK) },
    Level {
        version: (3, 2),
        glsl: 150,
        needs: Features::GEOMETRY_SHADER.union(Features::DEPTH_CLAMP).union(Features::PROVOKING_LAST),
    },
    Level {
        version: (3, 3),
        glsl: 330,
        needs: Features::DUAL_SOURCE_BLEND.union(Features::TIMESTAMPS).union(Features::VERTEX_DIVISOR),
    },
];

pub(super) fn highest_level(features: Features) -> Option<&'static Level> {
    LEVELS.iter().take_while(|level| features.contains(level.needs)).last()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use serde_json::Value;

    use super::*;

    fn keys(object: &Value) -> impl Iterator<Item = &String> {
        object.as_object().into_iter().flat_map(|object| object.keys())
    }

    /// Makes `depthClamp` and `depth_clamp` alike.
    fn plain(name: impl AsRef<str>) -> String {
        name.as_ref().replace('_', "").to_lowercase()
    }

    #[test]
    fn the_vulkan_profiles_ask_for_what_the_levels_need() {
        let file: Value =
            serde_json::from_str(include_str!("../../../../icd-json/VP_SCORIA_requirements.json")).unwrap();
        assert_eq!(keys(&file["profiles"]).count(), LEVELS.len());
        let mut features = Features::empty();
        for Level { version: (major, minor), needs, .. } in LEVELS {
            features |= *needs;
            let mut listed = BTreeSet::new();
            for name in file["profiles"][format!("VP_SCORIA_gl{major}{minor}")]["capabilities"].as_array().unwrap() {
                let capability = &file["capabilities"][name.as_str().unwrap()];
                listed.extend(keys(&capability["extensions"]).map(plain));
                listed.extend(capability["features"].as_object().unwrap().values().flat_map(keys).map(plain));
            }
            let (extensions, bits) = scoria_gpu::vulkan_requirements(features);
            assert_eq!(listed, extensions.into_iter().chain(bits).map(plain).collect(), "OpenGL {major}.{minor}");
        }
    }

    #[test]
    fn a_missing_feature_lowers_the_version() {
        let without = |feature: Features| highest_level(!feature).map(|level| level.version);
        assert_eq!(without(Features::WIDE_LINES), Some((3, 3)));
        assert_eq!(without(Features::GEOMETRY_SHADER), Some((3, 1)));
        assert_eq!(without(Features::TRANSFORM_FEEDBACK), Some((2, 1)));
        assert_eq!(without(Features::CLIP_DISTANCE), None);
    }
}
