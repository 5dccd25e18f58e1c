//! Batcher's bitonic sorting network (1968): all in vector instructions, with no branch to
//! mispredict.

use crate::vector::dispatch;

/// The most keys that it sorts.
pub(crate) const SIZE: usize = 256;
const ROW_BITS: u32 = SIZE.ilog2();
/// Room on either side of the values, so that every place can read both of its possible partners.
const MARGIN: usize = SIZE / 2;

#[repr(align(64))]
struct Line([i32; SIZE + 2 * MARGIN]);

/// Replaces each key by its leading bits above its row number, and sorts them. Returns whether
/// any leading bits may tie.
pub(crate) fn pack_and_sort(keys: &mut [u64]) -> bool {
    dispatch(
        #[inline(always)]
        || {
            let mut lines = [(); 2].map(|()| Line([i32::MAX; SIZE + 2 * MARGIN]));
            let [from, to] = &mut lines;
            pack(keys, &mut from.0[MARGIN..]);
            let sorted = match keys.len() {
                ..=64 => sort::<64>(from, to),
                65..=128 => sort::<128>(from, to),
                _ => sort::<SIZE>(from, to),
            };
            let (sorted, mut ties) = (&sorted.0[MARGIN - 1..][..=keys.len()], false);
            for place in 0..keys.len() {
                keys[place] = sorted[place + 1] as u64;
                ties |= (sorted[place] ^ sorted[place + 1]) >> ROW_BITS == 0;
            }
            ties
        },
    )
}

#[inline(always)]
fn pack(keys: &[u64], packed: &mut [i32]) {
    let (mut least, mut most) = (u64::MAX, 0);
    for &key in keys {
        (least, most) = (least.min(key), most.max(key));
    }
    let shift = (u64::BITS - (most - least).leading_zeros()).saturating_sub(31 - ROW_BITS);
    for row in 0..keys.len().min(SIZE) {
        packed[row] = ((keys[row] - least) >> shift << ROW_BITS | row as u64) as i32;
    }
}

/// Sorts the first `N` values, in whichever of the two lines it returns.
#[inline(always)]
fn sort<'a, const N: usize>(mut from: &'a mut Line, mut to: &'a mut Line) -> &'a Line {
    for level in 1..=N.ilog2() {
        for distance in (0..level).rev() {
            exchange::<N>(from, to, 1 << distance, 1 << level);
            std::mem::swap(&mut from, &mut to);
        }
    }
    from
}

/// Orders pairs of places that are `distance` apart: upwards in every other `run` of places, and
/// downwards in the rest.
#[inline(always)]
fn exchange<const N: usize>(from: &Line, to: &mut Line, distance: u32, run: u32) {
    let values = |start: usize| &from.0[start..start + N];
    let step = distance as usize;
    let (own, below, above) = (values(MARGIN), values(MARGIN - step), values(MARGIN + step));
    for place in 0..N {
        let (is_first, rises) = (place as u32 & distance == 0, place as u32 & run == 0);
        let (own, below, above) = (own[place], below[place], above[place]);
        let other = if is_first { above } else { below };
        let (least, most) = (own.min(other), own.max(other));
        to.0[MARGIN + place] = if is_first == rises { least } else { most };
    }
}
