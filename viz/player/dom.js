// Making elements. Strings become text nodes, so nothing that a user wrote is read as markup.

import { data } from "./run.js";

/**
 * @param {string} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  element.append(...children);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Gives an element the colours of a channel.
 * @param {HTMLElement} element
 * @param {number} channel
 */
export function tinted(element, channel) {
  element.style.setProperty("--hue", data.channels[channel].line);
  element.style.setProperty("--fill", data.channels[channel].fill);
  return element;
}

/** @param {number} channel */
export function chip(channel) {
  const { name, hidden } = data.channels[channel];
  return tinted(make("span", hidden ? "chip hidden" : "chip", name), channel);
}

const NUMBERS = new Intl.NumberFormat("en");

/** @param {number | bigint} number */
export function count(number) {
  return NUMBERS.format(number);
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function plural(number, noun) {
  return `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
}
