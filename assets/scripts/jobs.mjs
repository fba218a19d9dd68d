// Runs the open view's slow work step by step, and keeps what is finished.
import { Channel } from "./channel.mjs";
import * as link from "./link.mjs";
import { part, toast } from "./page.mjs";
import { request } from "./results.mjs";

const channel = new Channel("job", 120000);
export const work = {}; // by job: { key, parts }
const running = new Map(); // by key, if the user has started or stopped it
let [open, timer] = [null, null]; // `open` is { name, key, share, long, revision }

/** What the open view may need: its own jobs, and those of the answer. */
export function inUse() {
  const owners = ["answer", link.get("view")];
  return Object.fromEntries(Object.entries(work).filter(([name]) => owners.includes(name.split("-")[0])));
}

/** A long job waits to be started. */
const goes = (job) => running.get(job.key) ?? !job.long;

/** Called with each current reply. New inputs must rest a moment before work starts on them. */
export function follow(job) {
  const resting = job && job.name === open?.name && open.revision === link.revision;
  open = job && { ...job, revision: link.revision };
  if (job && work[job.name]?.key !== job.key) work[job.name] = { key: job.key, parts: [] };
  advance(resting ? 0 : 250);
}

function advance(delayMs) {
  clearTimeout(timer);
  if (!open && part("JOB").contains(document.activeElement)) {
    document.querySelector(".tabs [aria-pressed=true]").focus();
  }
  part("JOB").classList.toggle("running", Boolean(open));
  if (!open) return;
  part("PROGRESS").value = 0.03 + 0.97 * open.share;
  const waiting = running.has(open.key) ? "Resume" : "Start";
  Object.assign(part("STOP"), { textContent: goes(open) ? "Stop" : waiting, className: goes(open) ? "" : "primary" });
  timer = setTimeout((job) => channel.queue(() => run(job)), delayMs, { ...open, first: work[open.name].parts.length });
}

async function run(job) {
  const held = work[job.name];
  if (job.revision !== link.revision || !goes(job) || job.first !== held.parts.length) return;
  const reply = await channel.ask(() => ({ name: job.name, work: inUse() }));
  if (reply.refusal && reply.current) {
    toast(reply.refusal);
    running.set(job.key, false);
    advance(0);
  } else if (held.key === reply.key && held.parts.length === reply.first && reply.parts.length) {
    held.parts = [...held.parts, ...reply.parts];
    request();
  }
}

export function stopOrResume() {
  running.set(open.key, !goes(open));
  advance(0);
}
