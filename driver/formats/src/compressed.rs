//! S3TC and RGTC: formats that store blocks of four by four texels.

use texpresso::Format;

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

    fn decode(self, block: &[u8]) -> Texels {
        let s3tc =
            |format: Format| format.decompress_block(block).map(|texel| texel.map(|value| f32::from(value) / 255.0));
        let signed = match self {
            Self::Dxt1 => return s3tc(Format::Bc1),
            Self::Dxt3 => return s3tc(Format::Bc2),
            Self::Dxt5 => return s3tc(Format::Bc3),
            Self::Rgtc { signed, .. } => signed,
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
        let channel = |channel: usize| texels.map(|texel| texel[channel]);
        for (index, half) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            *half = match (self, index) {
                (Self::Rgtc { signed, .. }, _) => encode_rgtc(channel(index), signed),
                (Self::Dxt1, _) => encode_colors(&texels, channel(3).map(|alpha| alpha < 0.5)),
                (Self::Dxt3, 0) => {
                    pack_codes(channel(3).map(|alpha| to_unorm(alpha.into(), 15) as usize), 4).to_le_bytes()
                }
                (Self::Dxt5, 0) => encode_rgtc(channel(3), false),
                _ => encode_colors(&texels, [false; 16]),
            };
        }
    }
}

fn pack_codes(codes: [usize; 16], bits: u32) -> u64 {
    codes.iter().rev().fold(0, |packed, &code| packed << bits | code as u64)
}

/// The code below `count` that has the least error.
fn best_code(count: usize, error: impl Fn(usize) -> f32) -> usize {
    (1..count).fold(0, |best, code| if error(code) < error(best) { code } else { best })
}

/// The colour half of an S3TC block, spanned between two far-apart texels. texpresso's fits are of no use here: they
/// turn a block of pure red and pure green into one colour.
fn encode_colors(texels: &Texels, is_transparent: [bool; 16]) -> [u8; 8] {
    const FIELDS: [(u32, u32); 3] = [(11, 31), (5, 63), (0, 31)];
    let colors = texels.map(|texel| [0, 1, 2].map(|channel| texel[channel].clamp(0.0, 1.0)));
    let distance = |a: [f32; 3], b: [f32; 3]| (0..3).map(|channel| (a[channel] - b[channel]).powi(2)).sum::<f32>();
    let farthest =
        |from| colors[best_code(16, |index| if is_transparent[index] { 1.0 } else { -distance(colors[index], from) })];
    let first = farthest(colors[0]);
    let mut ends = [first, farthest(first)].map(|color| {
        FIELDS.iter().zip(color).fold(0, |word, (&(shift, mask), value)| word | to_unorm(value.into(), mask) << shift)
    });
    if ends[0] == ends[1] && !is_transparent.contains(&true) {
        // A plain block gains precision from ends on both sides of its colour, a third of the way between them.
        ends = FIELDS.iter().zip(first).fold([0; 2], |[near, far], (&(shift, mask), value)| {
            let thirds = to_unorm(value.into(), 3 * mask);
            let nearest = (thirds + 1) / 3;
            [near | nearest << shift, far | (thirds - 2 * nearest) << shift]
        });
    }
    // Ends in rising order mean three colours and transparency; in falling order, four colours.
    ends.sort_unstable();
    let weights: &[f32] = if is_transparent.contains(&true) || ends[0] == ends[1] {
        &[0.0, 1.0, 0.5]
    } else {
        ends.reverse();
        &[0.0, 1.0, 1.0 / 3.0, 2.0 / 3.0]
    };
    let [from, to] = ends.map(|word| FIELDS.map(|(shift, mask)| (word >> shift & mask) as f32 / mask as f32));
    let mix = |code: usize| [0, 1, 2].map(|channel| from[channel] + (to[channel] - from[channel]) * weights[code]);
    let code = |index: usize| {
        if is_transparent[index] { 3 } else { best_code(weights.len(), |code| distance(colors[index], mix(code))) }
    };
    (pack_codes(std::array::from_fn(code), 2) << 32 | u64::from(ends[1] << 16 | ends[0])).to_le_bytes()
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
    let codes = pack_codes(values.map(|value| best_code(8, |code| (palette[code] - value).abs())), 3);
    (codes << 16 | u64::from(u16::from_le_bytes(ends))).to_le_bytes()
}
