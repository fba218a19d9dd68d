// Runs the open view's slow work step by step, and keeps what is finished.
import { Channel } from "./channel.mjs";
import * as link from "./link.mjs";
import { part, setProps, settings, toast } from "./page.mjs";
import { request } from "./results.mjs";

const channel = new Channel("job", 120000);
export const work = {}; // by view: { key, parts }
let [open, stoppedKey, timer] = [null, null, null]; // `open` is { view, key, steps, revision }

/** Called with each current reply. New inputs must rest a moment before work starts on them. */
export function follow(view, job) {
  open = job && { view, revision: link.revision, ...job };
  if (job && work[view]?.key !== job.key) work[view] = { key: job.key, parts: [] };
  advance(job && work[view].parts.length ? 0 : 250);
}

function advance(delayMs) {
  clearTimeout(timer);
  const step = open && work[open.view].parts.length;
  const running = Boolean(open) && step < open.steps;
  if (!running && part("JOB").contains(document.activeElement)) {
    document.querySelector(".tabs [aria-pressed=true]").focus();
  }
  part("JOB").classList.toggle("running", running);
  if (!running) return;
  Object.assign(part("PROGRESS"), { max: open.steps + 0.2, value: step + 0.2 });
  setProps(settings.ids.STOP, { children: open.key === stoppedKey ? "Resume" : "Stop" });
  timer = setTimeout((job) => channel.queue(() => run(job, step)), delayMs, open);
}

async function run(job, step) {
  if (job.revision !== link.revision || job.key === stoppedKey || step !== work[job.view].parts.length) return;
  const reply = await channel.ask(() => ({ step }));
  const held = work[reply.view];
  if (reply.refusal && reply.current) {
    toast(reply.refusal);
    stoppedKey = job.key;
    advance(0);
  } else if (held && held.key === reply.key && held.parts.length === step && reply.key !== stoppedKey) {
    held.parts = [...held.parts, reply.part];
    request();
  }
}

export function stopOrResume() {
  stoppedKey = stoppedKey === open.key ? null : open.key;
  advance(0);
}
