// The link is the page's whole state. Everything that changes an input goes through `link.edit`.
"use strict";

let settings; // the parameters' declarations, from the server

const link = {
  keys: new URLSearchParams(),
  revision: 0, // counts edits, so that a reply can tell whether it is still current
  addressTimer: null,

  parse(query, fragment) {
    return new URLSearchParams(`${query.replace(/^\?/, "")}&${fragment.replace(/^#/, "")}`);
  },

  load() {
    this.keys = this.parse(location.search, location.hash);
    this.changed();
  },

  get(key) {
    return this.keys.get(key) ?? settings.defaults[key] ?? "";
  },

  set(key, text) {
    const needless = text === settings.defaults[key] && !settings.sliderKeys.includes(key);
    if (text === null || needless) this.keys.delete(key);
    else this.keys.set(key, text);
  },

  /** The query and fragment, of every key or only of those in `wanted`. */
  text(wanted) {
    const query = new URLSearchParams(this.keys.has("v") ? {} : { v: settings.version });
    const fragment = new URLSearchParams();
    const order = ["v", ...settings.scenarioKeys];
    const rank = ([key]) => (order.includes(key) ? order.indexOf(key) : order.length);
    for (const [key, text] of [...this.keys].sort((a, b) => rank(a) - rank(b))) {
      if (wanted && key !== "v" && !wanted.includes(key)) continue;
      const long = settings.fragmentPrefixes.some((prefix) => key.startsWith(prefix));
      (long ? fragment : query).append(key, text);
    }
    return `?${query}${fragment.size ? "#" : ""}${fragment}`;
  },

  /** Set keys, or remove those given as null. Back undoes an edit that could lose much. */
  edit(changes, { dragging = false, undoable = false } = {}) {
    const before = this.text();
    // There are three ways to size the depot, and choosing one drops the others.
    if (["fill", "capacity", "max_wait"].some((key) => changes[key])) {
      changes = { capacity: null, max_wait: null, ...changes };
    }
    undoable ||= Object.keys(changes).some((key) => key === "fleet" || key.startsWith("pin"));
    if (undoable) this.writeAddress();
    for (const [key, text] of Object.entries(changes)) this.set(key, text);
    if (this.text() === before) return;

    if (undoable) history.pushState(null, "", this.text());
    // Browsers limit how often the address may change.
    else if (dragging) this.addressTimer ??= setTimeout(() => this.writeAddress(), 350);
    else this.writeAddress();
    this.changed();
  },

  /** Take the server's plain spelling of values, which is no change of state. */
  respell(texts) {
    for (const [key, text] of Object.entries(texts)) this.set(key, text);
    if (this.addressTimer === null) this.writeAddress();
  },

  writeAddress() {
    clearTimeout(this.addressTimer);
    this.addressTimer = null;
    const text = this.text();
    if (text !== location.search + location.hash) history.replaceState(null, "", text);
  },

  changed() {
    this.revision += 1;
    controls.show();
    results.request();
  },
};
