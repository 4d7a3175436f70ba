//! The unsigned floats of `GL_R11F_G11F_B10F` and `GL_RGB9_E5`. Both have five exponent bits with a bias of 15.

const BIAS: i32 = 15;
/// The shift and the mantissa width of red, green and blue.
const R11G11B10_FIELDS: [(u32, i32); 3] = [(0, 6), (11, 6), (22, 5)];

fn power_of_two(exponent: i32) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

fn floor_log2(value: f32) -> i32 {
    (value.to_bits() >> 23 & 0xFF) as i32 - 127
}

fn pack_unsigned(value: f32, mantissa_bits: i32) -> u32 {
    let infinity = 31 << mantissa_bits;
    if value.is_nan() {
        infinity | 1
    } else if value == f32::INFINITY {
        infinity
    } else if value <= 0.0 {
        0
    } else {
        let exponent = floor_log2(value).clamp(1 - BIAS, BIAS + 1);
        // The implicit leading one, and any carry from rounding, add themselves to the exponent field.
        let significand = (value * power_of_two(mantissa_bits - exponent)).round_ties_even() as u32;
        (((exponent + BIAS - 1) as u32) << mantissa_bits).saturating_add(significand).min(infinity - 1)
    }
}

pub fn pack_r11g11b10(color: [f32; 4]) -> u32 {
    R11G11B10_FIELDS
        .iter()
        .zip(color)
        .fold(0, |word, (&(shift, bits), value)| word | pack_unsigned(value, bits) << shift)
}

pub fn unpack_r11g11b10(word: u32, channel: usize) -> f32 {
    let (shift, bits) = R11G11B10_FIELDS[channel];
    let field = word >> shift & ((32 << bits) - 1);
    // These are half floats without the sign and the low bits.
    half::f16::from_bits((field << (10 - bits)) as u16).to_f32()
}

pub fn pack_rgb9e5([red, green, blue, _]: [f32; 4]) -> u32 {
    const GREATEST: f32 = 511.0 / 512.0 * 65536.0;
    let rgb = [red, green, blue].map(|value| if value > 0.0 { value.min(GREATEST) } else { 0.0 });
    let largest = rgb.into_iter().fold(0.0, f32::max);
    let mantissa = |value: f32, exponent: i32| (f64::from(value * power_of_two(BIAS + 9 - exponent)) + 0.5) as u32;
    let mut exponent = floor_log2(largest).max(-BIAS - 1) + 1 + BIAS;
    if mantissa(largest, exponent) == 512 {
        exponent += 1;
    }
    let [red, green, blue] = rgb.map(|value| mantissa(value, exponent));
    red | green << 9 | blue << 18 | (exponent as u32) << 27
}

pub fn unpack_rgb9e5(word: u32, channel: usize) -> f32 {
    (word >> (9 * channel) & 511) as f32 * power_of_two((word >> 27) as i32 - BIAS - 9)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_finite_eleven_bit_float_survives_a_round_trip() {
        for field in 0..31 << 6 {
            assert_eq!(pack_unsigned(unpack_r11g11b10(field, 0), 6), field);
        }
    }

    #[test]
    fn values_out_of_range_saturate() {
        let word = pack_r11g11b10([1e30, -1.0, f32::INFINITY, 0.0]);
        assert_eq!([0, 1, 2].map(|channel| unpack_r11g11b10(word, channel)), [65024.0, 0.0, f32::INFINITY]);
        let word = pack_rgb9e5([1e30, -1.0, f32::NAN, 0.0]);
        assert_eq!([0, 1, 2].map(|channel| unpack_rgb9e5(word, channel)), [65408.0, 0.0, 0.0]);
    }

    #[test]
    fn rounding_up_raises_the_shared_exponent() {
        let word = pack_rgb9e5([0.9999, 0.5, 0.25, 0.0]);
        assert_eq!([0, 1, 2].map(|channel| unpack_rgb9e5(word, channel)), [1.0, 0.5, 0.25]);
    }
}
