//! Spells out a variable as the list of basic values and arrays that the GL's queries name.

use crate::glsl::log::{Result, ensure};
use crate::glsl::types::Type;
use crate::glsl::{Variable, bounds};

pub struct Part {
    pub variable: Variable,
    /// The leaves of the whole variable that come before.
    pub leaf: u32,
    /// In bytes from the start of the whole variable, by the std140 rules.
    pub offset: u32,
    pub array_stride: u32,
}

pub fn flatten(name: &str, ty: &Type, row_major: bool) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    add_parts(name.into(), ty, (0, 0), row_major, &mut parts)?;
    Ok(parts)
}

fn add_parts(name: String, ty: &Type, start: (u32, u32), row_major: bool, parts: &mut Vec<Part>) -> Result<()> {
    ensure!(
        name.len() <= bounds::NAME_BYTES,
        None,
        "a variable's full name has over {} characters",
        bounds::NAME_BYTES
    );
    let (mut leaf, mut offset) = start;
    let (array_length, array_stride) = match ty {
        Type::Array(element, length) => (*length, element.lower().std140_size(row_major).next_multiple_of(16)),
        _ => (None, 0),
    };
    if let Some(basic) = ty.without_array().basic() {
        parts.push(Part { variable: Variable { name, ty: basic, array_length }, leaf, offset, array_stride });
    } else if let Type::Struct(structure) = ty {
        for (field, ty) in &structure.fields {
            let lowered = ty.lower();
            offset = offset.next_multiple_of(lowered.std140_alignment());
            add_parts(format!("{name}.{field}"), ty, (leaf, offset), row_major, parts)?;
            (leaf, offset) = (leaf + ty.leaves() as u32, offset + lowered.std140_size(row_major));
        }
    } else {
        let element = ty.without_array();
        for index in 0..array_length.unwrap_or(0) {
            let start = (leaf + index * element.leaves() as u32, offset + index * array_stride);
            add_parts(format!("{name}[{index}]"), element, start, row_major, parts)?;
        }
    }
    Ok(())
}
