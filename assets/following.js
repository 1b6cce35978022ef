// Changes made elsewhere, by a colleague or a scheduled refresh, show up without a reload.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const CHECK_MS = 5000;
  let begun = null; // a control of the Data page that is in use: drawing the page again would interrupt her

  for (const kind of ["input", "click"]) {
    document.addEventListener(kind, (event) => (begun = event.target.closest?.("main .field") || begun), true);
  }
  document.addEventListener("click", (event) => {
    if (event.target.closest?.("a, button[id*=action]")) begun = null; // the form is sent, or left
  });

  function offerRedraw() {
    if (document.getElementById("changed-elsewhere")) return;
    const html = (type, props) => ({ namespace: "dash_html_components", type, props });
    const children = [
      "This monitor has just been changed elsewhere. ",
      html("A", { href: `./data${location.search}`, children: "Show it as it is now" }),
      ". What you have typed stays.",
    ];
    dash.set_props("flash", { children: html("P", { id: "changed-elsewhere", className: "notice warning", children }) });
  }

  async function check() {
    const shown = () => document.getElementById("version")?.dataset.version;
    const before = shown();
    if (before === undefined || document.hidden || document.body.classList.contains("loading")) return;
    const reply = await fetch(`./version${location.search}`).catch(() => null);
    if (!reply?.ok || (await reply.text()) === before || shown() !== before) return;
    if (location.pathname.endsWith("/data") && begun?.isConnected) offerRedraw();
    else dash.greenshoots.start();
  }

  setInterval(check, CHECK_MS);
  document.addEventListener("visibilitychange", check);
})();
