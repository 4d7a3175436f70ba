//! The recorder on a real device, with every feature and with every fallback.

use std::sync::{Arc, LazyLock};

use scoria_gpu::*;

fn on_each_device(test: impl Fn(&Arc<Device>, &mut Recorder)) {
    static DEVICES: LazyLock<[Arc<Device>; 2]> = LazyLock::new(|| {
        ["", "fallbacks"]
            .map(|hidden| Device::new(&Settings::from_environment().unwrap().hiding(hidden).unwrap()).unwrap())
    });
    for device in DEVICES.iter() {
        test(device, &mut Recorder::new(device).unwrap());
    }
}

fn image(device: &Arc<Device>, kind: ImageKind, size: [u32; 3]) -> Image {
    Image::new(device, &ImageDesc { kind, size, ..ImageDesc::d2(Format::R8Unorm, [1, 1]) }).unwrap()
}

fn texels(recorder: &mut Recorder, image: &Image) -> Vec<u8> {
    recorder.read_image(image, &image.region(0), <[u8]>::to_vec).unwrap()
}

fn bytes(recorder: &mut Recorder, buffer: &Buffer) -> Vec<u8> {
    recorder.read_buffer(buffer, 0..buffer.size(), <[u8]>::to_vec).unwrap()
}

fn clear_to_white(recorder: &mut Recorder, image: &Image) {
    let target = RenderTarget::of(&image.attachment(Format::R8Unorm, 0, 0..1).unwrap());
    let clear = Clear { colors: [Some(ClearColor::Float([1.0; 4])); MAX_COLOR_ATTACHMENTS], ..Clear::default() };
    recorder.clear(&target, None, &clear).unwrap();
}

#[test]
fn new_resources_never_show_earlier_memory() {
    on_each_device(|device, recorder| {
        for _ in 0..3 {
            let (image, buffer) =
                (image(device, ImageKind::D2, [4, 1, 1]), Buffer::zeroed(device, 3, Memory::Device).unwrap());
            recorder.write_image(&image, &Region { size: [1, 1, 1], ..image.region(0) }, &[9]).unwrap();
            assert_eq!((texels(recorder, &image), bytes(recorder, &buffer)), (vec![9, 0, 0, 0], vec![0; 3]));
            recorder.write_image(&image, &image.region(0), &[7; 4]).unwrap();
            recorder.write_buffer(&buffer, 0, &[7; 3]).unwrap();
            recorder.finish().unwrap();
        }
    });
}

#[test]
fn a_write_to_a_busy_buffer_keeps_its_place_and_does_not_wait() {
    on_each_device(|device, recorder| {
        let [source, copy] = [[1, 2], [0, 0]].map(|data| Buffer::with_data(device, &data, Memory::Device).unwrap());
        recorder.copy_buffer(&source, 0, &copy, 0, 2).unwrap();
        assert!(source.is_busy(Access::Write) && !source.is_busy(Access::Read) && copy.is_busy(Access::Read));
        recorder.write_buffer(&source, 1, &[3]).unwrap();
        assert_eq!((recorder.counters().waits, recorder.counters().submissions), (0, 0));
        assert_eq!((bytes(recorder, &copy), bytes(recorder, &source)), (vec![1, 2], vec![1, 3]));
    });
}

#[test]
fn an_upload_passes_a_render_pass_only_if_it_is_unrelated() {
    on_each_device(|device, recorder| {
        let [target, other] = [(); 2].map(|()| image(device, ImageKind::D2, [2, 1, 1]));
        clear_to_white(recorder, &target);
        recorder.write_image(&other, &other.region(0), &[1, 2]).unwrap();
        clear_to_white(recorder, &target);
        recorder.write_image(&target, &Region { size: [1, 1, 1], ..target.region(0) }, &[5]).unwrap();
        assert_eq!((texels(recorder, &target), texels(recorder, &other)), (vec![5, 255], vec![1, 2]));
        assert_eq!(recorder.counters().passes, 1);
    });
}

#[test]
fn copies_cross_kinds_and_may_overlap() {
    on_each_device(|device, recorder| {
        let rows = image(device, ImageKind::D1, [2, 1, 2]);
        let (volume, layers) = (image(device, ImageKind::D3, [2, 1, 2]), image(device, ImageKind::D2, [2, 1, 3]));
        recorder.write_image(&rows, &rows.region(0), &[1, 2, 3, 4]).unwrap();
        recorder.copy_image(&rows, &rows.region(0), &volume, 0, [0; 3]).unwrap();
        recorder.copy_image(&volume, &volume.region(0), &layers, 0, [0; 3]).unwrap();
        recorder.copy_image(&layers, &volume.region(0), &layers, 0, [0, 0, 1]).unwrap();
        assert_eq!(texels(recorder, &layers), [1, 2, 1, 2, 3, 4]);
    });
}

#[test]
fn work_of_one_recorder_reaches_another_after_a_flush() {
    on_each_device(|device, recorder| {
        let shared = image(device, ImageKind::D2, [1, 1, 1]);
        clear_to_white(recorder, &shared);
        recorder.flush().unwrap();
        assert_eq!(texels(&mut Recorder::new(device).unwrap(), &shared), [255]);
    });
}

#[test]
fn steady_streaming_allocates_nothing() {
    let device = Device::new(&Settings::from_environment().unwrap()).unwrap();
    let (mut recorder, target) = (Recorder::new(&device).unwrap(), image(&device, ImageKind::D2, [256, 256, 1]));
    let mut allocations_after = |frames| {
        for _ in 0..frames {
            recorder.write_image(&target, &target.region(0), &[1; 256 * 256]).unwrap();
            recorder.finish().unwrap();
        }
        recorder.counters().allocations
    };
    assert_eq!(allocations_after(10), allocations_after(100));
}

#[test]
fn absurd_sizes_are_errors() {
    on_each_device(|device, _| {
        assert_eq!(Buffer::new(device, usize::MAX, Memory::Device), Err(Error::OutOfMemory));
        assert!(Image::new(device, &ImageDesc::d2(Format::Rgba8Unorm, [1 << 20, 1])).is_err());
    });
}
