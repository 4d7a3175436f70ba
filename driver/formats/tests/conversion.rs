use scoria_abi::*;
use scoria_formats::*;

const COLOR_FORMATS: [GLenum; 12] = [
    GL_RED,
    GL_GREEN,
    GL_BLUE,
    GL_ALPHA,
    GL_RG,
    GL_RGB,
    GL_BGR,
    GL_RGBA,
    GL_BGRA,
    GL_ABGR_EXT,
    GL_LUMINANCE,
    GL_LUMINANCE_ALPHA,
];
const UNSIGNED_TYPES: [GLenum; 14] = [
    GL_UNSIGNED_BYTE,
    GL_UNSIGNED_SHORT,
    GL_UNSIGNED_BYTE_3_3_2,
    GL_UNSIGNED_BYTE_2_3_3_REV,
    GL_UNSIGNED_SHORT_5_6_5,
    GL_UNSIGNED_SHORT_5_6_5_REV,
    GL_UNSIGNED_SHORT_4_4_4_4,
    GL_UNSIGNED_SHORT_4_4_4_4_REV,
    GL_UNSIGNED_SHORT_5_5_5_1,
    GL_UNSIGNED_SHORT_1_5_5_5_REV,
    GL_UNSIGNED_INT_8_8_8_8,
    GL_UNSIGNED_INT_8_8_8_8_REV,
    GL_UNSIGNED_INT_10_10_10_2,
    GL_UNSIGNED_INT_2_10_10_10_REV,
];

fn texel_format(name: GLenum) -> TexelFormat {
    let internal = InternalFormat::from_gl(name).unwrap();
    TexelFormat { internal, storage: internal.storage[0] }
}

fn tight(format: GLenum, type_: GLenum, size: [u32; 3]) -> Layout {
    Layout::new(&PixelStore::TIGHT, 3, ClientFormat::new(format, type_).unwrap(), size).unwrap()
}

fn store(format: TexelFormat, plane: Plane, layout: Layout, bytes: &[u8], transfer: &Transfer) -> Vec<u8> {
    let mut texels = vec![0; format.storage.image_bytes(plane, layout.size())];
    upload(&ClientImage { layout, bytes }, transfer, format, plane, &mut texels);
    texels
}

fn load(format: TexelFormat, texels: &[u8], layout: Layout) -> Vec<u8> {
    let mut bytes = vec![0; layout.extent()];
    let mut image = ClientImageMut { layout, bytes: &mut bytes };
    download(format, Plane::Color, texels, &Transfer::NONE, Readback::default(), &mut image);
    bytes
}

fn random_bytes(random: &mut fastrand::Rng, count: usize) -> Vec<u8> {
    (0..count).map(|_| random.u8(..)).collect()
}

fn random_layout(random: &mut fastrand::Rng, format: ClientFormat) -> Layout {
    let size = [random.u32(1..7), random.u32(1..5), random.u32(1..3)];
    let store = PixelStore {
        swap_bytes: random.bool(),
        lsb_first: random.bool(),
        invert: random.bool(),
        row_length: size[0] + random.u32(0..3),
        image_height: size[1] + random.u32(0..3),
        skip_pixels: random.u32(0..11),
        skip_rows: random.u32(0..3),
        skip_images: random.u32(0..3),
        alignment: 1 << random.u32(0..4),
    };
    Layout::new(&store, 3, format, size).unwrap()
}

fn unsigned_color_formats() -> impl Iterator<Item = ClientFormat> {
    COLOR_FORMATS.into_iter().flat_map(|format| UNSIGNED_TYPES.map(|type_| ClientFormat::new(format, type_))).flatten()
}

#[test]
fn pixels_survive_float_storage_and_padding_is_left_alone() {
    let mut random = fastrand::Rng::with_seed(1);
    let format = texel_format(GL_RGBA32F);
    for client in unsigned_color_formats() {
        let layout = random_layout(&mut random, client);
        let bytes = random_bytes(&mut random, layout.extent());
        let mut expected = vec![0; bytes.len()];
        for row in layout.rows().map(|(y, z)| layout.row(y, z)) {
            expected[row.clone()].copy_from_slice(&bytes[row]);
        }
        let texels = store(format, Plane::Color, layout, &bytes, &Transfer::NONE);
        assert_eq!(load(format, &texels, layout), expected, "{layout:?}");
    }
}

