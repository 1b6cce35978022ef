// The briefing's editor writes into the URL as the user types, with no redraw, so no click can lose her text.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const WRITE_AFTER_MS = 300; // browsers limit how often the URL may be rewritten
  let unwritten = {};
  let timer = null;

  function write() {
    clearTimeout(timer);
    if (!Object.keys(unwritten).length) return;
    history.replaceState(null, "", greenshoots.changed(unwritten));
    unwritten = {};
    dash.set_props({ form: "search" }, { value: location.search });
    for (const link of document.querySelectorAll("#briefing-files a")) link.search = location.search;
  }

  function typed({ target }) {
    const [part, setting] = [target.closest("[data-part]"), target.closest("#briefing-editor [data-entry]")];
    if (part) {
      const name = part.dataset.part;
      unwritten[`briefing.text.${name}`] = part.querySelector("textarea").value || " "; // an empty entry would vanish
      unwritten[`briefing.stamp.${name}`] = part.dataset.stamp;
    } else if (setting) unwritten[setting.dataset.entry] = target.value || "off";
    else return;
    clearTimeout(timer);
    timer = setTimeout(write, WRITE_AFTER_MS);
  }

  document.addEventListener("input", typed);
  document.addEventListener("focusout", write);
  document.addEventListener("pointerdown", write);
  document.addEventListener("click", ({ target }) => {
    const panel = target.closest("#briefing-editor summary")?.parentElement;
    if (!panel) return;
    unwritten.editing = panel.open ? null : panel.dataset.panel;
    write();
  });
})();
