// Slow work that a page is usable without: its own last parts, and downloads. Asking is what keeps such work going.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const ASK_MS = 500;
  const pause = () => new Promise((resolve) => setTimeout(resolve, ASK_MS));
  const downloading = new Set();
  let [pressed, completed] = [false, null];

  // A redraw replaces the controls, so it waits for the one in use.
  const inUse = () => pressed || document.activeElement.matches("input, textarea")
    || document.querySelector("[aria-expanded=true], body.loading, body.offline");
  for (const name of ["pointerdown", "pointerup", "pointercancel"]) {
    window.addEventListener(name, () => (pressed = name === "pointerdown"), true);
  }

  async function follow() {
    const line = document.querySelector("main .unfinished") || document.querySelector(".unfinished");
    if (!line || document.body.classList.contains("offline")) return;
    const { token, redraws } = line.dataset;
    if (token === completed) return; // its redraw is on the way
    const { pending, progress } = await (await fetch(`./progress/${token}`)).json();
    if (pending) line.firstChild.nodeValue = progress;
    else if (line.isConnected && !inUse()) {
      completed = token;
      dash.greenshoots.complete(redraws);
    }
  }

  // Dash shows this line while a button's request is open.
  async function followChange() {
    const line = document.getElementById("acting");
    if (line) line.textContent = line.hidden ? "" : (await (await fetch("./under-way")).json()).progress;
  }

  (async () => {
    for (;;) await pause().then(follow).then(followChange).catch(() => {}); // connection.js reports a failure
  })();

  function report() {
    const [box, text, button] = ["p", "span", "button"].map((tag) => document.createElement(tag));
    box.append(text, " ", button);
    return {
      box,
      show(message, kind, action, onAction) {
        [box.className, text.textContent, button.textContent] = [`notice ${kind}`, message, action];
        button.onclick = () => (box.remove(), onAction?.());
        if (!box.isConnected) document.getElementById("downloads-under-way").append(box);
      },
    };
  }

  async function save(reply) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await reply.blob());
    link.download = reply.headers.get("Content-Disposition").split("filename=")[1];
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  async function download(address) {
    const { box, show } = report();
    let cancelled = false;
    try {
      for (;;) {
        const reply = await fetch(address, { headers: { Prefer: "respond-async" } });
        const { progress, token } = reply.status === 202 ? await reply.json() : {};
        if (cancelled) return void (token && (await fetch(`./cancel/${token}`, { method: "POST" })));
        if (reply.status === 200) return box.remove(), await save(reply);
        if (!progress) {
          const explained = reply.headers.get("Content-Type")?.startsWith("text/plain");
          return show(explained ? await reply.text() : "The file could not be made. The server’s log says why.", "problem", "Close");
        }
        show(progress, "info", "Cancel", () => (cancelled = true));
        await pause();
      }
    } catch {
      show("The file was not downloaded, because the server stopped answering.", "problem", "Close");
    }
  }

  // On the window, so that the scripts that bring a link up to date have had their turn.
  window.addEventListener("click", (event) => {
    const address = event.target.closest?.("a.download")?.href;
    if (!address || event.defaultPrevented || event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    if (downloading.has(address)) return;
    downloading.add(address);
    download(address).finally(() => downloading.delete(address));
  });
})();
