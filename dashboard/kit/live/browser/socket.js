// Frames from the server: one request at a time, the newest next, and reconnection.

import { Decoder } from "./frame-decoder.js";

/** @import { FrameListener, FrameSource, Values } from "./types.js" */

// With no answer by then, the newest request goes anyway, which stops the slow one.
const SEND_ANYWAY_MS = 250;
// A proxy that drops the upgrade may neither answer nor refuse.
const CONNECT_TIMEOUT_MS = 4000;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 15000;

/** @implements {FrameSource} */
export class FrameSocket {
  isOpen = false;
  hasOpened = false;
  failures = 0;
  lastId = 0;
  awaitsAnswer = false;
  hasQueuedRequest = false;
  hasAbandoned = false;
  /** The usual time from a request to its first frame. */
  answerMs = 0;
  sentAt = 0;
  retryTimer = 0;
  sendTimer = 0;

  /**
   * @param {URL} url
   * @param {string} token
   * @param {FrameListener} listener
   */
  constructor(url, token, listener) {
    url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
    this.url = url;
    this.token = token;
    this.listener = listener;
    this.socket = this.connect();
  }

  get isBusy() {
    return this.awaitsAnswer || this.hasQueuedRequest;
  }

  connect() {
    const socket = new WebSocket(this.url);
    const decoder = new Decoder();
    const timeout = setTimeout(() => socket.close(), CONNECT_TIMEOUT_MS);
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      clearTimeout(timeout);
      socket.send(JSON.stringify({ token: this.token }));
      this.isOpen = this.hasOpened = true;
      this.awaitsAnswer = false;
      this.listener.connectionChanged();
    };
    socket.onmessage = ({ data }) => {
      const frame = { ...decoder.decode(data), bytes: data.byteLength };
      const answersLast = frame.about.id === this.lastId;
      this.failures = 0;
      if (answersLast && this.awaitsAnswer) {
        this.awaitsAnswer = false;
        this.answerMs += (performance.now() - this.sentAt - this.answerMs) / 2;
      }
      this.listener.receiveFrame(frame, answersLast && !this.hasQueuedRequest);
      if (answersLast && this.hasQueuedRequest) this.send();
    };
    socket.onclose = () => {
      clearTimeout(timeout);
      clearTimeout(this.sendTimer);
      this.isOpen = this.awaitsAnswer = this.hasQueuedRequest = false;
      const delay = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
      this.retryTimer = setTimeout(() => {
        this.socket = this.connect();
      }, delay);
      this.listener.connectionChanged();
    };
    return socket;
  }

  requestFrame() {
    if (!this.isOpen) return;
    const wasQueued = this.hasQueuedRequest;
    this.hasQueuedRequest = true;
    if (!this.awaitsAnswer) this.send();
    else if (!wasQueued) this.sendTimer = setTimeout(() => this.send(), SEND_ANYWAY_MS);
  }

  send() {
    clearTimeout(this.sendTimer);
    this.awaitsAnswer = true;
    this.sentAt = performance.now();
    this.hasQueuedRequest = this.hasAbandoned = false;
    this.socket.send(JSON.stringify({ id: ++this.lastId, ...this.listener.takeRequest() }));
  }

  /**
   * Replace the list of frames that the server is to make ahead; see `ahead.py`.
   * @param {{ ahead: Values[], values?: Values, near?: number, drag?: boolean, partial?: boolean }} plan
   */
  askAhead(plan) {
    if (this.isOpen) this.socket.send(JSON.stringify({ ...plan, abandon: this.hasAbandoned }));
  }

  /** Wait no longer for the last request, and send none that is queued. `askAhead` says so. */
  abandonRequest() {
    clearTimeout(this.sendTimer);
    this.awaitsAnswer = this.hasQueuedRequest = false;
    this.hasAbandoned = true;
  }

  close() {
    this.isOpen = false;
    clearTimeout(this.retryTimer);
    clearTimeout(this.sendTimer);
    this.socket.onclose = this.socket.onmessage = this.socket.onopen = null;
    this.socket.close();
  }
}
