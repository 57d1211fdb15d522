//! Lines 2 to 4 of `Fast_QR`: one explicit QR step, A - ρI = QR and then RQ + ρI, as a window sliding down
//! the matrix. A group here is the paper's G(ℓ, ℓ+1) of equation (3.1).
//!
//! ```text
//!            2k-1  2k  2k+1 2k+2 2k+3        Q is a chain of groups of three rotations.
//!   row 2k-1   x    x    x    ~    ~   ~ ..  Group k acts on these rows: it zeroes entries
//!   row 2k     2    x    x    x    x   ~ ..  1, 2 and 3, leaves rows 2k-1 and 2k of R, and
//!   row 2k+1   1    3    x    x    x   ~ ..  carries row 2k+1 into the next group.
//! ```
//!
//! `x` is stored and `~` comes from the generators. RQ needs group k to finish rows 2k-2 and
//! 2k-1, so each call of [`Step::advance`] takes block k and gives block k-1. Rows of zeros
//! give identity rotations: the ends of a window need no special case.

use crate::simd::{Cx, Reals};

/// A pivot below this modulus counts as zero: under the rounding error of a matrix whose
/// eigenvalues have geometric mean 1, in doubles and in floats.
const NEGLIGIBLE_PIVOT: [f64; 2] = [1e-30, 2e-8];
/// Stands in for such a pivot, so that a rotation is always defined. Its fourth power is a
/// normal number, and the traces that it leaves are themselves negligible pivots.
const STAND_IN: [f64; 2] = [1e-70, 4e-10];

/// Row i of the matrix, in block k = ⌊i/2⌋. It starts with columns 2k-1 to 2k+2 of the band.
pub type Row<V> = [Cx<V>; ENTRIES];
pub const ENTRIES: usize = 9;
/// A(i-2, 2k+1), the fifth and last stored entry of the row two above. Kept here, it enters and
/// leaves a step at the same time as this row.
pub const FIFTH_ABOVE: usize = 4;
/// Two left generators: -fᵢ/σ and -zᵢ, in the paper's names.
pub const LEFT: usize = 5;
/// Two right generators: conj(gⱼ) and conj(wⱼ) for j = i+1, as the step needs them a column ahead.
pub const RIGHT: usize = 7;

/// The parities of a block's rows.
const EVEN: usize = 0;
const ODD: usize = 1;

/// Where a step takes block k and gives block k-1. Each entry is taken before it is given, so
/// the two blocks may share their place.
pub trait Port<V> {
    fn take(&self, parity: usize, entry: usize) -> Cx<V>;
    fn give(&mut self, parity: usize, entry: usize, value: Cx<V>);
}

