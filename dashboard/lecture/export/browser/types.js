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
 * @property {SavedValues} independent
 * @property {Values} defaults
 * @property {Record<string, string[]>} handles
 * @property {{ name: string, end: string | null } | null} timeline
 * @property {Values[]} states The choices, sliders and timeline of each frame.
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
