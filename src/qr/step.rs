//! One explicit QR step, A - ρI = QR and then RQ + ρI, as a window sliding down the matrix.
//!
//! ```text
//!            2k-1  2k  2k+1 2k+2 2k+3        Q is a chain of groups of three rotations.
//!   row 2k-1   x    x    x    ~    ~   ~ ..  Group k acts on these rows: it zeroes entries
//!   row 2k     2    x    x    x    x   ~ ..  1, 2 and 3, leaves rows 2k-1 and 2k of R, and
//!   row 2k+1   1    3    x    x    x   ~ ..  carries row 2k+1 into the next group.
//! ```
//!
//! `x` is stored and `~` comes from the generators. RQ needs group k to finish rows 2k-2 and
//! 2k-1, so each call of [`Step::advance`] takes block k and returns block k-1. Rows of zeros
//! give identity rotations: the ends of a window need no special case.

use crate::simd::{Cx, Lanes};

/// A pivot below this modulus counts as zero: far under the rounding error of a matrix whose
/// eigenvalues have geometric mean 1.
const NEGLIGIBLE_PIVOT: f64 = 1e-30;
/// Stands in for such a pivot, so that a rotation is always defined. Its fourth power is a
/// normal number, and the traces that it leaves are themselves negligible pivots.
const STAND_IN: f64 = 1e-70;

/// Row i of the matrix. For j beyond the band, A(i, j) = `left`ᵢ · `right`ⱼ.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row<V> {
    /// Columns 2k-1 to 2k+2, where k = ⌊i/2⌋.
    pub band: [Cx<V>; 4],
    /// A(i-2, 2k+1), the fifth and last stored entry of the row two above. Kept here, it enters
    /// and leaves a step at the same time as this row.
    pub fifth_above: Cx<V>,
    /// -fᵢ/σ and -zᵢ, in the paper's names.
    pub left: [Cx<V>; 2],
    /// conj(gⱼ) and conj(wⱼ) for j = i+1: the step needs them one column ahead.
    pub right: [Cx<V>; 2],
}

/// Rows 2k and 2k+1.
pub type Block<V> = [Row<V>; 2];

impl<V: Lanes> Row<V> {
    /// Complex numbers in a row.
    pub const ENTRIES: usize = 9;

    /// Written out, as is `for_each`: a loop would keep the row out of registers.
    #[inline(always)]
    pub fn from_fn(entry: impl Fn(usize) -> Cx<V>) -> Self {
        Self {
            band: [entry(0), entry(1), entry(2), entry(3)],
            fifth_above: entry(4),
            left: [entry(5), entry(6)],
            right: [entry(7), entry(8)],
        }
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, Cx<V>)) {
        visit(0, self.band[0]);
        visit(1, self.band[1]);
        visit(2, self.band[2]);
        visit(3, self.band[3]);
        visit(4, self.fifth_above);
        visit(5, self.left[0]);
        visit(6, self.left[1]);
        visit(7, self.right[0]);
        visit(8, self.right[1]);
    }
}

/// An entry beyond the band: the paper's formula for A(i, j).
#[inline(always)]
pub fn generated<V: Lanes>(left: [Cx<V>; 2], right: [Cx<V>; 2]) -> Cx<V> {
    left[0].mul_add(right[0], left[1] * right[1])
}

/// The unitary matrix `[cos, sin; -conj(sin), cos]`.
#[derive(Clone, Copy)]
struct Rotation<V> {
    cos: V,
    sin: Cx<V>,
}

/// The part of a rotation that needs only the size of the entry to be zeroed: its one square
/// root and division. So two rotations can wait for theirs at the same time.
struct Pivot<V> {
    value: Cx<V>,
    square: V,
    /// The squared norm of the pivot and the entry below it.
    total: V,
    scale: V,
}

