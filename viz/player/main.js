// The controls.

import { byId, count, plural } from "./dom.js";
import { showMachine } from "./machine.js";
import { showChannels, showNext, showTimeline } from "./panels.js";
import { view } from "./process.js";
import { Cursor, data, ending, milestones, reached, taus } from "./run.js";

const cursor = new Cursor();
const last = data.moves.length;
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const unfold = /** @type {HTMLInputElement} */ (byId("unfold"));
const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
/** The timer, while the run plays. */
let playing = 0;

/** @param {number} position */
function counterAt(position) {
  const [flags, allFlags] = [position - taus[position], last - taus[last]];
  const steps = `after ${count(taus[position])} of ${plural(taus[last], "step")}`;
  return allFlags ? `${steps}, ${count(flags)} of ${plural(allFlags, "flag")}` : steps;
}

function show() {
  const { position } = cursor;
  showTimeline(position);
  showNext(position);
  showChannels(cursor);
  showMachine(position);
  slider.value = String(position);
  slider.ariaValueText = byId("counter").textContent = counterAt(position);
  for (const id of ["first", "back"]) byId(id).ariaDisabled = String(position === 0);
  for (const id of ["forward", "last"]) byId(id).ariaDisabled = String(position === last);
}

function pause() {
  clearTimeout(playing);
  playing = 0;
  byId("play").textContent = "Play";
}

/** @param {number} position */
function goTo(position) {
  pause();
  cursor.seek(position);
  show();
}

function playOrPause() {
  if (playing) return pause();
  if (cursor.position === last) goTo(0);
  byId("play").textContent = "Pause";
  const wait = () => {
    // Beyond what a screen can show, several steps are taken at a time.
    const stride = Math.ceil(Number(speed.value) / 50);
    playing = setTimeout(() => advance(stride), (1000 * stride) / Number(speed.value));
  };
  const advance = (/** @type {number} */ stride) => {
    cursor.seek(cursor.position + stride);
    if (cursor.position === last) pause();
    else wait();
    show();
  };
  wait();
}

/**
 * Where an arrow key leads: one move on, or with `byRule` to a configuration of the machine.
 * @param {1 | -1} direction
 * @param {boolean} byRule
 */
function neighbour(direction, byRule) {
  const { position } = cursor;
  if (!byRule || !data.machine) return position + direction;
  if (direction > 0) return milestones[reached[position] + 1] ?? last;
  return milestones[reached[Math.max(position - 1, 0)]];
}

/** @param {boolean} isUnfolded */
function setUnfold(isUnfolded) {
  unfold.checked = view.unfold = isUnfolded;
  view.opened.clear();
  show();
}

/**
 * Acts on a fold, a "more" or a step of the timeline. Gives whether `target` is in one.
 * @param {EventTarget | null} target
 */
function press(target) {
  const pressed = target instanceof Element && target.closest("[role=button], .tick");
  if (!(pressed instanceof HTMLElement)) return false;
  const { toggle, extend, position } = pressed.dataset;
  if (position !== undefined) {
    goTo(Number(position));
    return true;
  }
  const panel = pressed.closest("section");
  const buttons = () => [...(panel?.querySelectorAll("[role=button]") ?? [])];
  const place = buttons().indexOf(pressed);
  if (extend !== undefined) view.extended.set(extend, (view.extended.get(extend) ?? 0) + 1);
  else if (!view.opened.delete(Number(toggle))) view.opened.add(Number(toggle));
  show();
  /** @type {HTMLElement | undefined} */ (buttons()[place])?.focus({ preventScroll: true });
  return true;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target === speed) return;
  const { key, target, shiftKey } = event;
  const usesSpace = target instanceof Element && target.matches("header *, summary");
  if (key === "ArrowRight") goTo(neighbour(1, shiftKey));
  else if (key === "ArrowLeft") goTo(neighbour(-1, shiftKey));
  else if (key === "Home") goTo(0);
  else if (key === "End") goTo(last);
  else if (key === " " && !usesSpace) playOrPause();
  else if (key.toLowerCase() === "u") setUnfold(!view.unfold);
  else if (key !== "Enter" || !press(target)) return;
  event.preventDefault();
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = dataset.theme ? dataset.theme === "dark" : prefersDark;
  dataset.theme = isDark ? "light" : "dark";
}

/** `run.html#12` opens after 12 moves. */
function followAddress() {
  goTo(Number.parseInt(location.hash.slice(1), 10) || 0);
}

document.title = `${data.title} · hocore trace`;
byId("title").textContent = data.title;
byId("summary").textContent = `In the end: ${ending}`;
byId("source").textContent = data.source;
byId("input").hidden = data.source === null;
byId("machine").hidden = byId("rule-keys").hidden = !data.machine;
byId("counter").style.minWidth = `${counterAt(last).length * 0.85}ch`;
document.querySelector("main")?.classList.toggle("beside", Boolean(data.machine));
slider.max = String(last);
unfold.checked = view.unfold;

byId("first").addEventListener("click", () => goTo(0));
byId("back").addEventListener("click", () => goTo(cursor.position - 1));
byId("play").addEventListener("click", playOrPause);
byId("forward").addEventListener("click", () => goTo(cursor.position + 1));
byId("last").addEventListener("click", () => goTo(last));
byId("theme").addEventListener("click", switchTheme);
slider.addEventListener("input", () => goTo(Number(slider.value)));
unfold.addEventListener("change", () => setUnfold(unfold.checked));
document.addEventListener("click", (event) => press(event.target));
document.addEventListener("keydown", onKey);
addEventListener("resize", () => showTimeline(cursor.position));
addEventListener("hashchange", followAddress);
followAddress();
