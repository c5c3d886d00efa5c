"use strict";

const CONFIG = { responsive: true, displaylogo: false, showSendToCloud: false, scrollZoom: false };
const HAS_WEBGL = Boolean(document.createElement("canvas").getContext("webgl"));

function layoutOf(chart) {
  return {
    font: { family: "system-ui, sans-serif", size: 12, color: "#1d2733" },
    colorway: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#777777"],
    margin: { l: 70, r: 32, t: 20, b: 45 },
    modebar: { orientation: "v", remove: ["select", "lasso", "zoomin", "zoomout", "autoscale"] },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    ...chart.layout,
  };
}

async function show(gallery, charts) {
  const holder = gallery.querySelector(".charts");
  holder.querySelectorAll(".js-plotly-plot").forEach((plot) => Plotly.purge(plot));
  holder.replaceChildren();
  // The grid must be whole before any plot takes its width from it.
  const plots = charts.map((chart) => {
    const figure = holder.appendChild(document.createElement("figure"));
    figure.appendChild(document.createElement("figcaption")).textContent = chart.title;
    return figure.appendChild(document.createElement("div"));
  });
  await Promise.all(charts.map((chart, i) => {
    if (chart.layout.scene && !HAS_WEBGL) {
      plots[i].textContent = "The view in three dimensions needs WebGL, which this browser has turned off.";
      return null;
    }
    plots[i].className = "plot";
    return Plotly.newPlot(plots[i], chart.data, layoutOf(chart), CONFIG);
  }));
}

Promise.all([...document.querySelectorAll(".gallery")].map((gallery) => {
  const groups = JSON.parse(gallery.querySelector("script").textContent);
  const choice = gallery.querySelector("select");
  choice.addEventListener("change", () => show(gallery, groups[choice.selectedIndex]));
  return show(gallery, groups[choice.selectedIndex]);
})).then(() => { document.body.dataset.drawn = "true"; });
