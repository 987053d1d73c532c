// What `document.py` and `recording.py` write into a saved page.

/** @import { Values } from "../../../kit/live/browser/types.js" */
/** @typedef {Record<string, (string | null)[]>} SavedValues Each setting's saved values. */

/**
 * One lesson, view or problem; see `ScreenPlan` in `plan.py`.
 * @typedef {object} SavedScreen
 * @property {Values} selectedBy
 * @property {Values} opening
 * @property {SavedValues} sliders
 * @property {SavedValues} choices
 * @property {Record<string, Record<string, number>>} independent By value, the frame of its slot.
 * @property {Values} defaults
 * @property {Record<string, string[]>} handles
 * @property {{ name: string, end: string | null } | null} timeline
 * @property {Values[]} states The choices, sliders and timeline of the table's first frames.
 */

/**
 * @typedef {object} SavedPage
 * @property {string} layout
 * @property {string} css
 * @property {string[]} transient
 * @property {SavedScreen[]} screens
 * @property {number} first The screen that opens.
 */

export {};
