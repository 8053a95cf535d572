//! The encodings as the paper prints them. Each test undoes one repair, and finds the mismatch from
//! the fault's witness. `docs/departures.md` explains them.

use super::tests::mismatch;
use crate::Calculus::{self, Cbn, Cbv, Mu};
use crate::machine::MachineKind::{self, App, Nf};
use crate::machine::Spec;

const I: &str = r"\x. x";

/// The repaired encoding agrees, and the printed one first fails after `flags`, in `rule` or, if
/// that is empty, in what it offers.
#[track_caller]
fn fails(machine: (Calculus, MachineKind), printed: &str, witness: &str, flags: &str, rule: &str) {
    let spec = Spec::new(machine.0, machine.1);
    assert!(mismatch(spec, "", witness).is_none());
    let found = mismatch(spec, printed, witness).expect("a mismatch");
    let place = (found.flags.join(" "), found.rule.clone().unwrap_or_default());
    assert_eq!(place, (flags.into(), rule.into()), "{found}");
}

#[test]
fn by_value_restart_must_come_back() {
    let printed = "def Mt = b(x).x;
        def Restart = lambda(_).v(x).k(y).(Fun(x, Mt) | v<y> | k<Suc(y)> | b<0>);";
    fails((Cbv, Nf), printed, I, "", "Val");
}

#[test]
fn by_value_the_choice_flags_val_and_ctx() {
    let printed = "def Stuck = v(x).c(p).k(y).b(_).
        (enter(_).Co(y, Fun(x, Mt), Suc(y)) + skip(_).Co(y, p, Suc(y)));";
    fails((Cbv, Nf), printed, "f f", "", "");
}

#[test]
fn by_value_a_bound_variable_is_wrapped_as_a_term() {
    let unwrapped = "def Lam(T) = v(x).b(_).x;";
    fails((Cbv, Nf), unwrapped, r"(\x. x) (\x. x)", "", "Beta");
}

#[test]
fn enter_takes_a_fresh_name() {
    let stale = "def Choice(T) = enter(_).c(_).km(y).(T | c<y> | km<y>) + skip(_).init<0>;";
    fails((Mu, Nf), stale, "f (mu a. [a] f f)", "z_v", "Enter");
}

#[test]
fn an_application_keeps_the_tail_of_the_stack() {
    let printed = "def App(T, S) = c(x).env(y).(T | c<hd<Clos(S, y)> | x> | env<y>);";
    fails((Cbn, App), printed, r"(\x. x) (\x. x)", "", "Push");
    let printed =
        "def App(T, S) = c(x).env(y).eb(b).(T | c<hd<Clos(S, y, b)> | x> | env<y> | eb<b>);";
    fails((Mu, App), printed, r"(\x. (\y. y y) (\y. y y)) (\x. x)", "", "Push");
}

#[test]
fn the_stuck_process_is_what_an_abstraction_leaves() {
    fails((Cbn, App), "def Waiting(T, E) = hd(z).(T | env<Env(z, E)>);", I, "", "Arg");
}

#[test]
fn a_pending_term_is_wrapped_once() {
    let printed = "def Save(K, R) = tm(x).NewInd(ConsR(hd_r<Entry(x, K)>, R));";
    fails((Cbn, App), printed, I, "arg var", "AppFun");
    let printed = "def Save(K, R) = tm(x).km(m).NewInd(ConsR(hd_r<Entry(x, K, m)>, R));";
    fails((Mu, App), printed, I, "arg var", "AppFun");
}

#[test]
fn the_smaller_counter_is_discarded() {
    let printed = "def Max(P1, P2) = P1 | zero<max2(x).resu<x>>
        | suc<suk(x1).(P2 | zero<max1(x).resu<x>> | suc<suk(x2).(init1<x1> | init2<x2>)>)>;";
    for calculus in [Cbn, Mu] {
        fails((calculus, App), printed, I, "arg var appfun var", "App");
    }
    let copy = "def MaxM(P1, P2) = P1 | zerom<maxm2(x).resu<x>>
        | sucm<sukm(x1).(P2 | zerom<maxm1(x).resu<x>> | sucm<sukm(x2).(initm1<x1> | initm2<x2>)>)>;";
    fails((Mu, App), copy, I, "arg var indmu", "Mu");
}

