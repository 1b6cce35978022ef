// The heatmaps: hovering names a day's releases, a click goes to that day, and a drag with the mouse zooms in.
// A click on a call's marker, in any chart, goes to the day of the call.
(() => {
  const greenshoots = () => window.dash_clientside.greenshoots;
  const MARGIN = 14; // pixels between the tooltip and the pointer
  const REACH = { mouse: 8, touch: 20 }; // pixels around a marker
  let touching = false;
  const listening = new WeakSet();
  const cellsOf = (plot) => plot.data?.find((trace) => trace.meta?.daysAlong);
  const markersOf = (plot) => plot.data?.filter((trace) => trace.meta?.leadsToDay) ?? [];
  const plotAt = ({ target }) => target.closest?.(".js-plotly-plot");
  const written = (date, parts) => date.toLocaleDateString("en-GB", { month: "long", year: "numeric", timeZone: "UTC", ...parts });
  const percent = (chance) => (chance < 0.005 ? "under 1%" : chance >= 0.995 ? "over 99%" : `${Math.round(100 * chance)}%`);

  // The release day under the pointer with its note, and the month and the probability of the cell.
  function cellAt(plot, points) {
    const point = points.find((hit) => hit.data.type === "heatmap");
    if (!point) return null;
    const [{ x, y, meta }, [row, column]] = [cellsOf(plot), point.pointIndex];
    const byMonth = meta.daysAlong === "y";
    const [day, month] = [byMonth ? y[row] : x[column], new Date(x[column])];
    if (!byMonth) month.setUTCMonth(month.getUTCMonth() + y[row] + 0.5, 1);
    return { day, month, chance: point.z, note: meta.notes[byMonth ? row : column] };
  }

  // The day of the nearest marker within reach. plotly would often name the line that it sits on instead.
  function markedDayAt(plot, { clientX, clientY }) {
    const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const share = (value, [low, high]) => (value - low) / (high - low);
    const moment = (day) => Date.parse(day.slice(0, 10));
    const near = markersOf(plot).flatMap(({ x, y }) => x.map((day, k) => {
      const across = area.left + area.width * share(moment(day), plot.layout.xaxis.range.map(moment));
      const down = area.bottom - area.height * share(y[k], plot.layout.yaxis.range);
      return { day, distance: Math.hypot(across - clientX, down - clientY) };
    })).filter(({ distance }) => distance <= (touching ? REACH.touch : REACH.mouse));
    return near.sort((one, other) => one.distance - other.distance)[0]?.day;
  }

  const hideTooltip = () => document.getElementById("heatmap-tooltip")?.remove();

  function showTooltip({ day, month, chance, note }, { clientX, clientY }) {
    const tooltip = Object.assign(document.createElement("div"), { id: "heatmap-tooltip", role: "tooltip" });
    const lines = [`${written(month)}: ${percent(chance)}`, `As seen on ${written(new Date(day), { day: "numeric" })}`, note];
    tooltip.append(...lines.map((textContent) => Object.assign(document.createElement("p"), { textContent })));
    document.body.append(tooltip);
    const beside = (pointer, size, room) => Math.max(pointer + MARGIN + size < room ? pointer + MARGIN : pointer - MARGIN - size, 0);
    tooltip.style.left = `${beside(clientX, tooltip.offsetWidth, innerWidth - MARGIN)}px`;
    tooltip.style.top = `${beside(clientY, tooltip.offsetHeight, innerHeight)}px`;
  }

  const axesOf = (plot) => (cellsOf(plot).meta.daysAlong === "y" ? "month" : "horizon");
  const edgesOf = (plot, axis) => plot.layout[`${axis}axis`].range.map((edge) => edge.slice(0, 10));

  // On a day before its call an episode is not yet known, so its days are kept as a box.
  function goTo(plot, day) {
    if (!cellsOf(plot)) return greenshoots().go({ day, frame: null });
    const [rows_from, rows_to] = edgesOf(plot, cellsOf(plot).meta.daysAlong);
    const inEpisode = new URLSearchParams(location.search).get("zoom") === "episode";
    greenshoots().go({ day, frame: null, ...(inEpisode && { rows_from, rows_to, axes: axesOf(plot) }) });
  }

  function zoom(plot, box) {
    const axes = axesOf(plot);
    if (box["xaxis.autorange"] || box["xaxis.range"]) return greenshoots().go({ ...greenshoots().BOX, axes });
    if (!("xaxis.range[0]" in box || "yaxis.range[0]" in box)) return;
    const [rows_from, rows_to] = edgesOf(plot, cellsOf(plot).meta.daysAlong);
    const [months_from, months_to] = axes === "month" ? edgesOf(plot, "x") : [null, null];
    greenshoots().go({ rows_from, rows_to, months_from, months_to, axes });
  }

  document.addEventListener("pointermove", listen, true);
  document.addEventListener("pointerdown", listen, true);
  function listen(event) {
    const plot = plotAt(event);
    touching = event.pointerType === "touch";
    if (!plot || !cellsOf(plot)) hideTooltip();
    if (!plot || !(cellsOf(plot) || markersOf(plot).length)) return;
    plot.classList.toggle("on-marker", Boolean(markedDayAt(plot, event)));
    if (listening.has(plot)) return;
    listening.add(plot);
    plot.on("plotly_hover", ({ points, event: pointer }) => {
      hideTooltip();
      const cell = cellAt(plot, points);
      if (cell) showTooltip(cell, pointer);
    });
    plot.on("plotly_unhover", hideTooltip);
    plot.on("plotly_click", ({ points, event: pointer }) => {
      hideTooltip();
      const day = markedDayAt(plot, pointer) ?? cellAt(plot, points)?.day;
      if (day) goTo(plot, day);
    });
    plot.on("plotly_relayout", (box) => cellsOf(plot) && zoom(plot, box));
  }
  document.addEventListener("scroll", hideTooltip);

  // plotly takes any touch for the start of a drag. Kept from it, a swipe scrolls the page and a tap arrives as a click.
  document.addEventListener("touchstart", (event) => plotAt(event) && event.stopPropagation(), { capture: true, passive: true });
})();
