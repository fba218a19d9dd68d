// Taking things away: the link, images of charts, and files from the server.
import * as actions from "./actions.mjs";
import { Channel } from "./channel.mjs";
import { work } from "./jobs.mjs";
import * as link from "./link.mjs";
import { all, setProps, settings, sleep, toast } from "./page.mjs";
import * as results from "./results.mjs";

const channel = new Channel("export", 120000);
const address = location.origin + settings.root;

export async function copyLink() {
  await actions.channel.idle;
  const text = address + link.text();
  // Pages served over plain HTTP have no `navigator.clipboard`.
  const supply = (event) => [event.clipboardData.setData("text/plain", text), event.preventDefault()];
  document.addEventListener("copy", supply);
  const copied = document.execCommand("copy") || (await navigator.clipboard?.writeText(text).then(() => 1, () => 0));
  document.removeEventListener("copy", supply);
  toast(copied ? "Link copied." : "The browser would not copy. The address bar holds the link.");
}

/** Every chart of the open view, each in a file of its own. */
async function saveImages(format) {
  await results.channel.idle;
  await sleep(200); // for Plotly to take the last figure
  const { caption, file_name: name } = results.latest;
  if (!caption) return toast("There is no chart to export.");
  for (const [index, { data, layout, clientWidth, clientHeight }] of all(".js-plotly-plot").entries()) {
    const title = { text: layout.meta.description, subtitle: { text: caption, font: { size: 12 } } };
    const figure = { data, layout: { ...layout, title, margin: { ...layout.margin, t: 90 } } };
    const size = { width: Math.max(clientWidth, 1100), height: Math.max(clientHeight + 80, 600) };
    const filename = index ? name.replace("_", `${index + 1}_`) : name;
    await window.Plotly.downloadImage(figure, { format, filename, scale: format === "png" ? 2 : 1, ...size });
  }
}

/** The report's charts become still images, so the file needs no script. */
async function drawReport({ content, filename }) {
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  const report = new DOMParser().parseFromString(new TextDecoder().decode(bytes), "text/html");
  for (const image of all("img[data-figure]", report)) {
    const figure = JSON.parse(image.dataset.figure);
    delete image.dataset.figure;
    image.src = await window.Plotly.toImage(figure, { format: "svg", width: 900, height: 420 });
  }
  return { content: `<!DOCTYPE html>\n${report.documentElement.outerHTML}`, filename };
}

export async function save(kind) {
  await actions.channel.idle;
  if (kind === "png" || kind === "svg") return saveImages(kind);
  toast("Preparing the file…", { lasting: true });
  channel.queue(async () => {
    const file = await channel.ask(() => ({ kind, address, work }));
    if (!file.refusal) setProps(settings.ids.DOWNLOAD, { data: kind === "html" ? await drawReport(file) : file });
    toast(file.refusal ? `Nothing was exported. ${file.refusal}` : "");
  });
}
