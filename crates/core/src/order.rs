//! Fast sorting by objective values, shared by the `frente` crates. Not a public API.

use std::cmp::Ordering;

use crate::network;

/// From this size up to its own, the network is faster than a comparison sort.
const FEWEST_FOR_NETWORK: usize = 48;

/// An integer that sorts as `value` does, with both zeros equal. `value` is not NaN.
#[inline]
pub fn key(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    let negative = (bits.cast_signed() >> 63).cast_unsigned();
    bits ^ (negative | 1 << 63)
}

/// Sorts row numbers by a key.
///
/// Each row number replaces the lowest bits of its key, so that the work is one sort of plain
/// integers. The few runs whose remaining bits tie are then put in order by a full comparison.
#[derive(Debug, Clone, Default)]
pub struct RowSorter {
    packed: Vec<u64>,
}

impl RowSorter {
    /// The numbers of `keys` in ascending order of `compare`, which must refine the keys' order.
    pub fn sort(
        &mut self,
        keys: impl ExactSizeIterator<Item = u64>,
        compare: impl Fn(usize, usize) -> Ordering,
    ) -> impl Iterator<Item = usize> {
        let mut row_bits = (keys.len() as u64).next_power_of_two() - 1;
        let mut may_tie = true;
        self.packed.clear();
        self.packed.extend(keys);
        if (FEWEST_FOR_NETWORK..=network::SIZE).contains(&self.packed.len()) {
            row_bits = network::SIZE as u64 - 1;
            may_tie = network::pack_and_sort(&mut self.packed);
        } else {
            for (key, row) in self.packed.iter_mut().zip(0..) {
                *key = *key & !row_bits | row;
            }
            self.packed.sort_unstable();
        }
        let row = move |packed: &u64| (packed & row_bits) as usize;
        if may_tie {
            for run in self.packed.chunk_by_mut(|a, b| a ^ b <= row_bits) {
                if run.len() > 1 {
                    run.sort_unstable_by(|a, b| compare(row(a), row(b)));
                }
            }
        }
        self.packed.iter().map(row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn every_size_sorts_as_the_plain_sort_does() {
        let (mut sorter, mut random) = (RowSorter::default(), Random::new(1));
        let odd = [
            f64::NEG_INFINITY,
            -0.0,
            0.0,
            5e-324,
            1.0,
            1f64.next_up(),
            f64::INFINITY,
        ];
        for count in 0..300 {
            let spread = [1.0, 1e-15, 0.0][count % 3];
            let value = |_| match random.below(odd.len() + 40 * (count % 5)) {
                pick if pick < odd.len() && count % 2 == 0 => odd[pick],
                _ => 1.0 + spread * random.normal(),
            };
            let keys: Vec<u64> = (0..count).map(value).map(key).collect();
            let compare = |a: usize, b: usize| keys[a].cmp(&keys[b]).then(b.cmp(&a));
            let mut expected: Vec<usize> = (0..count).collect();
            expected.sort_by(|&a, &b| compare(a, b));
            assert_eq!(
                Vec::from_iter(sorter.sort(keys.iter().copied(), compare)),
                expected
            );
        }
    }
}
