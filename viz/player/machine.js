// The machine beside the process: the configuration that was last reached, and the next one.

import { byId, make, plural } from "./dom.js";
import { more, roomFor } from "./process.js";
import { data, milestones, reached, ruleTo, taus } from "./run.js";

const FIRST_CELLS = 4;
const MOST_RENAMINGS = 20;

/** The length of the list that starts at each cell. */
const lengths = new Int32Array(data.cells.length);
data.cells.forEach(([, rest], cell) => (lengths[cell] = 1 + (rest < 0 ? 0 : lengths[rest])));

/** @param {number} milestone */
function configurationAt(milestone) {
  const index = milestone === 0 ? 0 : data.moves[milestones[milestone] - 1][4];
  return index < 0 ? undefined : data.configurations[index];
}

/** @param {number} first The cell of a term, or of the top of a stack. */
function cellsFrom(first) {
  const [shown, room] = [/** @type {HTMLElement[]} */ ([]), roomFor("cells", FIRST_CELLS)];
  let cell = first;
  // One last cell takes no more room than the offer to show it.
  for (; cell >= 0 && (shown.length < room || lengths[cell] === 1); cell = data.cells[cell][1]) {
    shown.push(make("div", "cell", data.texts[data.cells[cell][0]]));
  }
  return cell < 0 ? shown : [...shown, make("div", "cell", more(lengths[cell], "cells"))];
}

/**
 * @param {import("./run.js").Field[] | undefined} fields
 * @param {import("./run.js").Field[]} [before] The configuration that this one is yet to follow.
 */
function configuration(fields, before) {
  if (!fields) return make("p", "note", "The machine ends.");
  const list = make("dl", before ? "coming" : "");
  for (const [caption, cell] of fields) {
    const isKept = !before || before.some((field) => field[1] === cell);
    const content = make("dd", isKept ? "code" : "code changed");
    for (const shown of cellsFrom(cell)) content.append(shown);
    list.append(make("dt", "", data.texts[caption]), content);
  }
  return list;
}

/**
 * What lies between two positions, like "3 steps and 1 flag".
 * @param {number} from
 * @param {number} to
 */
function between(from, to) {
  const steps = taus[to] - taus[from];
  const flags = to - from - steps;
  return [steps && plural(steps, "step"), flags && plural(flags, "flag")].filter(Boolean).join(" and ");
}

/** @param {number} position */
export function showMachine(position) {
  if (!data.machine) return;
  const { name, renamings } = data.machine;
  const milestone = reached[position];
  const [now, done] = [configurationAt(milestone), position - milestones[milestone]];
  const content = [make("h2", "", "Machine", make("small", "", name))];
  if (now) content.push(make("div", "caption", done ? "The process last encoded" : "The process encodes"));
  content.push(configuration(now));
  if (milestone + 1 < milestones.length) {
    const rest = between(position, milestones[milestone + 1]);
    const progress = done ? `${rest} to go` : `takes ${rest}`;
    content.push(
      make("div", "rule", "↓", make("b", "", ruleTo(milestone + 1)), make("span", "note", progress)),
      configuration(configurationAt(milestone + 1), now),
    );
  }
  if (renamings.length) {
    const list = renamings.slice(0, MOST_RENAMINGS).join(", ");
    const end = renamings.length > MOST_RENAMINGS ? ", …" : ".";
    content.push(make("p", "note", `What is free in the input has a number: ${list}${end}`));
  }
  byId("machine").replaceChildren(...content);
}
