// Slider moves. Dash drops a reply once a newer request is out, so a steady drag would never repaint:
// here one request is in flight at a time, and the newest position follows it.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const greenshoots = (dash.greenshoots = dash.greenshoots || {});
  const GIVE_UP_MS = 3000;
  let askedAt = 0;

  function ask() {
    askedAt = Date.now();
    dash.set_props("scenario", { data: location.search });
  }

  Object.assign(greenshoots, {
    moveSlider() {
      const { inputs_list: [sliders], triggered_id: moved, triggered } = dash.callback_context;
      if (!moved || triggered.length !== 1) return;
      const { id, value } = sliders.find((slider) => slider.id.slider === moved.slider);
      const group = [...document.querySelectorAll(".slider")].find((element) => element.dataset.series === id.slider);
      if (value === id.shown && !group?.classList.contains("touched")) return;
      const url = greenshoots.changed({ [`set.${id.slider}`]: value, focus: id.slider });
      if (url.href === location.href) return;
      history.replaceState(null, "", url);
      document.querySelector(".slider.focus")?.classList.remove("focus");
      group.classList.add("touched", "focus");
      if (Date.now() - askedAt > GIVE_UP_MS) ask();
    },
    drawScenario(reply) {
      askedAt = 0;
      if (!reply) return;
      for (const [id, props] of Object.entries(reply.changes)) dash.set_props(id, props);
      for (const [reading, children] of Object.entries(reply.readings)) dash.set_props({ reading }, { children });
      if (reply.search !== location.search) ask();
    },
  });
})();
