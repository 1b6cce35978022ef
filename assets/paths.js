// A path for one series: drawn on its chart, or typed. It has no holes, since a level needs the period before it.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const boxesOf = (group, kind) => [...group.querySelectorAll(`.${kind} .box`)].map((box) => box.dataset);
  const rounded = (group, figure) => {
    const decimals = Number(group.dataset.decimals);
    return Number((Math.round(figure * 10 ** decimals) / 10 ** decimals).toFixed(Math.max(decimals, 0)));
  };

  // The figures on a straight line between two coming periods, the first left out.
  function line(group, [from, start], [to, end]) {
    const [coming, figures] = [boxesOf(group, "coming"), {}];
    for (let k = to; k !== from; k += Math.sign(from - to)) figures[coming[k].period] = rounded(group, start + ((end - start) * (k - from)) / (to - from));
    return { ...figures, [coming[to].period]: end };
  }

  // The last figure before a coming period: one that is supposed, or else the last published.
  function pointBefore(group, index) {
    const [figures, coming, last] = [JSON.parse(group.dataset.figures), boxesOf(group, "coming"), boxesOf(group, "revised").at(-1)];
    const from = coming.findLastIndex(({ period }, k) => k < index && period in figures);
    return [from, from < 0 ? figures[last?.period] ?? Number((last ?? coming[0]).hint) : figures[coming[from].period]];
  }

  greenshoots.setPoint = (group, period, figure, box) => {
    const coming = boxesOf(group, "coming");
    const index = coming.findIndex((one) => one.period === period);
    if (index < 0) return greenshoots.suppose(group, { [period]: figure }, box);
    const ended = Object.fromEntries(coming.slice(index).map((one) => [one.period, null]));
    greenshoots.suppose(group, figure === null ? ended : line(group, pointBefore(group, index), [index, figure]), box);
  };

  document.addEventListener("pointerdown", (press) => {
    const [plot, group] = [press.target.closest?.("#scenario-figures-graph .js-plotly-plot"), document.querySelector(".path")];
    if (!plot || !group || press.button) return;
    const days = boxesOf(group, "coming").map(({ day }) => Date.parse(day));
    const [[first, last], [low, high]] = [plot.layout.xaxis.range.map((day) => Date.parse(day.slice(0, 10))), plot.layout.yaxis.range];
    let previous = null;

    function stroke(event) {
      const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
      const pointedAt = first + ((last - first) * (event.clientX - area.left)) / area.width;
      const distances = days.map((day) => Math.abs(day - pointedAt));
      if (pointedAt < days[0] - (days[1] - days[0]) / 2) return; // over the published past
      const share = Math.min(Math.max((area.bottom - event.clientY) / area.height, 0.02), 0.98);
      const point = [distances.indexOf(Math.min(...distances)), rounded(group, low + share * (high - low))];
      if (`${point}` === `${previous}`) return;
      greenshoots.suppose(group, line(group, previous ?? pointBefore(group, point[0]), point));
      previous = point;
    }

    const lifted = new AbortController();
    document.addEventListener("pointermove", stroke, { signal: lifted.signal });
    for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => lifted.abort(), { signal: lifted.signal });
    if (press.pointerType !== "touch") stroke(press); // a finger may have come to scroll
  }, true);
})();
