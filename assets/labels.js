// Dash's sliders and date pickers take no accessible name, so they are given theirs as they appear.
new MutationObserver(() => {
  for (const thumb of document.querySelectorAll(".slider [role=slider]:not([aria-label])")) {
    thumb.setAttribute("aria-label", thumb.closest(".slider").getAttribute("aria-label"));
  }
  for (const input of document.querySelectorAll(".field .dash-datepicker-input[aria-label='YYYY-MM-DD']")) {
    input.setAttribute("aria-label", input.closest(".field").querySelector(".field-name").textContent);
  }
}).observe(document.body, { childList: true, subtree: true });
