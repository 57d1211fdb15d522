//! Coefficients written as text: integers, decimals and fractions, brought over one denominator.

use super::{Dyadic, Polynomial, room_for};
use crate::error::{Error, Result};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, Sign, UBig};
use std::f64::consts::LOG2_10;

const MAX_CHARACTERS: usize = 1_000_000;
const MAX_EXPONENT: i64 = 1_000_000;
const MAX_TOTAL_BITS: f64 = (1u64 << 32) as f64;
/// A gcd takes quadratic time, about 0.1 s at this length. Longer denominators are multiplied.
const LONGEST_GCD_BITS: usize = 1 << 19;

/// The text of each coefficient, by its index and part (0 real, 1 imaginary).
pub struct Texts<'a> {
    pub count: usize,
    pub complex: bool,
    pub text: &'a dyn Fn(usize, usize) -> &'a [u8],
}

/// ±`whole`.`fraction` · 10^`exponent` / `denominator`, in digits. No denominator stands for 1.
#[derive(Default)]
struct Number<'a> {
    negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i64,
    denominator: &'a [u8],
}

fn take_sign(text: &mut &[u8]) -> bool {
    let negative = take_any(text, b"-");
    _ = negative || take_any(text, b"+");
    negative
}

fn take_any(text: &mut &[u8], letters: &[u8]) -> bool {
    let found = text.first().is_some_and(|letter| letters.contains(letter));
    *text = &text[usize::from(found)..];
    found
}

fn take_all<'a>(text: &mut &'a [u8], letters: &[u8]) -> &'a [u8] {
    let run;
    (run, *text) = text.split_at(text.iter().take_while(|letter| letters.contains(letter)).count());
    run
}

const DIGITS: &[u8] = b"0123456789";
const BLANKS: &[u8] = b" \t";

impl<'a> Number<'a> {
    fn scan(mut text: &'a [u8]) -> Result<Self> {
        take_all(&mut text, BLANKS);
        let padding = text.iter().rev().take_while(|letter| BLANKS.contains(letter)).count();
        let text = &mut &text[..text.len() - padding];
        if text.len() > MAX_CHARACTERS {
            return Err(Error::TooLarge);
        }
        let mut number = Self { negative: take_sign(text), ..Self::default() };
        if [&b"nan"[..], b"inf", b"infinity"].iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return Err(Error::NotFinite);
        }
        number.whole = take_all(text, DIGITS);
        let mut complete = true;
        if take_any(text, b"/") {
            number.negative ^= take_sign(text);
            take_all(text, b"0");
            number.denominator = take_all(text, DIGITS);
            complete = !number.denominator.is_empty();
        } else {
            if take_any(text, b".") {
                number.fraction = take_all(text, DIGITS);
            }
            if take_any(text, b"eEdD") {
                let (negative, digits) = (take_sign(text), take_all(text, DIGITS));
                let append =
                    |size: i64, digit: &u8| (10 * size + i64::from(digit - b'0')).min(MAX_EXPONENT + 1);
                let size = digits.iter().fold(0, append);
                (number.exponent, complete) = (if negative { -size } else { size }, !digits.is_empty());
            }
        }
        if !complete || !text.is_empty() || number.whole.len() + number.fraction.len() == 0 {
            return Err(Error::BadNumber);
        }
        if number.exponent.abs() > MAX_EXPONENT {
            return Err(Error::TooLarge);
        }
        // Zeros that say nothing would only make the integers longer.
        take_all(&mut number.whole, b"0");
        while let [kept @ .., b'0'] = number.fraction {
            number.fraction = kept;
        }
        Ok(number)
    }

    fn digits(&self) -> usize {
        self.whole.len() + self.fraction.len()
    }

    /// The power of ten that the last digit is worth.
    fn last_place(&self) -> i64 {
        self.exponent - self.fraction.len() as i64
    }
}

