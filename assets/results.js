// Asks for the open view, and puts each reply on the page.
"use strict";

const byId = (id) => document.getElementById(id);

const results = {
  channel: new Channel("view", { patienceMs: 10000, latestOnly: true }),
  shown: {}, // the HTML in each slot
  fleetTable: "",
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
      return { size: this.size, work: jobs.work[link.get("view")], fleet_table: this.fleetTable };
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
    for (const [id, html] of Object.entries(reply.slots)) this.fill(id, html);
    if (reply.fleet_table !== this.fleetTable) fleet.filter();
    this.fleetTable = reply.fleet_table;
    if (!current) return;

    this.mended = Object.keys(reply.problems).length === 0;
    link.respell(reply.texts);
    controls.showProblems(reply.problems);
    controls.unfold(Object.keys(reply.problems));
    controls.show();
    jobs.follow(reply.view, reply.job);
  },

  showFailure(reason) {
    document.body.classList.add("failed");
    this.shown.answer = null;
    byId("answer").replaceChildren(refusalNotice(`No result. ${reason}`));
  },

  /** The server's templates escape users' text. Focus and filters outlive the change. */
  fill(id, html) {
    if (html === this.shown[id]) return;
    this.shown[id] = html;
    const slot = byId(id);
    const focused = slot.contains(document.activeElement) ? document.activeElement : null;
    const edited = focused?.value !== undefined && focused.value !== focused.defaultValue;
    const kept = [...slot.querySelectorAll("[data-keep]"), ...(edited && focused.id ? [focused] : [])];
    const scrolled = slot.querySelector(".tall")?.scrollTop;
    slot.innerHTML = html;
    for (const old of kept) if (byId(old.id)) byId(old.id).value = old.value;
    if (scrolled) slot.querySelector(".tall")?.scrollTo(0, scrolled);
    if (focused) {
      slot.tabIndex = -1;
      (byId(focused.id) ?? slot).focus({ preventScroll: true });
    }
  },

  /** A trace's `meta` says which keys a click on it sets. */
  pick({ points: [point] }) {
    const { picks, clears = [] } = point.data.meta ?? {};
    if (!picks) return;
    const changes = Object.fromEntries(clears.map((key) => [key, null]));
    for (const { key, from, values } of picks) changes[key] = String(values?.[point[from]] ?? point[from]);
    link.edit(changes);
    controls.unfold(Object.keys(changes).filter((key) => key === "capacity" && changes[key]));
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
