// While a slider moves, its charts' lines and points are shifted in place: plotly would take longer than the filter.
// plotly draws them itself once the slider rests.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const numeric = (value) => (typeof value === "string" ? Date.parse(value.slice(0, 10)) : value ?? NaN);

  function pixels(plot, { x, y }) {
    const area = plot.querySelector(".nsewdrag");
    const [[left, right], [low, high]] = [plot.layout.xaxis.range.map(numeric), plot.layout.yaxis.range];
    return x.map((at, k) => [
      (area.getAttribute("width") * (numeric(at) - left)) / (right - left),
      (area.getAttribute("height") * (high - numeric(y[k]))) / (high - low),
    ]);
  }

  // Returns false for a trace that it cannot shift, such as one that has gained a point.
  greenshoots.nudge = (plot, trace, position) => {
    const groups = plot.querySelectorAll(".scatterlayer .trace");
    if (groups.length !== plot.data.length || trace.line?.shape === "hv") return false;
    const [all, parts] = [pixels(plot, trace), (selector) => groups[position].querySelectorAll(selector)];
    const isThere = (point) => point?.every(Number.isFinite);
    if (trace.line || trace.fill) {
      const paths = parts(trace.fill ? ".js-fill" : ".js-line");
      const steps = all.map((point, k) => (isThere(point) ? `${isThere(all[k - 1]) ? "L" : "M"}${point}` : ""));
      paths.forEach((path, k) => path.setAttribute("d", k ? "" : steps.join("")));
      return paths.length > 0;
    }
    const points = all.filter(isThere);
    const [markers, labels] = [parts(".point"), parts(".textpoint text")];
    if (markers.length !== points.length || labels.length !== trace.text.length || trace.text.join().includes("&")) return false;
    markers.forEach((marker, k) => marker.setAttribute("transform", `translate(${points[k]})`));
    labels.forEach((label, k) => {
      label.textContent = trace.text[k];
      ["x", "y"].forEach((name, axis) => label.setAttribute(name, points[k][axis]));
    });
    return true;
  };
})();
