// Runs the open view's slow work step by step, and keeps what is finished.
"use strict";

const jobs = {
  channel: new Channel("job", { patienceMs: 120000, latestOnly: true }),
  work: {}, // by view: { key, parts }
  open: null, // { view, key, steps, revision }
  stoppedKey: null,
  timer: null,

  /** Called with each current reply. New inputs must rest a moment before work starts on them. */
  follow(view, job) {
    this.open = job && { view, revision: link.revision, ...job };
    if (job && this.work[view]?.key !== job.key) this.work[view] = { key: job.key, parts: [] };
    this.advance(job && this.work[view].parts.length ? 0 : 250);
  },

  advance(delayMs) {
    clearTimeout(this.timer);
    const job = this.open;
    const done = job && this.work[job.view].parts.length;
    const unfinished = Boolean(job) && done < job.steps;
    if (!unfinished && byId("job").contains(document.activeElement)) {
      document.querySelector(".tabs [aria-pressed=true]").focus();
    }
    byId("job").classList.toggle("running", unfinished);
    if (!unfinished) return;

    const stopped = job.key === this.stoppedKey;
    Object.assign(byId("progress"), { max: job.steps + 0.2, value: done + 0.2, ariaLabel: "Progress" });
    dash_clientside.set_props("stop", { children: stopped ? "Resume" : "Stop" });
    const build = () => {
      const wanted = job.revision === link.revision && job.key !== this.stoppedKey;
      return wanted && done === this.work[job.view].parts.length && { step: done };
    };
    this.timer = setTimeout(() => this.channel.send(build, (reply) => this.keep(reply, job)), delayMs);
  },

  keep(reply, job) {
    if (reply.refusal) {
      toast(reply.refusal);
      this.stoppedKey = job.key;
      return this.advance(0);
    }
    const work = this.work[reply.view];
    if (work?.key !== reply.key || work.parts.length !== reply.step) return;
    if (reply.key === this.stoppedKey) return;
    work.parts = [...work.parts, reply.part];
    results.request();
  },

  stopOrResume() {
    this.stoppedKey = this.stoppedKey === this.open.key ? null : this.open.key;
    this.advance(0);
  },
};
