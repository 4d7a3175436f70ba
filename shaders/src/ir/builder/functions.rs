//! GLSL's built-in functions that are made of simpler operations.

use smallvec::SmallVec;

use super::{Builder, Leaves};
use crate::StateVar;
use crate::ir::{Math, Scalar, Type, Value};
use crate::state::{Matrix, MatrixForm};

/// The components of a square matrix, or of a minor of one, by column and row.
type Elements = Vec<Vec<Value>>;

impl Builder {
    pub fn radians(&mut self, degrees: Value) -> Value {
        self.math_with(Math::Mul, degrees, 1f32.to_radians())
    }

    pub fn degrees(&mut self, radians: Value) -> Value {
        self.math_with(Math::Mul, radians, 1f32.to_degrees())
    }

    pub fn step(&mut self, edge: Value, x: Value) -> Value {
        let reached = self.math(Math::GreaterOrEqual, &[x, edge]);
        self.convert(reached, Scalar::Float)
    }

    pub fn smoothstep(&mut self, low: Value, high: Value, x: Value) -> Value {
        let (along, range) = (self.sub(x, low), self.sub(high, low));
        let t = self.div(along, range);
        let t = self.saturate(t);
        let slope = self.math_with(Math::Mul, t, -2.0);
        let (slope, square) = (self.math_with(Math::Add, slope, 3.0), self.mul(t, t));
        self.mul(square, slope)
    }

    /// The fractional and the whole part.
    pub fn modf(&mut self, x: Value) -> (Value, Value) {
        let whole = self.math(Math::Trunc, &[x]);
        (self.sub(x, whole), whole)
    }

    pub fn length(&mut self, x: Value) -> Value {
        if self.shape(x).size == 1 {
            return self.math(Math::Abs, &[x]);
        }
        let square = self.dot(x, x);
        self.math(Math::Sqrt, &[square])
    }

    pub fn distance(&mut self, a: Value, b: Value) -> Value {
        let difference = self.sub(a, b);
        self.length(difference)
    }

    pub fn normalize(&mut self, x: Value) -> Value {
        if self.shape(x).size == 1 {
            return self.math(Math::Sign, &[x]);
        }
        let square = self.dot(x, x);
        let scale = self.math(Math::InverseSqrt, &[square]);
        self.mul(x, scale)
    }

    pub fn cross(&mut self, a: Value, b: Value) -> Value {
        let [left, right] = [(a, b), (b, a)].map(|(a, b)| {
            let (a, b) = (self.swizzle(a, &[1, 2, 0]), self.swizzle(b, &[2, 0, 1]));
            self.mul(a, b)
        });
        self.sub(left, right)
    }

    pub fn face_forward(&mut self, normal: Value, incident: Value, reference: Value) -> Value {
        let cosine = self.dot(reference, incident);
        let (faces, flipped) = (self.math_with(Math::Less, cosine, 0.0), self.negate(normal));
        self.select(faces, normal, flipped)
    }

    pub fn reflect(&mut self, incident: Value, normal: Value) -> Value {
        let cosine = self.dot(normal, incident);
        let scale = self.math_with(Math::Mul, cosine, -2.0);
        self.mul_add(normal, scale, incident)
    }

    pub fn refract(&mut self, incident: Value, normal: Value, eta: Value) -> Value {
        let cosine = self.dot(normal, incident);
        let (cosine_squared, eta_squared) = (self.mul(cosine, cosine), self.mul(eta, eta));
        let sine_squared = self.one_minus(cosine_squared);
        let refracted_sine_squared = self.mul(eta_squared, sine_squared);
        let k = self.one_minus(refracted_sine_squared);
        let root = self.math(Math::Sqrt, &[k]);
        let scale = self.mul_add(eta, cosine, root);
        let (along, against) = (self.mul(eta, incident), self.mul(scale, normal));
        let (refracted, zero) = (self.sub(along, against), self.float(0.0));
        let reflects = self.math(Math::Less, &[k, zero]);
        self.select(reflects, zero, refracted)
    }

    pub fn outer_product(&mut self, column: Value, row: Value) -> Value {
        let (columns, rows) = (self.shape(row).size, self.shape(column).size);
        let scaled = |lane: u8| {
            let factor = self.swizzle(row, &[lane]);
            self.mul(column, factor)
        };
        let leaves = (0..columns).map(scaled).collect();
        self.join(Type::Matrix { columns, rows }, leaves)
    }

    pub fn transpose(&mut self, matrix: Value) -> Value {
        let old = self.leaves(matrix);
        let (columns, rows) = (self.shape(old[0]).size, old.len() as u8);
        let row = |lane: u8| old.iter().map(|&column| (column, lane)).collect::<SmallVec<[_; 4]>>();
        let leaves = (0..columns).map(|lane| self.gather(&row(lane))).collect();
        self.join(Type::Matrix { columns, rows }, leaves)
    }

    pub fn determinant(&mut self, matrix: Value) -> Value {
        let elements = self.elements(matrix);
        self.expand_determinant(&elements)
    }

    pub fn inverse(&mut self, matrix: Value) -> Value {
        let elements = self.elements(matrix);
        let determinant = self.expand_determinant(&elements);
        let adjugate_column = |column: usize| {
            let cofactors: Leaves = (0..elements.len()).map(|row| self.cofactor(&elements, row, column)).collect();
            self.concat(&cofactors)
        };
        let leaves = (0..elements.len()).map(adjugate_column).collect();
        let adjugate = self.join(self.type_of(matrix), leaves);
        self.div(adjugate, determinant)
    }

    fn elements(&mut self, matrix: Value) -> Elements {
        let columns = self.leaves(matrix);
        columns.iter().map(|&column| (0..columns.len() as u32).map(|row| self.extract(column, row)).collect()).collect()
    }

    fn expand_determinant(&mut self, elements: &Elements) -> Value {
        let mut sum = self.float(if elements.is_empty() { 1.0 } else { 0.0 });
        for (index, column) in elements.iter().enumerate() {
            let cofactor = self.cofactor(elements, index, 0);
            sum = self.mul_add(column[0], cofactor, sum);
        }
        sum
    }

    fn cofactor(&mut self, elements: &Elements, column: usize, row: usize) -> Value {
        let mut minor = elements.clone();
        minor.remove(column);
        minor.iter_mut().for_each(|column| _ = column.remove(row));
        let determinant = self.expand_determinant(&minor);
        if (column + row).is_multiple_of(2) { determinant } else { self.negate(determinant) }
    }

    /// One of GL's 4x4 matrices.
    pub fn state_matrix(&mut self, matrix: Matrix, form: MatrixForm) -> Value {
        let columns = (0..4).map(|column| self.state_value(StateVar::Matrix(matrix, form, column))).collect();
        self.join(Type::Matrix { columns: 4, rows: 4 }, columns)
    }

    /// Object to clip coordinates, with the same bits wherever it is used: fixed function, `ftransform()` and
    /// `ARB_position_invariant`.
    pub fn ftransform(&mut self, position: Value) -> Value {
        let matrix = self.state_matrix(Matrix::ModelViewProjection, MatrixForm::Plain);
        self.exact = true;
        let clip = self.mul(matrix, position);
        self.exact = false;
        clip
    }
}
