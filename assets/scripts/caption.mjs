// A chart that leaves the page takes its title, its design and its warnings with it.
const [FONT_SIZE, LINE_HEIGHT, PADDING] = [13, 1.3 * 13, 16];
// An SVG may be opened where the fonts are wider.
const FILLED = 0.88;

// Plotly reads markup and templates in a title.
const literal = (text) => new Option(text).innerHTML.replaceAll("%", "&#37;");

function wrapped(text, width, family) {
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${FONT_SIZE}px ${family}` });
  const lines = [""];
  // An input stays on one line with its value and unit.
  for (const word of text.match(/[^·]{1,60}(?:·|$)|\s*\S{1,60}/gu) ?? []) {
    if (ruler.measureText(lines.at(-1) + word).width > width) lines.push(word.trimStart());
    else lines[lines.length - 1] += word;
  }
  return lines;
}

/** The figure and its size. The text gets a margin of its own, and the plot never shrinks for it. */
export function captioned({ data, layout, clientWidth, clientHeight }, caption) {
  const width = Math.max(clientWidth, 1100);
  const { description, notes = "" } = layout.meta;
  const lines = `${caption}\n${notes}`.trim().split("\n").flatMap((paragraph) => {
    const look = paragraph.startsWith("Warning") ? "color:#a33f00" : "color:#55657a";
    const parts = wrapped(paragraph, FILLED * (width - 2 * PADDING), layout.font.family);
    return parts.map((line) => `<span style="${look}">${literal(line)}</span>`);
  });
  const title = {
    text: [`<span style="font-size:16px"><b>${literal(description)}</b></span>`, ...lines].join("<br>"),
    font: { size: FONT_SIZE },
    ...{ x: 0, xanchor: "left", y: 1, yanchor: "top", pad: { l: PADDING, t: PADDING + LINE_HEIGHT } },
  };
  const added = Math.ceil(2 * PADDING + LINE_HEIGHT * (lines.length + 1));
  const margin = { ...layout.margin, t: layout.margin.t + added, b: layout.margin.b + PADDING };
  const height = Math.max(clientHeight, 520) + added + PADDING;
  return { figure: { data, layout: { ...layout, title, margin } }, width, height };
}
