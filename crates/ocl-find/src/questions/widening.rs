//! The ranges of values that a search tries, from narrow ones that the literals suggest to wide ones.

use num_integer::Integer as _;

use super::footprint::Footprint;
use crate::bounds::Bounds;
use crate::encode::Ranges;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    Narrow,
    Wide,
    Widest,
}

impl Width {
    pub(super) fn next(self) -> Option<Width> {
        match self {
            Width::Narrow => Some(Width::Wide),
            Width::Wide => Some(Width::Widest),
            Width::Widest => None,
        }
    }

    fn pick<T: Copy>(self, choices: [T; 3]) -> T {
        choices[self as usize]
    }
}

/// Whether wider ranges could make a difference to constraints with this footprint.
pub(super) fn depends_on_ranges(footprint: &Footprint, bounds: &Bounds) -> bool {
    footprint.reads_integers && bounds.integers.is_none()
        || footprint.reads_reals && bounds.reals.is_none()
        || footprint.reads_strings && footprint.spells_strings && bounds.strings.is_none()
        || footprint.reads_collections
        || footprint.reads_order
}

pub(super) fn ranges(footprint: &Footprint, width: Width, has_32_bits: bool) -> Ranges {
    let literal_bits = (u128::BITS - footprint.largest_number.leading_zeros()).clamp(2, 61);
    let bits = width.pick([
        literal_bits + 1,
        literal_bits + 7,
        (literal_bits + 8).max(31),
    ]);

    let count = footprint.largest_count.min(1000) as usize;
    let length = footprint.longest_string.min(1000) as usize;
    let literal_denominator = footprint.denominator.max(1);

    Ranges {
        bits: bits.min(if has_32_bits { 31 } else { 62 }),
        denominator: (2 * literal_denominator).lcm(&width.pick([2, 20, 600])),
        string_length: width.pick([
            length.clamp(8, 12),
            length.min(40) + 10,
            (2 * length + 16).min(300),
        ]),
        collection_size: width.pick([4, count.min(12) + 4, (2 * count + 8).min(64)]),
        link_copies: width.pick([1, count.min(3) + 2, (count + 4).min(12)]),
        recursion_depth: width.pick([6, 12, 32]),
        range_length: width.pick([12, 40, 128]),
        orders_links: footprint.reads_order,
        frees_order: width > Width::Narrow,
        characters: footprint
            .spells_strings
            .then(|| footprint.characters.clone()),
    }
}
