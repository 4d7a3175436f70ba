//! From the figures of runs to speed-ups.

use std::fmt;

/// The ratio of two drivers' figures.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub value: f64,
    /// Twice the standard error, as a part of the value. One run has none.
    pub margin: Option<f64>,
}

impl Ratio {
    /// The geometric mean over runs that took turns, which the machine's load met most alike.
    pub fn of_runs(ours: &[f64], theirs: &[f64]) -> Self {
        let logs: Vec<f64> = ours.iter().zip(theirs).map(|(ours, theirs)| (ours / theirs).ln()).collect();
        let (middle, runs) = (mean(&logs), logs.len() as f64);
        let squares: f64 = logs.iter().map(|log| (log - middle).powi(2)).sum();
        Self { value: middle.exp(), margin: (runs > 1.0).then(|| 2.0 * (squares / (runs - 1.0) / runs).sqrt()) }
    }

    pub fn geometric_mean(ratios: &[Self]) -> Self {
        let logs: Vec<f64> = ratios.iter().map(|ratio| ratio.value.ln()).collect();
        let squares: Option<f64> = ratios.iter().map(|ratio| Some(ratio.margin?.powi(2))).sum();
        Self { value: mean(&logs).exp(), margin: squares.map(|squares| squares.sqrt() / ratios.len() as f64) }
    }

    pub fn inverse(self) -> Self {
        Self { value: self.value.recip(), ..self }
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:>6.3}", self.value)?;
        self.margin.map_or(Ok(()), |margin| write!(formatter, " ± {:.3}", margin * self.value))
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn median(values: &[f64]) -> f64 {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_of_an_even_number_is_between_the_middle_two() {
        assert_eq!(median(&[9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median(&[9.0, 1.0, 2.0, 4.0]), 3.0);
    }

    #[test]
    fn a_change_of_speed_that_meets_both_sides_leaves_no_margin() {
        let ratio = Ratio::of_runs(&[2.0, 20.0], &[1.0, 10.0]);
        assert_eq!(ratio.to_string(), " 2.000 ± 0.000");
        assert_eq!(Ratio::of_runs(&[1.0], &[4.0]).inverse().to_string(), " 4.000");
    }

    #[test]
    fn margins_shrink_in_a_mean() {
        let ratio = Ratio::of_runs(&[1.01, 0.99], &[1.0, 1.0]);
        assert_eq!(ratio.to_string(), " 1.000 ± 0.020");
        assert_eq!(Ratio::geometric_mean(&[ratio; 4]).to_string(), " 1.000 ± 0.010");
    }
}
