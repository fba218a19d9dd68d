// Requests to the server, one at a time on each channel.
//
// Dash drops a reply once a newer request has left, so a drag would otherwise paint nothing.
"use strict";

const channels = {};

class Channel {
  /** With `latestOnly`, a new request replaces any that has not left yet. */
  constructor(name, { patienceMs, latestOnly = false }) {
    Object.assign(this, { name, patienceMs, latestOnly, waiting: [], current: null, serial: 0 });
    this.whenIdle = [];
    channels[name] = this;
  }

  /** `build` makes the message as it leaves, so that it holds the latest link. */
  send(build, onReply) {
    if (this.latestOnly) this.waiting.length = 0;
    this.waiting.push({ build, onReply, timeouts: 0 });
    this.next();
  }

  /** Resolves once every request has been answered. */
  idle() {
    return new Promise((resolve) => {
      this.whenIdle.push(resolve);
      this.next();
    });
  }

  next() {
    if (this.current) return;
    if (!this.waiting.length) return this.whenIdle.splice(0).forEach((resolve) => resolve());
    const request = this.waiting.shift();
    const message = request.build();
    if (!message) return this.next();
    this.current = request;
    this.timer = setTimeout(() => {
      request.timeouts += 1;
      this.retry();
    }, this.patienceMs * 2 ** request.timeouts);
    const data = { ...message, link: link.text(), serial: ++this.serial };
    dash_clientside.set_props(`${this.name}-request`, { data });
  }

  receive(reply) {
    if (!this.current || reply.serial !== this.serial) return;
    const { onReply } = this.current;
    clearTimeout(this.timer);
    connection.show(true);
    try {
      onReply(reply);
    } finally {
      this.current = null;
      this.next();
    }
  }

  retry({ busy = false } = {}) {
    clearTimeout(this.timer);
    if (!busy) connection.show(false);
    this.timer = setTimeout(() => {
      if (!(this.latestOnly && this.waiting.length)) this.waiting.unshift(this.current);
      this.current = null;
      this.next();
    }, 1000);
  }

  /** Dash tells nobody of a failed request, so `fetch` is watched. */
  async watch(pending, serial) {
    const response = await pending.catch(() => null);
    if (response?.ok) return response.clone().arrayBuffer().catch(() => this.failed(serial));
    if (!response || response.status > 500) return this.failed(serial, response?.status === 503);
    const isOurs = response.headers.get("Content-Type")?.startsWith("text/plain");
    let refusal = `The server or its proxy refused the request (HTTP ${response.status}).`;
    if (isOurs) refusal = await response.clone().text();
    else if (response.status === 413) refusal = "The proxy's limit on upload size is too small for this.";
    this.receive({ serial, refusal });
  }

  failed(serial, busy) {
    if (this.current && serial === this.serial) this.retry({ busy });
  }
}

const connection = {
  show(connected) {
    const text = connected ? "" : "Lost the connection to the server. Your inputs are kept. Trying again…";
    const banner = document.getElementById("connection");
    if (banner.textContent !== text) banner.textContent = text;
  },

  start() {
    const plainFetch = window.fetch;
    window.fetch = (address, options) => {
      const pending = plainFetch(address, options);
      const name = /"id":"(\w+)-request"/.exec(options?.body ?? "")?.[1];
      if (name) channels[name].watch(pending, channels[name].serial);
      return pending;
    };
    const check = async () => {
      if (document.hidden) return;
      const options = { cache: "no-store", signal: AbortSignal.timeout(10000) };
      const response = await plainFetch(new URL("healthz", pageAddress()), options).catch(() => null);
      this.show(Boolean(response?.ok));
    };
    setInterval(check, 5000);
  },
};

function pageAddress() {
  return location.origin + location.pathname.replace(/\/?$/, "/");
}
