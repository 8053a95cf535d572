// The recorded run, and the state at any position in it.

/**
 * A process: a variable with its de Bruijn index; an input with its channel, body and the text
 * that names its variable; an output; or components with their copies, in decimal.
 * Children come before their parents, and an absent index is -1.
 * @typedef {["v", number] | ["i", number, number, number] | ["o", number, number]
 *   | ["p", [number, string][]]} Process
 */

/**
 * The message (absent for a flag), the receiver, what they become, and then the text of the
 * machine's rule that this completes and the configuration that it leads to.
 * @typedef {[number, number, number, number, number]} Move
 */

/**
 * A part of a configuration: the text of its caption, and its first cell.
 * @typedef {[number, number]} Field
 */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {string | null} source
 * @property {{name: string, renamings: string[]} | null} machine If the process encodes a term.
 * @property {string} ending
 * @property {boolean} unfold
 * @property {string[]} texts
 * @property {{name: string, hidden: boolean, line: string, fill: string}[]} channels
 * @property {Process[]} nodes
 * @property {[number, number][]} labels Nodes, each with the text that it folds to.
 * @property {[number, number][]} cells Linked lists: a text, and the cell of the rest.
 * @property {Field[][]} configurations The first is the one that the root encodes.
 * @property {number} root
 * @property {Move[]} moves
 */

/** @type {Data} */
export const data = JSON.parse(document.getElementById("run")?.textContent ?? "");

/** How the run ends, with its flags in quotation marks. */
export const ending = data.ending.replace(/`([^`]*)`/g, "“$1”");

/** The number of taus before each position. The other moves are flags. */
export const taus = [0];
/** The positions at which the process encodes a configuration, or the machine ends. */
export const milestones = [0];
/** The last of the milestones that each position has reached. */
export const reached = [0];
data.moves.forEach(([message, , , rule], index) => {
  taus.push(taus[index] + Number(message >= 0));
  if (rule >= 0) milestones.push(index + 1);
  reached.push(milestones.length - 1);
});

/** @param {number} milestone One after the first. */
export function ruleTo(milestone) {
  return data.texts[data.moves[milestones[milestone] - 1][3]];
}

/**
 * The inputs and outputs that stand in parallel in a process, with their copies.
 * @param {number} id
 * @returns {[number, bigint][]}
 */
export function partsOf(id) {
  const node = data.nodes[id];
  return node[0] === "p" ? node[1].map(([part, copies]) => [part, BigInt(copies)]) : [[id, 1n]];
}

/** @param {number} id An input or an output. */
export function channelOf(id) {
  return /** @type {number} */ (data.nodes[id][1]);
}

/** @param {number} id An input or an output, whose body or payload this gives. */
export function innerOf(id) {
  return /** @type {number} */ (data.nodes[id][2]);
}

/** The state after some moves. Only the moves are stored, and they can be undone. */
export class Cursor {
  position = 0;
  /** @type {Map<number, bigint>} */
  parts = new Map(partsOf(data.root));

  /** @param {number} position */
  seek(position) {
    const target = Math.max(0, Math.min(data.moves.length, position));
    while (this.position < target) this.#apply(data.moves[this.position++], 1n);
    while (this.position > target) this.#apply(data.moves[--this.position], -1n);
  }

  /**
   * @param {Move} move
   * @param {bigint} sign
   */
  #apply([message, receiver, result], sign) {
    for (const [part, copies] of partsOf(result)) this.#add(part, sign * copies);
    if (message >= 0) this.#add(message, -sign);
    this.#add(receiver, -sign);
  }

  /**
   * @param {number} part
   * @param {bigint} copies
   */
  #add(part, copies) {
    const total = (this.parts.get(part) ?? 0n) + copies;
    if (total === 0n) this.parts.delete(part);
    else this.parts.set(part, total);
  }
}
