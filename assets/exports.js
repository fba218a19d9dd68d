// Taking things away: the link, images of charts, and files from the server.
"use strict";

const exporter = {
  channel: new Channel("export", { patienceMs: 120000 }),

  async copyLink() {
    await fleet.channel.idle();
    link.writeAddress();
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      // Pages served over plain HTTP have no `navigator.clipboard`.
      const focused = document.activeElement;
      const area = Object.assign(document.createElement("textarea"), { value: location.href });
      area.style = "position: fixed; opacity: 0";
      document.body.append(area);
      area.select();
      const copied = document.execCommand("copy");
      area.remove();
      focused?.focus();
      if (!copied) return toast("The browser would not copy. The address bar holds the link.");
    }
    toast("Link copied.");
  },

  /** A name that carries the main inputs. */
  fileName(what, extension) {
    const inputs = settings.sliderKeys.map((key) => key + link.get(key).slice(0, 10));
    return `oos-${what}_${inputs.join("_")}.${extension}`.replace(/[^\w.-]/g, "");
  },

  save(blob, name) {
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  },

  /** Every chart of the open view, each in a file of its own. */
  async images(format) {
    await results.settled();
    await new Promise((resolve) => setTimeout(resolve, 200)); // for Plotly to take the last figure
    if (!results.mended || document.querySelector(".failed")) return toast("There is no chart to export.");
    for (const [index, plot] of document.querySelectorAll(".js-plotly-plot").entries()) {
      const filename = this.fileName(link.get("view") + (index ? index + 1 : ""), "").slice(0, -1);
      const size = { width: Math.max(plot.clientWidth, 1100), height: Math.max(plot.clientHeight + 80, 600) };
      const title = { text: plot.layout.meta.description, subtitle: { text: results.caption, font: { size: 12 } } };
      const layout = { ...plot.layout, title, margin: { ...plot.layout.margin, t: 90 } };
      const scale = format === "png" ? 2 : 1;
      await Plotly.downloadImage({ data: plot.data, layout }, { format, filename, scale, ...size });
    }
  },

  /** The report's charts become still images, so the file needs no script. */
  async drawReport(bytes) {
    const report = new DOMParser().parseFromString(new TextDecoder().decode(bytes), "text/html");
    for (const image of report.querySelectorAll("img[data-figure]")) {
      const figure = JSON.parse(image.dataset.figure);
      delete image.dataset.figure;
      image.src = await Plotly.toImage(figure, { format: "svg", width: 900, height: 420 });
    }
    return `<!DOCTYPE html>\n${report.documentElement.outerHTML}`;
  },

  async export(kind) {
    await fleet.channel.idle();
    if (kind === "png" || kind === "svg") return this.images(kind);
    let name;
    const build = () => {
      const what = { csv: "curve", html: "report", xlsx: "workbook" }[kind];
      name = what ? this.fileName(what, kind) : `oos-${kind}.csv`;
      return { kind, address: pageAddress(), work: jobs.work };
    };
    toast("Preparing the file…", { lasting: true });
    this.channel.send(build, async ({ refusal, content }) => {
      if (refusal) return toast(`Nothing was exported. ${refusal}`);
      const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
      this.save(new Blob([kind === "html" ? await this.drawReport(bytes) : bytes]), name);
      toast("");
    });
  },
};
