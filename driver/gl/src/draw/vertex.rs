//! Vertices in the CPU's memory, in the one form that immediate mode, lists and small array draws share.

/// An attribute's value. Integer attributes keep their bits in it.
pub type Value = [f32; 4];

/// A value for each attribute slot.
pub type Vertex = [Value; slot::COUNT];

/// The values that a vertex takes for the attributes that it does not bring.
pub type CurrentAttribs = Vertex;

/// The numbers of `shaders::Attrib`, as indices.
pub mod slot {
    pub const POSITION: usize = 0;
    pub const NORMAL: usize = 1;
    pub const COLOR: usize = 2;
    pub const SECONDARY_COLOR: usize = 3;
    pub const FOG_COORD: usize = 4;
    pub const COLOR_INDEX: usize = 5;
    pub const EDGE_FLAG: usize = 6;
    pub const TEXEL: usize = 7;
    pub const TEX_COORD: usize = 8;
    pub const GENERIC: usize = 16;
    pub const COUNT: usize = 32;
}

pub const DEFAULT_VALUE: Value = [0.0, 0.0, 0.0, 1.0];

pub fn initial_attribs() -> CurrentAttribs {
    let mut current = [DEFAULT_VALUE; slot::COUNT];
    current[slot::NORMAL][2] = 1.0;
    current[slot::COLOR] = [1.0; 4];
    current[slot::COLOR_INDEX][0] = 1.0;
    current[slot::EDGE_FLAG][0] = 1.0;
    current
}

/// A set of slots. It iterates in rising order, which is the order of a packed vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slots(pub u32);

impl Slots {
    pub const ALL: Self = Self(u32::MAX);

    #[inline]
    pub fn has(self, slot: usize) -> bool {
        self.0 >> slot & 1 != 0
    }

    #[inline]
    pub fn with(self, slot: usize) -> Self {
        Self(self.0 | 1 << slot)
    }

    #[inline]
    pub fn size(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Where `slot` stands in a packed vertex.
    #[inline]
    pub fn rank(self, slot: usize) -> Option<usize> {
        self.has(slot).then(|| Self(self.0 & ((1 << slot) - 1)).size())
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> + use<> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let slot = (rest != 0).then(|| rest.trailing_zeros() as usize);
            rest &= rest.wrapping_sub(1);
            slot
        })
    }
}

/// Vertices packed one after another, each with a value for every one of `slots`, which include the position.
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    pub slots: Slots,
    pub values: &'a [Value],
}

impl Packed<'_> {
    #[inline]
    pub fn count(&self) -> u32 {
        (self.values.len() / self.slots.size()) as u32
    }

    #[inline]
    pub fn positions(&self) -> impl Iterator<Item = Value> {
        self.values.iter().step_by(self.slots.size()).copied()
    }

    pub fn value(&self, vertex: u32, slot: usize, current: &CurrentAttribs) -> Value {
        self.slots.rank(slot).map_or(current[slot], |rank| self.values[vertex as usize * self.slots.size() + rank])
    }

    /// Writes the values that a vertex brings over those in `attributes`.
    #[inline]
    pub fn unpack(&self, vertex: usize, attributes: &mut Vertex) {
        let values = &self.values[vertex * self.slots.size()..];
        self.slots.iter().zip(values).for_each(|(slot, value)| attributes[slot] = *value);
    }

    /// Appends all the vertices, packed for `slots` instead.
    #[inline]
    pub fn repack(&self, slots: Slots, current: &CurrentAttribs, out: &mut Vec<Value>) {
        if slots == self.slots {
            return out.extend_from_slice(self.values);
        }
        if slots.0 == 0 {
            return;
        }
        let start = out.len();
        out.resize(start + self.count() as usize * slots.size(), [0.0; 4]);
        for (rank, slot) in slots.iter().enumerate() {
            let targets = out[start..].chunks_exact_mut(slots.size()).map(|vertex| &mut vertex[rank]);
            match self.slots.rank(slot) {
                Some(from) => {
                    targets
                        .zip(self.values.chunks_exact(self.slots.size()))
                        .for_each(|(to, vertex)| *to = vertex[from]);
                }
                None => targets.for_each(|to| *to = current[slot]),
            }
        }
    }
}
