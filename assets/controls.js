// Keeps the boxes, sliders and choices in step with the link.
"use strict";

const HOURS_PER_YEAR = 8760;
const isNumber = (text) => /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text);
const rounded = (number, digits) => String(Number(number.toPrecision(digits)));
// A computed value, such as the interval of 52 launches a year, would overflow its box.
const readable = (number) => rounded(number, Number(rounded(number, 12)) === number ? 12 : 7);

// How a box shows a link's number, and how a bare number typed in it goes back.
const FORMS = {
  plain: { show: readable, typed: (text) => text },
  percent: {
    show: (number) => rounded(100 * number, 12),
    typed: (text) => (Number(text) < 1 ? text : `${text}%`),
  },
  rate: { show: (number) => rounded(HOURS_PER_YEAR / number, 4), typed: (text) => `${text}/yr` },
};

const controls = {
  problems: {},
  dragging: false,
  typing: null, // the box being typed in, which is left alone
  typingTimer: null,

  each(selector, action) {
    for (const element of document.querySelectorAll(selector)) {
      action(element, element.closest("[data-key]")?.dataset.key);
    }
  },

  show() {
    this.each(".box input", (input, key) => this.showBox(input, key));
    this.each(".track input", (slider, key) => this.showSlider(slider, key));
    this.each("[data-key] select", (select, key) => (select.value = link.get(key)));
    this.each("[data-choice]", (button) => {
      const key = button.dataset.choice;
      button.setAttribute("aria-pressed", JSON.parse(button.dataset.edit)[key] === link.get(key));
    });
    this.each(".in-words", (span, key) => (span.textContent = this.inWords(link.get(key))));
    this.each("#simulate", (button) => button.setAttribute("aria-pressed", link.get("sim") === "1"));
    const overridden = { fill: link.get("capacity") || link.get("max_wait"), satellites: link.get("fleet") };
    this.each(".control[data-key]", (control, key) =>
      control.classList.toggle("overridden", Boolean(overridden[key])),
    );
  },

  showBox(input, key) {
    let text = link.get(key);
    const unread = text !== "" && !isNumber(text); // such as "90 d", until the server has read it
    if (input === this.typing || (unread && !this.problems[key])) return;
    if (isNumber(text) && !this.problems[key]) text = FORMS[this.formOf(input)].show(Number(text));
    if (input.value === text) return;
    dash_clientside.set_props(input.id, { value: text });
    // What is typed next must replace a number that changed under the cursor, not be joined to it.
    if (input === document.activeElement) this.selectOnceShown(input, text);
  },

  selectOnceShown(input, text, frames = 30) {
    if (input !== document.activeElement || input === this.typing || !frames) return;
    if (input.value === text) input.select();
    else requestAnimationFrame(() => this.selectOnceShown(input, text, frames - 1));
  },

  showSlider(slider, key) {
    const control = slider.closest(".control");
    slider.ariaLabel ??= `${control.querySelector("label").textContent} slider`;
    const text = link.get(key);
    if (!isNumber(text)) return;
    const value = key === "depot" && Math.abs(text) > 180 ? text - Math.sign(text) * 360 : Number(text);
    const distances = settings.stops[key].map((stop) => Math.abs(stop - value));
    const position = distances.indexOf(Math.min(...distances));
    if (position !== slider.valueAsNumber) dash_clientside.set_props(slider.id, { value: position });
    slider.style.setProperty("--share", position / slider.max);
    const box = control.querySelector(".box");
    slider.ariaValueText = `${FORMS[box.dataset.form].show(value)} ${box.textContent}`;
  },

  showProblems(problems) {
    this.problems = problems;
    this.each(".control[data-key]", (control, key) => {
      const message = Object.hasOwn(problems, key) ? problems[key] : "";
      const place = control.querySelector(".problem");
      if (place.textContent === message) return;
      place.textContent = message;
      for (const input of control.querySelectorAll(".box input")) input.ariaInvalid = String(Boolean(message));
    });
  },

  /** A folded input that is set, or wrong, must not go unseen. */
  unfold(keys) {
    this.each(".fold .control", (control, key) => {
      if (keys.includes(key)) control.closest("details").open = true;
    });
  },

  /** An edit from a button or a chart, whose inputs may be folded away. */
  apply(changes, options) {
    if (changes.fleet === null && link.get("fleet")) toast("The loaded fleet is gone. Back brings it back.");
    link.edit(changes, options);
    this.unfold(Object.keys(changes).filter((key) => changes[key] && key !== "depot"));
  },

  inWords(text) {
    if (!isNumber(text) || text < 48) return "";
    return text < HOURS_PER_YEAR ? `${rounded(text / 24, 3)} days` : `${rounded(text / HOURS_PER_YEAR, 3)} yr`;
  },

  formOf: (input) => input.closest(".box").dataset.form,

  commit(input) {
    clearTimeout(this.typingTimer);
    const key = input.closest("[data-key]").dataset.key;
    let text = input.value.trim();
    if (isNumber(text)) text = FORMS[this.formOf(input)].typed(text);
    link.edit({ [key]: text === "" && settings.optional.includes(key) ? null : text });
  },

  finishTyping() {
    const input = this.typing;
    this.typing = null;
    if (!input) return;
    if (this.typingTimer !== null) this.commit(input);
    this.typingTimer = null;
    this.show();
  },

  /** The map's two axes swap, if one is given the other's input. */
  choose(select) {
    const other = select.id === "x" ? "y" : "x";
    const swap = link.get(other) === select.value ? { [other]: link.get(select.id) } : {};
    link.edit({ [select.id]: select.value, ...swap });
  },

  slide(slider) {
    const key = slider.closest("[data-key]").dataset.key;
    link.edit({ [key]: String(settings.stops[key][slider.valueAsNumber]) }, { dragging: true });
  },

  startDrag() {
    this.dragging = true;
    // A notice that comes or goes must not push the chart about.
    byId("answer").style.height = getComputedStyle(byId("answer")).height;
  },

  endDrag() {
    this.dragging = false;
    byId("answer").style.height = "";
    if (link.addressTimer !== null) link.writeAddress();
    if (byId("fleet-table").matches(".behind")) results.request();
  },

  start() {
    document.addEventListener("input", ({ target }) => {
      if (target.matches("[data-key] select")) this.choose(target);
      if (target.matches(".track input")) this.slide(target);
      if (!target.matches(".box input")) return;
      this.typing = target;
      clearTimeout(this.typingTimer);
      this.typingTimer = setTimeout(() => {
        this.commit(target);
        this.typingTimer = null;
      }, 700);
    });
    document.addEventListener("focusout", () => this.finishTyping());
    document.addEventListener("keydown", ({ key }) => key === "Enter" && this.finishTyping());
    document.addEventListener("pointerdown", ({ target }) => target.closest(".track") && this.startDrag());
    for (const end of ["pointerup", "pointercancel", "keyup"]) {
      document.addEventListener(end, () => this.endDrag());
    }
  },
};