/// An entry beyond the band: equation (4.1).
#[inline(always)]
pub fn generated<V: Reals>(left: [Cx<V>; 2], right: [Cx<V>; 2]) -> Cx<V> {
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

impl<V: Reals> Pivot<V> {
    #[inline(always)]
    fn new(value: Cx<V>, below_square: V) -> Self {
        let actual = value.norm_sqr();
        let (negligible, stand_in) = (actual.by_precision(NEGLIGIBLE_PIVOT), actual.by_precision(STAND_IN));
        let negligible = negligible * negligible;
        let value = Cx::if_below(actual, negligible, Cx::real(stand_in), value);
        let square = actual.if_below(negligible, stand_in * stand_in, actual);
        let scale = (square * (square + below_square)).recip_sqrt();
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

impl<V: Reals> Rotation<V> {
    /// The rotation that does to a row what multiplying by the adjoint on the right does.
    #[inline(always)]
    fn for_rows(self) -> Self {
        Self { cos: self.cos, sin: self.sin.conj() }
    }

    #[inline(always)]
    fn turn(self, x: Cx<V>, y: Cx<V>) -> (Cx<V>, Cx<V>) {
        (self.sin.mul_add(y, x.scale(self.cos)), (-self.sin.conj()).mul_add(x, y.scale(self.cos)))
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

/// Applies the first two rotations of a group.
#[inline(always)]
fn first_two<V: Reals>(group: &[Rotation<V>], triple: Triple<V>) -> Triple<V> {
    let [a, b, c] = group[0].lower(triple);
    let (a, b) = group[1].turn(a, b);
    [a, b, c]
}

/// A step in progress, about to take block k. Each lane is a step of its own.
pub struct Step<V> {
    shift: Cx<V>,
    /// Couplings whose square is below this are dropped as they are made, so the next step finds the matrix split.
    pub negligible: V,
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

impl<V: Reals> Step<V> {
    /// `right` holds the right generators of column 2k, for the first block k.
    #[inline(always)]
    pub fn new(shift: Cx<V>, right: [Cx<V>; 2]) -> Self {
        let zero = Cx::real(shift.re.splat(0.0));
        Self {
            shift,
            negligible: zero.re,
            previous: [Rotation { cos: shift.re.splat(1.0), sin: zero }; 3],
            carry: [zero; 2],
            carry_left: [[zero; 2]; 2],
            pending: [zero; 4],
            pending_left: [[zero; 2]; 2],
            fifths: [zero; 3],
            right: [[zero; 2], right],
        }
    }

    /// Takes block k of A and gives block k-1 of QᴴAQ. `rIJ` is R(2k-1+I, 2k-1+J).
    ///
    /// Without `FIFTH` the fifth entries come from the generators, which is exact in theory and
    /// saves a fifth of the work. But rounding errors then grow exponentially with the size.
    ///
    /// The order is tuned: other work follows each square root and division, and each value is
    /// read just before its use and written just after it is made.
    #[inline(always)]
    pub fn advance<const FIFTH: bool>(&mut self, port: &mut impl Port<V>) {
        let lowest = port.take(ODD, 0);
        let first_pivot = Pivot::new(port.take(EVEN, 0), lowest.norm_sqr());
        let second_pivot = Pivot::new(self.carry[0], first_pivot.total);

        // Entries beyond the band, and group k-1 on column 2k+1, which arrives only now.
        let right = [port.take(EVEN, RIGHT), port.take(EVEN, RIGHT + 1)];
        let even_beyond =
            [generated(self.pending_left[1], self.right[1]), generated(self.pending_left[1], right)];
        let [odd_last, even_last, carry_last] = if FIFTH {
            let fifths = [port.take(EVEN, FIFTH_ABOVE), port.take(ODD, FIFTH_ABOVE)];
            self.previous[2].lower(first_two(
                &self.previous,
                [generated(self.carry_left[1], right), fifths[0], fifths[1]],
            ))
        } else {
            [
                Cx::real(lowest.re.splat(0.0)),
                generated(self.pending_left[0], right),
                generated(self.carry_left[0], right),
            ]
        };
        let carry_beyond = generated(self.carry_left[0], [port.take(ODD, RIGHT), port.take(ODD, RIGHT + 1)]);

        let (first, below) = first_pivot.zero(lowest);
        let (second, r00) = second_pivot.zero(below);
        let (columns, rows) = ([first, second], [first.for_rows(), second.for_rows()]);
        let column = [self.carry[1], port.take(EVEN, 1) - self.shift, port.take(ODD, 1)];
        let [r01, middle, bottom] = first_two(&columns, column);
        let third_pivot = Pivot::new(middle, bottom.norm_sqr());

        // All that needs only the first two rotations.
        port.give(EVEN, 1, self.pending[1] + self.shift);
        if FIFTH {
            port.give(
                EVEN,
                FIFTH_ABOVE,
                first_two(&rows, [self.fifths[0], even_beyond[0], even_beyond[1]])[0],
            );
            port.give(ODD, FIFTH_ABOVE, first_two(&rows, [self.fifths[1], self.fifths[2], odd_last])[0]);
        }
        let (b, c) = self.previous[0].for_rows().spread(r00);
        let (a, b) = self.previous[1].for_rows().spread(b);
        let odd_start = self.previous[2].for_rows().lower([a, b, c]);
        self.give_couplings(port, [self.pending[0], odd_start[0], odd_start[1]]);
        let near = first_two(&columns, [carry_last, port.take(EVEN, 2), port.take(ODD, 2) - self.shift]);
        let odd_end = first_two(&rows, [odd_start[2], r01, near[0]]);
        let far = first_two(&columns, [carry_beyond, port.take(EVEN, 3), port.take(ODD, 3)]);

        let (third, r11) = third_pivot.zero(bottom);
        let row_third = third.for_rows();
        self.previous = [first, second, third];
        let odd_end = row_third.lower(odd_end);
        port.give(ODD, 2, odd_end[0] + self.shift);
        port.give(ODD, 3, odd_end[1]);
        let even_end = row_third.lower(first_two(&rows, [self.pending[2], self.pending[3], even_last]));
        port.give(EVEN, 2, even_end[0]);
        port.give(EVEN, 3, even_end[1]);
        let ([_, r12, r22], [r03, r13, r23]) = (third.lower(near), third.lower(far));
        self.carry = [r22, r23];
        if FIFTH {
            self.fifths = [even_end[2], odd_end[2], r03];
        }
        let (b, c) = rows[0].turn(r11, r12);
        let (a, b) = rows[1].spread(b);
        let next = row_third.lower([a, b, c]);
        self.pending = [next[0], next[1], next[2], r13];

        // Line 4: the generators.
        self.turn_right(port, 0, [rows[0], rows[1], row_third]);
        self.turn_right(port, 1, [rows[0], rows[1], row_third]);
        self.turn_left::<FIFTH>(port, 0, [first, second, third]);
        self.turn_left::<FIFTH>(port, 1, [first, second, third]);
    }

    /// Entry (ODD, 0) ties both rows to the columns before them, and each of the others one row.
    #[inline(always)]
    fn give_couplings(&self, port: &mut impl Port<V>, [even, both, odd]: Triple<V>) {
        let (zero, shared) = (Cx::real(self.negligible.splat(0.0)), both.norm_sqr());
        let sizes = [even.norm_sqr() + shared, odd.norm_sqr() + shared];
        port.give(EVEN, 0, Cx::if_below(sizes[0], self.negligible, zero, even));
        port.give(ODD, 0, Cx::if_below(sizes[0].min(sizes[1]), self.negligible, zero, both));
        port.give(ODD, 1, Cx::if_below(sizes[1], self.negligible, zero, odd));
    }

    #[inline(always)]
    fn turn_left<const FIFTH: bool>(
        &mut self,
        port: &mut impl Port<V>,
        which: usize,
        group: [Rotation<V>; 3],
    ) {
        let (entry, carry, pending) = (LEFT + which, self.carry_left[0][which], self.pending_left[0][which]);
        let [a, b, c] =
            group[2].lower(first_two(&group, [carry, port.take(EVEN, entry), port.take(ODD, entry)]));
        port.give(EVEN, entry, pending);
        port.give(ODD, entry, a);
        (self.pending_left[0][which], self.carry_left[0][which]) = (b, c);
        if FIFTH {
            (self.pending_left[1][which], self.carry_left[1][which]) = (pending, carry);
        }
    }

    #[inline(always)]
    fn turn_right(&mut self, port: &mut impl Port<V>, which: usize, group: [Rotation<V>; 3]) {
        let entry = RIGHT + which;
        let row = [self.right[0][which], self.right[1][which], port.take(EVEN, entry)];
        let [a, b, c] = group[2].lower(first_two(&group, row));
        (self.right[0][which], self.right[1][which]) = (c, port.take(ODD, entry));
        port.give(EVEN, entry, a);
        port.give(ODD, entry, b);
    }
}
