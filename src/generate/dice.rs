//! Random choices that never change.
//!
//! Random-number crates reserve the right to change their streams, so this is SplitMix64 (Steele, Lea
//! and Flood, 2014) written out, with integer arithmetic alone.

use std::ops::RangeInclusive;

pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn roll(&mut self, range: RangeInclusive<u32>) -> u32 {
        let sides = u64::from(range.end() - range.start()) + 1;
        range.start() + (self.next() % sides) as u32
    }

    /// True with a chance of `thousandths` in 1,000.
    pub fn chance(&mut self, thousandths: u32) -> bool {
        self.roll(0..=999) < thousandths
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(1..=choices.len() as u32) as usize - 1]
    }
}
