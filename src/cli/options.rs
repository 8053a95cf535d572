//! The options that commands share, in groups to flatten into their `Args`.
//!
//! [`Shared`] is all four groups, and suits every command that can run a process.

use crate::machine::MachineKind;
use crate::{Backend, Calculus, LetMode, ReadOptions, RunOptions, Schedule, Steps, Syntax};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use std::time::Duration;

#[derive(Args, Clone, Debug)]
pub(super) struct Shared {
    #[command(flatten)]
    pub(super) terms: TermOptions,
    #[command(flatten)]
    pub(super) engine: EngineOptions,
    #[command(flatten)]
    pub(super) limits: LimitOptions,
    #[command(flatten)]
    pub(super) output: OutputOptions,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Terms")]
pub(super) struct TermOptions {
    /// The calculus of terms: by name, by value, finer by value, or λμ
    #[arg(long, default_value = "cbn", value_parser = one_of(Calculus::ALL.map(|c| (c.name(), c))))]
    pub(super) calculus: Calculus,
    /// Bring the usual names into scope: booleans, arithmetic, pairs, lists, S K I Y, omega
    #[arg(long)]
    pub(super) prelude: bool,
    /// How variables are written: by name, or as de Bruijn indices from 0 or from 1
    #[arg(long, default_value = "named", value_parser = one_of([
        ("named", Syntax::Named),
        ("debruijn", Syntax::DeBruijn),
        ("debruijn1", Syntax::DeBruijn1),
    ]))]
    pub(super) syntax: Syntax,
    /// What a `let` means whose definition mentions its own name
    #[arg(long = "let", value_name = "KIND", value_parser = one_of([
        ("recursive", LetMode::Recursive),
        ("plain", LetMode::Plain),
    ]))]
    pub(super) let_mode: Option<LetMode>,
}

impl TermOptions {
    /// How to read a term for this machine. What it cannot take free is an error with a place.
    pub(super) fn read_options(&self, machine: MachineKind) -> ReadOptions {
        ReadOptions::default()
            .with_calculus(self.calculus)
            .with_prelude(self.prelude)
            .with_syntax(self.syntax)
            .with_let_mode(self.let_mode.unwrap_or_default())
            .with_free_variables(machine == MachineKind::Nf)
            .with_free_names(machine == MachineKind::Nf)
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Engine")]
pub(super) struct EngineOptions {
    /// How steps are taken; by default, the fastest way that was built
    #[arg(long, value_parser = one_of([
        ("jit", Backend::Jit),
        ("portable", Backend::Portable),
        ("reference", Backend::Reference),
    ]))]
    pub(super) engine: Option<Backend>,
    /// Leap over repeated work, still counting every step
    #[arg(long)]
    pub(super) share: bool,
    /// Do not look for proofs that a run never ends
    #[arg(long)]
    pub(super) no_cycle_check: bool,
}

impl EngineOptions {
    pub(super) fn run_options(&self) -> RunOptions {
        RunOptions::default()
            .with_backend(self.engine.unwrap_or_default())
            .with_sharing(self.share)
            .with_cycle_check(!self.no_cycle_check)
    }
}

#[derive(Args, Clone, Debug, Default)]
pub(super) struct MachineOptions {
    /// The machine that a term is encoded for: evaluation, normal-form, applicative or contextual
    #[arg(long, default_value = "eval", value_parser = one_of(MachineKind::ALL.map(|m| (m.name(), m))))]
    pub(super) machine: MachineKind,
}

#[derive(Args, Clone, Debug)]
pub(super) struct HideOptions {
    /// Hide these channels from observers, beside those that the input hides
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = parse_channel)]
    hide: Vec<String>,
}

impl HideOptions {
    /// For `Process::hide`.
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.hide.iter().filter(|name| !name.is_empty())
    }
}

/// For the commands that follow one run of a process.
#[derive(Args, Clone, Debug)]
pub(super) struct ScheduleOptions {
    /// How to choose among possible communications [default: fair, or random with --seed]
    #[arg(long, value_enum)]
    schedule: Option<ScheduleChoice>,
    /// The seed of the random schedule [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

#[derive(ValueEnum, Clone, Copy, Debug)]
enum ScheduleChoice {
    Fair,
    Random,
}

impl ScheduleOptions {
    pub(super) fn schedule(&self) -> Schedule {
        match (self.schedule, self.seed) {
            (Some(ScheduleChoice::Fair), _) | (None, None) => Schedule::Fair,
            (_, seed) => Schedule::Random(seed.unwrap_or(0)),
        }
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitOptions {
    /// Stop after this many steps, like 5000, 1_000 or 1e9
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(super) max_steps: Option<Steps>,
    /// Stop after this much time, like 10 or 0.5
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = parse_seconds)]
    pub(super) timeout: Option<Duration>,
    /// Stop at this much memory, like 512M or 2G [default: a quarter of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) max_memory: Option<u64>,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputOptions {
    /// Print one JSON object a line
    #[arg(long)]
    pub(super) json: bool,
    /// Leave out the final process or term
    #[arg(long, short)]
    pub(super) quiet: bool,
    /// Print a huge process or term whole, as --json does
    #[arg(long)]
    pub(super) full: bool,
}

/// A `value_parser` for a type that cannot derive `ValueEnum`, from its names and values.
pub(super) fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|choice| choice.0)).try_map(move |name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("no such value")
    })
}

/// A `value_parser` for a count that is written as `--max-steps` is. A huge one saturates.
pub(super) fn parse_count(text: &str) -> Result<u64, crate::ParseStepsError> {
    text.parse().map(|count: Steps| count.saturating_u64())
}

fn parse_channel(text: &str) -> Result<String, &'static str> {
    let name = text.trim();
    let is_fine = name.is_empty() || crate::api::runner::is_channel(name);
    is_fine.then(|| name.into()).ok_or("expected channels with commas between them, like a,b")
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    match text.trim().trim_end_matches('s').replace('_', "").parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds, like 10 or 0.5"),
    }
}

/// `K`, `M`, `G` and `T` are powers of 1024, in either case and with or without `B` or `iB`.
pub(super) fn parse_size(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().replace('_', "").to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let scaled = |(unit, power)| Some((text.strip_suffix(unit)?, power));
    let (number, power) = "KMGT".chars().zip(1..).find_map(scaled).unwrap_or((text, 0));
    match number.trim().parse::<f64>().map(|number| number * 1024f64.powi(power)) {
        Ok(bytes) if bytes >= f64::from(1 << 20) => Ok(bytes as u64),
        Ok(bytes) if bytes >= 0.0 => Err("the least is 1M; give a unit, as in 512M or 2G"),
        _ => Err("expected a size, like 512M or 2G"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for text in ["512M", "512m", "512MB", "512 MiB", "0.5G", "524288k", "536_870_912"] {
            assert_eq!(parse_size(text), Ok(512 << 20), "{text}");
        }
        for text in ["", "M", "512", "0", "-1G", "nan", "12Q", "1MM"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times_are_never_negative_and_never_overflow() {
        assert_eq!(parse_seconds("0.5s"), Ok(Duration::from_millis(500)));
        assert_eq!(parse_seconds("1e300"), Ok(Duration::MAX));
        assert!(["-1", "nan", "soon", ""].iter().all(|text| parse_seconds(text).is_err()));
    }
}
