// The static site's charts and sliders. All their figures are in the page, since file:// allows no requests.
(() => {
  const library = new URL("plotly.min.js", document.currentScript.src);
  const dataIn = (element) => JSON.parse(element.querySelector("script").textContent);
  let loading;

  async function draw(plot) {
    loading ??= new Promise((onload) => document.head.append(Object.assign(document.createElement("script"), { src: library, onload })));
    await loading;
    const { data, layout, config } = dataIn(plot);
    for (const trace of data.filter((one) => one.type === "heatmap" && one.hoverinfo === "none")) {
      Object.assign(trace, { hoverinfo: "all", hovertemplate: "%{x}, %{y}: %{z:.0%}<extra></extra>" });
    }
    plot.replaceChildren();
    plot.parentElement.querySelector(".key").hidden = false;
    Plotly.newPlot(plot, data, { ...layout, dragmode: matchMedia("(pointer: fine)").matches && layout.dragmode }, config);
  }

  for (const plot of document.querySelectorAll(".plot")) {
    if (plot.querySelector("img")) plot.addEventListener("pointerenter", () => draw(plot), { once: true });
    else draw(plot);
  }

  for (const slider of document.querySelectorAll(".slider")) {
    const [steps, input] = [dataIn(slider), slider.querySelector("input")];
    const show = () => {
      slider.querySelectorAll("b").forEach((place, k) => (place.textContent = steps[input.value][k]));
      input.setAttribute("aria-valuetext", steps[input.value][0]);
    };
    input.addEventListener("input", show);
    show(); // a browser may have restored the thumb
  }
})();
