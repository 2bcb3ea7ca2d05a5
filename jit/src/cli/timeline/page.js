const filter = document.getElementById("filter");
filter.addEventListener("change", () => {
  for (const row of document.querySelectorAll("tbody tr")) {
    row.hidden = filter.value !== "" && row.dataset.predicate !== filter.value;
  }
});
