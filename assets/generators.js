// Dash loads a chart through one generator that was compiled for old browsers. This runs it, in
// place of the polyfill that `app.py` leaves out.
window.regeneratorRuntime ??= {
  mark: (generator) => generator,
  *wrap(step) {
    const stopped = Symbol();
    const state = { next: 0, stop: () => stopped };
    for (let value = step(state); value !== stopped; value = step(state)) state.sent = yield value;
  },
};
