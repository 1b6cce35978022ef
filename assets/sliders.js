// Slider moves. They go round Dash, whose store would take longer than the filter, and which drops a reply
// once a newer request is out. One request is in flight at a time, and the newest position follows it.
(() => {
  const greenshoots = () => window.dash_clientside.greenshoots;
  const drawnFrames = new WeakMap();
  const AT_ONCE = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };
  let busy = false;

  function draw(plot, { data, layout }) {
    // While the axes and the set of traces stay, moving the traces is several times quicker than a replot.
    const setsTheRange = layout.yaxis.range || data.filter((trace) => trace.line);
    const frame = JSON.stringify([layout, data.map((trace) => trace.name), setsTheRange]);
    const same = drawnFrames.get(plot) === frame;
    drawnFrames.set(plot, frame);
    return same ? Plotly.animate(plot, { data }, AT_ONCE) : Plotly.react(plot, data, { ...layout, autosize: true });
  }

  async function redraw(experiment) {
    if (busy) return;
    busy = true;
    try {
      for (let drawn; drawn !== location.search && experiment.isConnected; ) {
        drawn = location.search;
        const reply = await (await fetch(`./scenario.json${drawn}`)).json();
        if (reply.problem) throw new Error(reply.problem);
        if (!experiment.isConnected) return;
        for (const [id, text] of Object.entries(reply.texts)) document.getElementById(id).textContent = text;
        const plots = Object.entries(reply.figures)
          .map(([id, figure]) => [experiment.querySelector(`#${id} .js-plotly-plot`), figure]);
        await Promise.all(plots.map(([plot, figure]) => plot && draw(plot, figure)));
        document.dispatchEvent(new Event("scenario-drawn"));
      }
    } catch {
      greenshoots().start(); // the full page says what went wrong
    } finally {
      busy = false;
    }
  }

  new MutationObserver((moves) => {
    for (const { target: thumb, oldValue } of moves) {
      const [group, value] = [thumb.closest(".slider"), thumb.getAttribute("aria-valuenow")];
      if (!group || oldValue === null || oldValue === value) continue;
      const { series } = group.dataset;
      history.replaceState(null, "", greenshoots().changed({ [`set.${series}`]: value, focus: series }));
      document.querySelector(".slider.focus")?.classList.remove("focus");
      group.classList.add("touched", "focus");
      redraw(group.closest(".experiment"));
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"], attributeOldValue: true });
})();