impl<V: Lanes> Pivot<V> {
    #[inline(always)]
    fn new(value: Cx<V>, below_square: V) -> Self {
        let actual = value.norm_sqr();
        let negligible = actual.splat(NEGLIGIBLE_PIVOT * NEGLIGIBLE_PIVOT);
        let value = Cx::if_below(actual, negligible, Cx::real(actual.splat(STAND_IN)), value);
        let square = actual.if_below(negligible, actual.splat(STAND_IN * STAND_IN), actual);
        let scale = square.splat(1.0) / (square * (square + below_square)).sqrt();
        // Without the stand-in: zeros must stay exact, or a window would leak at its ends.
        let total = actual.if_below(negligible, actual.splat(0.0), actual) + below_square;
        Self { value, square, total, scale }
    }

    /// The rotation that zeroes `below`, and what it makes of the pivot.
    #[inline(always)]
    fn zero(&self, below: Cx<V>) -> (Rotation<V>, Cx<V>) {
        let phase = self.value.scale(self.scale);
        let (cos, sin) = (self.square * self.scale, phase * below.conj());
        (Rotation { cos, sin }, phase.scale(self.total))
    }
}

type Triple<V> = [Cx<V>; 3];

impl<V: Lanes> Rotation<V> {
    /// The rotation that does to a row what multiplying by the adjoint on the right does.
    #[inline(always)]
    fn for_rows(self) -> Self {
        Self { cos: self.cos, sin: self.sin.conj() }
    }

    #[inline(always)]
    fn turn(self, x: Cx<V>, y: Cx<V>) -> (Cx<V>, Cx<V>) {
        (
            self.sin.mul_add(y, x.scale(self.cos)),
            (-self.sin.conj()).mul_add(x, y.scale(self.cos)),
        )
    }

    #[inline(always)]
    fn upper(self, [a, b, c]: Triple<V>) -> Triple<V> {
        let (a, b) = self.turn(a, b);
        [a, b, c]
    }

    #[inline(always)]
    fn lower(self, [a, b, c]: Triple<V>) -> Triple<V> {
        let (b, c) = self.turn(b, c);
        [a, b, c]
    }

    /// `turn` for x = 0.
    #[inline(always)]
    fn spread(self, y: Cx<V>) -> (Cx<V>, Cx<V>) {
        (self.sin * y, y.scale(self.cos))
    }
}

/// A step in progress, about to take block k. Each lane is a step of its own.
pub struct Step<V> {
    shift: Cx<V>,
    /// Group k-1: rotations on the index pairs (1, 2), (0, 1), (1, 2).
    previous: [Rotation<V>; 3],
    /// Row 2k-1 at columns 2k-1 and 2k, as group k-1 left it.
    carry: [Cx<V>; 2],
    /// The left generators of row 2k-1 and of row 2k-3, each as it was when carried.
    carry_left: [[Cx<V>; 2]; 2],
    /// Row 2k-2 of R from column 2k-3, multiplied on the right by the groups up to k-1.
    pending: [Cx<V>; 4],
    /// The final left generators of rows 2k-2 and 2k-4.
    pending_left: [[Cx<V>; 2]; 2],
    /// Likewise multiplied: entries (2k-4, 2k-1), (2k-3, 2k-1) and (2k-3, 2k).
    fifths: Triple<V>,
    /// The right generators of column 2k-1, as group k-1 left them, and of column 2k.
    right: [[Cx<V>; 2]; 2],
}

impl<V: Lanes> Step<V> {
    /// `right` holds the right generators of column 2k, for the first block k.
    #[inline(always)]
    pub fn new(shift: Cx<V>, right: [Cx<V>; 2]) -> Self {
        let zero = Cx::real(shift.re.splat(0.0));
        Self {
            shift,
            previous: [Rotation { cos: shift.re.splat(1.0), sin: zero }; 3],
            carry: [zero; 2],
            carry_left: [[zero; 2]; 2],
            pending: [zero; 4],
            pending_left: [[zero; 2]; 2],
            fifths: [zero; 3],
            right: [[zero; 2], right],
        }
    }

