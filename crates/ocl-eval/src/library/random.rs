//! Random numbers that are the same in every run, so that a verdict never changes by itself.

/// The SplitMix64 generator.
#[derive(Default)]
pub(crate) struct Random {
    seed: u64,
    drawn: u64,
}

impl Random {
    /// Gives the seed before.
    pub(super) fn reseed(&mut self, seed: u64) -> u64 {
        self.drawn = 0;
        std::mem::replace(&mut self.seed, seed)
    }

    /// From 0 up to 1, without 1.
    pub(super) fn fraction(&mut self) -> f64 {
        self.drawn += 1;

        let step = self.drawn.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.seed.wrapping_add(step);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^= bits >> 31;

        (bits >> 11) as f64 / (1u64 << 53) as f64
    }
}