#[test]
fn fast_paths_agree_with_the_general_one() {
    let mut random = fastrand::Rng::with_seed(2);
    let float = texel_format(GL_RGBA32F);
    for name in [GL_RGBA8, GL_RGB8, GL_RG8, GL_ALPHA8, GL_LUMINANCE8, GL_LUMINANCE16_ALPHA16, GL_RGB565, GL_RGB10] {
        let format = texel_format(name);
        for client in unsigned_color_formats() {
            let layout = random_layout(&mut random, client);
            let bytes = random_bytes(&mut random, layout.extent());
            let as_floats = tight(GL_RGBA, GL_FLOAT, layout.size());
            let floats = store(float, Plane::Color, layout, &bytes, &Transfer::NONE);
            let texels = store(format, Plane::Color, layout, &bytes, &Transfer::NONE);
            assert_eq!(
                texels,
                store(format, Plane::Color, as_floats, &floats, &Transfer::NONE),
                "{format:?} {client:?}"
            );

            let texels = random_bytes(&mut random, texels.len());
            let floats = load(format, &texels, as_floats);
            assert_eq!(load(format, &texels, layout), load(float, &floats, layout), "{format:?} {client:?}");
        }
    }
}

#[test]
fn every_colour_format_keeps_its_channels_and_hides_the_rest() {
    for internal in InternalFormat::all().iter().filter(|format| format.base.is_color()) {
        for &storage in internal.storage {
            let format = TexelFormat { internal, storage };
            let (layout, one) = match internal.is_integer() {
                true => (tight(GL_RGBA_INTEGER, GL_UNSIGNED_BYTE, [5, 3, 1]), 1),
                false => (tight(GL_RGBA, GL_UNSIGNED_BYTE, [5, 3, 1]), 255),
            };
            let texels = store(format, Plane::Color, layout, &[one; 60], &Transfer::NONE);
            let [red, green, blue, _] = internal.base.stored().map(|stored| if stored { one } else { 0 });
            assert_eq!(load(format, &texels, layout), [red, green, blue, one].repeat(15), "{format:?}");
        }
    }
}

#[test]
fn packed_types_put_the_first_component_where_their_names_say() {
    let rgba = |format, type_, word: u16| {
        store(texel_format(GL_RGBA8), Plane::Color, tight(format, type_, [1; 3]), &word.to_ne_bytes(), &Transfer::NONE)
    };
    assert_eq!(rgba(GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 0xF800), [255, 0, 0, 255]);
    assert_eq!(rgba(GL_RGB, GL_UNSIGNED_SHORT_5_6_5_REV, 0xF800), [0, 0, 255, 255]);
    assert_eq!(rgba(GL_BGRA, GL_UNSIGNED_SHORT_4_4_4_4, 0x1234), [0x33, 0x22, 0x11, 0x44]);
    assert_eq!(rgba(GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV, 0x801F), [0, 0, 255, 255]);
}

#[test]
fn integers_saturate() {
    let pixel = [-5i32, 300, 100, i32::MIN].map(i32::to_ne_bytes).concat();
    let layout = tight(GL_RGBA_INTEGER, GL_INT, [1; 3]);
    assert_eq!(store(texel_format(GL_RGBA8UI), Plane::Color, layout, &pixel, &Transfer::NONE), [0, 255, 100, 0]);
    assert_eq!(store(texel_format(GL_RGBA8I), Plane::Color, layout, &pixel, &Transfer::NONE), [251, 127, 100, 128]);
}

#[test]
fn depth_and_stencil_split_and_join() {
    let mut random = fastrand::Rng::with_seed(3);
    let layout = tight(GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, [7, 3, 1]);
    let bytes = random_bytes(&mut random, layout.extent());
    let format = texel_format(GL_DEPTH24_STENCIL8);
    let mut joined = vec![0; bytes.len()];
    for plane in [Plane::Depth, Plane::Stencil] {
        let texels = store(format, plane, layout, &bytes, &Transfer::NONE);
        let mut image = ClientImageMut { layout, bytes: &mut joined };
        download(format, plane, &texels, &Transfer::NONE, Readback::default(), &mut image);
    }
    assert_eq!(joined, bytes);
}

#[test]
fn bitmaps_start_inside_a_byte_and_go_through_the_index_maps() {
    let format = ClientFormat::new(GL_COLOR_INDEX, GL_BITMAP).unwrap();
    let layout = Layout::new(&PixelStore { skip_pixels: 6, ..PixelStore::TIGHT }, 2, format, [3, 1, 1]).unwrap();
    let mut maps = PixelMaps::default();
    maps.get_mut(GL_PIXEL_MAP_I_TO_R).unwrap().set(vec![0.2, 1.0]);
    let transfer = Transfer { parameters: PixelTransfer::default(), maps: &maps };
    assert_eq!(layout.extent(), 2);
    assert_eq!(store(texel_format(GL_R8), Plane::Color, layout, &[0b10, 0x80], &transfer), [255, 51, 255]);
}

