// The World page: it is drawn again as its board fills or its monitors change, and a heatmap's row opens its economy.
(() => {
  const [FILLING_MS, IDLE_MS, LEFT_ALONE_MS] = [1000, 20000, 2500];
  const listening = new WeakSet();
  let [lastAsked, lastUsed, asking] = [0, 0, false];

  // Redrawing replaces every control, so it waits for one that is in use.
  const inUse = () => Date.now() - lastUsed < LEFT_ALONE_MS || document.querySelector("#controls [aria-expanded='true']");
  const chosen = () => document.querySelector("#controls [id*='addition'] .dash-dropdown-value-item");

  setInterval(async () => {
    const page = document.getElementById("world");
    if (!page || asking || document.body.classList.contains("loading")) return;
    const filling = page.classList.contains("filling");
    if (Date.now() - lastAsked < (filling ? FILLING_MS : IDLE_MS) || (document.hidden && !filling)) return;
    const [search, shown] = [location.search, page.dataset.token];
    asking = true;
    const token = await fetch(`./world/progress${search}`).then((reply) => (reply.ok ? reply.text() : shown), () => shown);
    [asking, lastAsked] = [false, Date.now()];
    const stillShown = search === location.search && document.getElementById("world")?.dataset.token === shown;
    if (token !== shown && stillShown && !inUse()) window.dash_clientside.greenshoots.complete(chosen() ? "content" : "page");
  }, 200);

  const use = (event) => event.target.closest?.("#controls") && (lastUsed = Date.now());
  document.addEventListener("keydown", use, true);
  document.addEventListener("input", use, true);

  function listen(event) {
    const plot = event.target.closest?.("[data-rows] .js-plotly-plot");
    if (!plot || listening.has(plot)) return;
    listening.add(plot);
    plot.on("plotly_click", ({ points }) => {
      const address = plot.closest("[data-rows]").dataset.rows.split(" ")[points[0].pointIndex[0]];
      [...document.querySelectorAll("#board a")].find((link) => link.getAttribute("href") === address)?.click();
    });
  }
  document.addEventListener("pointermove", listen, true);
  document.addEventListener("pointerdown", listen, true);
})();
