//! Eight numbers worked on together. The width is fixed, so results do not depend on the processor.
//!
//! Loops in vector code are plain, here and elsewhere, because `zip` and `array::from_fn` are not
//! always inlined into it.

use std::ops::{Add, Div, Mul, Sub};

pub(crate) const WIDTH: usize = 8;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; WIDTH]);

impl Lanes {
    pub(crate) const ZERO: Self = Self::all(0.0);
    pub(crate) const INFINITY: Self = Self::all(f64::INFINITY);

    #[inline(always)]
    pub(crate) const fn all(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        self.zip(self, |value, _| value.sqrt())
    }

    /// Infinite lanes become 0.
    #[inline(always)]
    pub(crate) fn finite_or_zero(self) -> Self {
        self.zip(
            Self::INFINITY,
            |a, infinity| if a < infinity { a } else { 0.0 },
        )
    }

    #[inline(always)]
    fn reduce(self, combine: impl Fn(f64, f64) -> f64) -> f64 {
        let pair = |lane: usize| combine(self.0[lane], self.0[lane + 4]);
        combine(combine(pair(0), pair(2)), combine(pair(1), pair(3)))
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        self.reduce(|a, b| a + b)
    }

    #[inline(always)]
    pub(crate) fn least(self) -> f64 {
        self.reduce(|a, b| if a < b { a } else { b })
    }

    #[inline(always)]
    pub(crate) fn greatest(self) -> f64 {
        self.reduce(|a, b| if a > b { a } else { b })
    }

    /// One bit for each lane that is at most the same lane of `limit`.
    #[inline(always)]
    pub(crate) fn at_most(self, limit: Self) -> u8 {
        let mut bits = 0;
        for lane in 0..WIDTH {
            bits |= u8::from(self.0[lane] <= limit.0[lane]) << lane;
        }
        bits
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a.$method(b))
            }
        }
    )*};
}
lanewise!(Add add, Sub sub, Mul mul, Div div);

/// The positions of the set bits, ascending.
#[inline(always)]
pub(crate) fn set_bits(bits: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut bits: u64 = bits.into();
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
