// Plays the Real time page's release days one by one. The frames come with the page, so no step asks the server.
(() => {
  const greenshoots = () => window.dash_clientside.greenshoots;
  const SPEEDS = { Slow: 1200, Normal: 400, Fast: 100 }; // milliseconds a day
  const CONTROLS = `
    <div class="player-day">
      <div class="toolbar">
        <button type="button" class="primary play">Play</button>
        <button type="button" class="back" aria-label="Step back" title="Step back">←</button>
        <button type="button" class="forward" aria-label="Step forward" title="Step forward">→</button>
        <select aria-label="Speed">${Object.keys(SPEEDS).map((name) => `<option>${name}</option>`).join("")}</select>
      </div>
      <div class="player-calls" role="group" aria-label="Calls"></div>
      <input type="range" min="0" step="1" aria-label="Release day">
      <p class="player-title"><strong></strong> <span class="badge small"></span> <b class="player-call"></b></p>
      <p class="player-chance"></p>
      <p class="subtitle"><span class="player-releases"></span> <a>See what they did</a></p>
    </div>
    <div class="player-path" role="img" aria-label="That day’s probability of recession, month by month"></div>`;
  let current = null;

  // The middle of each month of a frame's path.
  function monthsOf({ day, path }, behind) {
    const [year, month] = day.split("-").map(Number);
    return path.map((_, k) => new Date(Date.UTC(year, month - 1 + k - behind, 15)).toISOString().slice(0, 10));
  }

  function drawPath(stage, { frames, behind, figure }, position) {
    const part = (frame, from, to) => ({ x: monthsOf(frame, behind).slice(from, to), y: frame.path.slice(from, to) });
    const frame = frames[position];
    const lines = {
      Smoothed: part(frame, 0, behind + 1),
      Outlook: part(frame, behind),
      "The release day before": position ? part(frames[position - 1]) : {},
      "The day’s own month": part(frame, behind, behind + 1),
    };
    Plotly.react(stage, figure.data.map((trace) => ({ ...trace, ...lines[trace.name] })), figure.layout, figure.config);
  }

  // Veils the part of the heatmap from `day` on; with no day, none of it.
  function veil(heatmap, day) {
    heatmap.querySelector(".veil")?.remove();
    if (!day) return;
    const along = heatmap.data.find((trace) => trace.type === "heatmap").meta.daysAlong;
    const [first, last] = heatmap.layout[`${along}axis`].range.map((edge) => Date.parse(edge.slice(0, 10)));
    const hidden = Math.min(Math.max((last - Date.parse(day)) / (last - first), 0), 1);
    const [cells, whole] = [heatmap.querySelector(".nsewdrag"), heatmap].map((part) => part.getBoundingClientRect());
    const [width, height] = along === "x" ? [hidden * cells.width, cells.height] : [cells.width, hidden * cells.height];
    const box = { left: cells.right - width - whole.left, top: cells.top - whole.top, width, height };
    const cover = Object.assign(document.createElement("div"), { className: "veil" });
    for (const [side, pixels] of Object.entries(box)) cover.style[side] = `${pixels}px`;
    heatmap.append(cover);
  }

  // A button over the slider for each day with a call.
  function callMarks(frames, stopAt) {
    return frames.flatMap(({ call, title }, position) => {
      if (!call) return [];
      const name = `${call.name} of ${title}`;
      const mark = Object.assign(document.createElement("button"), { type: "button", textContent: call.sign, title: name, ariaLabel: name });
      Object.assign(mark.style, { left: `${(100 * position) / Math.max(frames.length - 1, 1)}%`, color: call.colour });
      mark.addEventListener("click", () => stopAt(position));
      return mark;
    });
  }

  function start(player, heatmap) {
    const source = player.dataset.script;
    const script = JSON.parse(source);
    const { frames } = script;
    player.innerHTML = CONTROLS;
    const part = (selector) => player.querySelector(selector);
    const [button, slider, speed, stage] = [".play", "input", "select", ".player-path"].map(part);
    const position = () => Number(slider.value);
    const last = frames.length - 1;
    let timer = null;

    function show() {
      const [frame, before] = [frames[position()], frames[position() - 1]];
      const changed = before?.subject === frame.subject && before.chance !== frame.chance;
      slider.setAttribute("aria-valuetext", frame.title);
      part("strong").textContent = frame.title;
      part(".badge").className = `badge small ${frame.phase.replace(" ", "-")}`;
      part(".badge").textContent = frame.phase.replace(/^./, (letter) => letter.toUpperCase());
      part(".player-call").textContent = frame.call ? "Called on this day" : "";
      part(".back").ariaDisabled = position() === 0; // unlike `disabled`, it keeps the keyboard's place
      part(".forward").ariaDisabled = position() === last;
      part(".player-chance").textContent = `${frame.subject}: ${frame.chance}${changed ? `, from ${before.chance}` : ""}`;
      part(".player-releases").textContent = frame.releases;
      const eve = new Date(Date.parse(frame.day) - 86400000).toISOString().slice(0, 10);
      part("a").setAttribute("href", `./news${greenshoots().changed({ day: frame.day, since: eve, frame: null }).search}`);
      drawPath(stage, script, position());
      veil(heatmap, frames[position() + 1]?.day);
    }

    function stop() {
      clearTimeout(timer);
      timer = null;
      button.textContent = "Play";
    }

    // Only a day that she stops on goes into the address: browsers limit how often it may change.
    function pause() {
      stop();
      history.replaceState(null, "", greenshoots().changed({ frame: position() < last ? frames[position()].day : null }));
    }

    function stopAt(next) {
      slider.value = next;
      show();
      pause();
    }

    function playFrom(next) {
      if (next >= last) return stopAt(last);
      slider.value = next;
      show();
      button.textContent = "Pause";
      timer = setTimeout(() => playFrom(next + 1), SPEEDS[speed.value]);
    }

    button.addEventListener("click", () => (timer ? pause() : playFrom(position() < last ? position() + 1 : 0)));
    part(".back").addEventListener("click", () => stopAt(position() - 1));
    part(".forward").addEventListener("click", () => stopAt(position() + 1));
    part(".player-calls").append(...callMarks(frames, stopAt));
    slider.addEventListener("input", () => (stop(), show()));
    slider.addEventListener("change", pause);
    heatmap.on("plotly_afterplot", show);

    // The page opens on the latest episode. Say so in the address, which is what a briefing's charts are kept by.
    const query = new URLSearchParams(location.search);
    if (!query.has("zoom") && !query.has("rows_from")) history.replaceState(null, "", greenshoots().changed({ zoom: "episode" }));
    const kept = frames.findIndex(({ day }) => day === query.get("frame"));
    Object.assign(slider, { max: last, value: kept < 0 ? last : kept });
    speed.value = "Normal";
    show();
    const end = () => (stop(), heatmap.removeListener?.("plotly_afterplot", show), veil(heatmap, null), Plotly.purge(stage));
    return { player, heatmap, source, end };
  }

  new MutationObserver(() => {
    const player = document.getElementById("player");
    const heatmap = player && document.querySelector("[id$='heatmap-graph'] .js-plotly-plot:has(.nsewdrag)");
    if (current?.player === player && current.heatmap === heatmap && current.source === player.dataset.script) return;
    current?.end();
    current = heatmap?.on ? start(player, heatmap) : null;
  }).observe(document.body, { childList: true, subtree: true, attributeFilter: ["data-script"] });
})();
