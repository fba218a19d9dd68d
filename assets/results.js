// Asks for the open view, and puts each reply on the page.
"use strict";

const byId = (id) => document.getElementById(id);

const results = {
  channel: new Channel("view", { patienceMs: 10000, latestOnly: true }),
  shown: {}, // the HTML in each slot
  tableKey: "", // of the fleet table on the page
  moreCharts: false,
  caption: "",
  wanted: null, // a button that was pressed before its result was in
  size: [0, 0],
  mended: true,
  overdueTimer: null,

  chartSize() {
    const { clientWidth, clientHeight } = byId("main-chart");
    return [clientWidth, clientHeight];
  },

  request() {
    let revision;
    this.markPending(true);
    const build = () => {
      revision = link.revision;
      this.size = this.chartSize();
      const work = jobs.work[link.get("view")];
      return { size: this.size, work, fleet_table: this.tableKey, more_charts: this.moreCharts };
    };
    this.channel.send(build, (reply) => this.show(reply, revision === link.revision));
  },

  /** Results fade when a reply is overdue, but not while replies keep up with a drag. */
  markPending(pending) {
    const main = document.querySelector("main");
    main.setAttribute("aria-busy", pending);
    if (pending) this.overdueTimer ??= setTimeout(() => main.classList.add("overdue"), 500);
  },

  markAnswered() {
    clearTimeout(this.overdueTimer);
    this.overdueTimer = null;
    document.querySelector("main").classList.remove("overdue");
    this.markPending(this.channel.waiting.length > 0);
  },

  show(reply, current) {
    this.markAnswered();
    if (reply.refusal) return this.showFailure(reply.refusal);
    document.body.classList.remove("failed");
    document.body.dataset.view = reply.view;
    const { "fleet-table": table, ...slots } = reply.slots;
    for (const [id, html] of Object.entries(slots)) this.fill(id, html);
    this.showTable(table, reply.fleet_table);
    this.moreCharts = reply.more_charts;
    if (!current) return;

    this.mended = Object.keys(reply.problems).length === 0;
    link.respell(reply.texts);
    controls.showProblems(reply.problems);
    controls.unfold(Object.keys(reply.problems));
    controls.show();
    this.caption = reply.caption;
    jobs.follow(reply.view, reply.job);
    this.pressWanted();
  },

  /** Resolves once the page shows the results of everything typed so far. */
  async settled() {
    await fleet.channel.idle();
    await this.channel.idle();
  },

  async press({ id, textContent: name }) {
    await this.settled();
    this.wanted = { id, name, depot: link.get("depot") };
    this.pressWanted();
    if (this.wanted) toast(`“${name}” will apply as soon as it is found.`);
  },

  pressWanted() {
    if (!this.wanted) return;
    const { id, name, depot } = this.wanted;
    const button = depot === link.get("depot") && byId(id); // or the user has since placed it
    const changes = button && JSON.parse(button.dataset.result);
    if (button && !changes) return; // its job is still running
    this.wanted = null;
    if (changes) controls.apply(changes);
    else toast(`“${name}” was not applied, as the view or its inputs changed.`);
  },

  /** A long table is too slow to redraw during a drag, so it fades until the drag ends. */
  showTable(html, key) {
    const behind = Boolean(html) && controls.dragging;
    byId("fleet-table").classList.toggle("behind", behind);
    if (html === undefined || behind) return;
    this.fill("fleet-table", html);
    fleetTable.restore();
    this.tableKey = key;
  },

  showFailure(reason) {
    document.body.classList.add("failed");
    this.shown.answer = null;
    byId("answer").replaceChildren(refusalNotice(`No result. ${reason}`));
  },

  /** The server's templates escape users' text. */
  fill(id, html) {
    if (html === this.shown[id]) return;
    this.shown[id] = html;
    const slot = byId(id);
    const hadFocus = slot.contains(document.activeElement);
    morph(slot, Object.assign(document.createElement("template"), { innerHTML: html }).content);
    if (hadFocus && !slot.contains(document.activeElement)) {
      slot.tabIndex = -1;
      slot.focus({ preventScroll: true });
    }
  },

  /** A trace's `meta` says which keys a click on it sets. */
  pick({ points: [point] }) {
    const { picks, clears = [] } = point.data.meta ?? {};
    if (!picks) return;
    const changes = Object.fromEntries(clears.map((key) => [key, null]));
    for (const { key, from, values } of picks) changes[key] = String(values?.[point[from]] ?? point[from]);
    const dropped = clears.some((key) => link.get(key));
    if (dropped) toast("The depot is now sized as the map was. Back undoes this.");
    controls.apply(changes, { undoable: picks.length > 1 });
  },

  /** Dash makes each plot when it is ready, and only then can it be named and listened to. */
  adoptPlots() {
    for (const plot of document.querySelectorAll(".js-plotly-plot:not([role])")) {
      if (!plot.on) continue;
      const name = () => plot.setAttribute("aria-label", plot.layout.meta.description);
      plot.setAttribute("role", "img");
      name();
      plot.on("plotly_afterplot", name);
      plot.on("plotly_click", (event) => this.pick(event));
    }
  },

  start() {
    const watcher = new MutationObserver(() => this.adoptPlots());
    for (const id of ["main-chart", "beside", "below"]) {
      watcher.observe(byId(id), { childList: true, subtree: true });
    }
    // Labels are placed for the chart's size, so a new size needs a new figure.
    let timer;
    new ResizeObserver(() => {
      clearTimeout(timer);
      const resized = this.chartSize().some((pixels, index) => Math.abs(pixels - this.size[index]) > 8);
      if (resized) timer = setTimeout(() => this.request(), 60);
    }).observe(byId("main-chart"));
  },
};

function refusalNotice(text) {
  const notice = Object.assign(document.createElement("div"), { className: "notice refusal", role: "alert" });
  notice.append(Object.assign(document.createElement("p"), { textContent: text }));
  return notice;
}
