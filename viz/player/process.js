// A process as text, with parts that fold. As a tree it can be huge, so only its start is drawn.

import { count, make, tinted } from "./dom.js";
import { channelOf, data, innerOf } from "./run.js";

/** The nodes drawn of one process, until more are asked for. Unfolded, it gets twice as many. */
const FIRST_ROOM = 40;
const MOST_DEPTH = 400;
/** In a label, the character with this code plus `i` stands for the loose variable `i`. */
const FIRST_PLACEHOLDER = 0xe000;
const PLACEHOLDER = /([\ue000-\uf8ff])/u;
const WORD = /(?:(?![λμᵥ])[\p{L}\p{M}\p{N}_'])+/gu;
/** The bit that stands for all indices from 30 on. */
const FAR = 1 << 30;

/** What the reader has opened. */
export const view = {
  unfold: data.unfold,
  /** @type {Set<number>} */
  opened: new Set(),
  /** @type {Map<string, number>} How often more was asked for, of a process or a list. */
  extended: new Map(),
};

/**
 * How many items to show of something that the reader can extend.
 * @param {string} key
 * @param {number} first
 */
export function roomFor(key, first) {
  return first * 4 ** (view.extended.get(key) ?? 0);
}

/**
 * Makes an element a button that `main` acts on.
 * @param {HTMLElement} element
 * @param {"toggle" | "extend"} action
 * @param {string | number} key
 * @param {string} title
 */
export function pressable(element, action, key, title) {
  element.dataset[action] = String(key);
  return Object.assign(element, { role: "button", tabIndex: 0, title });
}

/**
 * @param {number} hidden The number of items that are left out.
 * @param {string} key
 */
export function more(hidden, key) {
  return pressable(make("span", "more", `${count(hidden)} more`), "extend", key, "Show more");
}

const labels = new Map(data.labels.map(([id, text]) => [id, data.texts[text]]));

/** For each node, a bit for each loose index. */
const loose = new Int32Array(data.nodes.length);
data.nodes.forEach((node, id) => {
  if (node[0] === "v") loose[id] = 1 << Math.min(node[1], 30);
  else if (node[0] === "o") loose[id] = loose[node[2]];
  else if (node[0] === "i") loose[id] = (loose[node[2]] >> 1) | (loose[node[2]] & FAR);
  else for (const [part] of node[1]) loose[id] |= loose[part];
});

/**
 * A variable in scope. A marked one stands out, and one with a value is replaced by that process.
 * @typedef {{name: string, marked?: boolean, value?: number}} Binding
 */

class Drawing {
  /** @type {Binding[]} Innermost last. */
  scope = [];
  depth = 0;

  /** @param {number} root */
  constructor(root) {
    this.key = `process ${root}`;
    this.room = roomFor(this.key, view.unfold ? 2 * FIRST_ROOM : FIRST_ROOM);
  }

  /**
   * @param {number} id
   * @param {boolean} [isTight] Whether a composition needs brackets here.
   * @returns {HTMLElement}
   */
  part(id, isTight = false) {
    if (this.depth >= MOST_DEPTH) return make("span", "", "…");
    if (this.room-- <= 0) return this.more();
    this.depth++;
    const drawn = labels.has(id) ? this.foldable(id, isTight) : this.bare(id, isTight);
    this.depth--;
    return drawn;
  }

  more() {
    return pressable(make("span", "more", "…"), "extend", this.key, "Show more");
  }

  /**
   * @param {number} id
   * @param {boolean} isTight
   */
  foldable(id, isTight) {
    if (view.unfold) return this.bare(id, isTight);
    if (!view.opened.has(id)) {
      const label = this.label(labels.get(id) ?? "");
      return pressable(make("span", "fold", ...label), "toggle", id, "Open");
    }
    const close = pressable(make("span", "close"), "toggle", id, "Fold again");
    return make("span", "opened", close, this.bare(id, isTight));
  }

  /**
   * A label with its loose variables filled in. Its own binders give way to their names.
   * @param {string} text
   */
  label(text) {
    const pieces = text.split(PLACEHOLDER);
    /** @param {string} placeholder */
    const index = (placeholder) => placeholder.charCodeAt(0) - FIRST_PLACEHOLDER;
    const outer = pieces.filter((_, i) => i % 2).map((piece) => this.lookUp(index(piece)).name);
    const taken = [...outer, ...(text.match(WORD) ?? [])];
    /** @param {string} word */
    const rename = (word) => (outer.includes(word) ? unused(word, taken) : word);
    return pieces.map((piece, i) => (i % 2 ? this.variable(index(piece)) : piece.replace(WORD, rename)));
  }

  /**
   * @param {number} id
   * @param {boolean} isTight
   * @returns {HTMLElement}
   */
  bare(id, isTight) {
    const node = data.nodes[id];
    if (node[0] === "v") return this.variable(node[1]);
    if (node[0] === "i") return this.input(id, false);
    if (node[0] === "o") return this.output(id, false);
    if (isNil(id)) return make("span", "", "0");
    const all = make("span", "");
    for (const [part, copies] of node[1]) {
      if (all.firstChild) all.append(make("span", "bar", " | "));
      const isLast = this.room <= 0;
      all.append(...(isLast ? [this.more()] : [copiesOf(BigInt(copies)), this.part(part)]));
      if (isLast) break;
    }
    return isTight ? make("span", "", "(", all, ")") : all;
  }

  /**
   * @param {number} id
   * @param {boolean} marked Whether its payload stands out.
   */
  output(id, marked) {
    const payload = innerOf(id);
    const drawn = isNil(payload) && !marked ? "" : this.part(payload);
    return make("span", "", channelName(id), "<", marked ? make("mark", "", drawn) : drawn, ">");
  }

  /**
   * @param {number} id
   * @param {boolean} marked Whether its variable stands out.
   */
  input(id, marked) {
    const [body, hint] = [innerOf(id), data.nodes[id][3] ?? -1];
    const isFree = (/** @type {number} */ index) => loose[id] & (1 << Math.min(index, 30));
    const taken = this.scope.filter((_, i) => isFree(this.scope.length - 1 - i));
    const wanted = hint >= 0 ? data.texts[hint] : "xyz"[this.scope.filter((it) => it.name).length % 3];
    this.scope.push({ name: unused(wanted, taken.map((binding) => binding.name)), marked });
    const binder = hint >= 0 || loose[body] & 1 ? ["(", this.variable(0), ")"] : [];
    const drawn = make("span", "", channelName(id), ...binder, ".", this.part(body, true));
    this.scope.pop();
    return drawn;
  }

  /** @param {number} index */
  lookUp(index) {
    return this.scope[this.scope.length - 1 - index];
  }

  /**
   * @param {number} index
   * @returns {HTMLElement}
   */
  variable(index) {
    const { name, marked, value } = this.lookUp(index);
    if (value === undefined) return make(marked ? "mark" : "span", "variable", name);
    // The value is closed. Drawn out of any scope, it names its variables as its message does.
    const outer = this.scope.splice(0);
    const drawn = make("mark", "", this.part(value, true));
    this.scope = outer;
    return drawn;
  }
}

/**
 * @param {string} name
 * @param {string[]} taken
 */
function unused(name, taken) {
  let fresh = name;
  while (taken.includes(fresh)) fresh += "'";
  return fresh;
}

/** @param {number} id */
function isNil(id) {
  const node = data.nodes[id];
  return node[0] === "p" && node[1].length === 0;
}

/** @param {number} id An input or an output. */
function channelName(id) {
  const channel = channelOf(id);
  return tinted(make("span", "channel", data.channels[channel].name), channel);
}

/** @param {bigint} copies */
export function copiesOf(copies) {
  return copies === 1n ? "" : make("span", "copies", `${count(copies)} × `);
}

/** @param {number} id A component of a state. A message is never folded out of sight. */
export function drawComponent(id) {
  const drawing = new Drawing(id);
  return data.nodes[id][0] === "o" ? drawing.output(id, false) : drawing.part(id);
}

/** @param {number} id An input or an output, shown with what the two will exchange marked. */
export function drawPartner(id) {
  const drawing = new Drawing(id);
  return data.nodes[id][0] === "o" ? drawing.output(id, true) : drawing.input(id, true);
}

/**
 * The body of a receiver, with a payload marked in the places of its variable.
 * @param {number} receiver
 * @param {number} payload
 */
export function drawSubstituted(receiver, payload) {
  const drawing = new Drawing(receiver);
  drawing.scope.push({ name: "", value: payload });
  return drawing.part(innerOf(receiver));
}

/** @param {number} id A closed process. */
export function drawProcess(id) {
  return new Drawing(id).part(id);
}
