// The browser's end of the socket: one request in flight, the newest next, and reconnection.

// With no answer by then, the newest request goes anyway, which stops the slow one.
const OVERTAKE_MS = 250;

class Link {
  id = 0;
  open = false;
  failures = 0;
  everOpened = false;

  // The owner gives `request()`, and hears `answered(message, isNewest)` and `linkChanged()`.
  constructor(url, token, owner) {
    Object.assign(this, { url, token, owner });
    url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
    this.connect();
  }

  connect() {
    const socket = (this.socket = new WebSocket(this.url)), decoder = new Decoder();
    socket.binaryType = "arraybuffer";
    // A proxy that drops the upgrade may neither answer nor refuse.
    const patience = setTimeout(() => socket.close(), 4000);
    socket.onopen = () => {
      clearTimeout(patience);
      socket.send(JSON.stringify({ token: this.token }));
      Object.assign(this, { open: true, everOpened: true, flying: false });
      this.owner.linkChanged();
      this.ask();
    };
    socket.onmessage = ({ data }) => {
      const message = decoder.decode(data), newest = message.about.id === this.id;
      this.failures = 0;
      if (newest) this.flying = false;
      this.owner.answered(message, newest && !this.wanted);
      if (newest && this.wanted) this.send();
    };
    socket.onclose = () => {
      clearTimeout(patience);
      clearTimeout(this.overtake);
      Object.assign(this, { open: false, flying: false, wanted: false });
      this.retry = setTimeout(() => this.connect(), Math.min(250 * 2 ** this.failures++, 15000));
      this.owner.linkChanged();
    };
  }

  ask() {
    if (!this.open) return;
    const queued = this.wanted;
    this.wanted = true;
    if (!this.flying) this.send();
    else if (!queued) this.overtake = setTimeout(() => this.send(), OVERTAKE_MS);
  }

  send() {
    clearTimeout(this.overtake);
    Object.assign(this, { flying: true, wanted: false });
    this.socket.send(JSON.stringify({ id: ++this.id, ...this.owner.request() }));
  }

  close() {
    [this.retry, this.overtake].forEach(clearTimeout);
    this.socket.onclose = this.socket.onmessage = this.socket.onopen = null;
    this.socket.close();
  }
}
