// Whether the server is there. While it is not, the page says so and marks its figures; then it catches up by itself.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const HEARTBEAT_MS = 5000, RETRY_MS = 1500, SILENCE_MS = 10000;
  const FROM_A_PROXY = [502, 503, 504];
  const visitor = crypto.getRandomValues(new Uint32Array(2)).join("-"); // so that Cancel withdraws only this tab's wish
  const plainFetch = window.fetch.bind(window);
  let lastHeard = new Date(), missed = false, banner = null, timer = null;

  function lost() {
    if (banner) return;
    const time = lastHeard.toLocaleTimeString([], { hour: "2-digit", minute: "2-digit" });
    banner = Object.assign(document.createElement("div"), { id: "offline", role: "alert" });
    banner.textContent = `The server has not answered since ${time}. The figures below are stale: they do not follow `
      + "the controls, and no change is saved. This page catches up by itself when the server is back.";
    document.body.prepend(banner);
    document.body.classList.add("offline");
  }

  function found() {
    lastHeard = new Date();
    banner?.remove();
    // A redraw would empty a form, so only a page that asked for something in vain gets one.
    const behind = missed || (banner && document.body.classList.contains("loading"));
    [banner, missed] = [null, false];
    document.body.classList.remove("offline");
    if (behind) dash.greenshoots.start();
  }

  async function check() {
    if (!document.hidden) {
      const reply = await plainFetch("./healthz", { cache: "no-store", signal: AbortSignal.timeout(SILENCE_MS) }).catch(() => null);
      // A proxy's own page, such as its log-in form, is not an answer.
      if ((await reply?.text().catch(() => null)) === "ok\n") found();
      else lost();
    }
    checkAfter(banner ? RETRY_MS : HEARTBEAT_MS);
  }

  function checkAfter(milliseconds) {
    clearTimeout(timer);
    timer = setTimeout(check, milliseconds);
  }

  // Dash and our own scripts all ask through fetch.
  window.fetch = async (resource, options = {}) => {
    const headers = new Headers(options.headers);
    headers.set("Greenshoots-Visitor", visitor);
    const failed = () => {
      missed ||= !String(resource).startsWith("./version");
      if (!banner) checkAfter(RETRY_MS);
      lost();
    };
    try {
      const reply = await plainFetch(resource, { ...options, headers });
      if (FROM_A_PROXY.includes(reply.status)) failed();
      return reply;
    } catch (error) {
      if (error.name !== "AbortError") failed();
      throw error;
    }
  };
  document.addEventListener("visibilitychange", () => checkAfter(0));
  checkAfter(HEARTBEAT_MS);
})();