#[test]
fn colours_are_scaled_and_biased() {
    let parameters = PixelTransfer { scale: [0.5, 1.0, 2.0, 0.0], bias: [0.0, 0.2, 0.0, 1.0], ..Default::default() };
    let transfer = Transfer { parameters, ..Transfer::NONE };
    let layout = tight(GL_RGBA, GL_UNSIGNED_BYTE, [1; 3]);
    assert_eq!(store(texel_format(GL_RGBA8), Plane::Color, layout, &[100, 0, 200, 7], &transfer), [50, 51, 255, 255]);
}

#[test]
fn extents_end_at_the_last_pixel_and_never_overflow() {
    let store = PixelStore::default();
    assert_eq!(byte_extent(&store, 2, GL_RGB, GL_UNSIGNED_BYTE, [3, 2, 1]), Some(12 + 9));
    assert_eq!(byte_extent(&store, 2, GL_COLOR_INDEX, GL_BITMAP, [9, 2, 1]), Some(4 + 2));
    assert_eq!(byte_extent(&store, 2, GL_RGB, GL_FLOAT, [0, 5, 1]), Some(0));
    assert_eq!(byte_extent(&store, 2, GL_RGB, GL_FLOAT, [-1, 5, 1]), None);
    assert_eq!(byte_extent(&store, 3, GL_RGBA, GL_FLOAT, [i32::MAX; 3]), None);
    let store = PixelStore { skip_images: 2, ..store };
    assert_eq!(byte_extent(&store, 2, GL_RGBA, GL_UNSIGNED_BYTE, [1; 3]), Some(4));
    assert_eq!(byte_extent(&store, 3, GL_RGBA, GL_UNSIGNED_BYTE, [1; 3]), Some(12));
}

#[test]
fn bad_pairs_name_the_right_error() {
    let error = |format, type_| ClientFormat::new(format, type_).unwrap_err();
    assert!(matches!(error(GL_RGBA, GL_BITMAP), FormatError::InvalidEnum(_)));
    assert!(matches!(error(GL_INTENSITY, GL_FLOAT), FormatError::InvalidEnum(_)));
    assert!(matches!(error(GL_DEPTH_STENCIL, GL_FLOAT), FormatError::InvalidEnum(_)));
    assert!(matches!(error(GL_RGBA, GL_UNSIGNED_SHORT_5_6_5), FormatError::InvalidOperation(_)));
    assert!(matches!(error(GL_RGBA, GL_UNSIGNED_INT_24_8), FormatError::InvalidOperation(_)));
    assert!(matches!(error(GL_RGBA_INTEGER, GL_FLOAT), FormatError::InvalidEnum(_)));
}

#[test]
fn signed_rgtc_keeps_a_ramp_within_half_a_step() {
    let format = texel_format(GL_COMPRESSED_SIGNED_RED_RGTC1);
    let layout = tight(GL_RED, GL_BYTE, [4, 4, 1]);
    let ramp: Vec<u8> = (0..16).map(|index: i32| (index * 14 - 105) as u8).collect();
    let decoded = load(format, &store(format, Plane::Color, layout, &ramp, &Transfer::NONE), layout);
    assert!(ramp.iter().zip(decoded).all(|(&before, after)| (before as i8).abs_diff(after as i8) <= 15));
}

#[test]
fn s3tc_keeps_any_two_primary_colours() {
    let primaries = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0], [0, 255, 255], [0; 3], [255; 3]];
    let layout = tight(GL_RGB, GL_UNSIGNED_BYTE, [4, 4, 1]);
    for format in [GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT].map(texel_format) {
        for pair in primaries.iter().flat_map(|&first| primaries.map(|second| [first, second])) {
            let stripes = pair.concat().repeat(8);
            assert_eq!(load(format, &store(format, Plane::Color, layout, &stripes, &Transfer::NONE), layout), stripes);
        }
    }
}

#[test]
fn downsampling_averages_in_linear_light() {
    let texels = [0, 0, 0, 0, 255, 255, 255, 254];
    let halve = |name| downsample(texel_format(name), Plane::Color, &texels, &[[2, 1, 1], [1; 3]]).concat();
    assert_eq!(halve(GL_RGBA8), [128, 128, 128, 127]);
    assert_eq!(halve(GL_SRGB8_ALPHA8), [188, 188, 188, 127]);
}
