use crate::polynomials::{Random, complex, from_roots, seeded};
use cmvroots::Error;
use cmvroots::internals::error::Result;
use cmvroots::internals::exact::modular::Field;
use cmvroots::internals::exact::*;
use cmvroots::internals::runtime::Context;
use cmvroots::internals::simd::Backend;
use dashu_int::IBig;
use num_complex::Complex64;
use rand::Rng;
use rand::seq::IndexedRandom;

fn parsed(re: &[&[u8]]) -> Result<Polynomial> {
    let texts = Texts { count: re.len(), complex: false, text: &|index, _| re[index] };
    parse(&texts, &mut Context::quiet(Backend::Scalar))
}

/// A number in any spelling, with its numerator and denominator.
fn spelled(random: &mut Random) -> (String, IBig, IBig) {
    let digits = |random: &mut Random, least: usize| {
        let most = *[3, 60].choose(random).unwrap();
        let length = random.random_range(least..most);
        let digits: Vec<u8> =
            (0..length).map(|_| *[0, random.random_range(0..10)].choose(random).unwrap()).collect();
        let value = digits.iter().fold(IBig::ZERO, |value, &digit| value * 10 + digit);
        (digits.iter().map(u8::to_string).collect::<String>(), value)
    };
    let sign = |random: &mut Random| *[("", 1), ("+", 1), ("-", -1)].choose(random).unwrap();
    let ((mark, factor), (whole, value)) = (sign(random), digits(random, 0));
    let (mut text, mut numerator, mut denominator) = (format!("{mark}{whole}"), value, IBig::ONE);
    if !whole.is_empty() && random.random_bool(0.3) {
        let ((mark, factor), (below, value)) = (sign(random), digits(random, 0));
        (text, denominator) = (format!("{text}/{mark}{below}7"), (value * 10 + 7) * factor);
    } else {
        if whole.is_empty() || random.random() {
            let (fraction, value) = digits(random, whole.is_empty().into());
            denominator = IBig::from(10).pow(fraction.len());
            (text, numerator) = (format!("{text}.{fraction}"), numerator * &denominator + value);
        }
        if random.random() {
            let ((mark, factor), size) = (sign(random), random.random_range(0..400));
            text += &format!("{}{mark}{size:02}", ["e", "E", "d", "D"].choose(random).unwrap());
            *(if factor > 0 { &mut numerator } else { &mut denominator }) *= IBig::from(10).pow(size);
        }
    }
    let [before, after] = [(); 2].map(|()| " ".repeat(random.random_range(0..3)));
    (before + &text + &after, numerator * factor, denominator)
}

#[test]
fn parsed_numbers_stand_in_their_exact_ratios() {
    let mut random = seeded(1);
    for _ in 0..3000 {
        let numbers = [(); 3].map(|()| spelled(&mut random));
        let p = parsed(&[b"1", numbers[0].0.as_bytes(), numbers[1].0.as_bytes(), numbers[2].0.as_bytes()])
            .unwrap();
        let integer = |index: usize| p.terms[index][0].integer(p.bottom());
        for (index, (text, numerator, denominator)) in (1..).zip(&numbers) {
            assert!(integer(index) * denominator == integer(0) * numerator, "{text}");
        }
    }
}

#[test]
fn any_text_is_a_number_just_if_a_second_reader_agrees() {
    let mut random = seeded(2);
    for _ in 0..100_000 {
        let length = random.random_range(0..7);
        let text: Vec<u8> =
            (0..length).map(|_| *b"0017..+-/eD ,x\xe9".choose(&mut random).unwrap()).collect();
        let plain = String::from_utf8_lossy(&text).trim().replace('D', "e");
        let valid = match plain.split_once('/') {
            Some((above, below)) => {
                above.parse::<i64>().is_ok() && below.parse::<i64>().is_ok_and(|below| below != 0)
            }
            None => plain.parse::<f64>().is_ok(),
        };
        assert_eq!(parsed(&[&text]).err(), (!valid).then_some(Error::BadNumber), "{plain:?}");
    }
    for text in ["nan", " -NaN", "+INF ", "-Infinity"] {
        assert_eq!(parsed(&[text.as_bytes()]).err(), Some(Error::NotFinite));
    }
}

#[test]
fn doubles_keep_their_ratios_or_are_refused() {
    let coeffs = complex(&[f64::MAX, -f64::from_bits(1), 0.0, 0.1]);
    assert_eq!(Polynomial::from_doubles(&coeffs).unwrap().to_doubles().unwrap(), Some(coeffs));
    assert_eq!(parsed(&[b"1", b"9007199254740993"]).unwrap().to_doubles().unwrap(), None);
}

fn shape(backend: Backend, p: &Polynomial) -> Option<Vec<(usize, usize)>> {
    let factors = square_free_factors(p, Patience::ForDoubles, &mut Context::quiet(backend)).unwrap()?;
    Some(factors.iter().map(|factor| (factor.polynomial.degree(), factor.multiplicity)).collect())
}

#[test]
fn factors_are_found_at_every_width_and_past_unlucky_primes() {
    let of_roots = |roots: &[Complex64]| Polynomial::from_doubles(&from_roots(roots)).unwrap();
    let (prime, i) = (Field::all().next().unwrap().prime as f64, Complex64::I);
    for backend in Backend::every_width() {
        let simple: Vec<Complex64> = (-6..=6).map(|k| f64::from(k).into()).collect();
        assert_eq!(shape(backend, &of_roots(&simple)), None);
        let roots = [&simple[..], &[0.5 + i; 3], &[-i; 3], &[1.0.into(); 4]].concat();
        assert_eq!(shape(backend, &of_roots(&roots)), Some(vec![(12, 1), (2, 3), (1, 5)]));
        // The first prime takes two of these roots for one, or divides the leading coefficient.
        assert_eq!(shape(backend, &of_roots(&complex(&[1.0, 1.0 + prime]))), None);
        assert_eq!(shape(backend, &of_roots(&complex(&[1.0, 1.0, 1.0 + prime]))), Some(vec![(1, 1), (1, 2)]));
        let scaled = Polynomial::from_doubles(&complex(&[prime, 2.0 * prime, prime])).unwrap();
        assert_eq!(shape(backend, &scaled), Some(vec![(1, 2)]));
    }
}

#[test]
fn a_residue_times_its_reciprocal_is_one() {
    let mut random = seeded(9);
    for field in Field::all().take(20) {
        let half = (field.prime / 2) as i64;
        for size in [1, 2, half, half + 1].into_iter().chain((0..200).map(|_| random.random_range(1..half))) {
            for value in [size, -size] {
                let inverse = field.recip(value as f64) as i64;
                assert!(
                    inverse.abs() <= half && (value * inverse).rem_euclid(field.prime as i64) == 1,
                    "{value}"
                );
            }
        }
    }
}
