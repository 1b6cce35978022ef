// What is typed into a box. The server reads it as it would a cell of a file, and a refusal is shown beside the box.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const KEPT_BY_DASH = "_dash_persistence.";
  const READ_ON = ["Enter", "Tab", "ArrowUp", "ArrowDown"];
  let reading = null; // resolves to whether the box that is being read was accepted
  let lastPressed = [];

  function complain(box, message) {
    const holder = box.closest(".slider, .path, .toolbar, .field");
    box.setCustomValidity(message);
    holder.querySelector(":scope > .complaint")?.remove();
    if (message) holder.append(Object.assign(document.createElement("p"), { className: "complaint", role: "alert", textContent: message }));
  }

  // Calls `use` with the value. It may return a reason to refuse that.
  function read(box, kind, use) {
    const text = box.value;
    const own = (reading = fetch(`./typed?${new URLSearchParams({ [kind]: text })}`)
      .then((reply) => reply.json(), () => ({ problem: "The server did not answer, so this was not used." }))
      .then(({ value, problem }) => {
        if (reading === own) reading = null;
        if (box.value !== text) return false; // she has typed on
        complain(box, "");
        const reason = problem ?? use(value);
        if (reason) complain(box, reason);
        return !reason;
      }));
  }

  // A click that leaves a box must not overtake its reading.
  document.addEventListener("click", (event) => {
    const control = event.target.closest?.("a, button");
    if (!reading || !control) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    reading.then((accepted) => accepted && control.click());
  }, true);

  // Dash's calendar would put back or bend, without a word, any day that is not in its own format.
  function typedDay(event) {
    const [box, field] = [event.target, event.target.closest?.("[data-day-entry]")];
    if (!field || !box.matches("input.dash-datepicker-input") || (event.key && !READ_ON.includes(event.key))) return;
    const { dayEntry, shown, first, last } = field.dataset;
    if (!box.value.trim() || box.value === shown || !box.isConnected) return;
    event.stopPropagation();
    if (box.value === box.dataset.sent || event.type === "focusin") return;
    read(box, "day", (day) => {
      if (day < first || day > last) return `${day} is out of range. Choose a day from ${first} to ${last}.`;
      box.dataset.sent = box.value;
      greenshoots.go({ [dayEntry]: day });
    });
  }
  for (const kind of ["keydown", "focusin", "focusout"]) document.addEventListener(kind, typedDay, true);
  document.addEventListener("input", ({ target }) => {
    delete target.dataset.sent;
    if (target.validity?.customError) complain(target, "");
  });

  // Dash keeps what is typed into a form through every redraw. It is forgotten once it is sent or cancelled.
  const boxesBeside = (control) => [...(control.closest(".series-form, section")?.querySelectorAll("[id*='\"form\"'], #scenario-name") ?? [])].map(({ id }) => id);
  function forget(ids) {
    const isMeant = (key) => key.startsWith(KEPT_BY_DASH) && (!ids || ids.some((id) => key.includes(id)));
    Object.keys(sessionStorage).filter(isMeant).forEach((key) => sessionStorage.removeItem(key));
  }
  document.addEventListener("click", ({ target }) => {
    if (target.closest("button[id*=action]")) lastPressed = boxesBeside(target);
    if (target.closest("a[data-cancels]")) forget(target.closest(".series-form") && boxesBeside(target));
  });

  Object.assign(greenshoots, { complain, read, forget, forgetSent: () => forget(lastPressed.splice(0)) });
})();
