// What the stage needs from outside, and the messages that it exchanges with Python.

/** @import { Plotly } from "../../browser/plotly-types.js" */
/** @import { Stage } from "./stage.js" */

/**
 * The page around the stage. `component.js` is the one for Streamlit. A host also sets the CSS
 * variables `--st-*` that `stage.css` reads.
 * @typedef {object} Host
 * @property {(page: PageState, stage: Stage) => FrameSource} connect
 * @property {(page: PageState) => Promise<Plotly>} loadPlotly
 * @property {(release: Release) => void} reportRelease The host answers by `Stage.update`.
 * @property {() => Element | null} scrollContainer
 * @property {() => void} openSidebar
 * @property {(name: string) => void} openPage Follow the hidden link of this name.
 */

/**
 * Where frames come from. `table-source.js` has a table, and asks the server. It calls the stage
 * only after `Host.connect` has returned.
 * @typedef {object} FrameSource
 * @property {boolean} isOpen
 * @property {boolean} isBusy A request is unanswered, or waits to be sent.
 * @property {boolean} [isHit] The last request was answered at once, in full.
 * @property {boolean} hasOpened
 * @property {number} failures Connections that have ended since the last answer.
 * @property {() => void} requestFrame
 * @property {() => void} close
 */

/**
 * @typedef {object} FrameListener
 * @property {() => FrameRequest} takeRequest
 * @property {(frame: Frame, isNewest: boolean) => void} receiveFrame
 * @property {() => void} connectionChanged
 */

/** @typedef {Record<string, string | null>} Values Settings by name, written as in the URL. */
/** @typedef {[handle: string, x: number, y: number]} HandlePoint */
/** @typedef {{ values: Values, point: HandlePoint | null }} FrameRequest */

/** @typedef {{ digest: string, bytes: number, value: any }} Part */
/**
 * HTML is one part. A chart is its `ChartInfo`, its layout, and each trace. "stale" dims what the
 * slot holds, and null hides it.
 * @typedef {Record<string, Part[] | "stale" | null>} Slots
 */
/**
 * @typedef {object} FrameInfo
 * @property {number} [id] The request's. A frame that was made ahead has none.
 * @property {boolean} [done] Nothing in it waits for a slower answer.
 * @property {string | null} [error]
 * @property {Values} [changes] What a dragged handle has changed.
 * @property {Values} [values] All that it was drawn with.
 * @property {number} [version]
 * @property {boolean} [keep] It is fit for the table.
 * @property {number} [seconds] The time that it took to make ahead.
 */
/** @typedef {{ about: FrameInfo, slots: Slots, bytes?: number }} Frame */

/**
 * What one run of the page gives the stage; see `page.py`.
 * @typedef {object} PageState
 * @property {number} run
 * @property {string} token It names the session.
 * @property {string} layout
 * @property {string} css
 * @property {Values} values
 * @property {string[]} transient Settings that the address does not keep.
 * @property {string[]} onDemand Sliders for which no frames are made ahead.
 * @property {number} version It changes when stored frames are outdated.
 * @property {string | null} release The last release that the page has heard.
 * @property {string | null} error
 * @property {string} base
 * @property {string} socket
 * @property {string} plotly
 */

/**
 * The changes that the address should take, once a control has been let go.
 * @typedef {object} Release
 * @property {string} id
 * @property {Values} changes
 * @property {HandlePoint | null} point
 * @property {boolean} offline
 * @property {boolean} unreachable
 */

/**
 * `Chart` in `scene.py`, without its figure.
 * @typedef {{ title: string, caption: string, painted: boolean, glide: boolean, handles: Handle[], unusedSettings?: string[] }} ChartInfo
 */

/**
 * `Handle` in `scene.py`.
 * @typedef {object} Handle
 * @property {string} name
 * @property {string} label
 * @property {number} x
 * @property {number} y
 * @property {boolean} anywhere
 * @property {boolean} live
 * @property {[number, number] | null} nudge
 * @property {boolean} relative
 */

export {};
