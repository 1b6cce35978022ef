// The URL is the state. Controls change it here, and the server draws whatever it then describes.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const BOX = { rows_from: null, rows_to: null, months_from: null, months_to: null };
  const SHARED = /^(economy|day|model|method|refit|path|(set|published|scenario|chart|briefing)\..*)$/;
  const scenarioOf = (url) => [...url.searchParams].filter(([name]) => /^(path$|(set|published|scenario)\.)/.test(name));
  const SHORTEST_POLL_MS = 400;
  let [lastFocus, lastAsked, poll] = [null, 0, null];

  function ask(again, only) {
    clearTimeout(poll);
    const page = location.pathname.split("/").pop();
    dash.set_props("address", { data: { page, search: location.search, again, only, asked: (lastAsked = Date.now()) } });
  }

  function announce() {
    document.body.classList.add("loading");
    ask(false);
  }

  function visit(url, { keepMessage } = {}) {
    if (!keepMessage) dash.set_props("flash", { children: null });
    lastFocus = focused();
    if (url.href !== location.href) history.pushState(null, "", url);
    announce();
  }

  function changed(changes) {
    const url = new URL(location.href);
    url.hash = "";
    // A scenario is about one day's next releases, so it does not travel to another day.
    if ("day" in changes) scenarioOf(url).forEach(([name]) => url.searchParams.delete(name));
    if ("typed_series" in changes) ["typed_period", "typed_value"].forEach((name) => url.searchParams.delete(name));
    for (const [name, value] of Object.entries(changes)) {
      if (value === null || value === "") url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    return url;
  }

  const focused = () => (document.activeElement && document.activeElement !== document.body ? nameOf(document.activeElement) : null);
  const go = (changes) => visit(changed(changes));
  const nameOf = (element) =>
    element.getAttribute("aria-label") || element.closest(".field")?.querySelector(".field-name").textContent || element.textContent;

  Object.assign(greenshoots, {
    BOX,
    changed,
    go,
    start: announce,
    complete(part) {
      lastFocus = focused();
      ask(false, part);
    },
    redirect({ changes, page, economy }) {
      const url = economy ? new URL(`./?${new URLSearchParams({ economy })}`, location.href) : changed(changes);
      visit(page ? new URL(`./${page}${url.search}`, url) : url, { keepMessage: true });
    },
    pick() {
      for (const { id, value } of dash.callback_context.inputs_list[0]) {
        if ((value || "") === id.shown || (!value && id.dates === "day")) continue;
        const name = id.picks || id.dates;
        if (name === "overlay" || name === "rival") go({ [name]: value || null, ...(value ? {} : { [`${name}_file`]: null }) });
        else if (name === "economy") visit(new URL(`?${new URLSearchParams({ economy: value })}`, location.href));
        else if (name === "episode") go({ day: value || null, turn: null, ...BOX });
        else go({ [name]: value || null });
        return;
      }
    },
    drawn(content) {
      document.body.classList.remove("loading");
      // The server holds each request for a moment, unless it is crowded, so this does not miss the end of the work.
      if (content[0].props.className === "waiting") return void (poll = setTimeout(ask, lastAsked + SHORTEST_POLL_MS - Date.now(), true));
      // Redrawing replaces the control in use; hand the keyboard back to its successor.
      setTimeout(() => {
        document.getElementById(location.hash.slice(1))?.scrollIntoView();
        if (!lastFocus || document.activeElement !== document.body) return;
        [...document.querySelectorAll("a, button, input")].find((element) => nameOf(element) === lastFocus)?.focus({ preventScroll: true });
        lastFocus = null;
      }, 100);
    },
  });

  function cancel(token) {
    // Leave first, or the next poll would start the work again: for the usual view, or else the Data page.
    const url = changed({ model: null, method: null });
    const kept = new URLSearchParams([...url.searchParams].filter(([name]) => SHARED.test(name)));
    const ownWork = url.search !== location.search || `${kept}` !== `${url.searchParams}`;
    visit(new URL(`./${ownWork ? location.pathname.split("/").pop() : "data"}?${kept}`, url));
    setTimeout(() => fetch(`./cancel/${token}`, { method: "POST" }), 1000);
  }

  function switchTheme() {
    const dark = getComputedStyle(document.documentElement).colorScheme === "dark";
    document.documentElement.dataset.theme = localStorage.theme = dark ? "light" : "dark";
  }

  document.addEventListener("click", (event) => {
    if (event.target.closest("#theme")) return switchTheme();
    const link = event.target.closest("a[href^='./']");
    if (!link) return;
    if (link.classList.contains("download")) {
      if (link.closest(".experiment")) link.search = location.search; // sliders move the URL on without a redraw
    } else if (!(event.metaKey || event.ctrlKey || event.shiftKey)) {
      event.preventDefault();
      if (link.dataset.cancel) return cancel(link.dataset.cancel);
      if (link.dataset.changes) return go(JSON.parse(link.dataset.changes));
      const [here, there] = [new URL(location.href), new URL(link.href)];
      if (link.dataset.chart) {
        const options = new URLSearchParams([...here.searchParams].filter(([name]) => !SHARED.test(name)));
        return go({ [link.dataset.chart]: link.dataset.kept === "true" ? "off" : options.toString() || "on" });
      }
      if (link.closest("nav")) scenarioOf(here).forEach(([name, value]) => there.searchParams.set(name, value));
      if (link.closest("nav")) greenshoots.carryBriefing(here, there);
      visit(there);
      scrollTo(0, 0);
    }
  });
  window.addEventListener("popstate", announce);
  if (localStorage.theme) document.documentElement.dataset.theme = localStorage.theme;
})();
