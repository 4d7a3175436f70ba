//! S3TC and RGTC: formats that store blocks of four by four texels.

use texpresso::{Algorithm, Format, Params};

use crate::codec::to_unorm;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Block {
    Dxt1,
    Dxt3,
    Dxt5,
    Rgtc { channels: usize, signed: bool },
}

type Texels = [[f32; 4]; 16];

impl Block {
    pub fn bytes(self) -> usize {
        match self {
            Self::Dxt1 => 8,
            Self::Dxt3 | Self::Dxt5 => 16,
            Self::Rgtc { channels, .. } => 8 * channels,
        }
    }

    /// The precision of the end points.
    pub fn bits(self) -> [u8; 4] {
        match self {
            Self::Dxt1 => [5, 6, 5, 1],
            Self::Dxt3 => [5, 6, 5, 4],
            Self::Dxt5 => [5, 6, 5, 8],
            Self::Rgtc { channels, .. } => [8, if channels == 2 { 8 } else { 0 }, 0, 0],
        }
    }

    /// Decodes one row of blocks into `colors`, which holds up to four rows of `width`.
    pub fn decode_strip(self, blocks: &[u8], width: usize, colors: &mut [[f32; 4]]) {
        for (block, left) in blocks.chunks_exact(self.bytes()).zip((0..width).step_by(4)) {
            let texels = self.decode(block);
            for (row, texels) in colors.chunks_exact_mut(width).zip(texels.chunks_exact(4)) {
                let count = (width - left).min(4);
                row[left..left + count].copy_from_slice(&texels[..count]);
            }
        }
    }

    /// Encodes up to four rows of `width` as one row of blocks.
    pub fn encode_strip(self, colors: &[[f32; 4]], width: usize, blocks: &mut [u8]) {
        let height = colors.len() / width;
        for (block, left) in blocks.chunks_exact_mut(self.bytes()).zip((0..width).step_by(4)) {
            // Repeating the edge keeps texels outside the image from widening the block's range.
            let texel = |index: usize| colors[(index / 4).min(height - 1) * width + (left + index % 4).min(width - 1)];
            self.encode(std::array::from_fn(texel), block);
        }
    }

    fn s3tc(self) -> Format {
        match self {
            Self::Dxt1 => Format::Bc1,
            Self::Dxt3 => Format::Bc2,
            _ => Format::Bc3,
        }
    }

    fn decode(self, block: &[u8]) -> Texels {
        let Self::Rgtc { signed, .. } = self else {
            return self.s3tc().decompress_block(block).map(|texel| texel.map(|value| f32::from(value) / 255.0));
        };
        let mut texels = [[0.0, 0.0, 0.0, 1.0]; 16];
        for (channel, half) in block.as_chunks::<8>().0.iter().enumerate() {
            let palette = rgtc_palette([half[0], half[1]], signed);
            let codes = u64::from_le_bytes(*half) >> 16;
            for (index, texel) in texels.iter_mut().enumerate() {
                texel[channel] = palette[(codes >> (3 * index) & 7) as usize];
            }
        }
        texels
    }

    fn encode(self, texels: Texels, block: &mut [u8]) {
        let Self::Rgtc { signed, .. } = self else {
            let texels = texels.map(|texel| texel.map(|value| to_unorm(value.into(), 255) as u8));
            // A program waits for this, so take the quick fit.
            let params = Params { algorithm: Algorithm::RangeFit, ..Params::default() };
            return self.s3tc().compress_block_masked(texels, 0xFFFF, params, block);
        };
        for (channel, half) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            *half = encode_rgtc(texels.map(|texel| texel[channel]), signed);
        }
    }
}

/// The eight values that one channel of an RGTC block can take. texpresso has no signed form.
fn rgtc_palette(ends: [u8; 2], signed: bool) -> [f32; 8] {
    let [first, second] = ends.map(|end| if signed { f32::from(end as i8) / 127.0 } else { f32::from(end) / 255.0 });
    let steps = if first > second { 7 } else { 5 };
    let (first, second) = (first.max(-1.0), second.max(-1.0));
    std::array::from_fn(|code| match code {
        0 => first,
        1 => second,
        _ if code <= steps => first + (second - first) * (code - 1) as f32 / steps as f32,
        6 if signed => -1.0,
        6 => 0.0,
        _ => 1.0,
    })
}

fn encode_rgtc(values: [f32; 16], signed: bool) -> [u8; 8] {
    let quantize = |value: f32| {
        if signed { (value.clamp(-1.0, 1.0) * 127.0).round() as i8 as u8 } else { to_unorm(value.into(), 255) as u8 }
    };
    let ends = [values.into_iter().fold(-1.0, f32::max), values.into_iter().fold(1.0, f32::min)].map(quantize);
    let palette = rgtc_palette(ends, signed);
    let codes = values.iter().rev().fold(0, |codes, value| {
        let error = |code: usize| (palette[code] - value).abs();
        codes << 3 | (1..8).fold(0, |best, code| if error(code) < error(best) { code } else { best }) as u64
    });
    (codes << 16 | u64::from(u16::from_le_bytes(ends))).to_le_bytes()
}