#[test]
fn a_prefix_covers_the_whole_choice() {
    let narrow = "def RecTm = initTm(b).rectm(x).(x | rectm<x> | r(y).(y
        | cs<k(z).hd_r(y1).r(y2).Pending(z, y, y1, y2)>
        | mt<k(z).(z | zero<Closed(z, b)> | suc<suk(_).(Lambda(z) | r<MtR>) + Push(z, MtR)>)>));";
    fails((Cbn, App), narrow, I, "arg var", "");
}

#[test]
fn a_choice_binds_tighter_than_parallel_composition() {
    let loose = "def RecInt = initInd(_).recind(x).((x | recind<x> | Succ) + Var);";
    fails((Cbn, App), loose, I, "arg", "Var");
}

#[test]
fn expanding_a_definition_captures_nothing() {
    let captured =
        "def Succ = succ(_).ind(x).k(y).(ind<env(x).(x | hd_e(_).x)> | k<Suk(y)> | initInd<0>);";
    fails((Cbn, App), captured, I, "arg", "Suc");
    let captured = "def Lambda(K) = lam(_).tm(x).(tm<c(x).(x | Grab(x))> | K
        | zero<k<K> | initTm<0>> | suc<suk(y).(k<y> | initTm<0>)>);";
    fails((Cbn, App), captured, I, "arg var", "Lambda");
}

#[test]
fn the_flag_of_suc_is_not_the_counters_channel() {
    let printed = "def Succ = suc(_).ind(x).k(y).(ind<Ind(x)> | k<Suk(y)> | initInd<0>);";
    fails((Cbn, App), printed, I, "arg", "");
}

#[test]
fn capture_looks_its_name_up_at_once() {
    let printed = "def Mu(N, T) = c(x).eb(y).(T | eb<EnvB(x, y)> | c<Bound(N)>);
        def ZeroB = eb(x).(x | hd_b(y).eb(_).svb(z).(y | eb<z>));";
    for witness in [r"mu a. [a] mu b. [b] \x. x", r"mu a. [a] (\x. mu b. [b] x) (\x. x)"] {
        fails((Mu, App), printed, witness, "", "Capture");
    }
}

#[test]
fn a_closure_does_not_restore_the_free_names() {
    // The argument's own list is empty. Forgetting the list does as well, and is not recursive.
    let restoring = "def Zero = env(x).(x | hd_e(y).env(_).(y
        | eta1(t).eta2(e).eta3(b).eb(_).ef(_).(t | env<e> | eb<b> | ef<0>)));";
    fails((Mu, App), restoring, I, "arg var lam rev done", "Zero");
}

#[test]
fn an_argument_has_its_own_mu_counter() {
    let printed = "def Save(K, R) = tm(x).km(m).
        (ind<Zero> | k<Suk(ZeroK)> | km<m> | r<ConsR(Entry(x, K, m), R)> | initInd<0>);";
    fails((Mu, App), printed, I, "arg var indmu succmu mu", "AppFun");
}

#[test]
fn every_choice_offers_a_mu() {
    let printed = "def Open(K) = (Lambda(K) | r<MtR>) + Push(K, MtR);";
    fails((Mu, App), printed, I, "arg var", "");
}

#[test]
fn done_sends_the_saved_stack() {
    let printed = "def Done(F) = done(_).svstk(x).(hd_f<F> | ef<0> | svf<F> | svfn<0> | revf<0>);";
    fails((Mu, App), printed, I, "arg var lam rev", "Restart");
}

#[test]
fn every_recursive_process_is_in_the_configuration() {
    let printed =
        "def Rec = RecInt | recind<RecInt> | RecTm | rectm<RecTm> | RecMax | recmax<RecMax>;";
    fails((Mu, App), printed, I, "arg var indmu", "");
}

#[test]
fn the_reversed_list_is_not_on_the_flag_rev() {
    let printed = "def Free(N) = ef(x).(N | ef<x> | svf<x> | svfn<N> | rev<MtRev>);
        def Stuck(T, E, B, Q) = Grab(T) | env<E> | eb<B> | rev<Q>;";
    fails((Mu, App), printed, I, "", "");
}
