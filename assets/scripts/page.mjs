// What every script needs of the page.

/** The declarations, from `layouts/page.py`. */
export const settings = JSON.parse(document.querySelector("[data-settings]").textContent);

/** An element of the frame, by its name in `layouts/ids.py`. */
export const part = (name) => document.getElementById(settings.ids[name]);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Handle an event from any element that matches, whenever that is added to the page. */
export function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target) handle(target, event);
  });
}

let toastTimer;
export function toast(text, { lasting = false } = {}) {
  clearTimeout(toastTimer);
  part("TOAST").textContent = text;
  if (text && !lasting) toastTimer = setTimeout(() => toast(""), 2000 + 60 * text.length);
}