fn integer(pieces: &[&[u8]]) -> Result<UBig> {
    let (mut digits, length) = (Vec::new(), pieces.iter().map(|piece| piece.len()).sum());
    digits.reset(length)?;
    pieces.iter().for_each(|piece| digits.extend_from_slice(piece));
    room_for(4 * length)?;
    let digits = str::from_utf8(&digits).map_err(|_| Error::BadNumber)?;
    UBig::from_str_radix(digits, 10).map_err(|_| Error::BadNumber)
}

impl<'a> Texts<'a> {
    /// Visits each number that is not zero, with its index and part.
    fn for_each(
        &self,
        context: &mut Context,
        mut visit: impl FnMut(usize, usize, Number<'a>) -> Result<()>,
    ) -> Result<()> {
        /// Digits between chances to cancel: under a millisecond.
        const DIGITS_PER_POLL: usize = 1 << 14;
        let mut work = 0;
        for (index, part) in
            (0..self.count).flat_map(|index| (0..=self.complex.into()).map(move |part| (index, part)))
        {
            let number =
                Number::scan((self.text)(index, part)).inspect_err(|_| context.bad_index = Some(index))?;
            work += number.digits() + number.denominator.len() + number.exponent.unsigned_abs() as usize;
            if number.digits() > 0 {
                visit(index, part, number)?;
            }
            if work > DIGITS_PER_POLL {
                work = 0;
                context.progress.poll()?;
            }
        }
        Ok(())
    }
}

/// The polynomial with these coefficients, in their order, times a constant.
pub fn parse(texts: &Texts, context: &mut Context) -> Result<Polynomial> {
    // The size comes first, from the lengths alone.
    let (mut numbers, mut digits, mut lowest_place, mut longest_denominator) = (0.0, 0.0, i64::MAX, 0);
    texts.for_each(context, |_, _, number| {
        numbers += 1.0;
        digits += number.digits() as f64 + number.last_place() as f64 - number.denominator.len() as f64;
        lowest_place = lowest_place.min(number.last_place());
        longest_denominator = longest_denominator.max(number.denominator.len());
        Ok(())
    })?;
    let check_size = |denominator_bits: f64| {
        let bits = (digits - numbers * lowest_place.min(0) as f64) * LOG2_10 + numbers * denominator_bits;
        if bits > MAX_TOTAL_BITS { Err(Error::TooLarge) } else { Ok(()) }
    };
    check_size(longest_denominator as f64 * LOG2_10)?;

    let mut common = UBig::ONE;
    texts.for_each(context, |_, _, number| {
        if number.denominator.is_empty() {
            return Ok(());
        }
        let denominator = integer(&[number.denominator])?;
        room_for(common.bit_len() + denominator.bit_len())?;
        let rest = &common % &denominator;
        if !rest.is_zero() {
            let shared = if rest.bit_len() < LONGEST_GCD_BITS { (&denominator).gcd(rest) } else { UBig::ONE };
            check_size((common.bit_len() + denominator.bit_len() - shared.bit_len()) as f64)?;
            common *= denominator / shared;
        }
        Ok(())
    })?;

    let (mut terms, mut fives) = (Vec::<super::Term>::new(), (0, UBig::ONE));
    terms.set_length(texts.count)?;
    texts.for_each(context, |index, part, number| {
        let numerator = integer(&[number.whole, number.fraction])?;
        let denominator =
            if number.denominator.is_empty() { UBig::ONE } else { integer(&[number.denominator])? };
        let places = (number.last_place() - lowest_place) as usize;
        room_for(numerator.bit_len() + common.bit_len() + 3 * places)?;
        if places != fives.0 {
            fives = (places, UBig::from(5u8).pow(places));
        }
        let magnitude = numerator * (&common / denominator) * &fives.1;
        terms[index][part] =
            Dyadic::new(IBig::from_parts(Sign::from(number.negative), magnitude), places as i64);
        Ok(())
    })?;
    Ok(Polynomial { terms })
}
