use super::*;
use crate::{Backend, Limits, StreamOptions, Term};
use std::cell::RefCell;

const DATA: &str = r"let nil = \x y. y; zero = \x y. x; pair = \h t z. z h t;
    onto = \l r. l (\h t _. onto t (pair h r)) r; reverse = \l. onto l nil in";

fn stream(program: &str, unit: StreamUnit, input: &[u8]) -> Result<Vec<u8>, String> {
    let (term, mut outputs) = (Term::parse(&format!("{DATA} {program}")).unwrap(), Vec::new());
    let runs = [Backend::Jit, Backend::Portable]
        .map(|backend| RunOptions::default().with_backend(backend));
    let reference =
        (input.len() < 9).then(|| RunOptions::default().with_backend(Backend::Reference));
    for run in runs.into_iter().chain(reference).chain([runs[0].with_sharing(true)]) {
        let options = StreamOptions::default().with_unit(unit).with_run_options(run);
        let mut output = Vec::new();
        let outcome = term.stream(input, &mut output, &options, &Limits::default());
        outputs.push(outcome.map_err(|error| error.to_string()).map(|summary| {
            assert_eq!(summary.outcome(), Outcome::Stopped);
            output
        }));
    }
    assert!(outputs.iter().all(|output| *output == outputs[0]));
    outputs.swap_remove(0)
}

#[test]
fn every_byte_passes_unchanged() {
    let bytes: Vec<u8> = (0..=255).collect();
    assert_eq!(stream(r"\l. l", StreamUnit::Bytes, &bytes), Ok(bytes));
    assert_eq!(stream(r"\l. l", StreamUnit::Bits, b"01ab\n"), Ok(b"01100".into()));
    assert_eq!(stream("reverse", StreamUnit::Bytes, b"abc"), Ok(b"cba".into()));
    assert_eq!(stream("reverse", StreamUnit::Bytes, b""), Ok(Vec::new()));
}

#[test]
fn input_that_is_no_longer_kept_as_a_list_can_be_read_again() {
    let mut rng = fastrand::Rng::with_seed(1);
    let bits: Vec<u8> = (0..CHUNK_BYTES * (SLOTS + 2) + 7).map(|_| rng.u8(b'0'..=b'1')).collect();
    let mirrored = bits.iter().rev().chain(&bits).copied().collect();
    assert!(stream(r"\l. onto l l", StreamUnit::Bits, &bits) == Ok(mirrored));
}

#[test]
fn output_of_another_form_is_an_error_that_says_where() {
    let bits = |count| (0..count).fold("nil".to_string(), |list, _| format!("(pair zero {list})"));
    let cases = [
        (r"\l a b c. a".to_string(), StreamUnit::Bytes, "element 1"),
        (r"\l. zero".into(), StreamUnit::Bits, "element 1"),
        (r"\l z. z zero".into(), StreamUnit::Bits, "element 1"),
        (r"\l z. z zero nil nil".into(), StreamUnit::Bits, "element 1"),
        (r"\l. pair zero (pair (\x. x) nil)".into(), StreamUnit::Bits, "element 2"),
        (r"\l. pair (\x y. x y) nil".into(), StreamUnit::Bits, "element 1"),
        (format!(r"\l. pair {} nil", bits(7)), StreamUnit::Bytes, "byte 1 has fewer than 8"),
        (
            format!(r"\l. pair {} (pair {} nil)", bits(8), bits(9)),
            StreamUnit::Bytes,
            "byte 2 has more",
        ),
    ];
    for (program, unit, place) in cases {
        let error = stream(&program, unit, b"").unwrap_err();
        assert!(error.contains(place), "{program}: {error}");
    }
}

/// Gives a byte at each read, and logs reads and flushes in order.
struct Terminal<'a>(&'a RefCell<String>, &'a [u8]);

impl Read for Terminal<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().push('?');
        self.1.read(&mut buffer[..1])
    }
}

impl Write for Terminal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().push_str(&String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn input_is_read_only_when_needed_and_after_the_output_so_far() {
    let bits = StreamOptions::default().with_unit(StreamUnit::Bits);
    for (program, expected, outcome) in [
        (r"\l. pair zero l", "0?1?0?", Outcome::Stopped),
        (r"\l. pair nil nil", "1", Outcome::Stopped),
        (r"\l. pair nil ((\x. x x) (\x. x x))", "1", Outcome::Cycle { period: 3 }),
    ] {
        let (term, log) = (Term::parse(&format!("{DATA} {program}")).unwrap(), RefCell::default());
        let ended =
            term.stream(Terminal(&log, b"10"), Terminal(&log, b""), &bits, &Limits::default());
        assert_eq!((ended.unwrap().outcome(), log.take()), (outcome, expected.into()));
    }
}
