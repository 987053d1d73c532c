// The part of Plotly that we use. Traces and layouts are JSON in Plotly's schema, and not checked.

/** @typedef {Record<string, any>} Trace */
/** @typedef {Record<string, any>} Layout */
/** @typedef {{ data: Trace[], layout: Layout }} Figure */

/**
 * An element in which Plotly has drawn.
 * @typedef {HTMLElement & Figure & {
 *   _fullLayout: Layout,
 *   on: (event: string, listener: () => void) => void,
 * }} PlotElement
 */

/**
 * @typedef {object} Plotly
 * @property {(plot: HTMLElement, data: Trace[], layout: Layout, config: object) => Promise<unknown>} react
 * @property {(plot: HTMLElement) => void} purge
 * @property {(figure: Figure, options: object) => Promise<string>} toImage
 */

export {};
