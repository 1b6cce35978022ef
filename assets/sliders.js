// Sliders and number boxes. They ask the server directly, since a Dash callback takes longer than the filter and drops
// a reply once a newer request is out. One request is in flight at a time, and the newest position follows it.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const REST_MS = 250; // after the last move, before the slow results are fetched
  const complain = (...given) => greenshoots.complain(...given);
  const drawnFrames = new WeakMap();
  let [busy, resting] = [false, null];

  // The URL's entries are described in dashboard/context/assumptions.py.
  const seriesOf = (entry) => entry.match(/^(?:set|published)\.(.*?)(?:@(?:\d{4}(?:(?:-\d\d){1,2}|Q\d)(?:\.\.)?){1,2})?$/s)?.[1];
  const assumptions = () => [...new URLSearchParams(location.search)].filter(([entry]) => entry === "path" || seriesOf(entry));
  const without = (entries) => Object.fromEntries(entries.map(([entry]) => [entry, null]));
  const entriesOf = (series) => assumptions().filter(([entry]) => seriesOf(entry) === series);
  const ordinal = (period) => period.slice(0, 4) * (period.includes("Q") ? 4 : 12) + Number(period.slice(5));

  function entryFor({ series, next }, figures) {
    const periods = Object.keys(figures).sort();
    const entry = (period) => `published.${series}${period === next ? "" : `@${period}`}`;
    const byDay = next.length === "2020-03-21".length;
    if (byDay) return Object.fromEntries(periods.map((period) => [entry(period), String(figures[period])]));
    const run = [];
    for (const period of periods) run[ordinal(period) - ordinal(periods[0])] = figures[period];
    return periods.length ? { [entry(periods[0])]: run.join("_") } : {};
  }

  // Change some of a series' figures, by period; null takes one away.
  function suppose(group, changes, box) {
    const [{ series }, before] = [group.dataset, { url: location.href, figures: group.dataset.figures }];
    const figures = Object.fromEntries(Object.entries({ ...JSON.parse(before.figures), ...changes }).filter(([, one]) => one !== null));
    const isEmpty = !Object.keys(figures).length;
    history.replaceState(null, "", greenshoots.changed({ ...without(entriesOf(series)), ...entryFor(group.dataset, figures), focus: series }));
    if (isEmpty && new URLSearchParams(location.search).has("path")) return greenshoots.start(); // it follows that again
    group.dataset.figures = JSON.stringify(figures);
    show(group, changes, box);
    if (!group.matches(".focus")) document.querySelector(".slider.focus")?.classList.remove("focus");
    group.classList.add("focus");
    group.classList.toggle("touched", !isEmpty);
    redraw(group.closest(".experiment"), (problem) => {
      if (!box) return greenshoots.start(); // the full page says what went wrong
      history.replaceState(null, "", before.url);
      group.dataset.figures = before.figures;
      const kept = JSON.parse(before.figures);
      show(group, Object.fromEntries(Object.keys(changes).map((period) => [period, kept[period] ?? null])), box);
      if (group.matches(".slider")) place(group, kept[group.dataset.next] ?? Number(box.parentElement.dataset.hint));
      group.classList.toggle("touched", Object.keys(kept).length > 0);
      complain(box, problem);
    });
  }

  function show(group, figures, typedIn) {
    for (const [period, figure] of Object.entries(figures)) {
      const box = group.querySelector(`.box[data-period="${period}"] input`);
      if (box) complain(box, "");
      if (box && box !== typedIn) box.value = figure ?? "";
    }
  }

  function draw(plot, { data, layout }, moving) {
    const setsTheRange = layout.yaxis.range || data.filter((trace) => trace.line);
    const [frame, traces] = [JSON.stringify([layout, data.map((trace) => trace.name), setsTheRange]), data.map((trace) => JSON.stringify(trace))];
    const drawn = drawnFrames.get(plot);
    drawnFrames.set(plot, { frame, traces });
    const keepsItsAxes = moving && drawn?.frame === frame;
    if (keepsItsAxes && data.every((trace, k) => traces[k] === drawn.traces[k] || greenshoots.nudge(plot, trace, k))) return;
    // A new revision, or plotly would leave a shifted trace alone if it has come back to where plotly last put it.
    return Plotly.react(plot, data, { ...layout, autosize: true, datarevision: performance.now() });
  }

  async function paint(experiment, { texts, figures }, moving) {
    const plots = Object.entries(figures).map(([id, figure]) => [experiment.querySelector(`#${id} .js-plotly-plot`), figure]);
    const inSight = (plot) => plot.getBoundingClientRect().bottom > 0 && plot.getBoundingClientRect().top < innerHeight;
    const due = plots.filter(([plot]) => plot && (!moving || inSight(plot)));
    for (const [id, text] of Object.entries(texts)) {
      const element = document.getElementById(id);
      if (element && element.textContent !== text) element.textContent = text;
    }
    experiment.classList.toggle("moving", moving);
    await Promise.all(due.map(([plot, figure]) => draw(plot, figure, moving)));
    document.dispatchEvent(new Event(moving ? "scenario-drawn" : "scenario-settled"));
  }

  const ask = async (query) => (await fetch(`./scenario.json${query}`)).json();

  async function settle(experiment) {
    const asked = location.search;
    const reply = await ask(asked).catch(() => ({}));
    if (asked !== location.search || !experiment.isConnected) return;
    if (reply.pending) return settle(experiment); // the server holds each request for a moment
    if (reply.texts) await paint(experiment, reply, false);
  }

  let refuse = null;
  async function redraw(experiment, onProblem) {
    refuse = onProblem;
    clearTimeout(resting);
    if (busy) return;
    busy = true;
    try {
      for (let drawn; drawn !== location.search && experiment.isConnected; ) {
        drawn = location.search;
        const reply = await ask(`${drawn}&moving=1`);
        if (!experiment.isConnected) return;
        if (reply.texts) await paint(experiment, reply, true);
        else if (reply.pending) drawn = null;
        else if (drawn === location.search) {
          refuse(reply.problem);
          break;
        }
      }
      resting = setTimeout(settle, REST_MS, experiment);
    } catch {
      greenshoots.start();
    } finally {
      busy = false;
    }
  }

  function place(group, figure) {
    const thumb = group.querySelector("[role=slider]");
    const [least, most] = ["aria-valuemin", "aria-valuemax"].map((name) => Number(thumb.getAttribute(name)));
    group.dataset.placed = Math.min(Math.max(figure, least), most);
    dash.set_props(`slider-${group.dataset.series}`, { value: Number(group.dataset.placed) });
  }

  function use(box, figure) {
    const [group, { period, hint }] = [box.closest("[data-figures]"), box.parentElement.dataset];
    box.value = figure ?? ""; // so that she sees how it was read
    if (group.matches(".path")) return void greenshoots.setPoint(group, period, figure, box);
    place(group, figure ?? Number(hint));
    suppose(group, { [period]: figure }, box);
  }

  function typed(box) {
    if (/^(-?\d+(\.\d+)?)?$/.test(box.value)) use(box, box.value ? Number(box.value) : null);
    else greenshoots.read(box, "number", (figure) => use(box, figure));
  }

  // The scenario's entries with each figure's period written out, so that they mean the same on another day.
  function pinned() {
    const periods = JSON.parse(document.querySelector("[data-periods]").dataset.periods);
    const withPeriod = (entry) => (entry.replace(/^\w+\./, "") in periods && entry !== "path" ? `${entry}@${periods[seriesOf(entry)]}` : entry);
    return Object.fromEntries(assumptions().map(([entry, figures]) => [withPeriod(entry), figures]));
  }

  // What a chart takes into the briefing: see dashboard/briefing/kept_scenarios.py.
  greenshoots.scenarioOptions = (which) => {
    const named = [...new URLSearchParams(location.search)].filter(([entry]) => which === "named" && entry.startsWith("scenario."));
    const focus = document.querySelector(".slider.focus, .path")?.dataset.series;
    return { ...pinned(), ...Object.fromEntries(named), ...(focus && { focus }), scenario: "kept" };
  };

  function keep() {
    const box = document.getElementById("scenario-name");
    if (!assumptions().length) return complain(box, "Set a figure or choose a path first.");
    const [taken, figures] = [new URLSearchParams(location.search), `${new URLSearchParams(pinned())}`];
    let name = box.value.trim();
    for (let k = 1; !name; k++) if (!taken.has(`scenario.Scenario ${k}`)) name = `Scenario ${k}`;
    const warning = `There is already a scenario “${name}”. Choose another name, or press again to replace it.`;
    if ((taken.get(`scenario.${name}`) ?? figures) !== figures && box.validationMessage !== warning) return complain(box, warning);
    greenshoots.forget([box.id]);
    greenshoots.go({ [`scenario.${name}`]: figures, tab: "compare" });
  }

  new MutationObserver((moves) => {
    for (const { target: thumb, oldValue } of moves) {
      const [group, value] = [thumb.closest(".slider"), thumb.getAttribute("aria-valuenow")];
      if (!group || oldValue === null || oldValue === value) continue;
      const followsItsBox = Number(group.dataset.placed) === Number(value);
      delete group.dataset.placed;
      if (!followsItsBox) suppose(group, { [group.dataset.next]: Number(value) });
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"], attributeOldValue: true });

  new MutationObserver(() => {
    for (const holder of document.querySelectorAll(".experiment .box:empty")) {
      const { label, value, hint } = holder.dataset;
      holder.append(Object.assign(document.createElement("input"), { role: "spinbutton", autocomplete: "off", value, placeholder: hint, ariaLabel: label }));
    }
  }).observe(document.body, { childList: true, subtree: true });

  document.addEventListener("change", ({ target }) => target.matches(".box input") && typed(target));
  document.addEventListener("keydown", (event) => {
    const { key, target: box } = event;
    if (key === "Enter" && box.id === "scenario-name") keep();
    if (!box.matches(".box input")) return;
    if (key === "ArrowUp" || key === "ArrowDown") {
      event.preventDefault();
      const decimals = Number(box.closest("[data-figures]").dataset.decimals);
      const standing = JSON.parse(box.closest("[data-figures]").dataset.figures)[box.parentElement.dataset.period];
      box.value = (Number(standing ?? box.placeholder) + (key === "ArrowUp" ? 1 : -1) * 10 ** -decimals).toFixed(Math.max(decimals, 0));
      typed(box);
    }
  });
  // A link was drawn before the controls moved the URL on, so it learns what to take out when it is followed.
  document.addEventListener("click", ({ target }) => {
    if (target.id === "keep-scenario") return keep();
    const data = target.closest("a[data-clears], a[data-replaces]")?.dataset;
    if (data) data.changes = JSON.stringify({ ...without(data.replaces ? assumptions() : entriesOf(data.clears)), ...JSON.parse(data.changes) });
  }, true);

  greenshoots.suppose = suppose;
})();
