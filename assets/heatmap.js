// The heatmaps: hovering names a day's releases, a click goes to that day, and a drag zooms in.
(() => {
  const greenshoots = () => window.dash_clientside.greenshoots;
  const MARGIN = 14; // pixels between the tooltip and the pointer
  const listening = new WeakSet();
  const cellsOf = (plot) => plot.data?.find((trace) => trace.meta?.daysAlong);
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
    const plot = event.target.closest?.(".js-plotly-plot");
    if (!plot || !cellsOf(plot)) return hideTooltip();
    if (listening.has(plot)) return;
    listening.add(plot);
    plot.on("plotly_hover", ({ points, event: pointer }) => {
      hideTooltip();
      const cell = cellAt(plot, points);
      if (cell) showTooltip(cell, pointer);
    });
    plot.on("plotly_unhover", hideTooltip);
    plot.on("plotly_click", ({ points }) => {
      hideTooltip();
      const cell = cellAt(plot, points);
      if (cell) goTo(plot, cell.day);
    });
    plot.on("plotly_relayout", (box) => cellsOf(plot) && zoom(plot, box));
  }
  document.addEventListener("scroll", hideTooltip);
})();