    /// Takes block k of A and returns block k-1 of QᴴAQ. `rIJ` is R(2k-1+I, 2k-1+J).
    ///
    /// The order is chosen so that other work follows each square root and division.
    #[inline(always)]
    pub fn advance(&mut self, [even, odd]: &Block<V>) -> Block<V> {
        let Self { shift, previous, carry, carry_left, pending, pending_left, fifths, right } = *self;
        let first_pivot = Pivot::new(even.band[0], odd.band[0].norm_sqr());
        let second_pivot = Pivot::new(carry[0], first_pivot.total);

        // Group k-1 on column 2k+1, which arrives only now.
        let column = [generated(carry_left[1], even.right), even.fifth_above, odd.fifth_above];
        let [odd_last, even_last, carry_last] =
            previous[2].lower(previous[1].upper(previous[0].lower(column)));
        let carry_beyond = generated(carry_left[0], odd.right);
        let even_beyond = [generated(pending_left[1], right[1]), generated(pending_left[1], even.right)];

        let (first, below) = first_pivot.zero(odd.band[0]);
        let (second, r00) = second_pivot.zero(below);
        let [r01, middle, bottom] = second.upper(first.lower([carry[1], even.band[1] - shift, odd.band[1]]));
        let third_pivot = Pivot::new(middle, bottom.norm_sqr());

        // All that needs only the first two rotations.
        let (row_first, row_second) = (first.for_rows(), second.for_rows());
        let even_fifth = row_second.upper(row_first.lower([fifths[0], even_beyond[0], even_beyond[1]]))[0];
        let odd_fifth = row_second.upper(row_first.lower([fifths[1], fifths[2], odd_last]))[0];
        let (b, c) = previous[0].for_rows().spread(r00);
        let (a, b) = previous[1].for_rows().spread(b);
        let odd_start = previous[2].for_rows().lower([a, b, c]);
        let near = second.upper(first.lower([carry_last, even.band[2], odd.band[2] - shift]));
        let far = second.upper(first.lower([carry_beyond, even.band[3], odd.band[3]]));
        let even_end = row_second.upper(row_first.lower([pending[2], pending[3], even_last]));
        let odd_end = row_second.upper(row_first.lower([odd_start[2], r01, near[0]]));

        let (third, r11) = third_pivot.zero(bottom);
        let row_third = third.for_rows();
        let ([_, r12, r22], [r03, r13, r23]) = (third.lower(near), third.lower(far));
        let (even_end, odd_end) = (row_third.lower(even_end), row_third.lower(odd_end));
        let (b, c) = row_first.turn(r11, r12);
        let (a, b) = row_second.spread(b);
        let next = row_third.lower([a, b, c]);

        let f = third.lower(second.upper(first.lower([carry_left[0][0], even.left[0], odd.left[0]])));
        let z = third.lower(second.upper(first.lower([carry_left[0][1], even.left[1], odd.left[1]])));
        let g = row_third.lower(row_second.upper(row_first.lower([right[0][0], right[1][0], even.right[0]])));
        let w = row_third.lower(row_second.upper(row_first.lower([right[0][1], right[1][1], even.right[1]])));

        *self = Self {
            shift,
            previous: [first, second, third],
            carry: [r22, r23],
            carry_left: [[f[2], z[2]], carry_left[0]],
            pending: [next[0], next[1], next[2], r13],
            pending_left: [[f[1], z[1]], pending_left[0]],
            fifths: [even_end[2], odd_end[2], r03],
            right: [[g[2], w[2]], odd.right],
        };
        [
            Row {
                band: [pending[0], pending[1] + shift, even_end[0], even_end[1]],
                fifth_above: even_fifth,
                left: pending_left[0],
                right: [g[0], w[0]],
            },
            Row {
                band: [odd_start[0], odd_start[1], odd_end[0] + shift, odd_end[1]],
                fifth_above: odd_fifth,
                left: [f[0], z[0]],
                right: [g[1], w[1]],
            },
        ]
    }
}
