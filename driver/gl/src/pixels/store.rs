//! The `glPixelStore` parameters.

use formats::PixelStore;

use crate::prelude::*;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PixelStores {
    pub pack: PixelStore,
    pub unpack: PixelStore,
}

enum Parameter<'a> {
    Flag(&'a mut bool),
    Length(&'a mut u32),
    Alignment(&'a mut u32),
}

impl PixelStores {
    fn parameter(&mut self, pname: GLenum) -> Option<Parameter<'_>> {
        let is_pack = matches!(
            pname,
            GL_PACK_SWAP_BYTES..=GL_PACK_ALIGNMENT | GL_PACK_SKIP_IMAGES | GL_PACK_IMAGE_HEIGHT | GL_PACK_INVERT_MESA
        );
        let store = if is_pack { &mut self.pack } else { &mut self.unpack };
        Some(match pname {
            GL_PACK_SWAP_BYTES | GL_UNPACK_SWAP_BYTES => Parameter::Flag(&mut store.swap_bytes),
            GL_PACK_LSB_FIRST | GL_UNPACK_LSB_FIRST => Parameter::Flag(&mut store.lsb_first),
            GL_PACK_INVERT_MESA => Parameter::Flag(&mut store.invert),
            GL_PACK_ROW_LENGTH | GL_UNPACK_ROW_LENGTH => Parameter::Length(&mut store.row_length),
            GL_PACK_IMAGE_HEIGHT | GL_UNPACK_IMAGE_HEIGHT => Parameter::Length(&mut store.image_height),
            GL_PACK_SKIP_PIXELS | GL_UNPACK_SKIP_PIXELS => Parameter::Length(&mut store.skip_pixels),
            GL_PACK_SKIP_ROWS | GL_UNPACK_SKIP_ROWS => Parameter::Length(&mut store.skip_rows),
            GL_PACK_SKIP_IMAGES | GL_UNPACK_SKIP_IMAGES => Parameter::Length(&mut store.skip_images),
            GL_PACK_ALIGNMENT | GL_UNPACK_ALIGNMENT => Parameter::Alignment(&mut store.alignment),
            _ => return None,
        })
    }

    pub fn set(&mut self, pname: GLenum, value: impl Param) -> Result<()> {
        match self.parameter(pname).ok_or(invalid_enum("pname is not a pixel store parameter"))? {
            Parameter::Flag(flag) => *flag = value.to_f64() != 0.0,
            Parameter::Length(length) => *length = count(value.to_i32())? as u32,
            Parameter::Alignment(alignment) => {
                require(matches!(value.to_i32(), 1 | 2 | 4 | 8), invalid_value("the alignment is not 1, 2, 4 or 8"))?;
                *alignment = value.to_i32() as u32;
            }
        }
        Ok(())
    }
}

/// The value of a `glGet` name for the pixel store or the size of a pixel map, or `None` for any other name.
pub fn get(gl: &Context, pname: GLenum) -> Option<i32> {
    if let GL_PIXEL_MAP_I_TO_I_SIZE..=GL_PIXEL_MAP_A_TO_A_SIZE = pname {
        return Some(gl.pixels.maps.get(pname - GL_PIXEL_MAP_I_TO_I_SIZE + GL_PIXEL_MAP_I_TO_I)?.values().len() as i32);
    }
    let mut stores = gl.pixel_store;
    Some(match stores.parameter(pname)? {
        Parameter::Flag(flag) => (*flag).into(),
        Parameter::Length(number) | Parameter::Alignment(number) => *number as i32,
    })
}
