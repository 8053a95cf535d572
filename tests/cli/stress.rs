//! `hocore stress`.

use crate::limits::GROWING;
use crate::run::OMEGA;
use crate::support::{Folder, hocore};

#[test]
fn every_member_of_the_family_runs_on_and_is_plotted() {
    let folder = Folder::new();
    let ran = folder.run(&["stress", "--max-steps", "100", "--json", "--plot", "s.svg"]).exits(0);
    let results = ran.json_lines();
    assert_eq!(results.len(), 9);
    assert!(results.iter().all(|run| run["limit"] == "steps" && run["steps"] == 100), "{ran:?}");
    // A line in each of the two panels, and one in the legend.
    assert_eq!(folder.read("s.svg").matches("<polyline").count(), 3 * 9);
}

#[test]
fn flat_memory_is_told_from_growing_memory() {
    let stress = |process, limit: [&str; 2]| {
        hocore(&[&["stress", "-e", process, "--json"], &limit[..]].concat()).exits(0).json()
    };
    assert_eq!(stress(OMEGA, ["--duration", "0.5"])["memory"], "flat");
    let growing = stress(GROWING, ["--max-memory", "96M"]);
    assert_eq!(growing["memory"], "grows", "{growing}");
    assert!((1.0..500.0).contains(&growing["bytes_per_step"].as_f64().unwrap()), "{growing}");
}

#[test]
fn a_table_says_how_each_run_ended() {
    hocore(&["stress", "-e", "a<> | a.0"]).exits(0).prints("stopping  too short to tell");
    let ran = hocore(&["stress", "--only", "soup,omega", "--max-steps", "1e3"]).exits(0);
    let names: Vec<_> = ran.stdout.lines().filter_map(|row| row.split(' ').next()).collect();
    assert_eq!(names, ["process", "soup", "omega"]);
}

#[test]
fn bad_usage_is_refused_before_anything_runs() {
    for (args, cause) in [
        (["--only", "omicron"], "omega-cbv"),
        (["--plot", "s.png"], ".svg"),
        (["--plot", "nowhere/s.svg"], "cannot write nowhere/s.svg"),
    ] {
        assert_eq!(hocore(&[&["stress"], &args[..]].concat()).exits(2).says(cause).stdout, "");
    }
}
