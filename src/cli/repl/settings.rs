//! The options of the REPL, which `:set` changes.

use crate::cli::failure::Failure;
use crate::cli::options::{
    EngineOptions, LimitOptions, MachineOptions, OutputOptions, ScheduleOptions, Shared,
    TermOptions, parse_seconds, parse_size,
};
use crate::cli::report::FoldOptions;
use crate::{Calculus, MachineKind};
use std::fmt::Display;

pub(super) const NAMES: [&str; 8] =
    ["calculus", "machine", "prelude", "unfold", "share", "max-steps", "timeout", "max-memory"];
const SWITCH: [(&str, bool); 2] = [("on", true), ("off", false)];

#[derive(clap::Args)]
pub(super) struct Settings {
    #[command(flatten)]
    pub(super) schedule: ScheduleOptions,
    #[command(flatten)]
    pub(super) machine: MachineOptions,
    #[command(flatten)]
    pub(super) terms: TermOptions,
    #[command(flatten)]
    pub(super) engine: EngineOptions,
    #[command(flatten)]
    pub(super) limits: LimitOptions,
    #[command(flatten)]
    pub(super) fold: FoldOptions,
}

impl Settings {
    /// As the other commands take them.
    pub(super) fn shared(&self) -> Shared {
        let (terms, engine, limits) =
            (self.terms.clone(), self.engine.clone(), self.limits.clone());
        Shared { terms, engine, limits, output: OutputOptions::default() }
    }

    pub(super) fn set(&mut self, name: &str, value: &str) -> Result<(), Failure> {
        match name.trim_start_matches('-') {
            "calculus" => {
                self.terms.calculus = choose(value, &Calculus::ALL.map(|c| (c.name(), c)))?
            }
            "machine" => {
                self.machine.machine = choose(value, &MachineKind::ALL.map(|m| (m.name(), m)))?
            }
            "prelude" => self.terms.prelude = choose(value, &SWITCH)?,
            "unfold" => self.fold.unfold = choose(value, &SWITCH)?,
            "share" => self.engine.share = choose(value, &SWITCH)?,
            "max-steps" => self.limits.max_steps = limit(value, str::parse)?,
            "timeout" => self.limits.timeout = limit(value, parse_seconds)?,
            "max-memory" => self.limits.max_memory = limit(value, parse_size)?,
            _ => {
                let failure = Failure::usage(format!("there is no setting `{name}`"));
                return Err(failure.with_hint(format!("there are {}", NAMES.join(", "))));
            }
        }
        Ok(())
    }

    /// One line for each setting, as `:set` would take it.
    pub(super) fn lines(&self) -> [String; NAMES.len()] {
        let switch = |is_on| if is_on { "on" } else { "off" }.to_owned();
        let limit = |value: Option<String>| value.unwrap_or("default".into());
        let values = [
            self.terms.calculus.name().into(),
            self.machine.machine.name().into(),
            switch(self.terms.prelude),
            switch(self.fold.unfold),
            switch(self.engine.share),
            limit(self.limits.max_steps.as_ref().map(ToString::to_string)),
            limit(self.limits.timeout.map(|time| time.as_secs_f64().to_string())),
            limit(self.limits.max_memory.map(|bytes| format!("{}M", bytes >> 20))),
        ];
        std::array::from_fn(|at| format!("{:<12}{}", NAMES[at], values[at]))
    }
}

fn choose<T: Copy>(value: &str, choices: &[(&str, T)]) -> Result<T, Failure> {
    choices.iter().find(|choice| choice.0 == value).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        Failure::usage(format!("expected one of {}", names.join(", ")))
    })
}

fn limit<T, E: Display>(
    value: &str,
    parse: fn(&str) -> Result<T, E>,
) -> Result<Option<T>, Failure> {
    let parsed = (value != "default").then(|| parse(value)).transpose();
    parsed.map_err(|error| Failure::usage(error).with_hint("`default` takes the limit back"))
}
