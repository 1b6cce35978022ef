// Some of Dash's controls take no accessible name or role, so they are given theirs as they appear.
(() => {
  const fieldName = (element) => element.closest(".field").querySelector(".field-name").textContent;
  const MENDS = {
    ".slider [role=slider]:not([aria-label])": (thumb) => ({ "aria-label": thumb.closest(".slider").getAttribute("aria-label") }),
    ".field .dash-datepicker-input[aria-label='YYYY-MM-DD']": (input) => ({ "aria-label": fieldName(input) }),
    ".field .dash-datepicker-input-wrapper:not([role])": () => ({ role: "combobox" }),
    ".field .dash-dropdown-focus-target:not([aria-label])": (input) => ({ "aria-label": fieldName(input), "aria-hidden": false }),
    "input[type=file]:not([aria-label])": () => ({ "aria-label": "File to upload" }),
  };
  new MutationObserver(() => {
    for (const [selector, mend] of Object.entries(MENDS)) {
      for (const element of document.querySelectorAll(selector)) {
        for (const [name, value] of Object.entries(mend(element))) element.setAttribute(name, value);
      }
    }
  }).observe(document.body, { childList: true, subtree: true });
})();
