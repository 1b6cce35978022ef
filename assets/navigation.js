// The URL is the state. Controls change it here, and the server draws whatever it then describes.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const BOX = { rows_from: null, rows_to: null, months_from: null, months_to: null };
  const SHARED = /^(economy|day|model|method|refit|path|(set|published|scenario|chart|briefing)\..*)$/;
  const TRIED = /^(path$|(set|published)\.)/;
  const WORK = /^(path$|(set|published|scenario|chart|briefing)\.)/; // what she has made herself
  const matching = (url, pattern) => [...url.searchParams].filter(([name]) => pattern.test(name));
  const economyOf = (url) => url.searchParams.get("economy") ?? document.getElementById("version")?.dataset.economy;
  const SHORTEST_POLL_MS = 400;
  let [lastFocus, lastAsked, poll] = [null, 0, null];

  function ask(again, only) {
    clearTimeout(poll);
    const page = location.pathname.split("/").pop();
    dash.set_props("address", { data: { page, search: location.search, again, only, asked: (lastAsked = Date.now()) } });
  }

  function announce() {
    const economy = new URL(location.href).searchParams.get("economy") ?? "";
    if (sessionStorage.economy !== economy) greenshoots.forget(); // a figure typed for one economy is none of another's
    sessionStorage.economy = economy;
    document.body.classList.add("loading");
    ask(false);
  }

  function tell(message) {
    const props = { children: message, className: "notice info", role: "note" };
    dash.set_props("left-behind", { children: message && { namespace: "dash_html_components", type: "P", props } });
  }

  // What a move leaves behind, in words.
  function leftBehind(here, there) {
    const lost = matching(here, WORK).filter(([name]) => !there.searchParams.has(name));
    if (lost.length && economyOf(here) !== economyOf(there)) {
      return "Your scenarios and changes to the briefing stay with the economy you left. Go back to return to them.";
    }
    const isAnotherDay = here.searchParams.get("day") !== there.searchParams.get("day");
    return isAnotherDay && lost.some(([name]) => TRIED.test(name))
      ? "The figures you were trying were for the other day’s next releases, so they are cleared. Go back to return to them. Named scenarios stay."
      : null;
  }

  function visit(url, { keepMessage } = {}) {
    if (!keepMessage) dash.set_props("flash", { children: null });
    tell(leftBehind(new URL(location.href), url));
    lastFocus = focused();
    if (url.href !== location.href) history.pushState(null, "", url);
    announce();
  }

  // The figures being tried and the start of the news belong to one day, and do not travel to another.
  function leaveTheDay({ searchParams }) {
    for (const [name, value] of [...searchParams]) {
      const options = new URLSearchParams(name.startsWith("chart.") ? value : "");
      if (TRIED.test(name) || name === "since") searchParams.delete(name);
      else if (options.has("since")) searchParams.set(name, (options.delete("since"), `${options}` || "on"));
    }
  }

  function changed(changes) {
    const url = new URL(location.href);
    url.hash = "";
    if ("day" in changes && (changes.day || null) !== url.searchParams.get("day")) leaveTheDay(url);
    if ("typed_series" in changes) ["typed_period", "typed_value", "typed_headline"].forEach((name) => url.searchParams.delete(name));
    for (const [name, value] of Object.entries(changes)) {
      if (value === null || value === "") url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    return url;
  }

  // A link was drawn before the sliders or the editor moved the URL on, so it takes her work as it is now.
  function follow(link) {
    const [here, there] = [new URL(location.href), new URL(link.href)];
    if (link.matches(".brand")) there.search = new URLSearchParams(matching(here, SHARED));
    if (!link.dataset.afresh && economyOf(here) === economyOf(there)) {
      matching(there, WORK).forEach(([name]) => there.searchParams.delete(name));
      if (here.searchParams.get("day") !== there.searchParams.get("day")) leaveTheDay(here);
      matching(here, WORK).forEach(([name, value]) => there.searchParams.set(name, value));
    }
    visit(there);
    scrollTo(0, 0);
  }

  function keepChart({ chart, kept, scenario, by }) {
    const own = [...new URLSearchParams(location.search)].filter(([name]) => !SHARED.test(name));
    const options = new URLSearchParams({ ...Object.fromEntries(own), ...(by && { by }), ...(scenario && greenshoots.scenarioOptions?.(scenario)) });
    go({ [chart]: kept === "true" ? "off" : `${options}` || "on" });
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
      greenshoots.forgetSent();
      const url = economy ? new URL(`./?${new URLSearchParams({ economy })}`, location.href) : changed(changes);
      visit(page ? new URL(`./${page}${url.search}`, url) : url, { keepMessage: true });
    },
    pick() {
      for (const { id, value } of dash.callback_context.inputs_list[0]) {
        if ((value || "") === id.shown || (!value && id.dates === "day")) continue;
        const name = id.picks || id.dates;
        if (name === "overlay" || name === "rival") go({ [name]: value || null, ...(value ? {} : { [`${name}_file`]: null }) });
        else if (name === "economy") visit(new URL(`?${new URLSearchParams([["economy", value], ...matching(new URL(location.href), /^day$/)])}`, location.href));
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

  // For the usual view, or else the Data page.
  function leaveTheWait() {
    const asked = ["propose", "worth"].find((name) => new URLSearchParams(location.search).has(name));
    if (asked) return go({ [asked]: null, variants: "on" }); // her file stays
    const url = changed({ model: null, method: null });
    const kept = new URLSearchParams([...url.searchParams].filter(([name]) => SHARED.test(name)));
    const ownWork = url.search !== location.search || `${kept}` !== `${url.searchParams}`;
    visit(new URL(`./${ownWork ? location.pathname.split("/").pop() : "data"}?${kept}`, url));
  }

  // Leave first, or the next poll would start the work again. One that is already on its way may, so cancel twice.
  function cancel(token, changes) {
    if (Object.keys(changes).length) go(changes);
    else leaveTheWait();
    for (const delay of [0, 1000]) setTimeout(() => fetch(`./cancel/${token}`, { method: "POST" }), delay);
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
      if (link.dataset.cancel) return cancel(link.dataset.cancel, JSON.parse(link.dataset.changes));
      if (link.dataset.changes) return go(JSON.parse(link.dataset.changes));
      if (link.dataset.chart) return keepChart(link.dataset);
      follow(link);
    }
  });
  window.addEventListener("popstate", announce);
  if (localStorage.theme) document.documentElement.dataset.theme = localStorage.theme;
})();
