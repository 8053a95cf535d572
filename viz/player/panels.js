// What the page shows of one position: the next step, the channels and the timeline.

import { byId, chip, count, make, plural, tinted } from "./dom.js";
import { copiesOf, drawComponent, drawPartner, drawProcess, drawSubstituted } from "./process.js";
import { more, roomFor, view } from "./process.js";
import { channelOf, data, ending, innerOf, milestones, partsOf, reached, ruleTo, taus } from "./run.js";

/** With no more channels than this, each keeps its row while it is empty, so that nothing jumps. */
const MOST_FIXED_ROWS = 7;
const FIRST_ROWS = 40;
const FIRST_PARTS = 8;
const TICK_PIXELS = 68;

/**
 * The channels that ever have a message or a receiver, each with its place: first those on which
 * something happens, as it does.
 */
const everUsed = new Map(
  [...new Set([...data.moves.map((move) => move[1]), data.root, ...data.moves.map((move) => move[2])])]
    .flatMap(partsOf)
    .map(([part]) => [channelOf(part), 0]),
);
[...everUsed.keys()].forEach((channel, place) => everUsed.set(channel, place));

/**
 * @param {string} caption
 * @param {string} classes
 * @param {...(Node | string)} content
 */
function side(caption, classes, ...content) {
  return make("div", `side ${classes}`, make("div", "caption", caption), make("div", "code", ...content));
}

/**
 * The folded parts of a drawing, in a form that can be compared.
 * @param {HTMLElement} drawn
 */
function foldsIn(drawn) {
  const folds = [drawn, ...drawn.querySelectorAll(".fold")].filter((it) => it.matches(".fold"));
  return folds.map((fold) => fold.textContent).sort().join();
}

/** @param {number} position */
export function showNext(position) {
  if (position === data.moves.length) {
    byId("next").replaceChildren(make("h2", "", "The end"), make("p", "verdict", ending[0].toUpperCase(), ending.slice(1)));
    return;
  }
  const [message, receiver, result] = data.moves[position];
  const [channel, isFlag] = [channelOf(receiver), message < 0];
  const becomes = [isFlag ? drawProcess(result) : drawSubstituted(receiver, innerOf(message))];
  // A substitution can make up something that folds anew, such as a longer stack.
  if (data.machine && !view.unfold && !isFlag) {
    const folded = drawProcess(result);
    if (foldsIn(folded) !== foldsIn(becomes[0])) becomes.push(make("div", "equal", "= ", folded));
  }
  const reaction = make(
    "div",
    "reaction",
    isFlag
      ? side("The observer’s message", "given", `${data.channels[channel].name}<>`)
      : side("The message", "given", drawPartner(message)),
    make("div", "sign", "|"),
    side("meets the receiver", "given", drawPartner(receiver)),
    make("div", "sign", "→"),
    side("and they become", "result", ...becomes),
  );
  const heading = isFlag ? "Next: the flag " : `Next: step ${count(taus[position + 1])}, on `;
  byId("next").replaceChildren(make("h2", "", heading, chip(channel)), tinted(reaction, channel));
}

/**
 * The first few of some items, and always the one that matters.
 * @param {number[]} items
 * @param {number} room
 * @param {(item: number) => boolean} matters
 */
function firstOf(items, room, matters) {
  return items.filter((item, i) => i < room || matters(item));
}

/** @param {import("./run.js").Cursor} cursor */
export function showChannels({ position, parts }) {
  /** @type {Map<number, [number[], number[]]>} Each channel's messages and receivers. */
  const rows = new Map();
  if (everUsed.size <= MOST_FIXED_ROWS) for (const channel of everUsed.keys()) rows.set(channel, [[], []]);
  for (const part of parts.keys()) {
    const row = rows.get(channelOf(part)) ?? [[], []];
    row[Number(data.nodes[part][0] === "i")].push(part);
    rows.set(channelOf(part), row);
  }
  const pair = data.moves[position]?.slice(0, 2) ?? [];
  const meeting = pair.length ? channelOf(pair[1]) : -1;
  const fresh = new Map(position > 0 ? partsOf(data.moves[position - 1][2]) : []);

  /**
   * @param {number[]} all
   * @param {string} key
   */
  const cell = (all, key) => {
    all.sort((a, b) => a - b);
    const shown = firstOf(all, roomFor(key, FIRST_PARTS), (part) => pair.includes(part));
    const element = make("td", "");
    for (const part of shown) {
      const box = make("span", "part", copiesOf(parts.get(part) ?? 1n), drawComponent(part));
      box.classList.toggle("active", pair.includes(part));
      box.classList.toggle("fresh", fresh.has(part));
      element.append(box);
    }
    if (shown.length < all.length) element.append(more(all.length - shown.length, key));
    return element;
  };

  const order = [...rows.keys()].sort((a, b) => (everUsed.get(a) ?? 0) - (everUsed.get(b) ?? 0));
  const shown = firstOf(order, roomFor("rows", FIRST_ROWS), (row) => row === meeting);
  const body = byId("channels");
  body.replaceChildren();
  for (const channel of shown) {
    const both = rows.get(channel) ?? [];
    const cells = both.map((all, column) => cell(all, `cell ${channel} ${column}`));
    const row = tinted(make("tr", "", make("th", "", chip(channel)), ...cells), channel);
    row.classList.toggle("meeting", channel === meeting);
    row.classList.toggle("empty", both.every((all) => all.length === 0));
    body.append(row);
  }
  if (shown.length < rows.size) {
    body.append(make("tr", "", make("td", ""), make("td", "", more(rows.size - shown.length, "rows"))));
  }
  let pairs = 0;
  for (const [messages, receivers] of rows.values()) pairs += messages.length * receivers.length;
  byId("possible").textContent = `${pairs ? plural(pairs, "pair") : "no pair"} can communicate`;
}

/** @param {number} position */
export function showTimeline(position) {
  const timeline = byId("timeline");
  const room = Math.max(3, Math.floor(timeline.clientWidth / TICK_PIXELS));
  const first = Math.max(0, Math.min(position - Math.floor(room / 2), data.moves.length - room));
  const end = Math.min(first + room, data.moves.length);
  timeline.style.gridTemplateColumns = `repeat(${room}, minmax(0, 1fr))`;
  timeline.replaceChildren();
  for (let move = first; move < end; move++) {
    const [message, receiver] = data.moves[move];
    const number = message < 0 ? "flag" : count(taus[move + 1]);
    const tick = make("button", move > position ? "tick ahead" : "tick", number, chip(channelOf(receiver)));
    tick.dataset.position = String(move);
    tick.tabIndex = -1;
    if (move === position) tick.setAttribute("aria-current", "step");
    timeline.append(tick);
  }
  for (let next = reached[first] + 1; next < milestones.length && milestones[next - 1] < end; next++) {
    const span = make("div", next === reached[position] + 1 ? "span current" : "span", ruleTo(next));
    const [from, to] = [Math.max(milestones[next - 1], first), Math.min(milestones[next], end)];
    span.style.gridColumn = `${from - first + 1} / ${to - first + 1}`;
    span.title = ruleTo(next);
    timeline.append(span);
  }
}
